"""Inference under a Dirichlet process prior, and the bootstraps beside it (Hjort 1991)."""

from .cdf_bands import RandomDistribution, distribution
from .design_columns import design_columns
from .effects import EFFECTS, OF_PROPORTIONS, OF_VALUES
from .estimand import FITTED_NOTE, Estimand, prepare
from .estimates.one_group import estimate
from .estimates.result import Estimate
from .estimates.two_groups import estimate_effect
from .families import (
    FAMILIES,
    bivariate_guess,
    fitted_guess,
    fitted_parameters,
    guess_between,
    prior_guess,
    range_parameters,
)
from .function_of_mean import FunctionOfMean, PowerMean
from .functional import Statistic
from .guess import Categorical, as_guess
from .linear.curves import DECILES, RegressionCurves, ResidualDensity
from .linear.diagnostics import ResidualPlots
from .linear.fit import LINE_METHODS, PAIRS_METHODS, RegressionFit
from .linear.fitting import regression
from .linear.group_lines import GroupLines
from .linear.least_squares import NormalInverseGamma
from .one_group import one_sample
from .pairing import paired_sample
from .prior import MAX_PRIOR_SIZE, DirichletPrior
from .prior_checks import PriorConflict, PriorSensitivity, prior_conflict, prior_sensitivity
from .prior_data import SKEWED, SMOOTHED, TrainingSplit, moment_guess, prior_from_data, training_split
from .prior_giving_way import ONE_BY_ONE, arrivals
from .prior_size import FITTED_SIZE_NOTE, PriorSize, estimate_prior_size
from .randomisation import RandomisationTest, randomisation_test
from .samples import Sample
from .schemes import METHODS, PRIOR_METHODS
from .several_groups import GroupComparison, compare_groups
from .shortcuts import is_light
from .single_draws import SingleDraws, weighted_draws
from .statistics import STATISTICS, Probability, Quantile, TrimmedMean
from .study_design import StudyDesign
from .sweeps import sweep_methods
from .table_checks import (
    cluster_notes,
    column_notes,
    id_columns,
    is_sorted,
    order_notes,
    pairing_notes,
    partner_columns,
)
from .truth import true_value
from .two_groups import two_sample

__all__ = [
    "Categorical",
    "DirichletPrior",
    "Estimate",
    "FunctionOfMean",
    "GroupComparison",
    "GroupLines",
    "NormalInverseGamma",
    "PowerMean",
    "PriorConflict",
    "PriorSensitivity",
    "PriorSize",
    "Probability",
    "Quantile",
    "RandomDistribution",
    "RandomisationTest",
    "RegressionCurves",
    "RegressionFit",
    "ResidualDensity",
    "ResidualPlots",
    "TrainingSplit",
    "TrimmedMean",
    "bivariate_guess",
    "compare_groups",
    "distribution",
    "estimate",
    "estimate_effect",
    "estimate_prior_size",
    "fitted_guess",
    "guess_between",
    "moment_guess",
    "one_sample",
    "paired_sample",
    "prior_conflict",
    "prior_from_data",
    "prior_guess",
    "prior_sensitivity",
    "randomisation_test",
    "regression",
    "training_split",
    "true_value",
    "two_sample",
]
