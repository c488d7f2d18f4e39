"""Named families for the prior guess F0: set by parameters, by a 90% range, or by fitting the data."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special, stats

from ..core import Floats, InputError, check_choice, check_number
from ..data import clean_numbers
from .guess import Guess

_Z = float(special.ndtri(0.95))
_DEFAULT_DF = 5.0


@dataclass(frozen=True)
class Family:
    title: str
    parameters: Mapping[str, str]  # keyword and its name in words
    signed: tuple[str, ...]  # the parameters that may be zero or negative
    build: Callable[..., Any]
    from_moments: Callable[[float, float], tuple[float, ...]]  # (mean, sd) to parameters
    from_range: Callable[[float, float], tuple[float, ...]]  # 5% and 95% points to parameters
    support: tuple[float, float] = (-math.inf, math.inf)
    range_may_touch_zero: bool = False


def _root(gap: Callable[[float], float], low: float, high: float) -> float:
    """A positive root, sought on the log scale."""
    try:
        return math.exp(optimize.brentq(lambda t: gap(math.exp(t)), math.log(low), math.log(high)))
    except ValueError:
        raise InputError("No member of this family has that spread. Choose another family for F0.") from None


def _lognormal_moments(mean: float, sd: float) -> tuple[float, ...]:
    spread = math.log1p((sd / mean) ** 2)
    return mean * math.exp(-spread / 2), math.sqrt(spread)


def _gamma_range(low: float, high: float) -> tuple[float, ...]:
    shape = _root(lambda k: special.gammaincinv(k, 0.05) / special.gammaincinv(k, 0.95) - low / high, 0.02, 1e12)
    return shape, high / special.gammaincinv(shape, 0.95)


def _weibull_moments(mean: float, sd: float) -> tuple[float, ...]:
    spread = math.log1p((sd / mean) ** 2)
    shape = _root(lambda k: math.lgamma(1 + 2 / k) - 2 * math.lgamma(1 + 1 / k) - spread, 0.05, 1e6)
    return shape, mean / math.gamma(1 + 1 / shape)


def _weibull_range(low: float, high: float) -> tuple[float, ...]:
    shape = math.log(math.log(0.05) / math.log(0.95)) / math.log(high / low)
    return shape, high / (-math.log(0.05)) ** (1 / shape)


def _beta_moments(mean: float, sd: float) -> tuple[float, ...]:
    size = max(mean * (1 - mean) / sd**2 - 1, 0.1)
    return mean * size, (1 - mean) * size


def _beta_range(low: float, high: float) -> tuple[float, ...]:
    def beta_for(alpha: float) -> float:
        return _root(lambda beta: special.betainc(alpha, beta, high) - 0.95, 1e-8, 1e14)

    alpha = _root(lambda alpha: special.betainc(alpha, beta_for(alpha), low) - 0.05, 0.01, 1e8)
    return alpha, beta_for(alpha)


def _mean_for_range(build: Callable[[Any], Any], low: float, high: float) -> tuple[float, ...]:
    """One parameter can't set both tails: put 90% in the range with the tails most alike, or as much as will go."""
    means = np.geomspace(high / 100, high * 2, 2000)
    inside = np.asarray(build(means).cdf(high) - build(means).cdf(np.nextafter(low, -np.inf)))
    crossings = np.flatnonzero(np.diff(inside >= 0.9))
    if crossings.size == 0:
        return (float(means[inside.argmax()]),)
    best = min(crossings, key=lambda i: abs(build(means[i]).sf(high) - 0.05))
    return (_root(lambda mean: Guess(build(mean)).mass(low, high) - 0.9, means[best], means[best + 1]),)


def _exponential(mean: Any) -> Any:
    return stats.expon(scale=mean)


def _uniform(low: float, high: float) -> Any:
    if low >= high:
        raise InputError(f"F0's lower end ({low:g}) must be below its upper end ({high:g}).")
    return stats.uniform(low, high - low)


_POSITIVE = (0, math.inf)
FAMILIES = {
    "normal": Family(
        "Normal",
        {"mean": "Mean", "sd": "Standard deviation"},
        ("mean",),
        lambda mean, sd: stats.norm(mean, sd),
        lambda mean, sd: (mean, sd),
        lambda low, high: ((low + high) / 2, (high - low) / (2 * _Z)),
    ),
    "t": Family(
        "Student t",
        {"centre": "Centre", "scale": "Scale", "df": "Degrees of freedom"},
        ("centre",),
        lambda centre, scale, df: stats.t(df, centre, scale),
        lambda mean, sd: (mean, sd * math.sqrt(1 - 2 / _DEFAULT_DF), _DEFAULT_DF),
        lambda low, high: ((low + high) / 2, (high - low) / (2 * special.stdtrit(_DEFAULT_DF, 0.95)), _DEFAULT_DF),
    ),
    "lognormal": Family(
        "Lognormal",
        {"median": "Median", "log_sd": "Sd of the logs"},
        (),
        lambda median, log_sd: stats.lognorm(log_sd, scale=median),
        _lognormal_moments,
        lambda low, high: (math.sqrt(low * high), math.log(high / low) / (2 * _Z)),
        _POSITIVE,
    ),
    "gamma": Family(
        "Gamma",
        {"shape": "Shape", "scale": "Scale"},
        (),
        lambda shape, scale: stats.gamma(shape, scale=scale),
        lambda mean, sd: ((mean / sd) ** 2, sd**2 / mean),
        _gamma_range,
        _POSITIVE,
    ),
    "exponential": Family(
        "Exponential",
        {"mean": "Mean"},
        (),
        _exponential,
        lambda mean, sd: (mean,),
        lambda low, high: _mean_for_range(_exponential, low, high),
        _POSITIVE,
        range_may_touch_zero=True,
    ),
    "weibull": Family(
        "Weibull",
        {"shape": "Shape", "scale": "Scale"},
        (),
        lambda shape, scale: stats.weibull_min(shape, scale=scale),
        _weibull_moments,
        _weibull_range,
        _POSITIVE,
    ),
    "uniform": Family(
        "Uniform",
        {"low": "Lower end", "high": "Upper end"},
        ("low", "high"),
        _uniform,
        lambda mean, sd: (mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd),
        lambda low, high: (low - (high - low) / 18, high + (high - low) / 18),
    ),
    "beta": Family(
        "Beta",
        {"alpha": "Shape α", "beta": "Shape β"},
        (),
        lambda alpha, beta: stats.beta(alpha, beta),
        _beta_moments,
        _beta_range,
        (0, 1),
    ),
    "poisson": Family(
        "Poisson",
        {"mean": "Mean"},
        (),
        lambda mean: stats.poisson(mean),
        lambda mean, sd: (mean,),
        lambda low, high: _mean_for_range(stats.poisson, low, high),
        _POSITIVE,
        range_may_touch_zero=True,
    ),
}


def _family(name: str) -> Family:
    return FAMILIES[check_choice(name, "The family of F0", FAMILIES)]


def prior_guess(family: str, **parameters: float) -> Any:
    """Make a guess F0 from a family and its parameters.

    Parameters
    ----------
    family : str
        "normal", "t", "lognormal", "gamma", "exponential", "weibull", "uniform", "beta" or "poisson".
    **parameters : float
        normal: mean, sd. t: centre, scale, df. lognormal: median, log_sd. gamma and weibull: shape, scale.
        exponential and poisson: mean. uniform: low, high. beta: alpha, beta.

    Returns
    -------
    frozen SciPy distribution
        For the `base` of a `DirichletPrior`.

    References
    ----------
    Hjort (1991), section 6.

    Examples
    --------
    >>> float(bl.prior_guess("gamma", shape=2, scale=3).mean())
    6.0
    """
    chosen = _family(family)
    if parameters.keys() != chosen.parameters.keys():
        raise InputError(f"A {family} F0 takes the parameters {', '.join(chosen.parameters)}.")
    for name, words in chosen.parameters.items():
        check_number(parameters[name], f"F0's {words.lower()}", above=-math.inf if name in chosen.signed else 0)
    return chosen.build(**parameters)


def range_parameters(family: str, low: float, high: float) -> dict[str, float]:
    chosen = _family(family)
    low, high = check_number(low, "The lower end of F0's range"), check_number(high, "The upper end of F0's range")
    if low >= high:
        raise InputError(f"The lower end of F0's range ({low:g}) must be below the upper end ({high:g}).")
    bottom, top = chosen.support
    if low < bottom or (low == bottom and not chosen.range_may_touch_zero) or high >= top:
        raise InputError(f"{_lives_on(chosen)}, so its range must too. Change the range or the family.")
    return dict(zip(chosen.parameters, map(float, chosen.from_range(low, high)), strict=True))


def moment_parameters(family: str, mean: float, sd: float) -> dict[str, float]:
    chosen = _family(family)
    if not chosen.support[0] < mean < chosen.support[1]:
        raise InputError(f"{_lives_on(chosen)}, but the data's mean is {mean:g}. Choose another family for F0.")
    return dict(zip(chosen.parameters, map(float, chosen.from_moments(mean, sd)), strict=True))


def fitted_parameters(family: str, values: Floats) -> dict[str, float]:
    return moment_parameters(family, float(values.mean()), float(_spread(values)))


def _spread(values: Floats) -> Floats:
    """The sd of each column. Constant data show no scale, so a tenth of their size, or 1, stands in."""
    fallback = np.where(values[0] == 0, 1, np.abs(values[0]) / 10)
    return np.where(np.ptp(values, axis=0) > 0, values.std(axis=0, ddof=1), fallback)


def _lives_on(family: Family) -> str:
    where = "lies between 0 and 1" if family.support[1] == 1 else "lies above 0"
    return f"The {family.title} distribution {where}"


def guess_between(family: str, low: float, high: float) -> Any:
    """Make the guess F0 that puts 90% of the population between two values.

    Parameters
    ----------
    family : str
        "normal", "t", "lognormal", "gamma", "exponential", "weibull", "uniform", "beta" or "poisson".
    low, high : float
        The 5% and 95% points. A family with one parameter comes as near as it can.

    Returns
    -------
    frozen SciPy distribution
        For the `base` of a `DirichletPrior`.

    References
    ----------
    Hjort (1991), section 6.

    Examples
    --------
    >>> round(float(bl.guess_between("lognormal", 1, 20).cdf(20)), 2)
    0.95
    """
    return prior_guess(family, **range_parameters(family, low, high))


def fitted_guess(family: str, x: Any) -> Any:
    """Make the guess F0 that has the data's mean and sd.

    As a prior for the same data it counts them twice, so fit it to earlier data.

    Parameters
    ----------
    family : str
        "normal", "t", "lognormal", "gamma", "exponential", "weibull", "uniform", "beta" or "poisson".
    x : array_like
        The data. Several columns give the multivariate normal.

    Returns
    -------
    frozen SciPy distribution
        For the `base` of a `DirichletPrior`.

    References
    ----------
    Hjort (1991), section 6A.

    Examples
    --------
    >>> float(bl.fitted_guess("normal", [1, 2, 3, 4, 10]).mean())
    4.0
    """
    values, _ = clean_numbers(x)
    if values.ndim == 1:
        return prior_guess(family, **fitted_parameters(family, values))
    check_choice(family, "The family of F0 for several columns", ["normal"])
    covariance = np.cov(values, rowvar=False)
    np.fill_diagonal(covariance, _spread(values) ** 2)
    return stats.multivariate_normal(values.mean(axis=0), covariance, allow_singular=True)


def bivariate_guess(means: tuple[float, float], sds: tuple[float, float], correlation: float) -> Any:
    """Make a bivariate normal guess F0, for a statistic of pairs.

    Parameters
    ----------
    means, sds : pair of float
        Of the two columns.
    correlation : float
        Strictly between -1 and 1.

    Returns
    -------
    frozen SciPy distribution
        For the `base` of a `DirichletPrior`.

    References
    ----------
    Hjort (1991), section 6.

    Examples
    --------
    >>> bl.bivariate_guess((40, 50), (2, 3), 0.5).cov.tolist()
    [[4.0, 3.0], [3.0, 9.0]]
    """
    centre = [check_number(mean, "F0's mean") for mean in means]
    first, second = (check_number(sd, "F0's standard deviation", above=0) for sd in sds)
    if not abs(check_number(correlation, "F0's correlation")) < 1:
        raise InputError(f"F0's correlation must lie strictly between -1 and 1, not {correlation:g}.")
    shared = correlation * first * second
    return stats.multivariate_normal(centre, [[first**2, shared], [shared, second**2]], allow_singular=True)
