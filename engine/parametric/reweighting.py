"""One set of parametric bootstrap replications, read three ways: raw, Bayes and BCa. Efron (2011, 2012)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..core import (
    DEFAULT_DRAWS,
    BcaDraws,
    Draws,
    Floats,
    InputError,
    Seed,
    WeightHealth,
    bca_log_weights,
    unit,
    watching,
    weight_health,
)
from . import curves, diagnostics, external
from .exact import by_quadrature
from .glm import GeneralisedLinear
from .model import ParametricModel, Quantity, joint_prior
from .predictive import predictive
from .replications import Replications, replicate
from .weighting import Posterior, weigh

_MOST_EXACT_DRAWS = 200_000
_LARGE_Z0 = 0.75  # here a 95% limit lies among the outermost 0.03% of the replications


@dataclass(frozen=True, eq=False, repr=False)
class Reweighted:
    """A quantity under the raw bootstrap, Bayes and BCa, each a Draws, with what explains and checks them."""

    bootstrap: Draws
    bayes: Draws
    bca: BcaDraws
    _posterior: Posterior
    _quantity: Quantity

    def __repr__(self) -> str:
        return f"Reweighted({self.label}, estimate={self.estimate:.6g}, bayes={self.bayes!r})"

    @property
    def label(self) -> str:
        return self._quantity.label

    @property
    def replications(self) -> Replications:
        return self._posterior.replications

    @property
    def estimate(self) -> float:
        assert self.bootstrap.estimate is not None
        return self.bootstrap.estimate

    @property
    def z0(self) -> float:
        return self.bca.z0

    @property
    def acceleration(self) -> float:
        """A sixth of the skewness of the score along the least favourable family (DiCiccio and Efron 1992)."""
        return self.bca.a

    @property
    def widened(self) -> bool:
        """Whether Bayes rests on the widened proposal and not on the plain replications."""
        return self._posterior.proposal is not self.replications.plain

    @property
    def health(self) -> WeightHealth:
        """Of the weights that Bayes uses."""
        return self._posterior.health

    @cached_property
    def plain_health(self) -> WeightHealth:
        """Of the raw weights on the plain replications: the paper's own recipe."""
        return weight_health(self.replications.plain.log_weights(self._posterior.prior))

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.bootstrap.notes + self.bayes.notes + self.bca.notes))

    def of(self, quantity: Any) -> "Reweighted":
        """Another quantity, from the same replications and weights."""
        return _read(self._posterior, self._model.quantity(quantity))

    @cached_property
    def coefficients(self) -> dict[str, "Reweighted"]:
        if not isinstance(self._model, GeneralisedLinear):
            raise InputError(f"The {self._model.name} model has no coefficients. Choose a regression.")
        return {name: self.of(("coefficient", name)) for name in self._model.names}

    def curve(self, covariate: Any = None, *, level: float = 0.95) -> curves.FittedCurve:
        """A GLM's fitted rate or probability along one covariate, with the others at their means."""
        return curves.fitted_curve(self._posterior, covariate, level)

    def fdr_curve(self, *, level: float = 0.95) -> curves.FittedCurve:
        """Fdr(z) at each bin's centre."""
        return curves.fdr_curve(self._posterior, level)

    @cached_property
    def exact(self) -> Draws | None:
        """The posterior by formula, quadrature or direct draws, where one of those is known."""
        posterior, replications = self._posterior, self.replications
        if self._model.dimension > 1:
            draws = min(replications.draws, _MOST_EXACT_DRAWS)
            return self._model.exact(self._quantity, posterior.prior, draws, replications.seed + 3)
        points = Draws(posterior.proposal.points[:, 0], log_weights=posterior.log_weights)
        return by_quadrature(posterior.prior, self._quantity, points)

    @cached_property
    def bca_prior(self) -> Floats:
        """The log of the implied BCa prior (4.15) at each replication; NaN where the fit is not finite."""
        plain = self.replications.plain
        with np.errstate(invalid="ignore"):
            logs = self._bca_log_weights - (plain.log_conversion - plain.log_jeffreys)
        return np.where(np.isfinite(plain.log_conversion), logs, np.nan)

    @cached_property
    def difference(self) -> diagnostics.BayesianDifference:
        """The relative Bayesian difference, on the plain replications."""
        return diagnostics.bayesian_difference(self._posterior, self.bootstrap.values)

    def weight_profile(self) -> diagnostics.WeightProfile:
        return diagnostics.weight_profile(self._posterior, self.bootstrap.values, self.bca.weights)

    def prior_profile(self) -> diagnostics.PriorProfile:
        raw = self._model.values(self._quantity, self.replications.plain.points)
        direction = unit(self._model.gradient(self._quantity))
        return diagnostics.prior_profile(self._posterior, self._quantity, direction, raw, self._bca_log_weights)

    def deviance_difference(self) -> diagnostics.DevianceDifference:
        return diagnostics.deviance_difference(self._posterior)

    def external_accuracy(
        self,
        method: str = "bootstrap",
        *,
        level: float = 0.95,
        above: float | None = None,
        draws: int = 200,
        rng: Seed = None,
    ) -> external.ExternalAccuracy:
        """By "bootstrap" (after bootstrap, over `draws` new data sets) or "jackknife".

        Without `rng`, the seed follows from that of the replications.
        """
        return external.external_accuracy(self._posterior, self.bayes.values, method, level, above, draws, rng)

    def predictive(self, statistic: Any = "next", *, column: Any = None, rng: Seed = None) -> Draws:
        """The "next" observation, or the "mean", "sd", "min" or "max" of a new data set like the old (3.31).

        A function may be given instead: it takes data sets stacked along the first axis, and returns a number each.
        """
        return predictive(self._posterior, statistic, column, rng)

    @property
    def _model(self) -> ParametricModel:
        return self.replications.model

    @property
    def _bca_log_weights(self) -> Floats:
        assert self.bca.log_weights is not None
        return self.bca.log_weights


def reweight(
    model: ParametricModel | Replications,
    quantity: Any = None,
    *,
    prior: Any = "jeffreys",
    proposal: str = "auto",
    weights: str = "raw",
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> Reweighted:
    """The raw bootstrap, Bayes and BCa distributions of a quantity, from a model or from its `replicate`.

    `quantity` is one of `model.quantities`, a tuple of one and its arguments, or a function of the parameters.
    `prior` is "jeffreys", "independence_jeffreys", "flat", a prior such as GammaPrior, a list of those, or a log
    density of the parameters. `proposal` is "plain", "widened", or "auto" to widen where plain is poor. `weights`
    are "raw", "truncated" or "smoothed". Given replications, `draws` and `rng` are theirs and not used here.
    """
    fitted = model.model if isinstance(model, Replications) else model
    if not isinstance(fitted, ParametricModel):
        raise InputError("The first argument must be a model, such as Normal(x), or replications of one.")
    wanted, joint = fitted.quantity(quantity), joint_prior(fitted, prior)
    replications = model if isinstance(model, Replications) else replicate(model, draws=draws, rng=rng)
    return _read(weigh(replications, joint, proposal, weights), wanted)


def _read(posterior: Posterior, quantity: Quantity) -> Reweighted:
    replications = posterior.replications
    model, plain = replications.model, replications.plain
    with watching(None):
        raw, estimate = model.values(quantity, plain.points), float(model.values(quantity, model.fit)[0])
        drawn = raw if posterior.proposal is plain else model.values(quantity, posterior.proposal.points)
        acceleration = float(model.skewness(unit(model.gradient(quantity))[None])[0] / 6)
    if not np.isfinite(estimate):
        raise InputError("The quantity is undefined or infinite at the fitted parameters. Choose another.")
    # BCa works on the unbounded values, whose ranks are distinct; any atom is formed afterwards.
    values, bounded = quantity.bounded(raw), float(quantity.bounded(estimate))
    bootstrap = Draws(values, estimate=bounded, acceleration=acceleration, notes=replications.notes)
    log_weights, z0 = bca_log_weights(raw, estimate, acceleration)
    bca_notes = bootstrap.notes
    if abs(z0) > _LARGE_Z0:
        bca_notes += (f"BCa's bias correction is large (z0 = {z0:.2f}), so its limits rest on a few extreme draws.",)
    bca = BcaDraws(values, log_weights=log_weights, estimate=bounded, notes=bca_notes, z0=z0, a=acceleration)
    notes = model.notes + posterior.notes
    bayes = Draws(quantity.bounded(drawn), log_weights=posterior.log_weights, estimate=bounded, notes=notes)
    return Reweighted(bootstrap, _with_tail_note(bayes), bca, posterior, quantity)


def _with_tail_note(bayes: Draws) -> Draws:
    """With very few rows a posterior may have no mean or sd, though its draws always do."""
    low, high = bayes.quantile([0.025, 0.975])
    with np.errstate(all="ignore"):
        long_tailed = bayes.sd > high - low > 0
    note = "The posterior's tails are so long that its mean and sd may not exist. Go by the median and the interval."
    return bayes.noting(note) if long_tailed else bayes
