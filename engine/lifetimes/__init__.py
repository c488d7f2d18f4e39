"""Hazard schemes, survival curves, competing risks and Cox regression (Hjort 1991, section 8; Kim and Lee 2003)."""

from .columns import MAX_GROUPS, read_lifetimes, refuse_dates
from .competing.causes import BLANK, read_causes
from .competing.fit import CompetingRisksGroups, competing_risks, competing_risks_groups
from .competing.result import CompetingRisks
from .cox.checks import ProportionalHazardsCheck
from .cox.fit import CLASSICAL, COX_CODINGS, COX_METHODS, COX_PRIOR_METHODS, cox
from .cox.forms import Ties
from .cox.partial import ImproperPosterior
from .cox.result import CoxFit
from .curves.groups import SurvivalContrast, SurvivalGroups, survival_groups
from .curves.log_rank import LogRankTest, log_rank
from .curves.one_group import CURVE_PRIOR_METHODS, survival
from .curves.outline import CurveOutline
from .curves.result import SurvivalCurves
from .curves.sweeps import sweep_weight
from .events import EventCoding, censoring_values, event_coding
from .prior import MAX_WEIGHT, BetaProcessPrior, decaying_c, dirichlet_c, lifetime_guess, step_c
from .risk_sets import RiskSets, thinned
from .visits import start_stop_rows

__all__ = [
    "BetaProcessPrior",
    "CompetingRisks",
    "CompetingRisksGroups",
    "CoxFit",
    "CurveOutline",
    "EventCoding",
    "ImproperPosterior",
    "LogRankTest",
    "ProportionalHazardsCheck",
    "RiskSets",
    "SurvivalContrast",
    "SurvivalCurves",
    "SurvivalGroups",
    "Ties",
    "competing_risks",
    "competing_risks_groups",
    "cox",
    "decaying_c",
    "dirichlet_c",
    "event_coding",
    "lifetime_guess",
    "log_rank",
    "start_stop_rows",
    "step_c",
    "survival",
    "survival_groups",
]
