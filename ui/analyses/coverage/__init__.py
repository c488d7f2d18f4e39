"""What serves only the page “Coverage lab”."""
