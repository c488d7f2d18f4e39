"""Numbers with no more digits than their Monte Carlo error supports."""

import math

from engine import Interval
from ui.runtime.markup import Markup, escape

_PLAIN_RANGE = (1e-5, 1e13)


def number(value: float, error: float = 0.0, *, beyond: str = "not reached") -> str:
    """Rounded at the error's first digit; with no error, to five significant digits."""
    if math.isnan(value):
        return "undefined"
    if math.isinf(value):
        return beyond
    size = abs(value)
    if 0 < error < math.inf:
        place = math.floor(math.log10(error))
    else:
        place = math.floor(math.log10(size)) - (1 if error else 4) if size else 0
        # An exact value such as 7 needs no trailing zeros, and a large one keeps all its whole digits.
        place = min(place, 0)
        while place < 0 and round(value, -place - 1) == round(value, -place):
            place += 1
    if size and not _PLAIN_RANGE[0] <= max(size, 10.0**place) < _PLAIN_RANGE[1]:
        text = f"{value:.{min(max(math.floor(math.log10(size)) - place, 0), 15 if error else 4)}e}"
    else:
        text = f"{round(value, -place) + 0.0:{',' if size >= 1e4 else ''}.{min(max(-place, 0), 15)}f}"
    return text.replace("-", "−")


def error_size(error: float) -> str:
    return number(error, error) if math.isfinite(error) else "unknown"


def with_error(
    value: float, error: float, *, floor: float = 0.0, unit: float = 0.0, beyond: str = "not reached"
) -> Markup:
    """A table cell: the value and, fainter, its error.

    `floor` keeps exact values from outshining the others. `unit` fixes what the last digit is worth instead.
    """
    shown = escape(number(value, unit or max(error, floor), beyond=beyond))
    if not error or not math.isfinite(value):
        return shown
    last_digit = unit or (10.0 ** math.floor(math.log10(floor)) if floor else 0.0)
    size = max(error, last_digit)
    words = number(size, unit) if unit and math.isfinite(size) else error_size(size)
    return Markup(f'{shown}<span class="bl-error"> ±{words}</span>')


def supported(
    value: float, interval: Interval, *, unit: str = "", beyond: str = "not reached", side: str = "both"
) -> tuple[str, str]:
    """An estimate and its limits in words, all to the second digit of the interval's shorter arm."""
    scale, suffix = (100, "%") if unit == "%" else (1, f" {unit}".rstrip())
    arms = [arm for end in interval if 0 < (arm := abs(end - value) * scale) < math.inf]
    # An estimate at the very edge of its interval says nothing of how fine the limits are.
    last = max(min(arms), max(arms) / 30) / 10 if arms else 0.0

    def spell(figure: float) -> str:
        # In a lopsided interval for a ratio or a rate, the small figures keep two digits of their own.
        lopsided = 0 < 30 * interval.low < interval.high < math.inf and figure > 0
        return number(figure * scale, min(last, figure * scale / 10) if lopsided else last, beyond=beyond)

    def with_unit(figure: float) -> str:
        return spell(figure) + suffix * math.isfinite(figure)

    if side != "both":
        return with_unit(value), with_unit(interval.low if side == "lower" else interval.high)
    low = with_unit(interval.low) if unit == "%" or not math.isfinite(interval.high) else spell(interval.low)
    return with_unit(value), f"{low} to {with_unit(interval.high)}"


def percent(share: float, error: float = 0.0) -> str:
    """A simulated share of 0 or 1 has no measured error, and is not claimed to be exact."""
    if math.isnan(share):
        return "undefined"
    if share < 0.001 or share > 0.999:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    shown = number(100 * share, max(100 * error, 0.1))
    return {"0": "under 1%", "100": "over 99%"}.get(shown, f"{shown}%")


def prior_share(a: float, n: int) -> str:
    return percent(a / (a + n), 0.01) if a else "0%"


def level_name(level: float) -> str:
    return f"{100 * level:g}%"
