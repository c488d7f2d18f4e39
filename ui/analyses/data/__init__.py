"""What serves only the page “Data”."""
