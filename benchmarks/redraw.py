"""From a key press on a slider to the main chart redrawn, in Chromium: `python -m benchmarks.redraw [PAGE ...]`."""

import statistics
import sys
from typing import Any

from tests.support import harness

from .moves import MOVES, path, query
from .timing import HEADER, Comparison

_ROUNDS, _PRESSES = 8, 3
# Timed inside the browser, up to the first frame after the chart holds other numbers.
_WATCH = """() => {
  const sum = () => {
    const plot = [...document.querySelectorAll(".js-plotly-plot")].find((one) => one.express)
      ?? document.querySelector(".js-plotly-plot");
    if (!plot?._fullData?.length || !plot.querySelector(".trace")) return null;
    let total = 0;
    // Each number counts by its place: a plain sum is the same for every Poisson fit.
    let place = 0;
    for (const axis of plot._fullData.flatMap((t) => [t.x ?? [], t.y ?? []]))
      for (const v of axis) total += (v || 0) * Math.sin(++place);
    return total;
  };
  const before = sum();
  window.redrawn = new Promise((resolve) => document.addEventListener("keydown", () => {
    const start = performance.now();
    const look = () => {
      const now = sum();
      if (now !== null && now !== before) setTimeout(() => resolve(performance.now() - start));
      else if (performance.now() - start > 20000) resolve(null);
      else requestAnimationFrame(look);
    };
    requestAnimationFrame(look);
  }, { once: true, capture: true }));
}"""


def _times(browser: Any, url: str, address: str, control: str) -> list[float]:
    visitor = harness.Visitor(browser, url)
    visitor.context.set_default_timeout(20_000)
    visitor.page.goto(f"{url}/{address}")
    visitor.page.wait_for_selector(".js-plotly-plot .trace")
    visitor.page.wait_for_timeout(1500)
    times = []
    for _ in range(_PRESSES):
        slider = visitor.control(control).get_by_role("slider").first
        slider.focus()
        visitor.page.evaluate(_WATCH)
        visitor.page.keyboard.press("ArrowRight")
        milliseconds = visitor.page.evaluate("window.redrawn")
        if milliseconds is None:
            raise RuntimeError(f"Moving {control} did not change the chart of {address}.")
        times.append(milliseconds / 1000)
        visitor.page.wait_for_timeout(700)
    visitor.context.close()
    return times


def bare_command(port: int) -> list[str]:
    options = [f"--server.port={port}", "--server.headless=true"]
    return [sys.executable, "-m", "streamlit", "run", "benchmarks/bare_page.py", *options]


def main(pages: list[str]) -> None:
    with harness.server() as app, harness.server(bare_command) as bare, harness.chromium() as browser:
        times: dict[str, list[float]] = {page: [] for page in ("bare", *pages)}
        for seed in range(_ROUNDS):  # a seed for each round, so that no result comes from the cache
            for place, page in enumerate(pages):
                if place % 3 == 0:  # often, since the machine's speed drifts and every ratio rests on this one
                    times["bare"] += _times(browser, bare.url, "", "shift")
                times[page] += _times(browser, app.url, f"{path(page)}?{query(page, seed)}", MOVES[page])
    yardstick = statistics.median(times.pop("bare"))
    print(HEADER)
    for page, seconds in times.items():
        print(
            Comparison(
                f"`{page}`, moving `{MOVES[page]}`", "a bare page", statistics.median(seconds), yardstick, 1.5
            ).row()
        )


if __name__ == "__main__":
    main(sys.argv[1:] or list(MOVES))
