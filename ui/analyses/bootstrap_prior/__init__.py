"""What serves only the page “A prior from the bootstrap”."""
