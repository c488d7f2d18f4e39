"""Priors derived from the bootstrap of a subsample (Delicado 1994)."""

from .check import check_likelihood, distances, subsample_sizes
from .models import AssumedLikelihood, NormalLocation, NormalScale, ShiftedExponential
from .posterior import BootstrapPrior, bootstrap_prior
from .split import Sample, check_settings

__all__ = ["NormalLocation", "NormalScale", "ShiftedExponential", "bootstrap_prior", "check_likelihood"]
