"""Bayes by reweighting the parametric bootstrap (Efron 2011, 2012)."""

from .binomial import Binomial
from .choice import DegreeChoice, choose_degree
from .correlation import Correlation
from .curves import FittedCurve
from .diagnostics import BayesianDifference, DevianceDifference, PriorProfile, WeightProfile
from .external import ExternalAccuracy
from .gamma import GammaScale
from .glm import GeneralisedLinear
from .mcmc import ChainDraws, GibbsChain, gibbs, race_gibbs
from .model import ExponentialFamily, ParametricModel
from .multivariate import MultivariateNormal
from .normal import Normal, VarianceComponents
from .poisson import Poisson
from .polynomial import MAX_DEGREE, PolynomialCounts
from .priors import BetaPrior, GammaPrior, InverseGammaPrior, InverseWishartPrior, NormalPrior, Prior
from .proposals import Proposal
from .regression import CountRegression, LogisticRegression, PoissonRegression
from .replications import Replications, replicate
from .reweighting import Reweighted, reweight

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
    "VarianceComponents",
    "WeightProfile",
    "choose_degree",
    "gibbs",
    "race_gibbs",
    "replicate",
    "reweight",
]
