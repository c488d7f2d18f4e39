"""A Plotly chart in the house style, built as plain dicts: Plotly's validation costs more than the statistics."""

import base64
import html
import json
import re
from collections.abc import Callable, Sequence
from os.path import commonprefix
from typing import Any

import numpy as np
from plotly.io.json import to_json_plotly

from ui.runtime import paths, widgets
from ui.runtime.visit import this_run
from ui.shared.looks import GREY, Look, translucent

_GAP = 0.05
_LONGEST = 300


def label(text: object, limit: int = 90) -> str:
    """Text that Plotly shows literally: it would otherwise render tags, fill in %{…} and take $…$ for TeX."""
    line = " ".join(str(text).split())
    line = line if len(line) <= limit else line[: limit - 1] + "…"
    return html.escape(line, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def shortened(names: Sequence[str], limit: int) -> list[str]:
    """Long names cut to about the limit, around the parts in which they differ, so that they stay distinct."""
    lines = list(dict.fromkeys(" ".join(name.split()) for name in names))

    def cut(line: str) -> str:
        if len(line) <= limit:
            return line
        # Where it first parts from each name that it would otherwise be taken for.
        forks = {len(commonprefix([line, other])) for other in lines if other != line}  # noqa: RUF071
        starts = {line.rfind(" ", fork - 8, fork) + 1 or fork - 2 for fork in forks if fork > limit // 2}
        room = max(limit // (len(starts) + 1), 11)
        kept = {place for start in (0, *starts) for place in range(start, start + room - (not starts))}
        return re.sub("\0+", "…", "".join(letter if place in kept else "\0" for place, letter in enumerate(line)))

    short = {line: cut(line) for line in lines}
    if len(set(short.values())) < len(short):
        short = {line: f"{words} ({place})" for place, (line, words) in enumerate(short.items(), 1)}
    return [short[" ".join(name.split())] for name in names]


def _numbers(values: Any) -> np.ndarray:
    """Infinite values become gaps."""
    array = np.asarray(values, dtype=float)
    return np.where(np.isfinite(array), array, np.nan)


def _packed(values: np.ndarray) -> dict[str, str]:
    return {"dtype": "f8", "bdata": base64.b64encode(np.asarray(values, dtype="<f8").tobytes()).decode()}


class Chart:
    """One panel, or several stacked on one x axis, with heights in proportion to `rows`. Rows count from 1.

    Every method takes plain text and escapes it; only what is passed raw, to `add` or `axis`, needs `label`. `name`
    identifies the chart on its page and names its downloads, and `alt` says in a sentence what it shows.
    """

    def __init__(
        self,
        name: str,
        alt: str,
        *,
        x_title: str = "",
        y_title: str = "",
        height: int = 360,
        rows: Sequence[float] = (1,),
    ) -> None:
        self.name, self.alt = name, alt
        self.zoom = 1.45 if this_run().projector else 1.0
        self.font = {"size": round(14 * self.zoom)}
        self.titles: dict[str, str] = {}  # as given, by the traces' names
        self._sent = ""
        self.traces: list[dict[str, Any]] = []
        self.layout: dict[str, Any] = {
            "height": round(height * (1 + (self.zoom - 1) / 3)),
            # With less on the right, a tick near the edge would shift the plot, and Plotly would draw it all twice.
            "margin": {"l": 10, "r": round(22 * self.zoom), "t": 24, "b": 10},
            "font": self.font,
            "hovermode": "closest",
            "barmode": "overlay",
            "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "font": self.font, "itemwidth": 44},
            "shapes": [],
            "annotations": [],
        }
        self.axis("x", title=x_title, anchor=_axis_id(len(rows)), showline=True, ticks="outside", linecolor=GREY)
        edges = 1 - np.cumsum([0, *rows]) / sum(rows)
        for row in range(1, len(rows) + 1):
            bottom = max(0.0, float(edges[row])) + (_GAP if row < len(rows) else 0)
            self.axis("y", row, title=y_title if row == 1 else "", domain=[bottom, float(edges[row - 1])])

    def axis(self, which: str, row: int = 1, *, title: str | None = None, **plotly: Any) -> None:
        key = "xaxis" if which == "x" else _axis_id(row).replace("y", "yaxis")
        start = {"automargin": True, "zeroline": False, "tickfont": self.font, "exponentformat": "power"}
        axis = self.layout.setdefault(key, start | {"minexponent": 5})
        if title is not None:
            axis["title"] = {"text": label(title), "font": self.font, "standoff": 12}
        axis.update(plotly)

    def categories(self, names: Sequence[str], row: int = 1) -> None:
        """Name the positions 0, 1, … of the y axis, from the top down."""
        ticks: dict[str, Any] = {
            "tickvals": list(range(len(names))),
            "ticktext": list(map(label, shortened(names, 34))),
        }
        ticks |= {"tickmode": "array", "ticklabelstandoff": 6}
        self.axis("y", row, range=[len(names) - 0.4, -0.6], showgrid=False, fixedrange=True, **ticks)

    def add(self, x: Any, y: Any, look: Look, *, row: int = 1, legend: bool = True, **plotly: Any) -> None:
        """Any trace. `plotly` holds its raw attributes."""
        name = label(look.title, _LONGEST)
        self.titles[name] = look.title
        self.traces.append(
            {"type": "scatter", "x": _numbers(x), "y": _numbers(y), "yaxis": _axis_id(row), "name": name}
            | {"showlegend": legend, "legendgroup": name, "hovertemplate": f"{name}<br>%{{x}}, %{{y}}<extra></extra>"}
            | plotly
        )

    def pen(self, look: Look, width: float = 2.5, *, steps: bool = False) -> dict[str, Any]:
        shape = "hv" if steps else "linear"
        return {"color": look.colour, "dash": look.dash, "width": width * self.zoom**1.5, "shape": shape}

    def line(self, x: Any, y: Any, look: Look, *, width: float = 2.5, steps: bool = False, **options: Any) -> None:
        """With `steps`, each y holds until the next x. `options` are those of `add`."""
        plain: dict[str, Any] = {"mode": "lines", "line": self.pen(look, width, steps=steps)}
        self.add(x, y, look, **(plain | options))

    def paths(
        self, x: Any, paths: Any, look: Look, *, steps: bool = False, opacity: float = 0.3, **options: Any
    ) -> None:
        """Many thin curves, one a row of `paths`, as a single trace."""
        ys = np.column_stack([paths, np.full(len(paths), np.nan)]).ravel()
        pen = self.pen(look, 1, steps=steps) | {"dash": "solid", "color": translucent(look.colour, opacity)}
        quiet: dict[str, Any] = {"hoverinfo": "skip", "hovertemplate": None}
        self.add(np.tile(np.r_[x, np.nan], len(paths)), ys, look, mode="lines", line=pen, **quiet, **options)

    def band(
        self, x: Any, low: Any, high: Any, look: Look, *, steps: bool = False, opacity: float = 0.2, **options: Any
    ) -> None:
        """A shaded area, over the points at which both limits are known."""
        x, low, high = (np.asarray(part, dtype=float) for part in np.broadcast_arrays(x, low, high))
        if steps:
            x, low, high = np.repeat(x, 2)[1:], np.repeat(low, 2)[:-1], np.repeat(high, 2)[:-1]
        known = np.isfinite(low) & np.isfinite(high)
        xs, ys = np.r_[x[known], x[known][::-1]], np.r_[high[known], low[known][::-1]]
        fill: dict[str, Any] = {"fill": "toself", "fillcolor": translucent(look.colour, opacity), "line": {"width": 0}}
        self.add(xs, ys, look, mode="lines", hoverinfo="skip", hovertemplate=None, **fill, **options)

    def bars(self, x: Any, y: Any, look: Look, *, opacity: float = 0.5, **options: Any) -> None:
        """Bars centred on x; pass `width` in x's units."""
        self.add(x, y, look, type="bar", marker={"color": translucent(look.colour, opacity)}, **options)

    def points(self, x: Any, y: Any, look: Look, *, size: float = 8, opacity: float = 1, **options: Any) -> None:
        """The caller bounds the number of points, so that the chart doesn't grow with the data."""
        marker = {"color": look.colour, "symbol": look.symbol, "size": size * self.zoom, "opacity": opacity}
        self.add(x, y, look, mode="markers", marker=marker, **options)

    def segments(self, x0: Any, y0: Any, x1: Any, y1: Any, look: Look, *, width: float = 2, **options: Any) -> None:
        """Separate straight lines, such as stems or intervals, as a single trace."""
        x0, y0, x1, y1, gap = np.broadcast_arrays(*map(np.atleast_1d, (x0, y0, x1, y1, np.nan)))
        self.line(np.c_[x0, x1, gap].ravel(), np.c_[y0, y1, gap].ravel(), look, width=width, **options)

    def rule(self, look: Look, *, x: float | None = None, y: float | None = None, row: int = 1) -> None:
        """A line across all panels at x, or across one at y. It enters the legend unless its look has no title."""
        across = {"x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
        if x is None:
            across = {"y0": y, "y1": y, "yref": _axis_id(row), "xref": "paper", "x0": 0, "x1": 1}
        pen = {key: value for key, value in self.pen(look, 1.5).items() if key != "shape"}
        legend = {"name": label(look.title), "showlegend": bool(look.title)}
        self.layout["shapes"].append({"type": "line", "line": pen, "layer": "below"} | legend | across)

    def annotate(self, x: float, y: float, words: str, *, row: int = 1, **plotly: Any) -> None:
        place = {"x": x, "y": y, "yref": _axis_id(row), "showarrow": False}
        self.layout["annotations"].append({"text": label(words), "font": self.font} | place | plotly)

    def to_json(self) -> str:
        listed = any(part.get("showlegend") for part in (*self.traces, *self.layout["shapes"]))
        short = dict(zip(self.titles, map(label, shortened(list(self.titles.values()), 60)), strict=True))
        traces = [
            trace | {"name": short.get(trace["name"], trace["name"])} | {axis: _packed(trace[axis]) for axis in "xy"}
            for trace in self.traces
        ]
        figure = {"data": traces, "layout": {"showlegend": listed} | self.layout}
        try:
            return json.dumps(figure, separators=(",", ":"), allow_nan=False, default=lambda array: array.tolist())
        except ValueError:  # Plotly's own writer is slower, but turns a NaN into a gap
            return str(to_json_plotly(figure))

    def send_ahead(self) -> dict[str, Any]:
        """`show` does this for the main figure. A finished chart may go sooner, if slow work must come between."""
        self._sent = self._sent or self.to_json()
        return this_run().visitor.express.offer(f"{this_run().page} {self.name}", self._sent)

    def show(self, *, on_play: Callable[[Any], None] | None = None) -> None:
        """With `on_play`, its corner has a Play button: see `playback.show`."""
        now = this_run()
        if not now.offstage:
            # The main figure, which only figures precede, gives up height to stay in view under the warnings.
            main = now.view is None and not any(isinstance(block, str) for block in now.blocks)
            self._sent = self._sent or self.to_json()
            data = {"figure": self._sent, "alt": self.alt, "height": self.layout["height"], "main": main}
            data |= {"library": paths.plotly_path(), "playable": on_play is not None}
            if main and not now.charts:
                data["express"] = self.send_ahead()
            widgets.mount("chart", data, key=f"chart-{self.name}", isolated=False, needs=["library"], on_reply=on_play)
        now.charts.append(self)
        now.blocks.append(self)


def get_ready() -> None:
    """Have the browser load Plotly, which takes it a second, for a chart that must later appear at once."""
    widgets.mount("chart", {"library": paths.plotly_path()}, isolated=False, needs=["library"])


def _axis_id(row: int) -> str:
    return "y" if row == 1 else f"y{row}"
