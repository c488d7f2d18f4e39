"""How numbers are read from a page, a script and a call. Only this module knows where a page keeps them."""

import re
from contextlib import suppress
from urllib.parse import parse_qsl, urlsplit

import numpy as np
from bootlab import engine as bl
from scipy import stats

from driver import Driver, plain

from .pinned import flatten

_PRINTED_ROW = re.compile(r"(.*): mean (\S+), sd (\S+), \S+ interval (\S+) to (\S+)")


def open_link(link):
    parts = urlsplit(link)
    page = Driver(parts.path.strip("/") or "five", **dict(parse_qsl(parts.query)))
    while any(button.key == "stop study" for button in page.app.button):  # a study advances a slice in each run
        page.run()
    assert page.problems() == page.problems("sidebar") == []
    return page


def page_numbers(page):
    found = {}
    for label, row in page.record.rows.items():
        figures = {"estimate": row.draws.estimate, "mean": row.draws.mean, "median": row.draws.median}
        for name, value in (figures | {"low": row.interval.low, "high": row.interval.high}).items():
            found |= flatten(f"{label} | {name}", value)
    for label, (_, value) in page.record.values.items():
        found |= flatten(label, value)
    if page.record.page == "data":  # it keeps no numbers, so its preview stands in
        (markup,) = [element.proto.body for element in page.app.get("html") if "bl-preview" in element.proto.body]
        head, *rows = (re.findall("(?s)<t[hd][ >].*?</t[hd]>", row) for row in re.findall("(?s)<tr>.*?</tr>", markup))
        for place, row in (("first", rows[0]), ("last", rows[-1])):
            for name, cell in zip(head, row, strict=True):
                with suppress(ValueError):
                    found[f"{place} | {plain(name).split()[0]}"] = float(plain(cell))
    return found


def script_numbers(source):
    """Run an exported script. What it prints is taken before pandas rounds it and fits it to the terminal."""
    found = {}

    def take(line, *values):
        if values:
            found.update(flatten(line.removesuffix(":"), *values))
        else:
            label, *figures = _PRINTED_ROW.fullmatch(line).groups()
            for name, figure in zip(("mean", "sd", "low", "high"), figures, strict=True):
                found[f"{label} | {name}"] = float(figure)

    exec(source, {"__name__": "__main__", "print": take})
    return found


class Namespace(dict):
    """Evaluates recorded expressions. A name in one stands for the result of the case of that name."""

    def __init__(self, calls):
        super().__init__(bl=bl, np=np, stats=stats, cells=lambda frame: flatten("", frame))
        self.calls = calls

    def __missing__(self, name):
        self[name] = self.evaluate(self.calls[name])
        return self[name]

    def evaluate(self, expression):
        return eval(expression, {}, self)
