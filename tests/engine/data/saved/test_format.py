"""Saved work comes back whole, and a file that is not right gets an InputError and nothing else."""

import io
import json
import struct
import tracemalloc
import zipfile
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine as bl
from engine.data import (
    MAX_SAVED_BYTES,
    SavedColumn,
    SavedData,
    SavedFile,
    SavedGuess,
    SavedSetting,
    Scene,
    is_saved,
    pack,
    to_manifest,
)

CSV = SavedFile.of(b"arm;gain\nold;1,5\nold;2,5\nnew;-99\nnew;4\nnew;6\n")
DATA = SavedData("upload", "trial.csv", CSV, {"missing": [-99], "decimal": ","}, (("where", ("arm", "new"), {}),))
SEED = SavedSetting("seed", "", "", "None", 7)
GUESS = SavedGuess("moment_guess", ("normal", SavedColumn(DATA, "gain")), {"a": 5}, "By moments", True, "own")
WORK = bl.SavedAnalysis((Scene("five", 2, DATA, DATA, None, (SEED,), {"five": (SEED,)}, {}, GUESS),), "Trial")
PACKED = pack(WORK)

words = st.text(st.characters(codec="utf-8"), max_size=8)
singles = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | words
values = st.recursive(
    singles | st.datetimes(pd.Timestamp("1700"), pd.Timestamp("2200")).map(pd.Timestamp),
    lambda inner: st.lists(inner, max_size=3) | st.tuples(inner) | st.dictionaries(singles, inner, max_size=2),
    max_leaves=5,
)
some_settings = st.lists(st.builds(SavedSetting, words, words, words, words, values), max_size=3).map(tuple)
steps = st.lists(st.tuples(st.just("without"), st.tuples(words, words | st.floats(allow_nan=False)), st.just({})))
own_data = st.builds(
    SavedData,
    st.sampled_from(["upload", "paste"]),
    words,
    st.binary(max_size=40).map(SavedFile.of),
    st.fixed_dictionaries({}, optional={"header_row": st.integers(0, 9), "types": st.dictionaries(words, words)}),
    steps.map(lambda found: tuple(found[:3])),
)
data = st.none() | own_data | st.just(SavedData("simulated", "normal", None, {"n": 5, "rng": 2}))
scenes = st.builds(
    Scene,
    *(words, st.integers(2, 9), data, data, st.none() | own_data),
    chosen=some_settings,
    pages=st.dictionaries(words, some_settings, max_size=2),
    guess=st.sampled_from([None, GUESS]),
    text=words,
)


def rezipped(manifest, files=None, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", method) as archive:
        archive.writestr("analysis.json", manifest if isinstance(manifest, str) else json.dumps(manifest))
        for key, content in ({CSV.key: CSV.content} if files is None else files).items():
            archive.writestr(f"data/{key}", content)
    return packed.getvalue()


def changed(path, value):
    place = whole = json.loads(to_manifest(WORK)[0])
    for name in path[:-1]:
        place = place[name]
    place[path[-1]] = value
    return rezipped(whole)


def paths(value, start=()):
    for name in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield (*start, name)
        yield from paths(value[name], (*start, name))


def test_table_and_settings_are_read_from_a_path_bytes_or_a_file(tmp_path):
    (path := tmp_path / "trial.bootlab").write_bytes(PACKED)
    for source in (path, str(path), PACKED, io.BytesIO(PACKED)):
        saved = bl.open_analysis(source)
        assert saved.table["gain"].fillna(0).tolist() == [0, 4, 6]
        assert (saved.page, saved.settings, saved.title) == ("five", {"seed": 7}, "Trial")
    assert is_saved("renamed.zip", PACKED) and not is_saved("trial.csv", CSV.content)


def test_the_sample_of_version_1_is_read():
    saved = bl.open_analysis(Path(__file__).with_name("version_1.bootlab"))
    assert (saved.title, saved.page, saved.table["gain"].sum()) == ("Dose trial", "bayesian_bootstrap", 67)
    assert saved.settings.items() >= {"x": "gain", "seed": 7, "level": 0.95, "f0by": "carried"}.items()


@settings(max_examples=30)
@given(st.lists(scenes, min_size=1, max_size=2), words, words)
def test_round_trip(scenes, title, notes):
    saved = bl.SavedAnalysis(tuple(scenes), title, notes)
    again = bl.open_analysis(pack(saved))
    assert again == saved and to_manifest(again) == to_manifest(saved)


@settings(max_examples=400)
@given(st.integers(0, len(PACKED) - 1), st.binary(max_size=4), st.sampled_from([0, 1, 4, len(PACKED)]))
def test_mangled_bytes_are_refused_or_change_nothing(start, inserted, removed):
    with suppress(bl.InputError):
        assert bl.open_analysis(PACKED[:start] + inserted + PACKED[start + removed :]) == WORK


@settings(max_examples=400)
@given(
    st.sampled_from(list(paths(json.loads(to_manifest(WORK)[0])))),
    st.recursive(
        singles,
        lambda inner: (
            st.lists(inner, max_size=2)
            | st.dictionaries(
                st.sampled_from(["date", "tuple", "pairs", "source", "sheet", "types"]), inner, max_size=2
            )
        ),
        max_leaves=3,
    ),
)
def test_a_mangled_description_is_refused_or_usable(path, value):
    with suppress(bl.InputError):
        saved = bl.open_analysis(changed(path, value))
        assert isinstance(saved.settings, dict) and (saved.table is None or len(saved.table))
        assert bl.open_analysis(pack(saved)).page == saved.page


REFUSALS = {
    "empty": (b"", "empty"),
    "a table": (CSV.content, "not an analysis"),
    "cut short": (PACKED[:-30], "cut short"),
    "newer": (changed(["version"], 2), "newer Bootlab"),
    "no data": (rezipped(to_manifest(WORK)[0], {}), "data are missing"),
    "other data": (rezipped(to_manifest(WORK)[0], {CSV.key: b"x\n1"}), "data have changed"),
    "deep": (rezipped("[" * 200_000), "description can't be read"),
    "half a character": (changed(["title"], "\ud800"), "description can't be read"),
    "long title": (changed(["title"], "x" * 201), "“title” is longer"),
    "bzip2": (rezipped(to_manifest(WORK)[0], method=zipfile.ZIP_BZIP2), "compressed in a way"),
    "a path to read": (changed(["sources", 0, "reading"], {"source": "trial.csv"}), "“source” is not a way to read"),
    "any method": (changed(["sources", 0, "steps", 0, 0], "__getattribute__"), "A step must be one of"),
    "any call": (changed(["scenes", 0, "guess", "maker"], "read_table"), "no way to make a prior guess"),
    "huge sample": (
        changed(["sources", 0], {"kind": "simulated", "name": "t", "reading": {"n": 10**9, "rng": 1}}),
        "range",
    ),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_refusal_names_the_file_and_the_cause(case):
    content, cause = REFUSALS[case]
    with pytest.raises(bl.InputError, match=f"“a.bootlab” could not be opened.*{cause}"):
        bl.open_analysis(content, name="a.bootlab")


def test_oversized_files_are_refused_without_being_unpacked(tmp_path):
    with open(path := tmp_path / "large.bootlab", "wb") as file:
        file.truncate(MAX_SAVED_BYTES + 1)
    bomb = rezipped(to_manifest(WORK)[0], {CSV.key: bytes(30 * 2**20)})
    size = struct.pack("<I", 30 * 2**20)
    overstated, understated = (bomb.replace(size, struct.pack("<I", claim)) for claim in (2**31, 50))
    tracemalloc.start()
    for source, cause in ((path, "larger than the limit"), (overstated, "Unpacked"), (understated, "damaged")):
        with pytest.raises(bl.InputError, match=cause):
            bl.open_analysis(source)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**21
