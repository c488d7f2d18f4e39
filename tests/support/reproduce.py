"""A page against its exported script."""

import contextlib
import csv
import io

import numpy as np

from ui.exports.script import script
from ui.exports.spreadsheets import summary_csv


def reproduce(record):
    """Run the exported script, and compare what it finds with the page and with the summary file."""
    found, printed = {}, io.StringIO()
    with contextlib.redirect_stdout(printed):
        exec(script(record), found)
    records = {
        row["result"].lstrip("'"): row for row in csv.DictReader(io.StringIO(summary_csv(record).decode("utf-8-sig")))
    }
    assert list(found.get("results", {})) == list(record.rows)
    for label, (draws, level, kind) in found.get("results", {}).items():
        assert np.array_equal(draws.values, record.rows[label].draws.values, equal_nan=True)
        limits = float(records[label]["low"]), float(records[label]["high"])
        assert draws.interval(level, kind, side=record.rows[label].side) == record.rows[label].interval == limits
    for label, (_, value) in record.values.items():
        assert f"{label}: {value}\n" in printed.getvalue()
