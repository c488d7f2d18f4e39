"""Columns of words: which cells are missing, and which spellings are one label."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core import counted, listed, quoted
from .cells import MISSING_LABELS, Kind, Mask, among, kind_of, shown, spread
from .record import Log

MOST_LABELS = 5_000  # beyond this a column holds names or free text, where case may matter
# Beside these, NA is North America or Namibia. None of the countries is also a state of the US.
_REGIONS = {"EMEA", "APAC", "LATAM"}
_CONTINENTS = {"AF", "AN", "AP", "AS", "EU", "LA", "ME", "OC", "SA"}
_COUNTRIES = {"BR", "BW", "CN", "FR", "GB", "JP", "KE", "NG", "US", "ZA", "ZM", "ZW"}


def distinct(cells: pa.Array) -> tuple[pa.Array, np.ndarray]:
    """The labels, and each cell's position among them. Cells that hardly repeat each stand for themselves."""
    if len(cells) > 4 * MOST_LABELS and len(pc.unique(cells[: 2 * MOST_LABELS])) > MOST_LABELS:
        return cells, np.arange(len(cells))
    coded = cells.dictionary_encode()
    return coded.dictionary, coded.indices.to_numpy()


def missing_labels(name: str, cells: pa.Array, log: Log) -> Mask:
    missing = among(cells, MISSING_LABELS)
    if not missing.any() or not (code := among(cells, {"NA"})).any():
        return missing
    others = set(spread(cells.filter(~missing), 300))
    codes = len(others) > 1 and all(re.fullmatch("[A-Z]{2}", label) for label in others)
    if others & _REGIONS or (codes and (others <= _CONTINENTS or others & _COUNTRIES)):
        log.warning(
            "na_may_be_label",
            f"In column {quoted(name)}, “NA” stands among places like {quoted(min(others))} and was kept as a label. "
            "If it means missing, add it to the missing codes.",
            name,
        )
        log.offer("Treat NA as missing", missing=["NA"])
        return missing & ~code
    if codes:
        log.warning(
            "na_may_be_label",
            f"In column {quoted(name)}, “NA” may be a code like the others. If so, set its type to text.",
            name,
        )
        log.offer("Keep NA as a label", types={name: "text"})
    return missing


def _genotypes(labels: set[str]) -> bool:
    return all(re.fullmatch(r"(?i)(?:([a-z])/?\1)+", label) for label in labels)


def _key(label: str) -> str:
    words = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
    return words.removesuffix(".") if words[:-1].isalpha() else words


def unify(name: str, labels: list[str], counts: np.ndarray, log: Log) -> list[str]:
    """The labels, with the commonest spelling for those that differ only in case, spacing or a final full stop."""
    groups = defaultdict(list)
    for i, label in enumerate(labels):
        groups[_key(label)].append(i)
    alike = [group for group in groups.values() if len(group) > 1]
    if alike and _genotypes(set(labels)) and any(not label.islower() and not label.isupper() for label in labels):
        log.info(
            "genotypes",
            f"Column {quoted(name)} looks like genotypes, so letter case was kept: {listed(map(quoted, labels))}.",
            name,
        )
    elif alike:
        styles = Counter(_style(label) for label in labels)
        changes = []
        for group in alike:
            best = labels[max(group, key=lambda i: (counts[i], styles[_style(labels[i])], -len(labels[i])))]
            changes += [f"{quoted(labels[i])} as {quoted(best)}" for i in group if labels[i] != best]
            for i in group:
                labels[i] = best
        log.warning(
            "labels_joined",
            f"In column {quoted(name)}, labels that differ only in spelling were joined, reading {listed(changes)}. "
            "To keep them apart, set the column's type to text.",
            name,
        )
        log.offer("Keep them apart", types={name: "text"})
    return labels


def check_blank_labels(columns: Mapping[str, pa.Array], log: Log) -> None:
    """Warn of a label that is written once for its group, and left blank on the rows below."""
    names = list(columns)
    for j, name in enumerate(names[:6] if len(names) > 1 else ()):
        blank = among(columns[name][:2_000], {""})
        if blank[0] or not blank.any():
            continue
        starts = np.flatnonzero(~blank)
        sizes, labels = np.diff(starts, append=len(blank)), columns[name].take(starts).to_pylist()
        beside = {k: among(columns[other][:2_000], {""})[blank] for k, other in enumerate(names[:12]) if k != j}
        full = [k for k, gaps in beside.items() if gaps.mean() < 0.3]
        if not full or any(a == b for a, b in pairwise(labels)):
            continue
        leads, words = j < max(full), any(kind_of(label) is Kind.TEXT for label in labels)
        distinct, runs = len(set(labels)) == len(labels), sizes > 1
        # A column of remarks, or one with gaps, has runs of any length; and one that is merely shorter has one run.
        regular = len(labels) > 1 and runs.all() and distinct and sizes[:-1].max() <= 2 * sizes[:-1].min()
        grouped = (runs.sum() > 1 or j == 0) and runs.mean() >= (0.5 if distinct else 0.8) and blank.sum() > 1
        if (leads and words and grouped) or (regular and (leads or words)):
            count = counted(int(among(columns[name], {""}).sum()), "row")
            log.warning(
                "blank_labels",
                f"Column {quoted(name)} is blank in {count} under labels like {quoted(shown(labels[0]))}, and so "
                "missing there. If each label also holds for the rows below it, fill the column down.",
                name,
            )


def _style(label: str) -> tuple[bool, bool, bool]:
    return label.islower(), label.isupper(), label.isascii()
