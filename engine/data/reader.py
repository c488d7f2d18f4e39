"""`read_table`: from a file or its bytes to a Table."""

import io
from pathlib import Path

import pandas as pd

from ..errors import InputError
from .table import Table


def read_table(source: str | Path | bytes, *, name: str | None = None) -> Table:
    """Read a CSV or xlsx file, given as a path or as bytes."""
    content = source if isinstance(source, bytes) else Path(source).read_bytes()
    try:
        if content.startswith(b"PK"):
            return Table(pd.read_excel(io.BytesIO(content), engine="calamine"))
        return Table(pd.read_csv(io.BytesIO(content)))
    except ValueError as error:
        raise InputError(f"{name or 'The file'} could not be read as a table: {error}") from None
