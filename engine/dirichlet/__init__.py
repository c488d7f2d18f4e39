"""Inference under a Dirichlet process prior, and the bootstraps beside it (Hjort 1991)."""

from .arrivals import ONE_BY_ONE, arrivals
from .cdf_bands import RandomDistribution, distribution
from .families import FAMILIES, bivariate_guess, fitted_guess, fitted_parameters, guess_between, prior_guess
from .guess import Categorical, as_guess
from .linear import NormalInverseGamma
from .one_sample import one_sample
from .prior import MAX_PRIOR_SIZE, DirichletPrior
from .prior_checks import Conflict, Sensitivity, prior_conflict, prior_sensitivity
from .prior_data import SKEWED, SMOOTHED, moment_guess, prior_from_data, training_split
from .prior_size import FITTED_SIZE_NOTE, estimate_prior_size
from .problem import FITTED_NOTE, prepare
from .regression import PAIRS_METHODS, Regression, regression
from .regression_curves import DECILES, Curves, ResidualDensity
from .schemes import METHODS, PRIOR_METHODS
from .single_draws import SingleDraws, weighted_draws
from .statistics import Probability, Quantile, TrimmedMean
from .truth import true_value
from .two_sample import paired_sample, two_sample
