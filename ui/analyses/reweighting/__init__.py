"""What serves only the page “Bayes from the bootstrap”."""
