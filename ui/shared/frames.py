"""A sweep's frames as `ui/assets/playback.js` takes them: curves, bands and intervals on axes that never move."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from engine import Draws, InputError
from engine.core import Floats

from . import digits
from .charts.binning import Window
from .looks import TRUTH, Look

FRAMES = 32
_UNIT = 10_000  # steps across an axis


class Curve(NamedTuple):
    """A curve has equally many points in every frame, and each point glides to its next place."""

    x: Floats
    y: Floats
    low: Floats | None = None  # of its band
    high: Floats | None = None


class Limits(NamedTuple):
    low: float
    centre: float
    high: float
    words: str

    @classmethod
    def of(cls, draws: Draws, level: float, side: str = "both", unit: str = "") -> "Limits":
        interval = draws.interval(level, side=side)
        words = digits.supported(draws.median, interval, unit=unit, beyond="unbounded")[1]
        return cls(interval.low, draws.median, interval.high, words)


@dataclass(frozen=True)
class Frame:
    value: float  # of the setting
    remark: str = ""
    curves: dict[Look, Curve] = field(default_factory=dict)
    intervals: dict[Look, Limits] = field(default_factory=dict)


def steps_between(low: float, high: float, through: float, *, whole: bool = False, count: int = FRAMES) -> list[float]:
    """Round values in about equal ratios, with `through` among them if it is in range."""
    spaced = np.geomspace(low, high, count)[1:-1]
    rounded = {min(high, max(low, round(value) if whole else float(f"{value:.2g}"))) for value in spaced}
    return sorted({low, *rounded, high, *[through] * (low <= through <= high)})


def span_of(values: Iterable[float]) -> Window:
    finite = [value for value in values if np.isfinite(value)]
    if not finite:
        raise InputError("There is nothing to play: the result is undefined at every step.")
    low, high = min(finite), max(finite)
    margin = (high - low) / 15 if high - low > 1e-12 * abs(high) else abs(high) / 10 or 1
    return low - margin, high + margin


def density_top(frames: Sequence[Frame]) -> float:
    """Room for all but the tallest spikes, which would flatten the rest."""
    peaks = [curve.y.max() for frame in frames for curve in frame.curves.values()] or [1.0]
    return 1.04 * float(min(max(peaks), 1.5 * np.quantile(peaks, 0.9))) or 1.0


def mark_truth(frames: Sequence[Frame], truth: float | None, top: float) -> None:
    if truth is not None:
        for frame in frames:
            frame.curves[TRUTH] = Curve(np.array([truth, truth]), np.array([0, top]))


def pack(
    frames: Sequence[Frame],
    x: Window,
    y: Window,
    x_title: str,
    y_title: str = "",
    *,
    legend: bool = False,
    percent: bool = False,
    partial: bool = False,
    caption: str = "",
) -> str:
    """The y axis gets numbers only if it has a title. `percent` is for the x axis. `partial` frames omit rows."""

    def scaled(values: Any, axis: Window) -> list[int]:
        shares = (np.asarray(values, dtype=float) - axis[0]) / (axis[1] - axis[0])
        return list(np.rint(_UNIT * np.nan_to_num(shares).clip(-2, 3)).astype(int).tolist())

    def points(curve: Curve | None) -> list[list[int]] | None:
        return curve and [scaled(curve.x, x), *(scaled(part, y) for part in curve[1:] if part is not None)]

    def ends(limits: Limits | None) -> dict[str, Any] | None:
        return limits and {"at": scaled(limits[:3], x), "words": limits.words}

    curves = dict.fromkeys(look for frame in frames for look in frame.curves)
    # The fullest frame gives the order, so that a row which the first frame lacks keeps its place.
    fullest = sorted(frames, key=lambda frame: -len(frame.intervals))
    intervals = dict.fromkeys(look for frame in fullest for look in frame.intervals)
    packed = {
        "unit": _UNIT,
        "values": [frame.value for frame in frames],
        "remarks": [frame.remark for frame in frames],
        "x": {"range": [end * (100 if percent else 1) for end in x], "title": x_title, "suffix": "%" * percent},
        "y": {"range": y, "title": y_title},
        "legend": legend,
        "partial": partial,
        "caption": caption,
        "curves": [vars(look) | {"frames": [points(one.curves.get(look)) for one in frames]} for look in curves],
        "rows": [vars(look) | {"frames": [ends(one.intervals.get(look)) for one in frames]} for look in intervals],
    }
    return json.dumps(packed, separators=(",", ":"))
