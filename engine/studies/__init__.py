"""Coverage simulations and the published results."""

from .agreement import SIZES, agreement, largest_gap
from .coverage import CoverageStudy, population_guess
from .cox_coverage import CoxStudy
from .delicado import DelicadoStudy
from .published.table import SECTIONS, as_text, reproduce, summary
from .runner import Study, StudyResult, run_study
