"""Priors derived from the bootstrap of a subsample (Delicado 1994)."""

from .check import check_likelihood
from .models import NormalLocation, NormalScale, ShiftedExponential
from .posterior import bootstrap_prior

__all__ = ["NormalLocation", "NormalScale", "ShiftedExponential", "bootstrap_prior", "check_likelihood"]
