"""Hazard schemes, survival curves and Cox regression (Hjort 1991, section 8; Kim and Lee 2003)."""

from .cox_fit import cox
from .events import event_coding
from .groups import survival_groups
from .one_group import survival
from .partial import ImproperPosterior
from .prior import BetaProcessPrior, decaying_c, dirichlet_c, lifetime_guess, step_c

__all__ = [
    "BetaProcessPrior",
    "ImproperPosterior",
    "cox",
    "decaying_c",
    "dirichlet_c",
    "event_coding",
    "lifetime_guess",
    "step_c",
    "survival",
    "survival_groups",
]
