"""Linear regression with a Dirichlet process for the residuals. Hjort (1991), section 7."""
