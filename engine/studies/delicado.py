"""The simulation study of Delicado (1994), section 4: Table 1 and Figures 1 to 4."""

import itertools
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
import pandas as pd

from ..bootprior import NormalLocation, ShiftedExponential, StandardisedData, check_settings, distances, subsample_sizes
from ..core import Floats, InputError, check_choice, check_count, check_draws, check_number, split_seed
from .runner import Study

MODELS = {"normal": NormalLocation, "exponential": ShiftedExponential}
PUBLISHED_TRUTHS = {
    "normal": (0.8, 0.85, 0.9, 0.95, 1.0, 1.05, 1.1, 1.15, 1.2),
    "exponential": (0.96, 0.97, 0.98, 0.99, 1.0, 1.01, 1.02, 1.03, 1.04),
}


@dataclass(frozen=True)
class DelicadoStudy(Study):
    """The analyst assumes a sd (model "normal") or a rate ("exponential") of 1, while the data have each of `truths`.

    The table gives the mean L1 distance from the posterior at each m to the flat-prior posterior under the true
    likelihood (`to_true`: Table 1, Figures 1, 2 and 4) and under the assumed one (`to_assumed`: Figure 3).

    Parameters
    ----------
    model : {"normal", "exponential"}, default "normal"
        The assumed likelihood.
    n : int, default 100
        The sample size, from 10 up.
    truths : sequence of float, optional
        The data's true sds or rates. The default is the paper's nine.
    methods : sequence of {"direct", "pivotal"}, default ("pivotal",)
        How the bootstrap density becomes a prior.
    subsamples : sequence of {"random", "quantile"}, default both
        How the m rows for the prior are picked.
    draws : int, optional
        The replications for each prior. The default is the paper's: 400 up to n = 40, and 1,000 beyond.

    References
    ----------
    Delicado (1994), section 4.

    Examples
    --------
    >>> study = bl.DelicadoStudy(n=40, truths=[0.8], subsamples=["random"])
    >>> table = bl.run_study(study, repeats=2, rng=1).table
    >>> table["m"].tolist(), round(float(table["to_true"][0]), 3)
    ([0, 10, 20, 30, 40], 0.215)
    """

    model: str = "normal"
    _: KW_ONLY
    n: int = 100
    truths: Sequence[float] = ()
    methods: Sequence[str] = ("pivotal",)
    subsamples: Sequence[str] = ("random", "quantile")
    draws: int | None = None

    def __post_init__(self) -> None:
        check_choice(self.model, "The model", MODELS)
        n = check_count(self.n, "The sample size n", at_least=10)
        truths = [check_number(truth, "A true sd or rate", at_least=0.01) for truth in self.truths]
        if max(truths, default=0) > 100:
            raise InputError(f"A true sd or rate must be 100 or less, not {max(truths):g}.")
        settled = {
            "n": n,
            "truths": tuple(dict.fromkeys(truths)) or PUBLISHED_TRUTHS[self.model],
            "methods": _names(self.methods),
            "subsamples": _names(self.subsamples),
            "draws": (400 if n <= 40 else 1000) if self.draws is None else check_draws(self.draws),
        }
        for name, value in settled.items():
            object.__setattr__(self, name, value)
        for method, subsample in itertools.product(self.methods, self.subsamples):
            check_settings(MODELS[self.model](), method, subsample)

    @property
    def sizes(self) -> list[int]:
        return subsample_sizes(self.n, 4 if self.n <= 40 else 5)

    def repeat(self, rng: np.random.Generator) -> Floats:
        """Every cell shares the repeat's random numbers, which makes the curves smooth and easy to compare."""
        data_seed, bootstrap_seed = split_seed(rng, 2)
        model, found = MODELS[self.model], []
        for truth in self.truths:
            x = model(truth).simulate(self.n, np.random.default_rng(data_seed))
            assumed = StandardisedData.of(x, model())
            targets = [StandardisedData.of(x, model(truth)).flat_posterior(), assumed.flat_posterior()]
            for method, subsample in itertools.product(self.methods, self.subsamples):
                found.append(
                    distances(assumed, self.sizes, method, subsample, self.draws or 0, bootstrap_seed, targets)
                )
        return np.concatenate(found)

    def table(self, records: Floats) -> pd.DataFrame:
        """The mean distances with their simulation errors, for each truth, method, subsample and m."""
        cells = itertools.product(self.truths, self.methods, self.subsamples, self.sizes)
        table = pd.DataFrame(cells, columns=["truth", "method", "subsample", "m"])
        for index, name in enumerate(("to_true", "to_assumed")):
            values = pd.DataFrame(records[..., index])
            table[name], table[f"{name}_error"] = values.mean(), values.sem()
        return table


def _names(given: Sequence[str]) -> tuple[str, ...]:
    if not given:
        raise InputError("A Delicado study needs at least one method and one kind of subsample.")
    return (given,) if isinstance(given, str) else tuple(dict.fromkeys(given))
