"""Coverage simulations and the published results."""

from .coverage import CoverageStudy, population_guess
from .delicado import DelicadoStudy
from .runner import run_study

__all__ = ["CoverageStudy", "DelicadoStudy", "population_guess", "run_study"]
