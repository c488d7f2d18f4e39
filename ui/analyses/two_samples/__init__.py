"""What serves only the page “Two samples”."""
