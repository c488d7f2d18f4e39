"""Random tables in random dialects come back as written, and no bytes give anything but a table or an InputError."""

import contextlib
import csv
import io
import random
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine as bl
from engine.data.reading.record import SEPARATORS, TYPES

FILES = Path(__file__).parent / "files"
SEEDED = settings(max_examples=300, derandomize=True, deadline=None, database=None)

NAMES = ["age", "Größe", "dose (mg)", "a,b", "p;q", "x|y", 'the "best"', "two\nlines", "**x**", "=1+1", "%{y}", "t2"]
LABELS = ["red", "dark blue", "café", "Smith, Ann", "a;b", "5' 10\"", "None", "<b>x</b>", "=1+1", "up\ndown", "B12"]
CELLS = {
    "whole": st.integers(-(10**7), 10**7),
    "small": st.integers(0, 9),
    "fraction": st.integers(-(10**8), 10**8).map(lambda cents: cents / 100),
    "label": st.sampled_from(LABELS),
}


@st.composite
def tables(draw):
    """Rows with gaps. The first column has none, and holds numbers: else a header can't be told from data."""
    kinds = [
        draw(st.sampled_from(["whole", "small", "fraction"])),
        *draw(st.lists(st.sampled_from(list(CELLS)), max_size=4)),
    ]
    names = draw(st.lists(st.sampled_from(NAMES), min_size=len(kinds), max_size=len(kinds), unique=True))
    row = st.tuples(CELLS[kinds[0]], *(st.one_of(CELLS[kind], CELLS[kind], st.none()) for kind in kinds[1:]))
    return names, [draw(st.tuples(*(CELLS[kind] for kind in kinds))), *draw(st.lists(row, min_size=2, max_size=12))]


@st.composite
def dialects(draw):
    choices = {
        "separator": [",", ";", "\t", "|"],
        "decimal": [".", ","],
        "grouping": ["", "", "other mark", "\u00a0"],
        "minus": ["-", "-", "−"],
        "gap": ["", "NA", "N/A", "."],
        "quoting": [csv.QUOTE_MINIMAL, csv.QUOTE_ALL],
        "ending": ["\n", "\r\n", "\r"],
        "encoding": ["utf-8", "utf-8-sig", "utf-16", "cp1252"],
        "title": [[], [], [["Results of the trial"], []]],
        "footnote": [[], [], [[], ["Source: our own records"]]],
    }
    return {name: draw(st.sampled_from(options)) for name, options in choices.items()}


def write(names, rows, dialect):
    def spell(value):
        if value is None or isinstance(value, str):
            return value or dialect["gap"]
        mark = dialect["decimal"]
        grouping = {",": ".", ".": ","}[mark] if dialect["grouping"] == "other mark" else dialect["grouping"]
        minus = "-" if dialect["encoding"] == "cp1252" else dialect["minus"]
        text = f"{value:,.2f}" if isinstance(value, float) else f"{value:,}"
        return text.translate({ord(","): grouping, ord("."): mark, ord("-"): minus})

    lines = []
    for row in [*dialect["title"], names, *([spell(value) for value in row] for row in rows), *dialect["footnote"]]:
        csv.writer(line := io.StringIO(), delimiter=dialect["separator"], quoting=dialect["quoting"]).writerow(row)
        lines.append(line.getvalue().removesuffix("\r\n") + dialect["ending"])
    return "".join(lines).encode(dialect["encoding"])


def contents(table):
    return list(table.frame.columns), list(
        map(tuple, table.frame.astype(object).where(table.frame.notna(), None).values)
    )


@SEEDED
@given(tables(), dialects())
def test_random_tables_in_random_dialects_read_back(table, dialect):
    content = write(*table, dialect)
    told = bl.read_table(content, separator=dialect["separator"], decimal=dialect["decimal"])
    assert contents(told) == table
    if len(table[0]) == 1 and set(table[0][0]) & set(",;|"):
        return  # a lone name that holds a separator reads just as well as two names
    if (dialect["separator"], dialect["decimal"], dialect["grouping"]) == (",", ",", "other mark"):
        return  # between commas, a bare 1.234 has its standard meaning
    found = bl.read_table(content)
    # Only a number like 1.234 can't be settled from the file, and then the reader must say so.
    assert contents(found) == table or any(doubt.kind == "decimal_guessed" for doubt in found.reading.doubts)


def table_or_refusal(content, **overrides):
    with contextlib.suppress(bl.InputError):
        table = bl.read_table(content, **overrides)
        assert table.frame.size > 0
        assert table.frame.columns.is_unique
        assert table.reading.summary


PIECES = [
    *'\n\n\n\r,,;\t|  ""-.:()[]#%$€é\x00\ufeff',
    *["1", "0", "23", "456", "1e999", "NA", "x", "Total", "kg", "2020", "2024-01-31", "1/2/24", "sep=", "---", "```"],
    *["+", "1:23", "Mean", "N", "<dbl>", "Response", " <- c(", "A: ", "***"],
]
SCRAPS = st.lists(st.sampled_from(PIECES), max_size=40).map(lambda pieces: "".join(pieces).encode())
OVERRIDES = st.fixed_dictionaries(
    {},
    optional={
        "separator": st.sampled_from(list(SEPARATORS)),
        "decimal": st.sampled_from(".,"),
        "header_row": st.integers(0, 3),
        "first_row": st.integers(1, 4),
        "last_row": st.integers(1, 6),
        "types": st.dictionaries(st.sampled_from(["x", "value", "column 1"]), st.sampled_from(TYPES), max_size=1),
        "header_depth": st.integers(1, 3),
        "skip_rows": st.lists(st.integers(1, 4), max_size=2),
        "missing": st.just([1, "x"]),
        "day_first": st.booleans(),
    },
)


@SEEDED
@given(st.binary(max_size=200) | SCRAPS, OVERRIDES)
def test_arbitrary_bytes_give_a_table_or_an_input_error(content, overrides):
    table_or_refusal(content)
    table_or_refusal(content, **overrides)


@pytest.mark.parametrize("path", sorted(FILES.rglob("[a-z]*.*")), ids=lambda path: path.name)
def test_so_do_real_files_with_bytes_changed(path):
    rng = random.Random(path.name)
    for _ in range(8 if path.suffix in (".csv", ".txt", ".tsv") else 1):
        content = bytearray(path.read_bytes())
        for _ in range(3):
            content[rng.randrange(len(content))] = rng.choice([rng.randrange(256), rng.choice(content)])
        table_or_refusal(bytes(content))
