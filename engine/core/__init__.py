"""What every method shares: Draws, intervals, notes, errors, the sampling loop and importance weights."""

from .arrays import EPSILON, Bools, Floats, Ints, sort_weighted, sorted_quantile, unit, weighted_quantile
from .bands import Band, pointwise_band, simultaneous_band
from .coupling import CommonGammas
from .draws import BcaDraws, Draws, FormulaDraws, normal_draws
from .errors import InputError, check_choice, check_count, check_number, check_share, quoted
from .fit_checks import gamma_fault, gamma_shape, normal_fault
from .grid import Axis, GridLaw, LogDensity, bracket, grid_about
from .importance import WeightHealth, effective_size, normalise, pareto_smooth, weight_health
from .intervals import SIDES, Interval, bca_log_weights, on_side, tails
from .lazy import cached_property
from .notes import Note, Notes, as_notes, info, warning, with_warnings
from .progress import track, watching
from .ranked import Ranked
from .sampling import (
    CHUNK_CELLS,
    DEFAULT_DRAWS,
    MAX_DRAWS,
    Seed,
    check_draws,
    generator,
    map_chunks,
    sample,
    sample_chunks,
    side_by_side,
    split_seed,
    thread_count,
    threads,
    work_clock,
)
from .student import PILOT_DRAWS, StudentProposal, WeightedPoints
from .wording import counted, listed, places

__all__ = ["Band", "Draws", "InputError", "Interval", "Note", "WeightHealth", "threads"]
