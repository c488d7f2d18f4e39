"""Files that store their own types: SPSS, Stata, SAS and Parquet."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...core import InputError, counted, listed, quoted
from ..columns import level_name
from .cells import STORED
from .convert import check_sentinels, whole_if_possible
from .isolated import unpack
from .names import distinct_names
from .record import Log, Overrides
from .stored_times import with_times


def stored_columns(kind: str, content: bytes, overrides: Overrides, log: Log) -> dict[str, Any]:
    """Each column, finished, or as an Arrow array of text if its cells still need converting."""
    facts, cells = unpack(kind, content, encoding=overrides.encoding)
    if not facts["rows"] or not facts["columns"]:
        raise InputError("The file has no rows of data. Choose another file.")
    table = pa.ipc.open_stream(cells).read_all()
    columns = {}
    names = distinct_names([name.strip() for name in table.column_names], log)
    for name, stored, chunks in zip(names, table.column_names, table.columns, strict=True):
        array = chunks.combine_chunks()
        labels = dict(facts.get("labels", {}).get(stored, ()))
        array = _without_codes(name, array, facts.get("ranges", {}).get(stored, ()), labels, log)
        array = with_times(name, array, kind, facts.get("formats", {}).get(stored), log)
        _note_codes(name, facts.get("tagged", {}).get(stored, {}), labels, log, prefix=".")
        if stored.startswith("__index_level_") and pa.types.is_integer(array.type) and len(names) > 1:
            log.info("columns_skipped", "Skipped the row numbers that pandas saved with the table.")
        elif (values := _column(name, array, labels, overrides, log)) is None:
            log.info(
                "columns_skipped", f"Skipped column {quoted(name)}, which holds lists, records or raw bytes.", name
            )
        else:
            columns[name] = values
    if not columns:
        raise InputError("The file has no column of numbers, dates or text. Save a plain table.")
    if kind in ("sas7bdat", "xport"):
        log.info(
            "labels_in_catalog",
            "SAS keeps value labels in a catalog. To use them, load a zip of the .sas7bdat and .sas7bcat files.",
        )
    return columns


def _without_codes(name: str, array: pa.Array, ranges: list[dict[str, Any]], labels: dict, log: Log) -> pa.Array:
    """Blank the values that an SPSS file declares missing."""
    if not ranges or pa.types.is_temporal(array.type) or pa.types.is_null(array.type):
        return array
    coded = pa.repeat(False, len(array))
    for span in ranges:
        inside = pc.and_(pc.greater_equal(array, span["lo"]), pc.less_equal(array, span["hi"]))
        coded = pc.or_(coded, inside.fill_null(False))
    _note_codes(name, Counter(array.filter(coded).to_pylist()), labels, log)
    return pc.if_else(coded, None, array)


def _note_codes(name: str, counts: dict[Any, int], labels: dict, log: Log, prefix: str = "") -> None:
    codes = [
        f"{prefix}{level_name(code)} ({quoted(labels[code]) + ', ' if code in labels else ''}{counted(count, 'cell')})"
        for code, count in counts.items()
    ]
    if codes:
        log.info("read_as_missing", f"In column {quoted(name)}, the file marks as missing {listed(codes)}.", name)


def _column(name: str, array: pa.Array, labels: dict, overrides: Overrides, log: Log) -> Any:
    wanted = overrides.types.get(name)
    if isinstance(array.type, pa.BaseExtensionType):
        array = array.storage
    if pa.types.is_dictionary(array.type):
        order = array.dictionary.to_pylist()
        array = array.dictionary_decode()
        labels = {label: label for label in order if label} if all(isinstance(label, str) for label in order) else {}
    if pa.types.is_nested(array.type) or "binary" in str(array.type):
        return None
    if pa.types.is_timestamp(array.type):
        if array.type.tz:
            log.info("times_in_utc", f"The times in column {quoted(name)} were converted to UTC.", name)
        array = array.cast(pa.timestamp("us"), safe=False)
    elif pa.types.is_duration(array.type):
        log.info("durations_read", f"The durations in column {quoted(name)} were read as days.", name)
        array = pa.array(array.to_numpy(zero_copy_only=False) / np.timedelta64(1, "D"), from_pandas=True)
    elif pa.types.is_floating(array.type) or pa.types.is_decimal(array.type):
        if pa.types.is_float32(array.type):  # Stata's usual type; widened directly, 1.1 would be 1.100000024
            array = array.cast(pa.string())
        array = pa.array(array.cast(pa.float64()).to_numpy(zero_copy_only=False), from_pandas=True)
    if overrides.missing and labels:
        coded = pc.is_in(array.cast(pa.string()), pa.array(overrides.missing))
        if count := pc.sum(coded).as_py():
            log.info(
                "read_as_missing",
                f"In column {quoted(name)}, your missing codes blanked {counted(count, 'cell')}.",
                name,
            )
        array = pc.if_else(coded, None, array)
    if labels and wanted not in ("number", "date"):
        labelled = _labelled(name, array, labels, overrides, log)
        if labelled is not None:
            return labelled
    if pa.types.is_floating(array.type) and wanted in (None, "number") and not overrides.missing:
        values = np.array(array.to_numpy(zero_copy_only=False))
        check_sentinels(name, values, log)
        return whole_if_possible(values)
    text = array.cast(pa.string())
    if pa.types.is_floating(array.type) or pa.types.is_integer(array.type):
        text = pc.binary_join_element_wise(STORED, text, "")
    else:
        text = pc.utf8_trim_whitespace(pc.replace_substring(text, STORED, ""))
    return text.fill_null("")


def _labelled(name: str, array: pa.Array, labels: dict, overrides: Overrides, log: Log) -> Any:
    """The labels in place of the codes, in the order of the codes. None for a scale with only some points labelled."""
    if pa.types.is_temporal(array.type):
        return None
    codes = [code for code in pc.unique(array.drop_null()).to_pylist() if code != ""]
    known = [code for code in codes if code in labels]
    wanted = overrides.types.get(name)
    if len(known) < len(codes) and wanted is None and not isinstance(codes[0], str):
        if known:
            pairs = listed(f"{level_name(code)} = {quoted(labels[code])}" for code in sorted(known))
            log.warning(
                "partly_labelled",
                f"Column {quoted(name)} was kept as numbers, as only some of its values have labels: {pairs}. "
                "If one of them means missing, add it to the missing codes.",
                name,
            )
        return None
    if not known:
        return None
    renamed = any(labels[code] != code for code in known)
    rank = {code: i for i, code in enumerate(labels)}
    codes = sorted(codes, key=lambda code: code if renamed else rank.get(code, len(rank)))
    words = [" ".join(str(labels.get(code, "")).split()) or level_name(code) for code in codes]
    uses = Counter(words)
    words = [
        f"{word} ({level_name(code)})" if uses[word] > 1 else word for code, word in zip(codes, words, strict=True)
    ]
    words = distinct_names(words, log, expected=False)
    at = pc.index_in(array, pa.array(codes, array.type)).fill_null(-1).to_numpy()
    values = pd.Categorical.from_codes(at, words)
    if renamed:
        pairs = listed(f"{level_name(code)} = {quoted(word)}" for code, word in zip(codes, words, strict=True))
        log.info(
            "value_labels",
            f"Column {quoted(name)} shows its value labels ({pairs}). Set its type to number for the codes.",
            name,
        )
    if coded := [word for word in words if word in overrides.missing]:
        log.info("read_as_missing", f"In column {quoted(name)}, {listed(map(quoted, coded))} became missing.", name)
        values = values.remove_categories(coded)
    return np.asarray(values, dtype=object) if wanted == "text" else values
