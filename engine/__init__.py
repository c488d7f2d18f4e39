"""Bootlab's statistics. The names in `__all__` are public; everything else may change."""

from .bootprior.check import check_likelihood
from .bootprior.models import NormalLocation, NormalScale, ShiftedExponential
from .bootprior.posterior import bootstrap_prior
from .core.draws import Draws
from .core.errors import InputError
from .core.intervals import Interval
from .core.sampling import threads
from .data.catalogue import load_example
from .data.populations import simulate
from .data.reader import read_table
from .data.table import Table
from .dirichlet.cdf_bands import distribution
from .dirichlet.families import bivariate_guess, fitted_guess, guess_between, prior_guess
from .dirichlet.guess import Categorical
from .dirichlet.linear import NormalInverseGamma
from .dirichlet.one_sample import one_sample
from .dirichlet.prior import DirichletPrior
from .dirichlet.prior_checks import prior_conflict, prior_sensitivity
from .dirichlet.prior_data import moment_guess, prior_from_data, training_split
from .dirichlet.prior_size import estimate_prior_size
from .dirichlet.regression import regression
from .dirichlet.statistics import Probability, Quantile, TrimmedMean
from .dirichlet.truth import true_value
from .dirichlet.two_sample import paired_sample, two_sample
from .lifetimes.cox.fit import cox
from .lifetimes.cox.partial import ImproperPosterior
from .lifetimes.curves.groups import survival_groups
from .lifetimes.curves.one_group import survival
from .lifetimes.events import event_coding
from .lifetimes.prior import BetaProcessPrior, decaying_c, dirichlet_c, lifetime_guess, step_c
from .parametric.binomial import Binomial
from .parametric.choice import choose_degree
from .parametric.correlation import Correlation
from .parametric.gamma import GammaScale
from .parametric.mcmc import gibbs, race_gibbs
from .parametric.multivariate import MultivariateNormal
from .parametric.normal import Normal, VarianceComponents
from .parametric.poisson import Poisson
from .parametric.polynomial import PolynomialCounts
from .parametric.priors import BetaPrior, GammaPrior, InverseGammaPrior, InverseWishartPrior, NormalPrior
from .parametric.regression import LogisticRegression, PoissonRegression
from .parametric.replications import replicate
from .parametric.reweighting import reweight
from .studies.coverage import CoverageStudy, population_guess
from .studies.cox_coverage import CoxStudy
from .studies.delicado import DelicadoStudy
from .studies.published.table import reproduce
from .studies.runner import run_study
from .version import VERSION as __version__

__all__ = [
    "BetaPrior",
    "BetaProcessPrior",
    "Binomial",
    "Categorical",
    "Correlation",
    "CoverageStudy",
    "CoxStudy",
    "DelicadoStudy",
    "DirichletPrior",
    "Draws",
    "GammaPrior",
    "GammaScale",
    "ImproperPosterior",
    "InputError",
    "Interval",
    "InverseGammaPrior",
    "InverseWishartPrior",
    "LogisticRegression",
    "MultivariateNormal",
    "Normal",
    "NormalInverseGamma",
    "NormalLocation",
    "NormalPrior",
    "NormalScale",
    "Poisson",
    "PoissonRegression",
    "PolynomialCounts",
    "Probability",
    "Quantile",
    "ShiftedExponential",
    "Table",
    "TrimmedMean",
    "VarianceComponents",
    "__version__",
    "bivariate_guess",
    "bootstrap_prior",
    "check_likelihood",
    "choose_degree",
    "cox",
    "decaying_c",
    "dirichlet_c",
    "distribution",
    "estimate_prior_size",
    "event_coding",
    "fitted_guess",
    "gibbs",
    "guess_between",
    "lifetime_guess",
    "load_example",
    "moment_guess",
    "one_sample",
    "paired_sample",
    "population_guess",
    "prior_conflict",
    "prior_from_data",
    "prior_guess",
    "prior_sensitivity",
    "race_gibbs",
    "read_table",
    "regression",
    "replicate",
    "reproduce",
    "reweight",
    "run_study",
    "simulate",
    "step_c",
    "survival",
    "survival_groups",
    "threads",
    "training_split",
    "true_value",
    "two_sample",
]
