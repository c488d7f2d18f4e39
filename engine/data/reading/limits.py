"""How much one file may hold."""

from ...core import InputError

MAX_BYTES = 50 * 2**20
MAX_ROWS = 1_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 50_000_000  # about what 50 MB of bare commas holds, so only packed or very ragged files can pass it
MAX_UNPACKED = 500 * 2**20
MAX_MEMORY = 2 * 2**30  # of the process that unpacks a binary file
MAX_SECONDS = 120
SPARE_ROWS = 1_000  # titles, header and footnotes, which don't count as rows of data


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_BYTES >> 20} MB. Save fewer rows or columns.")


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED:
        raise InputError(
            f"The file unpacks to more than the limit of {MAX_UNPACKED >> 20} MB. Save only the part that you need."
        )


def check_shape(rows: int, columns: int, *, spare: int = 0) -> None:
    if rows > MAX_ROWS + spare:
        raise InputError(f"The table has more than the limit of {MAX_ROWS:,} rows. Save a part or a sample of it.")
    if columns > MAX_COLUMNS:
        raise InputError(
            f"The table has {columns:,} columns, and the limit is {MAX_COLUMNS:,}. Save only those that you need."
        )
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"The table spans {rows:,} rows and {columns:,} columns, more than the limit of {MAX_CELLS:,} cells. "
            "Save only the part that you need."
        )
