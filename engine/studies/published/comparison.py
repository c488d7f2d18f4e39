"""One published number beside ours, and the rule by which they agree."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass

from ...core import Draws

ERRORS_ALLOWED = 4  # with over 200 numbers, three errors would flag one by chance in every second run


@dataclass(frozen=True)
class Row:
    quantity: str
    published: str  # as printed, since its last digit says how it was rounded
    ours: float
    error: float = 0.0  # our Monte Carlo error
    _: KW_ONLY
    their_error: float = 0.0  # the paper's, from its own number of draws
    leeway: float = 0.0  # the least gap allowed, where the paper leaves a choice open
    remark: str = ""  # why the two may differ
    view: str = ""  # names the setting that shows the row, where a section has several

    @property
    def decimals(self) -> int:
        return len(self.published.partition(".")[2])

    @property
    def tolerance(self) -> float:
        noise = ERRORS_ALLOWED * math.hypot(self.error, self.their_error)
        return 10.0**-self.decimals / 2 + max(noise, self.leeway)

    @property
    def agrees(self) -> bool:
        return abs(self.ours - float(self.published)) <= self.tolerance


@dataclass(frozen=True)
class Section:
    paper: str
    title: str
    setting: str  # the data and sizes, in a sentence
    compute: Callable[[int, bool], Iterable[Row]]  # from a seed, and whether to run the Cox study at the paper's size
    seconds: float = 1.0  # roughly, on one core, at the smaller size
    slips: tuple[str, ...] = ()  # faults nearby in the paper that have no number to compare


def simulated(
    quantity: str, published: str, ours: float, error: float, ratio: float, remark: str = "", view: str = ""
) -> Row:
    """A number that the paper also simulated, with 1/ratio as many draws as we did."""
    return Row(quantity, published, ours, error, their_error=error * math.sqrt(ratio), remark=remark, view=view)


def limits(
    quantity: str, published: Sequence[str], draws: Draws, level: float, ratio: float, remark: str = "", view: str = ""
) -> Iterator[Row]:
    """Both ends of an equal-tailed interval."""
    ends = draws.interval(level)
    yield simulated(f"{quantity}, lower limit", published[0], ends.low, ends.low_error, ratio, remark, view)
    yield simulated(f"{quantity}, upper limit", published[1], ends.high, ends.high_error, ratio, remark, view)
