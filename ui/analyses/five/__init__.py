"""What serves only the page “Five statisticians”."""
