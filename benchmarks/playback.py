"""Frames a second while Play runs, in Chromium: `python -m benchmarks.playback`."""

import time
from typing import Any

import numpy as np

from tests.support import harness

from .moves import path

SWEEPS = (("five", "n"), ("five", "a"), ("survival", "k"), ("bootstrap_prior", "m"))
TARGET = 30
# The times of the browser's frames in which a curve moved, until the sweep ends.
_WATCH = """stage => new Promise((done) => {
  const curves = [...stage.querySelectorAll(".curve")], times = [];
  let before = null;
  const look = (now) => {
    const picture = curves.map((curve) => curve.getAttribute("d")).join();
    if (picture !== before) times.push(now);
    before = picture;
    if (stage.querySelector(".playing")) requestAnimationFrame(look); else done(times);
  };
  requestAnimationFrame(look);
})"""


def _row(browser: Any, url: str, page: str, symbol: str) -> str:
    visitor = harness.Visitor(browser, url).open(path(page))
    ready = visitor.page.locator(".stage input:enabled")
    start = time.perf_counter()
    visitor.page.locator(".bl-play").click()
    ready.wait_for()
    if symbol == "a":
        start = time.perf_counter()
        visitor.page.get_by_role("button", name="Sweep a").click()
        ready.wait_for()
    wait = time.perf_counter() - start
    gaps = np.diff(visitor.page.locator(".stage").evaluate(_WATCH))
    visitor.context.close()
    rate = 1000 / gaps.mean()
    figures = f"{wait:.1f} s | {rate:.0f} | {np.quantile(gaps, 0.95):.0f} ms"
    return f"| `{page}`, sweeping {symbol} | {figures} | {TARGET} | {'yes' if rate >= TARGET else 'no'} |"


def main() -> None:
    with harness.server() as app, harness.chromium() as browser:
        print("| work | from the press to motion | frames a second | 95% of gaps within | target | met |")
        print("|---|---|---|---|---|---|")
        for page, symbol in SWEEPS:
            print(_row(browser, app.url, page, symbol), flush=True)


if __name__ == "__main__":
    main()
