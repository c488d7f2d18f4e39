"""Inference under a Dirichlet process prior, and the bootstraps beside it (Hjort 1991)."""
