"""What serves only the page “Choosing the prior”."""
