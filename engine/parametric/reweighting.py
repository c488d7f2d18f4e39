"""One set of parametric bootstrap replications, read three ways: raw, Bayes and BCa. Efron (2011, 2012)."""

from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ..core import (
    DEFAULT_DRAWS,
    BcaDraws,
    Draws,
    Floats,
    InputError,
    Notes,
    Seed,
    WeightHealth,
    bca_log_weights,
    cached_property,
    unit,
    warning,
    watching,
    weight_health,
    with_warnings,
)
from . import curves, diagnostics, external
from .covariates import Profile
from .exact import by_quadrature
from .glm import GeneralisedLinear
from .model import ParametricModel, Quantity, joint_prior
from .predictive import predictive
from .replications import Replications, replicate
from .weighting import WeightedPosterior, weigh

_MOST_EXACT_DRAWS = 200_000
_LARGE_Z0 = 0.75  # here a 95% limit lies among the outermost 0.03% of the replications


@dataclass(frozen=True, eq=False, repr=False)
class Reweighted:
    """A quantity under the raw bootstrap, Bayes and BCa, with what explains and checks them.

    Attributes
    ----------
    bayes : Draws
        The posterior. Its rivals are `bootstrap` and `bca`.

    References
    ----------
    Efron (2012), sections 2 to 6.

    Examples
    --------
    >>> r = bl.reweight(bl.GammaScale([3, 5, 7, 18, 43, 85, 91, 98]), draws=1000, rng=1)
    >>> r.bootstrap.mean < r.bayes.mean, r.health.good
    (True, True)
    """

    bayes: Draws
    _frequentist: tuple[Draws, BcaDraws] | None
    _posterior: WeightedPosterior
    _quantity: Quantity

    def __repr__(self) -> str:
        bayes = f"Bayes mean={self.bayes.mean:.6g}, sd={self.bayes.sd:.4g}"
        return with_warnings(f"Reweighted({self.label}, estimate={self.estimate:.6g}, {bayes})", self.notes)

    @property
    def has_bootstrap(self) -> bool:
        """False for data with no events or with separation, where only Bayes can answer."""
        return self._frequentist is not None

    @property
    def bootstrap(self) -> Draws:
        """The replications, unweighted."""
        return self._bootstraps()[0]

    @property
    def bca(self) -> BcaDraws:
        """The replications, weighted into the BCa confidence distribution."""
        return self._bootstraps()[1]

    def _bootstraps(self) -> tuple[Draws, BcaDraws]:
        if self._frequentist is None:
            raise InputError(
                "These data have no finite fit, and so no bootstrap to show or compare. Only Bayes answers."
            )
        return self._frequentist

    @property
    def label(self) -> str:
        """The quantity's name."""
        return self._quantity.label

    @property
    def replications(self) -> Replications:
        """To pass to `reweight` with another prior."""
        return self._posterior.replications

    @property
    def estimate(self) -> float:
        """The quantity at the maximum-likelihood fit; under separation, at Firth's."""
        assert self.bayes.estimate is not None
        return self.bayes.estimate

    @property
    def z0(self) -> float:
        """BCa's bias correction."""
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
        self._bootstraps()
        return weight_health(self.replications.plain.log_weights(self._posterior.prior))

    @property
    def notes(self) -> Notes:
        """Those of all three distributions."""
        return tuple(
            dict.fromkeys(self.replications.notes + self.bayes.notes + (self.bca.notes if self.has_bootstrap else ()))
        )

    def of(self, quantity: Any) -> "Reweighted":
        """Another quantity, from the same replications and weights."""
        return _read(self._posterior, self._model.quantity(quantity))

    @cached_property
    def coefficients(self) -> dict[str, "Reweighted"]:
        """A regression's coefficients by name, each from the same replications and weights."""
        if not isinstance(self._model, GeneralisedLinear):
            raise InputError(f"The {self._model.name} model has no coefficients. Choose a regression.")
        return {name: self.of(("coefficient", name)) for name in self._model.names}

    def curve(self, covariate: Any = None, *, at: Profile = None, level: float = 0.95) -> curves.FittedCurve:
        """A GLM's fitted rate, probability or mean along one covariate; the others are as in `at`, or average."""
        return curves.fitted_curve(self._posterior, covariate, at, level)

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
        """The Bayes and BCa weights against the quantity, as a `WeightProfile`."""
        return diagnostics.weight_profile(self._posterior, self.bootstrap.values, self.bca.weights)

    def prior_profile(self) -> diagnostics.PriorProfile:
        """The chosen prior, Jeffreys' and the one that BCa implies, as a `PriorProfile`."""
        unbounded = self._model.values(self._quantity, self.replications.plain.points)
        direction = unit(self._model.gradient(self._quantity))
        return diagnostics.prior_profile(self._posterior, self._quantity, direction, unbounded, self._bca_log_weights)

    def deviance_difference(self) -> diagnostics.DevianceDifference:
        """The log weights under Jeffreys' prior and their cubic approximation, as a `DevianceDifference`."""
        self._bootstraps()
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
        self._bootstraps()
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
    """The raw bootstrap, Bayes and BCa distributions of a quantity, from one set of parametric replications.

    Parameters
    ----------
    model : model or Replications
        A model such as `Normal`, or what `replicate` drew from one.
    quantity : str, tuple or callable, optional
        One of ``model.quantities``, by default the first; a tuple of one and its arguments; or a function that takes a
        dict of the parameters, each with draws along its first axis.
    prior : str, prior, list or callable, default "jeffreys"
        ``"jeffreys"``, ``"independence_jeffreys"``, ``"flat"``, a prior such as `GammaPrior`, a list of those on
        different parameters, or a function that gives the log density of a dict of the parameters.
    proposal : {"auto", "plain", "widened"}, default "auto"
        What Bayes weights: the replications, as in the papers; draws from a Student t fitted to the posterior; or the
        latter only where the former are poor.
    weights : {"raw", "truncated", "smoothed"}, default "raw"
        What is done to the largest weights.
    draws : int, default 10,000
        The number of replications. Replications bring their own.
    rng : int, numpy.random.Generator or None
        The seed. The same seed gives the same numbers. Replications bring their own.

    Returns
    -------
    Reweighted
        The three distributions, with their diagnostics.

    References
    ----------
    Efron (2011), section 2; Efron (2012), (2.17) and (3.7).

    Examples
    --------
    >>> students = bl.load_example("students")
    >>> r = bl.reweight(bl.Correlation(students["mechanics"], students["vectors"]), rng=1)
    >>> round(r.bayes.mean, 2)
    0.47
    """
    fitted = model.model if isinstance(model, Replications) else model
    if not isinstance(fitted, ParametricModel):
        raise InputError("The first argument must be a model, such as Normal(x), or replications of one.")
    wanted, joint = fitted.quantity(quantity), joint_prior(fitted, prior)
    replications = model if isinstance(model, Replications) else replicate(model, draws=draws, rng=rng)
    posterior = weigh(replications, joint, proposal, weights)
    if model is replications and (rng is not None or draws not in (DEFAULT_DRAWS, replications.draws)):
        text = "draws= and rng= are ignored, as the replications are already drawn. Pass them to replicate."
        posterior = replace(posterior, notes=(*posterior.notes, warning("unused_argument", text)))
    return _read(posterior, wanted)


# The raw bootstrap and BCa of the quantity last read. They don't depend on the prior, which is what people vary.
_LAST_READ: WeakKeyDictionary[Replications, tuple[tuple[Any, ...], tuple[Draws, BcaDraws]]] = WeakKeyDictionary()


def _read(posterior: WeightedPosterior, quantity: Quantity) -> Reweighted:
    replications = posterior.replications
    model, plain = replications.model, replications.plain
    with watching(None):
        estimate = float(model.values(quantity, model.estimate_point)[0])
        if not (np.isfinite(estimate) or model.no_finite_fit):
            raise InputError("The quantity is undefined or infinite at the fitted parameters. Choose another.")
        drawn = model.values(quantity, posterior.proposal.points)
        last, frequentist = _LAST_READ.get(replications, ((), None))
        is_plain = bool(quantity.key) and all(isinstance(part, str | int | float) for part in quantity.key)
        if not ((is_plain and last == quantity.key) or model.no_finite_fit):
            unbounded = drawn if posterior.proposal is plain else model.values(quantity, plain.points)
            frequentist = _bootstrap_and_bca(replications, quantity, unbounded, estimate)
            if is_plain:
                _LAST_READ[replications] = quantity.key, frequentist
    notes, bounded = model.notes + posterior.notes + quantity.notes, float(quantity.bounded(estimate))
    bayes = Draws(quantity.bounded(drawn), log_weights=posterior.log_weights, estimate=bounded, notes=notes)
    return Reweighted(_with_tail_note(bayes), frequentist, posterior, quantity)


def _bootstrap_and_bca(
    replications: Replications, quantity: Quantity, unbounded: Floats, estimate: float
) -> tuple[Draws, BcaDraws]:
    model, notes = replications.model, replications.notes
    acceleration = float(model.skewness(unit(model.gradient(quantity))[None])[0] / 6)
    # BCa works on the unbounded values, whose ranks are distinct; any atom is formed afterwards.
    values, bounded = quantity.bounded(unbounded), float(quantity.bounded(estimate))
    bootstrap = Draws(values, estimate=bounded, acceleration=acceleration, notes=notes)
    log_weights, z0 = bca_log_weights(unbounded, estimate, acceleration)
    if abs(z0) > _LARGE_Z0:
        large = f"BCa's bias correction is large (z0 = {z0:.2f}), so its limits rest on a few extreme draws."
        notes += (warning("large_bias_correction", large),)
    return bootstrap, BcaDraws(values, log_weights=log_weights, estimate=bounded, notes=notes, z0=z0, a=acceleration)


def _with_tail_note(bayes: Draws) -> Draws:
    """With very few rows a posterior may have no mean or sd, though its draws always do."""
    low, high = bayes.quantile([0.025, 0.975])
    with np.errstate(all="ignore"):
        long_tailed = bayes.sd > high - low > 0
    note = "The posterior's tails are so long that its mean and sd may not exist. Go by the median and the interval."
    return bayes.noting(warning("long_tails", note)) if long_tailed else bayes
