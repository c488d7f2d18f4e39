"""Which form the ties call for, and a warning for one that is used where it is biased.

The Poisson form shrinks β where many fail together. The binomial form inflates it where the last people at risk have
risks far below the baseline's, with or without ties. Both faults are measured on the data at hand, as a shift from
the exact likelihood.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...core import Floats, Note, Notes, info, quoted, warning
from ..risk_sets import RiskSets
from .exact import ExactPeak
from .marginal import Marginal
from .partial import CoefficientPrior, maximise
from .propriety import rising_ray

_HEAVY_TIES = 0.03
_TOLERATED = 0.25  # standard errors: so large a bias costs a 95% interval less than one point of coverage
_TITLES = {
    "poisson": "The Poisson form",
    "binomial": "The binomial form",
    "breslow": "Breslow's approximation",
    "efron": "Efron's approximation",
}


@dataclass(frozen=True)
class Ties:
    """How heavy the ties among the event times are.

    Breslow's approximation errs with the share of a risk set that fails together, not with the count of ties.

    Attributes
    ----------
    tied_share : float
        Of the events, those that share their time with another.
    risk_share : float
        Of the others at risk at an event, those who fail with it, on average.

    References
    ----------
    Kim and Lee (2003), section 3.

    Examples
    --------
    >>> table = bl.load_example("leukemia")
    >>> fit = bl.cox(table, time="weeks", event="relapse", covariates=["treatment"])
    >>> round(fit.ties.risk_share, 3), fit.ties.heavy
    (0.055, True)
    """

    tied_share: float
    risk_share: float

    @classmethod
    def of(cls, follow_up: RiskSets) -> "Ties":
        """Measure the ties in these risk sets."""
        events, total = follow_up.events, max(follow_up.event_count, 1)
        together = events * (events - 1.0) / np.maximum(follow_up.risk - 1, 1)
        return cls(float(events[events > 1].sum() / total), float(together.sum() / total))

    @property
    def heavy(self) -> bool:
        """Whether `risk_share` is 3% or more."""
        return self.risk_share >= _HEAVY_TIES

    @property
    def verdict(self) -> str:
        """What the ties mean for the choice of form, in words."""
        if self.tied_share == 0:
            return "No two events share a time, so ties give no reason to prefer one form."
        facts = (
            f"{100 * self.tied_share:.3g}% of the events share their time with another, and on average "
            f"{100 * self.risk_share:.2g}% of the others at risk fail at the same time"
        )
        if self.heavy:
            return (
                f"Ties are heavy: {facts}. Trust the binomial form, as “auto” fits it; the Poisson form and "
                "Breslow's estimate shrink β towards 0."
            )
        return f"Ties are light: {facts}."


def _partial_shifts(peak: ExactPeak, *, efron: bool) -> Floats:
    same = efron or peak.data.risk_sets.deaths.max() == 1
    own = peak.efron if same else maximise(peak.data, CoefficientPrior.flat(peak.beta.size), efron=False)
    return (own.beta - peak.beta) / peak.errors


def _binomial_shifts(peak: ExactPeak, marginal: Marginal) -> Floats:
    """The slope of the log ratio of the two likelihoods, across one standard error each way."""
    points = peak.beta + np.vstack([peak.moves, -peak.moves])
    up, down = np.split(marginal(points) - replace(marginal, exact=True)(points), 2)
    return (up - down) / 2


def choose_form(binomial: Marginal, peak: ExactPeak | None) -> tuple[Marginal, Note]:
    """The form for "auto", and why. Without a peak, the data alone have no finite estimate."""
    ties = Ties.of(binomial.data.risk_sets)
    if not ties.heavy and (peak is None or np.abs(_partial_shifts(peak, efron=False)).max() < _TOLERATED):
        why = "ties are too few to bias it" if ties.tied_share else "no two events share a time"
        poisson = replace(binomial, poisson=True, exact=False, origin=0 * binomial.origin)
        return poisson, info("form_chosen", f"The Poisson form was chosen, as {why}.")
    text = "The binomial form was chosen, as ties would bias the Poisson form."
    close = peak is not None and np.abs(_binomial_shifts(peak, binomial)).max() < _TOLERATED
    if peak is not None and close and rising_ray(binomial, peak.beta) is None:
        return binomial, info("form_chosen", text)
    text += " Its baseline follows the risk set, since a fixed one would bias it too."
    return replace(binomial, exact=True), info("form_chosen", text)


def bias_notes(method: str, marginal: Marginal, peak: ExactPeak) -> Notes:
    by_ties = method in ("poisson", "breslow", "efron")
    shifts = np.abs(_partial_shifts(peak, efron=method == "efron") if by_ties else _binomial_shifts(peak, marginal))
    name, size = quoted(peak.data.design.names[shifts.argmax()]), shifts.max()
    moved = f"moves β for {name} by about {size:.1f} standard errors" if size < 3 else f"moves β for {name} far"
    if not by_ties and marginal.stretches[0].size:
        text = f"With its prior on the baseline, the Beta process {moved} from what the order of the events gives."
        return (warning("prior_conflict", f"{text} Check the guess and c(t)."),) if size > 2 * _TOLERATED else ()
    heavy = method in ("poisson", "breslow") and Ties.of(peak.data.risk_sets).heavy
    if size < _TOLERATED and not heavy:
        return ()
    cause = "ties shrink its β towards 0" if by_ties else "its β depends on where the baseline lies"
    cause += " and on α" * bool(marginal.alpha)
    text = f"{_TITLES.get(method, _TITLES['binomial'])} is unsafe on these data: {cause}"
    text += f", which {moved}" if size >= _TOLERATED else ""
    return (warning("biased_form", f"{text}. Its intervals can miss more often than stated; use the method “auto”."),)
