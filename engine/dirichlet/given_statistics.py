"""From what a caller gives as the statistic, a name or a function, to a Statistic."""

import inspect
import statistics as standard_library
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..core import Floats, InputError, check_choice, quoted
from .functional import CustomStatistic, Statistic
from .statistics import STATISTICS

_OTHER_NAMES = {  # as NumPy, SciPy and pandas spell them
    "average": "mean",
    "std": "sd",
    "stdev": "sd",
    "standard_deviation": "sd",
    "var": "variance",
    "trim_mean": "trimmed_mean",
    "skew": "skewness",
    "variation": "cv",
    "corr": "correlation",
    "corrcoef": "correlation",
    "pearson": "correlation",
    "pearsonr": "correlation",
}
# Each has the very value of the named statistic, so those that divide by n - 1 are not among them.
_SAME_FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "mean": (np.mean, np.nanmean, np.average, pd.Series.mean, standard_library.mean, standard_library.fmean),
    "median": (np.median, np.nanmedian, pd.Series.median, standard_library.median),
    "sd": (np.std, np.nanstd, standard_library.pstdev),
    "variance": (np.var, np.nanvar, standard_library.pvariance),
    "skewness": (stats.skew,),
    "cv": (stats.variation,),
}
_NOT_WEIGHTS = ("axis", "dtype", "out", "xbar", "mu")


def as_statistic(statistic: Any, points: Floats) -> Statistic:
    if isinstance(statistic, Statistic):
        return statistic
    if not callable(statistic):
        spelt = str(statistic).lower().replace(" ", "_")
        spelt = _OTHER_NAMES.get(spelt, spelt)
        return STATISTICS[spelt if spelt in STATISTICS else check_choice(statistic, "The statistic", STATISTICS)]
    for name, functions in _SAME_FUNCTIONS.items():
        if any(statistic is function for function in functions):
            return STATISTICS[name]
    if not _takes_weights(statistic):
        return PlainStatistic(statistic, points)
    weighted = CustomStatistic(statistic, points)
    if _ignores_weights(weighted, points):
        raise InputError(
            f"The function {_name(statistic)} ignores its weights, so every draw would be the same. Use the weights, "
            'or give a function of the values alone with method="efron", or name a statistic such as "median".'
        )
    return weighted


def _name(function: Any) -> str:
    return quoted(getattr(getattr(function, "func", function), "__name__", type(function).__name__))


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(function).parameters.values())
    except ValueError:  # a built-in such as max
        return []


def _takes_weights(function: Callable[..., Any]) -> bool:
    positional = [p for p in _parameters(function) if p.kind not in (p.KEYWORD_ONLY, p.VAR_KEYWORD)]
    if len(positional) < 2:
        return any(p.kind == p.VAR_POSITIONAL for p in positional)
    second = positional[1]
    return second.name not in _NOT_WEIGHTS and (second.default is second.empty or second.default is None)


def _ignores_weights(statistic: CustomStatistic, points: Floats) -> bool:
    """Equal results under unlike weights prove nothing on tied data, so it must also accept what is no array."""
    weights = np.random.default_rng(0).dirichlet(np.ones(len(points)), 3)
    try:
        unweighted: Any = object()
        found = statistic.function(statistic.stacked(points, weights) if statistic.batched else points, unweighted)
        return bool(np.all(statistic(points, weights) == found))
    except Exception:
        return False


class PlainStatistic(CustomStatistic):
    """A caller's function of the values alone, as SciPy's bootstrap takes. It can be given resamples, not weights."""

    takes_weights = False

    def __init__(self, function: Callable[..., Any], points: Floats) -> None:
        self.function = function
        self.columns = 1 if points.ndim == 1 else points.shape[1]
        self.batched = self.columns == 1 and any(p.name == "axis" for p in _parameters(function))

    def of_weights(self, points: Floats, weights: Floats) -> Floats:
        """One value for each row of `weights`, which says how often each point occurs."""
        whole = np.rint(weights).astype(int)
        if np.abs(weights - whole).max() > 1e-6:
            raise InputError(
                f"The function {_name(self.function)} takes no weights, which this method or design needs. Use "
                'method="efron" without sampling weights, name a statistic such as "median", or give a function '
                "of (points, weights)."
            )
        rows = [np.repeat(own, row, axis=0) for own, row in zip(self.stacked(points, weights), whole, strict=True)]
        function: Any = self.function
        if self.batched and len({len(row) for row in rows}) == 1:
            return self.checked(function(np.array(rows), axis=-1), len(rows))
        return self.checked([function(row, axis=-1) if self.batched else function(row) for row in rows], len(rows))

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        return self.of_weights(points, weights / weights.max(axis=-1, keepdims=True))
