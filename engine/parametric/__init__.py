"""Bayes by reweighting the parametric bootstrap (Efron 2011, 2012)."""

from .binomial import Binomial
from .choice import DegreeChoice, choose_degree
from .correlation import Correlation
from .covariates import GlmRegression
from .curves import FittedCurve
from .diagnostics import BayesianDifference, DevianceDifference, PriorProfile, WeightProfile
from .external import ExternalAccuracy
from .gamma import GammaScale
from .gamma_regression import GammaRegression
from .glm import GeneralisedLinear
from .mcmc import ChainDraws, GibbsChain, gibbs, race_gibbs
from .model import ExponentialFamily, ParametricModel
from .multivariate import MultivariateNormal
from .normal import Normal, VarianceComponents
from .poisson import Poisson
from .polynomial import MAX_DEGREE, PolynomialCounts
from .priors import BetaPrior, GammaPrior, InverseGammaPrior, InverseWishartPrior, NormalPrior, Prior
from .proposals import Proposal
from .regression import LogisticRegression, PoissonRegression
from .replications import Replications, replicate
from .reweighting import Reweighted, reweight
from .rows import RowBootstrap, bootstrap_rows, why_no_rows

__all__ = [
    "BayesianDifference",
    "BetaPrior",
    "Binomial",
    "ChainDraws",
    "Correlation",
    "DegreeChoice",
    "DevianceDifference",
    "ExternalAccuracy",
    "FittedCurve",
    "GammaPrior",
    "GammaRegression",
    "GammaScale",
    "GibbsChain",
    "InverseGammaPrior",
    "InverseWishartPrior",
    "LogisticRegression",
    "MultivariateNormal",
    "Normal",
    "NormalPrior",
    "Poisson",
    "PoissonRegression",
    "PolynomialCounts",
    "PriorProfile",
    "Proposal",
    "Replications",
    "Reweighted",
    "RowBootstrap",
    "VarianceComponents",
    "WeightProfile",
    "bootstrap_rows",
    "choose_degree",
    "gibbs",
    "race_gibbs",
    "replicate",
    "reweight",
]
