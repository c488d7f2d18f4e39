"""One published number beside ours, and the rules by which they agree and the row passes."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from ...core import Draws

ERRORS_ALLOWED = 4  # with over 200 numbers, three errors would flag one by chance in every second run


@dataclass(frozen=True)
class Reference:
    """What a number should be, found apart from Bootlab: by a closed form, another program or a separate simulation."""

    value: str  # to its last sound digit
    error: float = 0.0
    leeway: float = 0.0


@dataclass(frozen=True)
class Row:
    """It agrees or not with the paper. It passes or fails by its reference, and by the paper where it has none."""

    quantity: str
    published: str  # as printed, since its last digit says how it was rounded
    ours: float
    error: float = 0.0  # our Monte Carlo error
    _: KW_ONLY
    their_error: float = 0.0  # the paper's, from its own number of draws
    leeway: float = 0.0  # the least gap allowed, where the paper leaves a choice open
    remark: str = ""  # on the paper's number; it excuses nothing
    reference: Reference | None = None  # only with a remark, which says where it comes from
    view: str = ""  # names the setting that shows the row, where a section has several

    def held_to(self, reference: Reference, remark: str) -> "Row":
        return replace(self, reference=reference, remark=remark)

    def cells(self) -> dict[str, Any]:
        """The row of `reproduce`'s table."""
        paper = Reference(self.published, self.their_error, self.leeway)
        reference = self.reference or paper
        return {
            "quantity": self.quantity,
            "published": float(paper.value),
            "decimals": _decimals(paper),
            "ours": self.ours,
            "error": self.error,
            "tolerance": self._tolerance(paper),
            "agrees": self._matches(paper),
            "remark": self.remark,
            "view": self.view,
            "reference": float(reference.value),
            "reference_decimals": _decimals(reference),
            "reference_tolerance": self._tolerance(reference),
            "passes": self._matches(reference),
        }

    def _tolerance(self, target: Reference) -> float:
        noise = ERRORS_ALLOWED * math.hypot(self.error, target.error)
        return 10.0 ** -_decimals(target) / 2 + max(noise, target.leeway)

    def _matches(self, target: Reference) -> bool:
        return bool(abs(self.ours - float(target.value)) <= self._tolerance(target) < math.inf)


def _decimals(target: Reference) -> int:
    return len(target.value.partition(".")[2])


@dataclass(frozen=True)
class Section:
    paper: str
    title: str
    setting: str  # the data and sizes, in a sentence
    compute: Callable[[int, bool], Iterable[Row]]  # from a seed, and whether to run the Cox study at the paper's size
    seconds: float = 1.0  # roughly, on one core, at the smaller size
    slips: tuple[str, ...] = ()  # faults nearby in the paper that have no number to compare


def simulated(quantity: str, published: str, ours: float, error: float, ratio: float, view: str = "") -> Row:
    """A number that the paper also simulated, with 1/ratio as many draws as we did."""
    return Row(quantity, published, ours, error, their_error=error * math.sqrt(ratio), view=view)


def limits(
    quantity: str, published: Sequence[str], draws: Draws, level: float, ratio: float, view: str = ""
) -> Iterator[Row]:
    """Both ends of an equal-tailed interval."""
    ends = draws.interval(level)
    yield simulated(f"{quantity}, lower limit", published[0], ends.low, ends.low_error, ratio, view)
    yield simulated(f"{quantity}, upper limit", published[1], ends.high, ends.high_error, ratio, view)
