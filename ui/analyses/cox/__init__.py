"""What serves only the page “Cox regression”."""
