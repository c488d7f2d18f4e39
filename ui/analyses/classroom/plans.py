"""What an activity asks, and which answers it takes. Plans are stored, so their fields and ids never change."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from engine import InputError
from ui.shared import digits

SHAPES = {"normal": "Bell-shaped", "exponential": "Skewed", "lognormal": "Strongly skewed", "coin": "Yes or no"}
STATISTICS = {"mean": "Mean", "median": "Median"}
METHODS = {
    "answer": "Bootlab's answer",
    "percentile": "Efron's percentile bootstrap",
    "own": "Their own working",
}
SMALLEST_N, LARGEST_N = 5, 200
LONGEST_QUESTION, LONGEST_NAME, MOST_OPTIONS = 300, 60, 10
_LARGEST_NUMBER = 1e12


@dataclass(frozen=True)
class Intervals:
    """Each student has a sample of their own from one hidden population, and hands in an interval."""

    shape: str = "normal"
    statistic: str = "mean"
    n: int = 20
    level: float = 0.9
    method: str = "answer"

    @property
    def quantity(self) -> str:
        return "share of ones" if self.shape == "coin" else self.statistic

    @property
    def question(self) -> str:
        return f"What is the {self.quantity} of the hidden population?"

    def accept(self, limits: list[float | None]) -> list[float]:
        low, high = (_number(limit, "both limits") for limit in limits)
        if low > high:
            raise InputError("The lower limit is above the upper one. Swap them.")
        return [low, high]

    def in_words(self, limits: list[float]) -> str:
        return " to ".join(map(spell, limits))


@dataclass(frozen=True)
class Poll:
    """Each student gives a number or, if there are `options`, picks one."""

    question: str
    column: str = "answer"
    options: tuple[str, ...] = ()
    live: bool = True  # the projector shows answers as they arrive

    def __post_init__(self) -> None:
        if not self.question:
            raise InputError("Write the question that the class is to answer.")
        if len(self.question) > LONGEST_QUESTION:
            raise InputError(f"The question may have {LONGEST_QUESTION} characters at most.")
        if any(len(name) > LONGEST_NAME for name in (self.column, *self.options)):
            raise InputError(f"A choice, or the column's name, may have {LONGEST_NAME} characters at most.")

    def accept(self, answer: float | None) -> float:
        """A choice is given by its position."""
        if not self.options:
            return _number(answer, "a number")
        if answer not in range(len(self.options)):
            raise InputError("Pick one of the choices.")
        return int(answer or 0)

    def in_words(self, answer: float) -> str:
        return self.options[int(answer)] if self.options else spell(answer)


Plan = Intervals | Poll
_KINDS: dict[str, type[Plan]] = {"intervals": Intervals, "poll": Poll}


def to_stored(plan: Plan) -> dict[str, Any]:
    return {"kind": next(id for id, kind in _KINDS.items() if isinstance(plan, kind)), **asdict(plan)}


def from_stored(stored: Mapping[str, Any]) -> Plan:
    fields: dict[str, Any] = {name: tuple(v) if isinstance(v, list) else v for name, v in stored.items()}
    try:
        return _KINDS[fields.pop("kind")](**fields)
    except (KeyError, TypeError):
        raise InputError("This activity was made by a newer Bootlab, and this one can't show it.") from None


def one_line(words: str) -> str:
    return " ".join("".join(letter if letter >= " " else " " for letter in words).split())


def options_from(lines: str) -> tuple[str, ...]:
    options = tuple(dict.fromkeys(filter(None, map(one_line, lines.splitlines()))))
    if not 2 <= len(options) <= MOST_OPTIONS:
        raise InputError(f"Give 2 to {MOST_OPTIONS} different choices, one on each line.")
    return options


def spell(value: float) -> str:
    """As it was typed."""
    return f"{value + 0.0:.12g}".replace("-", "−")


def interval_name(plan: Intervals) -> str:
    return f"{digits.level_name(plan.level)} interval"


def _number(value: float | None, wanted: str) -> float:
    if value is None or math.isnan(value):
        raise InputError(f"Type {wanted} first.")
    if abs(value) > _LARGEST_NUMBER:
        raise InputError(f"A number must lie between −{_LARGEST_NUMBER:,.0f} and {_LARGEST_NUMBER:,.0f}.")
    return float(value)
