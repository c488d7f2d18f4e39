"""The Python script that reproduces a page's numbers through the public calls."""

import keyword
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from engine import __version__
from ui.runtime import sitemap
from ui.runtime.recipe import Expression, File, literal, step_of
from ui.runtime.visit import RunRecord

_TAKEN = {
    "bl",
    "stats",
    "sys",
    "hasattr",
    "results",
    "sides",
    "name",
    "draws",
    "level",
    "kind",
    "low",
    "high",
    "print",
    "float",
}
_ANY_CONSOLE = """\
import sys

if hasattr(sys.stdout, "reconfigure"):
    sys.stdout.reconfigure(errors="replace")  # a console may lack some of the letters printed below
"""
_REPORT = """\
for name, (draws, level, kind) in results.items():
    low, high = draws.interval(level, kind)
    print(f"{name}: mean {draws.mean:.10g}, sd {draws.sd:.10g}, {100 * level:g}% interval {low:.10g} to {high:.10g}")
"""


_REPORT_BY_SIDE = _REPORT.replace("interval(level, kind)", 'interval(level, kind, side=sides.get(name, "both"))')


def _parts(value: Any) -> list[Expression]:
    found: list[Any] = []

    def collect(part: Any) -> str:
        found.append(part)
        return ""

    literal(value, collect)
    return [part for part in found if isinstance(part, Expression)]


class _Writer:
    """Spells recipes, giving a variable to each that is named or is a call used more than once."""

    def __init__(self, recipes: Iterable[object]) -> None:
        self.uses: Counter[str] = Counter()
        self.hints: dict[str, str] = {}
        self.variables: dict[str, str] = {}
        self.lines: list[str] = []
        self.files: set[str] = set()
        for recipe in recipes:
            self._count(recipe)

    def _count(self, recipe: object) -> None:
        step = step_of(recipe)
        self.uses[step.key] += 1
        if step.name:
            self.hints.setdefault(step.key, step.name)
        if self.uses[step.key] == 1 and step.kind != "root":
            for part in (step.target, *_parts(step.detail)):
                self._count(part)

    def spell(self, part: Expression | File) -> str:
        if isinstance(part, File):
            self.files.add(part.name)
            return literal(part.name, self.spell)
        step = step_of(part)
        if step.key in self.variables:
            return self.variables[step.key]
        source = self._expression(part)
        if step.key not in self.hints and (step.kind != "call" or self.uses[step.key] == 1):
            return source
        name = self.variables[step.key] = self._fresh(self.hints.get(step.key) or self._hint(part))
        self.lines.append(f"{name} = {source}")
        return name

    def _expression(self, recipe: Expression) -> str:
        step = step_of(recipe)
        if step.kind == "root":
            if step.detail is None:
                raise TypeError(f"{step.key} is private, so its result can't be kept for a script")
            return str(step.detail)
        target = self.spell(step.target)
        if step.kind == "attribute":
            return f"{target}.{step.detail}"
        if step.kind == "item":
            return f"{target}[{literal(step.detail, self.spell)}]"
        args, kwargs = step.detail
        arguments = [literal(value, self.spell) for value in args]
        arguments += [f"{name}={literal(value, self.spell)}" for name, value in kwargs.items()]
        return f"{target}({', '.join(arguments)})"

    def _hint(self, call: Expression) -> str:
        step = step_of(call)
        function, method = step_of(step.target), step.detail[1].get("method")
        name = method or (function.detail if function.kind == "attribute" else "result")
        return {"select": "rows"}.get(name) or re.sub("(?<=[a-z])(?=[A-Z])", "_", name).lower()

    def _fresh(self, hint: str) -> str:
        stem = hint if hint.isidentifier() and not keyword.iskeyword(hint) else "result"
        taken = _TAKEN | set(self.variables.values())
        return next(name for name in (stem, *(f"{stem}_{i}" for i in range(2, len(taken) + 3))) if name not in taken)


def script(record: RunRecord) -> str:
    writer = _Writer([*(row.recipe for row in record.rows.values()), *(recipe for recipe, _ in record.values.values())])

    def spelled(value: Any) -> str:
        return literal(value, writer.spell)

    entries = [f"    {spelled(label)}: {spelled((r.recipe, r.level, r.kind))},\n" for label, r in record.rows.items()]
    sides = {label: row.side for label, row in record.rows.items() if row.side != "both"}
    report = f"sides = {spelled(sides)}\n{_REPORT_BY_SIDE}" if sides else _REPORT
    others = [f"print({spelled(label + ':')}, {spelled(recipe)})\n" for label, (recipe, _) in record.values.items()]
    where = " Run it in the folder that holds your data file." if writer.files else ""
    printed = "".join((*record.rows, *(f"{label}{value}" for label, (_, value) in record.values.items())))
    blocks = [
        f'"""The numbers of the page "{sitemap.PAGES[record.page].title}" in Bootlab {__version__}.{where}"""\n',
        "" if printed.isascii() else _ANY_CONSOLE,
        ("from scipy import stats\n" if "stats" in writer.uses else "") + "from bootlab import engine as bl\n",
        "".join(f"{line}\n" for line in writer.lines),
        f"results = {{\n{''.join(entries)}}}\n{report}" if entries else "",
        "".join(others),
    ]
    return "\n".join(filter(None, blocks))
