"""Tables 1 and 2 of Kim and Lee (2003)."""

import math
from collections.abc import Iterator

from scipy import stats

from ...core import split_seed, track
from ...data import load_example
from ...lifetimes import BetaProcessPrior, cox, decaying_c
from ..cox_coverage import CoxStudy
from ..runner import run_study
from .comparison import ERRORS_ALLOWED, Reference, Row, Section

_PAPER = "Kim and Lee (2003)"
_THEIR_REPEATS = 2000
QUICK_REPEATS = 500
_CHAIN_WORTH = 2000  # taken for their 9,500 Markov chain steps, whose autocorrelation is not reported
_NAMES = {"binomial": "binomial form", "poisson": "Poisson form", "breslow": "Breslow", "efron": "Efron"}

_TABLE_1 = {  # in the order of CoxStudy.methods
    ("continuous", 30): "91.40 93.45 95.15 95.15",
    ("continuous", 50): "94.10 95.25 95.55 95.55",
    ("continuous", 100): "94.10 95.05 95.70 95.70",
    ("continuous", 200): "93.95 94.55 95.40 95.40",
    ("discrete", 30): "91.95 95.70 93.85 94.80",
    ("discrete", 50): "93.40 62.15 82.70 92.75",
    ("discrete", 100): "94.00 78.35 63.90 90.55",
    ("discrete", 200): "94.85 47.35 24.50 85.35",
}
_POISSON_COLUMN = (
    "This published column does not reproduce. The Poisson form's posterior is Breslow's likelihood, so its coverage "
    "must follow the Breslow column, and ours does. The reference is a separate simulation of 1,000 samples."
)
_POISSON_REFERENCES = {30: "93.3", 50: "86.9", 100: "62.2", 200: "23.1"}
_REFERENCE_REPEATS = 1000
_TABLE_2 = (
    ("beta_process", 0.1, "1.71 1.06 2.44"),
    ("beta_process", 1, "1.71 1.02 2.42"),
    ("beta_process", 10, "1.67 0.98 2.36"),
    ("poisson", 0, "1.54 0.86 2.24"),
    ("binomial", 0, "1.71 1.00 2.44"),
    ("breslow", 0, "1.51 0.83 2.18"),
    ("efron", 0, "1.56 0.88 2.24"),
)
_EFRON_ROW = "Nothing is simulated here, and the paper's row is about 0.01 too low. The reference is from lifelines."
_LIFELINES = {"estimate": "1.5721", "90% lower limit": "0.8938", "90% upper limit": "2.2505"}


def _table_1(seed: int, full: bool) -> Iterator[Row]:
    repeats = _THEIR_REPEATS if full else QUICK_REPEATS
    for (baseline, n), stream in track(list(zip(_TABLE_1, split_seed(seed, len(_TABLE_1)), strict=True))):
        table = run_study(CoxStudy(baseline, n=n), repeats=repeats, rng=stream).table
        for cell, published in zip(table.itertuples(), _TABLE_1[baseline, n].split(), strict=True):
            row = Row(
                f"{baseline}, n = {n}, {_NAMES[cell.method]}"
                + (f" ({cell.improper} improper)" if cell.improper else ""),
                published,
                100 * cell.coverage,
                100 * cell.coverage_error,
                their_error=(theirs := _coverage(published, _THEIR_REPEATS, repeats)).error,
                leeway=theirs.leeway,
                view=f"{baseline} {n}",
            )
            if (baseline, cell.method) == ("discrete", "poisson"):
                row = row.held_to(_coverage(_POISSON_REFERENCES[n], _REFERENCE_REPEATS, repeats), _POISSON_COLUMN)
            yield row


def _coverage(percent: str, repeats: int, our_repeats: int) -> Reference:
    # If the two agree, both have the spread that this share implies. Our own estimate of it is far too small when
    # nearly every interval hits.
    spread = math.sqrt(float(percent) * (100 - float(percent)))
    return Reference(
        percent, spread / math.sqrt(repeats), ERRORS_ALLOWED * spread * math.sqrt(1 / our_repeats + 1 / repeats)
    )


def _table_2(seed: int, full: bool) -> Iterator[Row]:
    frame = load_example("leukemia").frame
    frame = frame.assign(placebo=(frame["treatment"] == "placebo") * 1.0)
    for method, k, published in track(_TABLE_2):
        prior = BetaProcessPrior(c=decaying_c(k, 0.05), base=stats.expon(scale=20)) if k else None
        fit = cox(frame, time="weeks", event="relapse", covariates=["placebo"], method=method, prior=prior, rng=seed)
        beta, name = fit.coefficients["placebo"], f"Beta process, k = {k}" if k else _NAMES[method]
        classical, ends = method in ("breslow", "efron"), beta.interval(0.9)
        noise = 0 if classical else beta.sd / math.sqrt(_CHAIN_WORTH)
        # A 5% point of a normal sample has 2.11 times the error of its mean.
        parts = (
            ("estimate", beta.mean, beta.mean_error, noise),
            ("90% lower limit", ends.low, ends.low_error, 2.11 * noise),
            ("90% upper limit", ends.high, ends.high_error, 2.11 * noise),
        )
        for (part, ours, error, theirs), printed in zip(parts, published.split(), strict=True):
            yield Row(
                f"{name}: {part}",
                printed,
                ours,
                error,
                their_error=theirs,
                leeway=0.005,  # the last digit may have been cut off, not rounded
                remark=_EFRON_ROW if method == "efron" else "",
                reference=Reference(_LIFELINES[part]) if method == "efron" else None,
                view=f"{k:g}" if k else "",
            )


SECTIONS = {
    "kim-lee-table-1": Section(
        _PAPER,
        "Table 1: coverage of 95% intervals, in percent",
        f"{QUICK_REPEATS} samples a cell, or the paper's {_THEIR_REPEATS:,} at full size. The paper doesn't state the "
        "true β; 1 fits its Breslow column. The covariate is coded 0 and 1, as entered.",
        _table_1,
        30,
    ),
    "kim-lee-table-2": Section(
        _PAPER,
        "Table 2: the leukemia data",
        "The log hazard ratio of placebo, with the covariate centred: the binomial form depends on that, which the "
        f"paper doesn't mention. Ours come from a grid. The paper's chains are taken as worth {_CHAIN_WORTH:,} draws.",
        _table_2,
        slips=(
            "Section 5 prints the remedy's prior with the exponent 1 - α on (1 - x). It should be α - 1.",
            "The binomial form can be improper even where Breslow's estimate is finite. Bootlab checks its tails.",
        ),
    ),
}
