"""Priors derived from the bootstrap of a subsample (Delicado 1994)."""
