"""What serves only the page “Survival curves”."""
