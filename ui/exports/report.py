"""One HTML file with a page's settings, figures, tables and notes. It needs no network, and may use none."""

from plotly.offline import get_plotlyjs

from engine import __version__
from ui.assets import asset
from ui.runtime import sitemap
from ui.runtime.markup import escape
from ui.runtime.visit import Figure, RunRecord

from .script import script

_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
_DRAW = """for (const place of document.querySelectorAll("[data-figure]"))
  Plotly.newPlot(place, {...JSON.parse(place.dataset.figure), config: {displayModeBar: false, responsive: true}});"""


def _figure(chart: Figure) -> str:
    figure = escape(chart.to_json())
    return f'<div role="img" aria-label="{escape(chart.alt)}" data-figure="{figure}"></div>'


def report(record: RunRecord) -> bytes:
    about = sitemap.PAGES[record.page]
    settings = record.settings | {"Bootlab version": __version__}
    listed = "".join(f"<tr><td>{escape(name)}</td><td>{escape(value)}</td></tr>" for name, value in settings.items())
    body = "\n".join(block if isinstance(block, str) else _figure(block) for block in record.blocks)
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{about.title} · Bootlab</title>
<style>{asset("style.css")}{asset("report.css")}</style>
<main>
<header><h1 class="bl-title">{about.title}</h1><p class="bl-question">{about.question}</p></header>
{body}
<h2 class="bl-heading">Settings</h2>
<div class="bl-table"><table>{listed}</table></div>
<details><summary>The Python script that gives these numbers</summary><pre>{escape(script(record))}</pre></details>
</main>
<script>{get_plotlyjs()}</script>
<script>{_DRAW}</script>
</html>
""".encode(errors="replace")
