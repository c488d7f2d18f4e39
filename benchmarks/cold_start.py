"""From starting a server to its first chart in a fresh browser: `python -m benchmarks.cold_start`."""

import os
import statistics
import time
from collections.abc import Callable
from typing import Any

from tests.support import harness

from .redraw import bare_command
from .timing import HEADER, Comparison


def _first_chart(browser: Any, command: Callable[[int], list[str]] | None) -> float:
    start = time.perf_counter()
    with harness.server(command) as server, browser.new_context() as context:
        page = context.new_page()
        page.goto(server.url)
        page.wait_for_selector(".js-plotly-plot .trace", state="attached")
        return time.perf_counter() - start


def main() -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or every start would compile all the libraries anew
    with harness.chromium() as browser:
        rounds = [[_first_chart(browser, command) for command in (None, bare_command)] for _ in range(6)]
    ours, bare = map(statistics.median, zip(*rounds[1:], strict=True))  # the first round compiles the source
    print(HEADER, Comparison("the home page, from cold", "a bare page", ours, bare, 1.5).row(), sep="\n")


if __name__ == "__main__":
    main()
