"""Priors derived from the bootstrap of a subsample (Delicado 1994)."""

from .custom import CustomLikelihood
from .grid_draws import GridDraws
from .likelihood_check import LikelihoodCheck, check_likelihood, distances, subsample_sizes
from .models import AssumedLikelihood, NormalLocation, NormalScale, ShiftedExponential
from .posterior import BootstrapPrior, DensityCurve, bootstrap_prior
from .split import StandardisedData, check_settings
from .sweeps import sweep_rows

__all__ = [
    "BootstrapPrior",
    "CustomLikelihood",
    "DensityCurve",
    "GridDraws",
    "LikelihoodCheck",
    "NormalLocation",
    "NormalScale",
    "ShiftedExponential",
    "bootstrap_prior",
    "check_likelihood",
]
