"""A generated table, written with any mix of people's habits, comes back whole or with a warning."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import engine as bl

SEEDED = settings(max_examples=80, derandomize=True, deadline=None, database=None)
SUMMARIES = {
    "Total": np.sum,
    "Class average": np.mean,
    "Mean": np.mean,
    "Median": np.median,
    "Std Dev": lambda x: np.std(x, ddof=1),
    "SEM": lambda x: np.std(x, ddof=1) / np.sqrt(len(x)),
    "N": len,
    "Max": np.max,
}
SPELLINGS = {
    "plain": lambda x: f"{x:g}",
    "unit": lambda x: f"{x:g} cm",
    "duration": lambda x: f"{x // 60:.0f}:{x % 60:04.1f}",
}


def sometimes(*options):
    return st.sampled_from([options[0], *options])


@st.composite
def measurements(draw, columns, least=4):
    """Drawn by NumPy, since Hypothesis favours runs of equal values, which no one measures."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    centres = rng.choice([8, 40, 170, 600], columns)
    return np.abs(rng.normal(centres, centres / 8, (draw(st.integers(least, 12)), columns))).round(rng.integers(2))


@st.composite
def tables(draw):
    numbers = draw(measurements(draw(st.integers(1, 3))))
    separator, spell = draw(st.sampled_from(",;\t")), SPELLINGS[draw(sometimes(*SPELLINGS))]
    rows = [[f"P{i}", *map(spell, row)] for i, row in enumerate(numbers)]
    width, expected = numbers.shape[1], numbers.copy()
    if spell is SPELLINGS["plain"]:
        labels = draw(st.lists(st.sampled_from(list(SUMMARIES)), max_size=3, unique=True))
        summaries = [[label, *(f"{SUMMARIES[label](column):.2f}" for column in numbers.T)] for label in labels]
        if draw(sometimes(False, True)):
            summaries = [["", *row[1:]] for row in summaries if row[0] in ("Total", "Mean")][:1]
        if labels == ["Total"] and summaries[0][0] and draw(st.booleans()):
            rows = summaries + rows
        elif summaries:
            rows += [[]] * draw(st.integers(0, 1)) + summaries
        elif gap := draw(sometimes("", "***", "NA", "over 60 or so", "4.l")):
            at = draw(st.sampled_from([0, -1]))
            rows[at][1], expected[at, 0] = gap, np.nan
    names = ["Subject", *["Reaction", "Body", "Lap"][:width]]
    second = draw(sometimes([], ["", *["time", "mass", "split"][:width]], ["", *["Response"] * width]))
    title = draw(sometimes([], [["Results of the trial"]], [["Results of the trial"], []]))
    footnote = draw(sometimes([], [["Source: our own records"]], [[], ["Measured by the whole class"]]))
    lines = [*title, names, *[second] * bool(second), *rows, *footnote]
    text = "\n".join(separator.join(line) for line in lines)
    return text.replace(".", ",") if separator == ";" else text, expected


@st.composite
def lists(draw):
    groups = [draw(measurements(1, least=3)).ravel() for _ in range(draw(st.integers(1, 3)))]
    between, spell = draw(st.sampled_from([", ", ",", " ", "; ", "\t"])), SPELLINGS[draw(sometimes(*SPELLINGS))]
    labels = draw(st.sampled_from([["Control: ", "Low dose: ", "High dose: "], ["A:\n", "B:\n", "C:\n"]]))
    if len(groups) == 1:
        labels = [draw(st.sampled_from(["", "IQ\n", "Heights (cm)\n", "Class 7b\nTimes of the class\n", "x = "]))]
    per_line = draw(sometimes(99, 5))
    parts = []
    for label, group in zip(labels, groups, strict=False):
        cells = list(map(spell, group))
        parts.append(label + "\n".join(between.join(cells[i : i + per_line]) for i in range(0, len(cells), per_line)))
    return "\n".join(parts), np.concatenate(groups)[:, None]


def is_whole(table, expected):
    found = table.frame.select_dtypes("number").to_numpy(float)
    return found.shape == expected.shape and np.allclose(found, expected, equal_nan=True)


@pytest.mark.slow
@settings(SEEDED, max_examples=250)
@given(tables() | lists())
@example(("Subject,Reaction\nP0,8 cm\nP1,8 cm\nP2,8 cm\nP3,8 cm", np.full((4, 1), 8.0)))
def test_whole_or_warned_and_every_alternative_reads(case):
    text, expected = case
    table = bl.read_table(text=text)
    others = [bl.read_table(text=text, **other.keywords) for other in table.reading.alternatives]
    assert is_whole(table, expected) or table.reading.doubts
    assert not any(other.frame.equals(table.frame) for other in others)


@SEEDED
@given(st.integers(1, 3).flatmap(measurements), st.sampled_from([",", ";", "\t", " ", ", "]), st.booleans())
def test_a_clean_table_is_whole_and_has_no_warning(numbers, separator, labelled):
    names = ["id"] * labelled + ["age", "height", "pulse"][: numbers.shape[1]]
    rows = [[f"P{i}"] * labelled + [f"{x:g}" for x in row] for i, row in enumerate(numbers)]
    table = bl.read_table(text="\n".join(map(separator.join, [names, *rows])))
    assert is_whole(table, numbers) and list(table.frame.columns) == names
    assert table.reading.doubts == ()
