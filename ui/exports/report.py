"""One HTML file with a page's answer, views, methods and settings. It needs no network, and may use none."""

import re

from plotly.offline import get_plotlyjs

from engine import __version__
from ui.assets import asset
from ui.runtime import sitemap
from ui.runtime.markup import escape
from ui.runtime.messages import warning_markup
from ui.runtime.visit import Figure, RunRecord
from ui.shared.text import FOLDED

from .script import script

_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
_DRAW = """for (const place of document.querySelectorAll("[data-figure]"))
  Plotly.newPlot(place, {...JSON.parse(place.dataset.figure), config: {displayModeBar: false, responsive: true}});"""


def _figure(chart: Figure) -> str:
    figure = escape(chart.to_json())
    return f'<div class="bl-plot" role="img" aria-label="{escape(chart.alt)}" data-figure="{figure}"></div>'


def _references(words: str) -> list[str]:
    """The entries that the words cite, as "Hjort (1991)", "Hjort 1991" or "Kim and Lee (2003)"."""
    entries = (line.removeprefix("- ") for line in asset("references.md").splitlines())
    keyed = ((re.match(r"(\w[\w-]*).*?\((\d{4})\)", entry), entry) for entry in entries)
    return [entry for key, entry in keyed if key and re.search(rf"{key[1]}\b[^.;()]{{0,30}}\(?{key[2]}", words)]


def _methods(record: RunRecord) -> str:
    counts = sorted({row.draws.values.size for row in record.rows.values()})
    seed = f", with seed {record.settings['Seed']}" if "Seed" in record.settings else ""
    drawn = f"Simulated results rest on up to {counts[-1]:,} draws{seed}. " if counts else ""
    paragraph = " ".join((*record.methods, f"{drawn}All was computed with Bootlab {__version__}."))
    cited = "".join(f"<li>{escape(entry)}</li>" for entry in _references(f"{record.answer} {paragraph}"))
    references = f'<h2 class="bl-heading">References</h2><ul class="bl-references">{cited}</ul>' if cited else ""
    return f'<h2 class="bl-heading">Methods</h2><p>{escape(paragraph)}</p>{references}'


def _own_words(record: RunRecord) -> str:
    title, notes = record.visitor.title, record.visitor.notes
    heading = f'<h1 class="bl-title">{escape(title)}</h1>' if title else ""
    return heading + (f'<p class="bl-say" style="white-space: pre-wrap">{escape(notes)}</p>' if notes else "")


def report(record: RunRecord) -> bytes:
    about = sitemap.PAGES[record.page]
    settings = record.settings | {"Bootlab version": __version__}
    listed = "".join(f"<tr><td>{escape(name)}</td><td>{escape(value)}</td></tr>" for name, value in settings.items())
    blocks = (block if isinstance(block, str) else _figure(block) for block in record.blocks)
    body = "\n".join((record.answer, *map(warning_markup, record.warnings), *blocks, _methods(record)))
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(record.visitor.title) or about.title} · Bootlab</title>
<style>{asset("style.css")}{asset("report.css")}</style>
<main>
{_own_words(record)}
<header><h1 class="bl-title">{about.title}</h1><p class="bl-question">{about.question}</p></header>
{body.replace(FOLDED, FOLDED.replace(">", " open>"))}
<h2 class="bl-heading">Settings</h2>
<div class="bl-table"><table>{listed}</table></div>
<details class="bl-script"><summary>The Python script that gives these numbers</summary>
<pre>{escape(script(record))}</pre></details>
</main>
<script>{get_plotlyjs()}</script>
<script>{_DRAW}</script>
</html>
""".encode(errors="replace")
