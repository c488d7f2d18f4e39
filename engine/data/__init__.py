"""Reading files, choosing and coding columns, examples."""

from .catalogue import EXAMPLES, load_example
from .columns import (
    as_columns,
    cell_text,
    check_rows,
    clean_numbers,
    column_name,
    complete_rows,
    get_column,
    is_number_column,
    level_name,
    levels_of,
    places_among,
    row_name,
)
from .design import MAX_LEVELS, Design, build_design
from .populations import POPULATIONS, get_population, simulate
from .reader import read_table
from .reading.encoding import ENCODINGS
from .reading.formats import check_plain_text, identify
from .reading.limits import MAX_BYTES, MAX_ROWS
from .reading.record import Alternative, Reading
from .reshape import DAYS_IN, likely_counts, type_of
from .saved import (
    MAX_ASK,
    MAX_EXPLANATION,
    MAX_NOTES,
    MAX_SAVED_BYTES,
    MAX_SCENES,
    MAX_TITLE,
    Question,
    SavedAnalysis,
    SavedColumn,
    SavedData,
    SavedFile,
    SavedGuess,
    SavedSetting,
    Scene,
    check_fits,
    from_manifest,
    is_saved,
    open_analysis,
    pack,
    to_manifest,
)
from .steps import MAX_STEPS, STEPS, TableStep, apply_step, arguments, check_step, check_steps
from .table import Table, as_frame
from .tidying.cells import as_number, cell_in_words, changes_in_words
from .tidying.grammar import spelled
from .tidying.names import unused

__all__ = [
    "Alternative",
    "Reading",
    "SavedAnalysis",
    "Table",
    "load_example",
    "open_analysis",
    "read_table",
    "simulate",
]
