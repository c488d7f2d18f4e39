"""Coverage simulations and the published results."""
