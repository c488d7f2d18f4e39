"""What serves only the page “Bootstrap against MCMC”."""
