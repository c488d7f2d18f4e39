"""Writes the recorded files. It was run on release 0.1.0 (commit 73afe13), and is not for updating them.

PYTHONPATH=tests/support python -m tests.release.record
"""

import json
import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
from bootlab import engine as bl

from ui.exports.script import script

from . import cases
from .pinned import HERE, flatten, is_number
from .reading import Namespace, open_link, page_numbers, script_numbers
from .surface import commands, is_ours, members, signature

_DEPTH = 3
_MOST_NUMBERS = 16
_UNSTABLE = ("second", ".records")  # timings, and an array that grows with each new method


def walk(path, value, depth=0):
    """The value and what its attributes hold, each with the expression that reaches it."""
    yield path, value
    if depth == _DEPTH or isinstance(value, bl.Draws | bl.Interval) or (depth and type(value).__name__ in bl.__all__):
        return
    if is_ours(type(value)):
        for name, parameters in members(value).items():
            if parameters is None and not name.startswith("_"):
                try:
                    part = getattr(value, name)
                except (bl.InputError, AttributeError):  # it doesn't apply to this result
                    continue
                yield from walk(f"{path}.{name}", part, depth + 1)
    elif isinstance(value, Mapping):
        for key in list(value)[:4]:
            yield from walk(f"{path}[{key!r}]", value[key], depth + 1)
    elif isinstance(value, list | tuple):
        for place, part in enumerate(value[:2]):
            yield from walk(f"{path}[{place}]", part, depth + 1)


def number_paths(path, value):
    if is_number(value):
        return [path]
    if isinstance(value, bl.Draws):
        return [f"{path}.mean", f"{path}.interval().low", f"{path}.interval().high"]
    if isinstance(value, bl.Interval):
        return [f"{path}.low", f"{path}.high"]
    if isinstance(value, pd.DataFrame):
        return [f"cells({path})[{name!r}]" for name in flatten("", value)][: 4 if path.endswith("frame") else None]
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and value.size and np.isfinite(value).all():
        return [f"np.abs({path}).mean()"]
    return [f"{path}.ppf(0.1)", f"{path}.ppf(0.9)"] if hasattr(value, "dist") else []


def record_calls():
    calls = cases.INPUTS | cases.CALLS
    results, recorded, shapes = Namespace(calls), {}, {}
    for name in calls:
        results[name]
    reached = {name: list(walk(name, results[name])) for name in cases.CALLS}
    for name, call in calls.items():
        case = recorded[name] = {"call": call, "shapes": {}, "numbers": {}}
        paths = []
        for path, value in reached.get(name, []):
            paths += number_paths(path, value)
            if is_ours(type(value)) or isinstance(value, pd.DataFrame):
                shape = members(value)
                known = next((key for key, other in shapes.items() if other == shape), path)
                shapes[known], case["shapes"][path] = shape, known
        paths = [path for path in paths if not any(word in path for word in _UNSTABLE)]
        paths.sort(key=lambda path: path.startswith("np."))
        for path in cases.PROBES.get(name, []) + paths[:_MOST_NUMBERS]:
            case["numbers"][path] = float(results.evaluate(path))
    write("calls", recorded, 3)
    write("shapes", shapes, 2)


def record_pages():
    links, scripts = {}, {}
    for name, link in cases.LINKS.items():
        page = open_link(link)
        assert not page.record.visitor.link and "not valid" not in page.text, f"{link} has a setting with no effect"
        links[name] = {"link": link, "numbers": page_numbers(page)}
        if page.record.page not in scripts and (page.record.rows or page.record.values):
            source = script(page.record)
            (HERE / "scripts" / f"{page.record.page}.txt").write_text(source, encoding="utf-8")
            scripts[page.record.page] = {"link": link, "numbers": script_numbers(source)}
    write("links", links, 3)
    write("scripts", scripts, 3)


def spell(value, levels, indent=""):
    """JSON with an entry on each line, down to so many levels."""
    if isinstance(value, float):
        return f"{value:.10g}" if math.isfinite(value) else f'"{value}"'
    if not (levels and value and isinstance(value, dict)):
        return json.dumps(value, ensure_ascii=False)
    lines = (f"{indent} {spell(key, 0)}: {spell(part, levels - 1, indent + ' ')}" for key, part in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def write(name, value, levels):
    (HERE / f"{name}.json").write_text(spell(value, levels) + "\n", encoding="utf-8")


if __name__ == "__main__":
    public = {name: getattr(bl, name) for name in bl.__all__}
    write("signatures", {name: signature(value) if callable(value) else None for name, value in public.items()}, 1)
    write("flags", commands(), 2)
    record_calls()
    record_pages()
