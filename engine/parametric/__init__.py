"""Bayes by reweighting the parametric bootstrap (Efron 2011, 2012)."""

from .binomial import Binomial
from .choice import choose_degree
from .correlation import Correlation
from .gamma import GammaScale
from .glm import GeneralisedLinear
from .mcmc import ChainDraws, gibbs, race_gibbs
from .model import ExponentialFamily, ParametricModel
from .multivariate import MultivariateNormal
from .normal import Normal, VarianceComponents
from .poisson import Poisson
from .polynomial import PolynomialCounts
from .priors import BetaPrior, GammaPrior, InverseGammaPrior, InverseWishartPrior, NormalPrior
from .regression import LogisticRegression, PoissonRegression, Regression
from .replications import replicate
from .reweighting import Reweighted, reweight

__all__ = [
    "BetaPrior",
    "Binomial",
    "Correlation",
    "GammaPrior",
    "GammaScale",
    "InverseGammaPrior",
    "InverseWishartPrior",
    "LogisticRegression",
    "MultivariateNormal",
    "Normal",
    "NormalPrior",
    "Poisson",
    "PoissonRegression",
    "PolynomialCounts",
    "VarianceComponents",
    "choose_degree",
    "gibbs",
    "race_gibbs",
    "replicate",
    "reweight",
]
