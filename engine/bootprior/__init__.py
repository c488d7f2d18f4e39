"""Priors derived from a bootstrapped subsample (Delicado 1994)."""

__all__: list[str] = []
