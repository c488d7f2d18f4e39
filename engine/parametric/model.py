"""What the reweighting core asks of a model.

A batch of parameter values is an array of *points*, shape (draws, dimension), in the model's standard coordinates:
these are unconstrained, the fit lies at zero, and the Fisher information there is the identity. So one proposal and
one finite-difference step suit every model, and data with a large offset lose no digits. A row of NaN is a
replication whose fit failed.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, TypeAlias

import numpy as np

from ..core import (
    Draws,
    Floats,
    InputError,
    Ints,
    Notes,
    check_choice,
    map_chunks,
    warning,
    watching,
    with_warnings,
)
from .priors import Prior

Parameters: TypeAlias = Mapping[str, Floats]  # by name, with draws along the first axis
ChangeOfCoordinates: TypeAlias = Callable[
    [Floats], tuple[Floats, Floats]
]  # other coordinates -> points and log Jacobian

NAMED = ("jeffreys", "independence_jeffreys", "flat")
STEP = 0.1  # for finite differences, in standard errors
COARSE_VARIANCE = 400  # a count with less variance than this moves in steps of over 5% of its standard error


@dataclass(frozen=True, eq=False)
class Quantity:
    label: str
    function: Callable[[Parameters], Floats]
    floor: float = -math.inf  # values beyond these two are gathered into atoms on them
    ceiling: float = math.inf
    key: tuple[Any, ...] = ()  # the name and arguments; empty for a user's function
    notes: Notes = ()

    def bounded(self, values: Any) -> Any:
        return np.clip(values, self.floor, self.ceiling)


class ParametricModel(ABC):
    """Data, fitted by a parametric family."""

    name: ClassVar[str]
    quantities: ClassVar[Mapping[str, str]]  # id -> label; the first is the default
    priors: ClassVar[Mapping[str, str]]  # the families of prior that fit -> the parameter that each is on
    most_arguments: ClassVar[Mapping[str, int]] = {}  # of the quantities that take any

    n: int  # rows of data
    dimension: int = 1
    notes: Notes = ()
    coarse: bool = False  # whether replications lie on a lattice too coarse to carry a posterior
    # With no events, or separation, the likelihood peaks at infinity. "The fit" is then the mode under Jeffreys' prior.
    no_finite_fit: bool = False
    observed: Floats | None = None  # the data, where the model has them row by row

    def __repr__(self) -> str:
        return with_warnings(self.summary, self.notes)

    @property
    def summary(self) -> str:
        """The model's class and size."""
        return f"{type(self).__name__}(n={self.n:,})"

    @abstractmethod
    def replicate(self, rng: np.random.Generator, size: int) -> Floats:
        """The fits to `size` data sets drawn from the fitted model."""

    @abstractmethod
    def parameters(self, points: Floats) -> Parameters:
        """The parameters in which priors are densities and quantities are defined."""

    @abstractmethod
    def log_likelihood(self, points: Floats) -> Floats:
        """Less its value at the fit."""

    @abstractmethod
    def log_conversion(self, points: Floats) -> Floats:
        """The log of Jeffreys' prior times the conversion factor R, which is the same in all coordinates."""

    @abstractmethod
    def log_jeffreys(self, points: Floats) -> Floats:
        """Jeffreys' prior as a density of the parameters."""

    @abstractmethod
    def log_jacobian(self, points: Floats) -> Floats:
        """The log of the Jacobian determinant of the parameters by the point, up to a constant."""

    @abstractmethod
    def sufficient(self, points: Floats) -> Floats:
        """The sufficient vector of data whose fit is each point."""

    @abstractmethod
    def log_likelihood_ratio(self, points: Floats) -> Callable[[Floats], Floats]:
        """log W of Efron (2012), (6.5), from other data sets' sufficient vectors: a row each, a column a point."""

    @abstractmethod
    def leave_out(self, groups: Ints) -> Floats:
        """The sufficient vector without each group of rows, scaled back up to all the rows."""

    @abstractmethod
    def skewness(self, directions: Floats) -> Floats:
        """Of the score along each unit vector. A sixth of it is BCa's acceleration."""

    @abstractmethod
    def simulate(self, points: Floats, rng: np.random.Generator, rows: Ints) -> Floats:
        """New data from each point. `rows`, of shape (draws, count), says which rows of the data are drawn anew."""

    def function(self, name: str, *arguments: Any) -> Quantity:
        """The named quantity. By default it is the parameter of that name."""
        return Quantity(self.quantities[name], lambda parameters: parameters[name])

    def log_vague(self, parameters: Parameters, covered: Collection[str]) -> Floats | float:
        """The prior on the parameters that the user's priors don't cover."""
        return 0.0

    def check_prior(self, prior: "JointPrior") -> None:  # noqa: B027
        """Refuse a prior whose posterior is improper."""

    def chart(self, prior: "JointPrior") -> ChangeOfCoordinates | None:
        """Coordinates for a widened proposal, where this prior makes the standard ones a poor choice."""
        return None

    def exact(self, quantity: Quantity, prior: "JointPrior", draws: int, seed: int) -> Draws | None:
        """The posterior by a route that needs no weights, where the model knows one."""
        return None

    @property
    def width(self) -> int:
        """The numbers that one point needs while it is worked on."""
        return 8 * self.dimension

    @property
    def fit(self) -> Floats:
        return np.zeros((1, self.dimension))

    def quantity(self, wanted: Any) -> Quantity:
        """From a name, a tuple of a name and its arguments, or a function of the parameters."""
        if callable(wanted):
            return Quantity("Quantity", wanted)
        wanted = next(iter(self.quantities)) if wanted is None else wanted
        name, *arguments = wanted if isinstance(wanted, tuple | list) and wanted else (wanted,)
        found = self.function(check_choice(name, f"The quantity of the {self.name} model", self.quantities), *arguments)
        if unused := arguments[self.most_arguments.get(name, 0) :]:
            text = f"The quantity {name!r} has no use for {', '.join(map(repr, unused))}, which is ignored."
            found = replace(found, notes=(warning("unused_argument", text),))
        return replace(found, key=(name, *arguments))

    @property
    def estimate_point(self) -> Floats:
        """Where a quantity's estimate is read."""
        return self.fit

    def evaluate(self, function: Callable[[Floats], Floats], points: Floats) -> Floats:
        """A function of points, in chunks. Points far out may overflow, which callers see as infinite or NaN."""

        def work(_: int, rows: slice) -> Floats:
            with np.errstate(all="ignore"):
                return function(points[rows])

        return np.concatenate(list(map_chunks(work, len(points), width=self.width)))

    def values(self, quantity: Quantity, points: Floats) -> Floats:
        """The quantity at each point, before it is bounded."""
        values = self.evaluate(
            lambda part: one_each(quantity.function(self.parameters(part)), part, "quantity"), points
        )
        return np.where(np.isnan(points[:, 0]), np.nan, values)

    def gradient(self, quantity: Quantity) -> Floats:
        """At the fit. Its length is the standard error, and it points along the least favourable family."""
        steps = STEP * np.eye(self.dimension)
        ahead, behind = np.split(self.values(quantity, np.vstack([steps, -steps])), 2)
        return np.nan_to_num((ahead - behind) / (2 * STEP), posinf=0.0, neginf=0.0)


class ExponentialFamily(ParametricModel):
    """Efron (2012), section 3. The canonical and sufficient vectors are measured from their values at the fit."""

    @abstractmethod
    def canonical(self, points: Floats) -> Floats:
        """The canonical vector α at each point."""

    def log_conversion(self, points: Floats) -> Floats:
        """The deviance difference Δ of (3.12), which by (3.19) is the weight under Jeffreys' prior."""
        return np.einsum("ij,ij->i", self.canonical(points), self.sufficient(points)) + 2 * self.log_likelihood(points)

    def log_likelihood_ratio(self, points: Floats) -> Callable[[Floats], Floats]:
        """(6.8)."""
        with watching(None):
            canonical = self.evaluate(self.canonical, points)
        return lambda sufficient: sufficient @ canonical.T

    def skewness(self, directions: Floats) -> Floats:
        """By (A.11), a small step h along a direction has Δ = skewness · h³/6."""
        ahead, behind = (self.evaluate(self.log_conversion, step * directions) for step in (STEP, -STEP))
        return 3 * (ahead - behind) / STEP**3


def one_each(returned: Any, points: Floats, role: str) -> Floats:
    """What a user's function returned, as one number a point."""
    try:
        return np.broadcast_to(np.asarray(returned, dtype=float), (len(points),))
    except (TypeError, ValueError):
        raise InputError(
            f"The {role} must return one number for each draw. It is given a dict of the parameters, each an array "
            "with draws along its first axis."
        ) from None


def without_each(groups: Ints, terms: Floats) -> Floats:
    """Sums of the terms, one a row of data, over all groups but one."""
    sums = np.bincount(groups, terms)
    return sums.sum() - sums


@dataclass(frozen=True, eq=False)
class JointPrior:
    """The prior on all of a model's parameters: one of NAMED, a product of parts, or the user's function."""

    model: ParametricModel
    name: str | None = None
    parts: Mapping[str, Prior] = field(default_factory=dict)  # by parameter
    function: Callable[[Parameters], Any] | None = None

    def log_density(self, points: Floats) -> Floats:
        if self.name == "flat":
            return np.zeros(len(points))
        return self.model.evaluate(self.model.log_jeffreys if self.name == "jeffreys" else self._log_density, points)

    def _log_density(self, points: Floats) -> Floats:
        parameters = self.model.parameters(points)
        if self.function is not None:
            return one_each(self.function(parameters), points, "prior")
        total = np.zeros(len(points)) + self.model.log_vague(parameters, self.parts)
        return total + sum(part.log_density(values) for part, values in self._paired(parameters))

    def deviance(self, points: Floats) -> Floats:
        return np.asarray(sum(part.deviance(values) for part, values in self._paired(self.model.parameters(points))))

    def _paired(self, parameters: Parameters) -> Iterator[tuple[Prior, Floats]]:
        for name, part in self.parts.items():
            stretched = name == "correlation" and part.family == "beta"
            yield part, (1 + parameters[name]) / 2 if stretched else parameters[name]


def joint_prior(model: ParametricModel, prior: Any) -> JointPrior:
    """From a name, a Prior, a list of Priors on different parameters, or a log density of the parameters."""
    if isinstance(prior, str):
        has_means = "mean" in model.priors.values()
        names = [name for name in NAMED if has_means or name != "independence_jeffreys"]
        joint = JointPrior(model, check_choice(prior, f"A named prior of the {model.name} model", names))
    elif callable(prior) and not isinstance(prior, type):
        joint = JointPrior(model, function=prior)
    else:
        joint = JointPrior(model, parts=_by_parameter(model, prior if isinstance(prior, list | tuple) else [prior]))
    model.check_prior(joint)
    return joint


def _by_parameter(model: ParametricModel, priors: Any) -> dict[str, Prior]:
    if not priors or not all(isinstance(prior, Prior) for prior in priors):
        raise InputError(
            "The prior must be a name such as 'jeffreys', a prior such as NormalPrior(0, 1), a list of those, or a "
            "function that takes a dict of the parameters and returns the log density."
        )
    parts = {}
    for prior in priors:
        if prior.family not in model.priors:
            fitting = ", ".join(["Jeffreys", "flat", *model.priors]).replace("_", " ")
            raise InputError(f"{type(prior).__name__} doesn't fit the {model.name} model. Choose from: {fitting}.")
        if model.priors[prior.family] in parts:
            raise InputError(f"Two priors are on the {model.priors[prior.family].replace('_', ' ')}. Keep one.")
        parts[model.priors[prior.family]] = prior
    return parts
