"""Coverage simulations and the published results."""

from .coverage import CoverageStudy, IntervalStudy, population_guess
from .cox_coverage import CoxStudy
from .delicado import DelicadoStudy
from .disagreement import SIZES, agreement, largest_gap
from .estimate_coverage import QUANTITIES, SHAPES, EstimateStudy
from .published.table import SECTIONS, as_text, reproduce, tally
from .runner import Study, StudyResult, run_study

__all__ = [
    "CoverageStudy",
    "CoxStudy",
    "DelicadoStudy",
    "EstimateStudy",
    "StudyResult",
    "population_guess",
    "reproduce",
    "run_study",
]
