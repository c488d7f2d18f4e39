"""The student scores and the prostate data of Efron (2012): Figures 1 to 7, and Table 2."""

import math
from collections.abc import Iterator

from ...core import track
from ...data import load_example
from ...parametric import Correlation, MultivariateNormal, PolynomialCounts, Reweighted, choose_degree, reweight
from .comparison import Reference, Row, Section, limits, simulated

_PAPER = "Efron (2012)"
_STUDENT_DRAWS, _PROSTATE_DRAWS = 10_000, 4000  # the paper's
_TIMES = 4  # we make this many times as many
_UPPER_LIMIT = (
    "A misprint for 0.751: the limit involves no simulation, and the paper's Jeffreys interval ends near it. The "
    "reference is a separate calculation."
)
_POOR_WEIGHTS = (
    "The paper's plain weights are poor here, and its lower limit moves by about 0.014 from seed to seed. Ours come "
    "from a widened proposal. The reference is from the exact, inverse Wishart posterior."
)
_NULL = (
    "The text once prints this as 0.0192, and calls it the probability of being non-null; it is that of being null. "
    "The reference is a separate fit."
)
_UNWEIGHTED = (
    "The upper limit does not reproduce: the paper's 0.239 is what the replications give without Jeffreys' weights. "
    "The reference is a separate, long simulation."
)
_ROUGH = (
    "These rest on a few heavy weights, and move by several points from seed to seed, as the paper's must too. The "
    "reference is a separate simulation of the same size, and is as rough as ours."
)
_ACCELERATION = (
    "Ours is exact, from the skewness of the score. The paper's is estimated from its replications. The reference "
    "is a separate calculation with numerical derivatives."
)

_TABLE_2 = {  # deviance, AIC, then in percent: bootstrap, Bayes, its standard error, and the resampling of (5.18)
    2: "138.6 144.6 0 0 0",
    3: "137.1 145.1 0 0 0",
    4: "65.3 75.3 32 36 20 30",
    5: "64.3 76.3 10 12 14 9",
    6: "63.8 77.8 5 5 8 4",
    7: "63.8 79.8 1 2 6 2",
    8: "59.6 77.6 51 45 27 54",
}
_SE_LEEWAY = 5  # percentage points: each such figure rests on 200 data sets and strained weights
_SE_REFERENCES = {4: "20", 5: "13", 6: "12", 7: "10", 8: "29"}


def _bias_correction(published: str, result: Reweighted, view: str = "") -> Row:
    # z0 is the normal quantile of a share near one half.
    error = math.sqrt(math.pi / 2 / result.bootstrap.values.size)
    return simulated("BCa bias correction z0", published, result.z0, error, _TIMES, view=view)


def _correlation(seed: int, full: bool) -> Iterator[Row]:
    students = load_example("students")
    model = Correlation(students["mechanics"], students["vectors"])
    result = reweight(model, "correlation", proposal="plain", draws=_TIMES * _STUDENT_DRAWS, rng=seed)
    raw, bayes, exact, difference = result.bootstrap, result.bayes, model.exact_interval(0.95), result.difference
    yield Row("Sample correlation", "0.498", result.estimate)
    yield Row("Exact 95% interval, lower limit", "0.093", exact.low)
    yield Row(
        "Exact 95% interval, upper limit",
        "0.741",
        exact.high,
    ).held_to(Reference("0.751"), _UPPER_LIMIT)
    yield from limits("Jeffreys 95% interval", ("0.095", "0.748"), bayes, 0.95, _TIMES)
    yield from limits("BCa 95% interval", ("0.074", "0.748"), result.bca, 0.95, _TIMES)
    yield _bias_correction("-0.068", result)
    yield simulated("Posterior mean", "0.473", bayes.mean, bayes.mean_error, _TIMES)
    yield simulated("Bootstrap mean", "0.490", raw.mean, raw.mean_error, _TIMES)
    yield simulated("Bootstrap sd", "0.169", raw.sd, raw.sd_error, _TIMES)
    # Both are close to the sd of the weights, and share its relative error, which is close to the bootstrap sd's.
    relative = raw.sd_error / raw.sd
    yield simulated("Relative Bayesian difference", "-0.101", difference.value, -difference.value * relative, _TIMES)
    yield simulated("cv of the weights", "0.108", difference.cv, difference.cv * relative, _TIMES)


def _eigenratio(seed: int, full: bool) -> Iterator[Row]:
    model = MultivariateNormal(load_example("students")[["mechanics", "vectors"]])
    result = reweight(model, "eigenratio", proposal="widened", draws=_TIMES * _STUDENT_DRAWS, rng=seed)
    bayes, ends = result.bayes, result.bayes.interval(0.95)
    yield Row("Estimate", "0.793", result.estimate)
    lower = "Jeffreys 95% interval, lower limit"
    yield Row(lower, "0.650", ends.low, ends.low_error, their_error=0.014).held_to(Reference("0.645"), _POOR_WEIGHTS)
    yield simulated("Jeffreys 95% interval, upper limit", "0.908", ends.high, ends.high_error, _TIMES)
    yield Row("Posterior mean", "0.799", bayes.mean, bayes.mean_error, their_error=0.002 * 0.799)  # its own cv
    yield from limits("BCa 95% interval", ("0.598", "0.890"), result.bca, 0.95, _TIMES)
    yield _bias_correction("-0.222", result)


def _prostate(degree: int) -> PolynomialCounts:
    table = load_example("prostate")
    return PolynomialCounts(table["z"], table["genes"], degree=degree)


def _fdr(seed: int, full: bool) -> Iterator[Row]:
    draws = _TIMES * _PROSTATE_DRAWS
    quartic, largest = (reweight(_prostate(degree), ("fdr", 3), draws=draws, rng=seed) for degree in track((4, 8)))
    yield Row("M4: estimate", "0.192", quartic.estimate).held_to(Reference("0.1923"), _NULL)
    yield simulated("M4: standard error", "0.024", quartic.bootstrap.sd, quartic.bootstrap.sd_error, _TIMES)
    yield from limits("M4: Jeffreys 95% interval", ("0.154", "0.241"), quartic.bayes, 0.95, _TIMES)
    yield from limits("M4: BCa 95% interval", ("0.154", "0.241"), quartic.bca, 0.95, _TIMES)
    yield _bias_correction("-0.047", quartic)
    theirs = math.sqrt(6 / _PROSTATE_DRAWS) / 6  # the error of a sample skewness, over 6
    acceleration = Row("BCa acceleration", "-0.026", quartic.acceleration, their_error=theirs)
    yield acceleration.held_to(Reference("-0.034"), _ACCELERATION)
    ends = limits("M8: Jeffreys 95% interval", ("0.141", "0.239"), largest.bayes, 0.95, _TIMES, "8")
    for row, reference in zip(ends, ("0.139", "0.231"), strict=True):
        yield row.held_to(Reference(reference), _UNWEIGHTED)


def _table_2(seed: int, full: bool) -> Iterator[Row]:
    for cell in choose_degree(_prostate(4), draws=_PROSTATE_DRAWS, rng=seed).table.itertuples():
        deviance, aic, bootstrap, bayes, spread, *resampled = _TABLE_2[cell.degree].split()
        name = f"M{cell.degree}"
        yield Row(f"{name}: deviance", deviance, cell.deviance)
        yield Row(f"{name}: AIC", aic, cell.aic)
        yield simulated(f"{name}: picked, bootstrap %", bootstrap, 100 * cell.bootstrap, 100 * cell.bootstrap_error, 1)
        yield simulated(f"{name}: picked, Bayes %", bayes, 100 * cell.bayes, 100 * cell.bayes_error, 1)
        error = 100 * cell.bayes_se / math.sqrt(2 * 199)  # of an sd from 200 data sets
        row = Row(
            f"{name}: its standard error", spread, 100 * cell.bayes_se, error, their_error=error, leeway=_SE_LEEWAY
        )
        if cell.degree in _SE_REFERENCES:  # the reference and ours are each good to the leeway
            row = row.held_to(Reference(_SE_REFERENCES[cell.degree], error, math.sqrt(2) * _SE_LEEWAY), _ROUGH)
        yield row
        for published in resampled:
            share, error = 100 * cell.nonparametric, 100 * cell.nonparametric_error
            yield simulated(f"{name}: picked, resampling % (5.18)", published, share, error, 1)


_STUDENTS = (
    f"22 students' scores, with {_TIMES * _STUDENT_DRAWS:,} replications against the paper's {_STUDENT_DRAWS:,}."
)
SECTIONS = {
    "efron-2012-correlation": Section(_PAPER, "Figures 1 and 2: a correlation", _STUDENTS, _correlation),
    "efron-2012-eigenratio": Section(
        _PAPER,
        "Figures 3 and 4: the eigenratio",
        _STUDENTS,
        _eigenratio,
        slips=("The trace in (4.7) should read tr(Σ·inv(Σ̂) - Σ̂·inv(Σ)).",),
    ),
    "efron-2012-fdr": Section(
        _PAPER,
        "Figures 5 to 7: the false discovery rate Fdr(3)",
        f"The prostate data, with {_TIMES * _PROSTATE_DRAWS:,} replications against the paper's {_PROSTATE_DRAWS:,}.",
        _fdr,
    ),
    "efron-2012-table-2": Section(
        _PAPER,
        "Table 2: choosing the polynomial",
        f"The prostate data, with the paper's {_PROSTATE_DRAWS:,} replications. The standard errors are good to about "
        f"{_SE_LEEWAY} points.",
        _table_2,
        slips=("The jackknife (6.9) should subtract the mean of the leave-one-out estimates.",),
    ),
}
