"""The numbers of Delicado (1994): Table 1, and those that the captions of Figures 1 to 4 give."""

from collections.abc import Iterator

from ...core import split_seed, track
from ..delicado import DelicadoStudy
from ..runner import run_study
from .comparison import Reference, Row, Section

_PAPER = "Delicado (1994)"
_REPEATS = 200  # as in the paper
_LEEWAY = 0.02  # the paper states neither its bandwidth rule nor its integration grid in full

# By (n, m): direct random, direct quantile-matched, pivotal random, pivotal quantile-matched; rounded from 8 decimals.
_TABLE_1 = {
    (40, 10): "0.136 0.068 0.141 0.062",
    (40, 20): "0.118 0.078 0.125 0.079",
    (40, 30): "0.120 0.100 0.119 0.099",
    (40, 40): "0.116 0.113 0.116 0.112",
    (100, 20): "0.096 0.043 0.094 0.037",
    (100, 40): "0.092 0.050 0.087 0.050",
    (100, 60): "0.086 0.063 0.083 0.060",
    (100, 80): "0.084 0.072 0.081 0.073",
    (100, 100): "0.081 0.082 0.078 0.080",
}
_COLUMNS = [(method, subsample) for method in ("direct", "pivotal") for subsample in ("random", "quantile")]
_SUBSAMPLES = {"random": "random", "quantile": "quantile-matched"}
_SLIP = "The text gives this distance as .6, a slip for the table's .06. The reference is a separate simulation."
_HIGHER = (
    "Ours runs about 0.03 higher. A wider kernel hides more of a σ that is too small, so the paper's unstated "
    "bandwidth may be the cause. The reference is a separate simulation of 1,500 samples, with our bandwidth rule."
)
_EXACT = "At m = 0 nothing is simulated: the reference is the closed form, and the paper's is from Simpson's rule."


def _row(quantity: str, published: str, ours: float, error: float, view: str) -> Row:
    return Row(quantity, published, ours, error, their_error=error, leeway=_LEEWAY, view=view)


def _table_1(seed: int, full: bool) -> Iterator[Row]:
    for n, stream in track(list(zip((40, 100), split_seed(seed, 2), strict=True)), (1, 2)):
        study = DelicadoStudy(n=n, truths=[1], methods=("direct", "pivotal"))
        for cell in run_study(study, repeats=_REPEATS, rng=stream).table.query("m > 0").itertuples():
            row = _row(
                f"n = {n}, m = {cell.m}, {cell.method}, {_SUBSAMPLES[cell.subsample]}",
                _TABLE_1[n, cell.m].split()[_COLUMNS.index((cell.method, cell.subsample))],
                cell.to_true,
                cell.to_true_error,
                view=f"table {n}",
            )
            slipped = (cell.m, cell.method, cell.subsample) == (10, "pivotal", "quantile")
            yield row.held_to(Reference("0.056", cell.to_true_error, _LEEWAY), _SLIP) if slipped else row


def _figures(seed: int, full: bool) -> Iterator[Row]:
    study = DelicadoStudy(truths=[0.8, 1, 1.2], subsamples="random")
    normal = run_study(study, repeats=_REPEATS, rng=seed).table.set_index(["truth", "m"])
    for sd, published, exact in ((0.8, "0.214", "0.215"), (1.2, "0.173", "0.176")):
        quantity = f"Figures 1 and 2: distance to the true posterior at m = 0, σ = {sd}"
        row = _row(quantity, published, normal.at[(sd, 0), "to_true"], 0, "normal 100 to_true")
        yield row.held_to(Reference(exact), _EXACT)
    for sd, published in ((0.8, "0.170"), (1.0, "0.078"), (1.2, "0.203")):
        cell = normal.loc[(sd, 100)]
        quantity = f"Figure 3: distance to the assumed posterior at m = 100, σ = {sd}"
        row = _row(quantity, published, cell.to_assumed, cell.to_assumed_error, "normal 100 to_assumed")
        yield row.held_to(Reference("0.199", 0.002), _HIGHER) if sd < 1 else row
    study = DelicadoStudy("exponential", truths=[0.96, 1.04], subsamples="quantile")
    for cell in run_study(study, repeats=1, rng=seed).table.query("m == 0").itertuples():
        quantity = f"Figure 4: distance to the true posterior at m = 0, λ = {cell.truth}"
        row = _row(quantity, "1.95", cell.to_true, 0, "exponential 100 to_true")
        yield row.held_to(Reference("1.963" if cell.truth < 1 else "1.957"), _EXACT)


SECTIONS = {
    "delicado-table-1": Section(
        _PAPER,
        "Table 1: distance from the flat-prior posterior",
        f"Mean L1 distances under a true normal model, from {_REPEATS} samples as in the paper. A gap of {_LEEWAY} "
        "is always allowed, since the paper's bandwidth rule is not fully stated.",
        _table_1,
        6,
    ),
    "delicado-figures": Section(
        _PAPER,
        "Figures 1 to 4: a wrong likelihood",
        "The end points that the captions give, for n = 100. The coverage lab draws the whole curves.",
        _figures,
        3,
    ),
}
