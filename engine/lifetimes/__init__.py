"""Hazard schemes, survival curves and Cox regression (Hjort 1991, section 8; Kim and Lee 2003)."""

from .cox.fit import CLASSICAL, COX_PRIOR_METHODS, cox
from .cox.partial import ImproperPosterior
from .cox.result import CoxFit
from .curves.groups import last_times, survival_groups
from .curves.one_group import CURVE_PRIOR_METHODS, survival
from .curves.outline import CurveOutline
from .events import event_coding
from .follow_up import FollowUp, follow_up_of, refuse_dates, thinned
from .prior import MAX_WEIGHT, BetaProcessPrior, decaying_c, dirichlet_c, lifetime_guess, step_c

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
