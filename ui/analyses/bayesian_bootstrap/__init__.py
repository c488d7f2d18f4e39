"""What serves only the page “Bayesian bootstrap”."""
