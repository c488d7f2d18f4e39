"""Coverage simulations and the published results."""

from .coverage import CoverageStudy, population_guess
from .cox_coverage import CoxStudy
from .delicado import DelicadoStudy
from .published import reproduce
from .runner import run_study

__all__ = ["CoverageStudy", "CoxStudy", "DelicadoStudy", "population_guess", "reproduce", "run_study"]
