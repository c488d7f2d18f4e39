"""Inference under a Dirichlet process prior, and the bootstraps beside it (Hjort 1991)."""

from .linear import NormalInverseGamma
from .prior_checks import prior_conflict, prior_sensitivity
from .prior_data import moment_guess, prior_from_data, training_split
from .prior_size import estimate_prior_size
from .regression import regression
from .two_sample import paired_sample, two_sample

__all__ = [
    "NormalInverseGamma",
    "estimate_prior_size",
    "moment_guess",
    "paired_sample",
    "prior_conflict",
    "prior_from_data",
    "prior_sensitivity",
    "regression",
    "training_split",
    "two_sample",
]
