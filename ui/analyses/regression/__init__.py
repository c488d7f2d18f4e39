"""What serves only the page “Regression”."""
