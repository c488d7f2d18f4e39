"""A class on a server of its own, over real WebSockets on loopback.

`python -m benchmarks.classroom [SECONDS]` seats up to 60 on one process. With `--hall`, up to 100 on two, behind nginx.
"""

import argparse
import asyncio
import random
import time
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from functools import partial
from typing import Any

import numpy as np
import psutil

from tests.support import hall, harness

from .moves import MOVES, query
from .student import Student, join

PAUSE = 5.0
_HEAVY = "v=2&data=sim_normal&n=10000&stat=mad&draws=250000"
Measured = tuple[list[float], int]  # the seconds of each move, and the faults


async def alone(url: str, seed: int) -> Measured:
    """One visitor, who makes the same moves on each page in turn."""
    times, faults = [], 0
    for page in MOVES:
        async with AsyncExitStack() as stack:
            student = await join(stack, url, page, query(page, seed))
            for step in range(1, 13):
                times.append(await student.move(step))
                await asyncio.sleep(0.1)
            faults += student.faults
    return times, faults


async def lesson(url: str, size: int, seconds: float, seed: int) -> Measured:
    pages, jitter = list(MOVES), random.Random(seed)
    times: list[float] = []

    async def attend(student: Student) -> None:
        for step in range(1, round(seconds / PAUSE) + 1):
            # Once in every five seconds, at a moment of the student's own.
            await asyncio.sleep(start + (step - 1 + jitter.random()) * PAUSE - time.perf_counter())
            times.append(await student.move(step))

    async with AsyncExitStack() as stack:
        seats = [pages[i % len(pages)] for i in range(size)]
        jitter.shuffle(seats)  # nginx deals visitors out in turn, and would give each process the same few pages
        students = [await join(stack, url, page, query(page, seed + 100 * i)) for i, page in enumerate(seats)]
        start = time.perf_counter()
        await asyncio.gather(*map(attend, students))
    return times, sum(student.faults for student in students)


async def beside_heavy_job(url: str, seed: int) -> Measured:
    async with AsyncExitStack() as stack:
        hog = await join(stack, url, "bayesian_bootstrap", _HEAVY)
        job = asyncio.create_task(hog.run(id=hog.widgets["Go ahead"].id, trigger_value=True))
        measured = await alone(url, seed)
        if not job.cancel():
            raise RuntimeError("The heavy job ended before the measurement did.")
        return measured


async def burst(url: str, size: int, seed: int) -> Measured:
    """All open one link at the same moment, as after a QR code, on a page that nobody has asked for before."""

    async def arrive() -> tuple[float, int]:
        student = await join(stack, url, "survival", query("survival", seed))
        return time.perf_counter() - start, student.faults

    async with AsyncExitStack() as stack:
        start = time.perf_counter()
        times, faults = zip(*await asyncio.gather(*(arrive() for _ in range(size))), strict=True)
    return list(times), sum(faults)


def _megabytes(server: Any) -> float:
    process = psutil.Process(server.pid)
    return float(sum(one.memory_info().rss for one in (process, *process.children(recursive=True))) / 1e6)


async def main(seconds: float, in_hall: bool) -> None:
    *_, size = sizes = (45, 60, 100) if in_hall else (30, 45, 60)
    with hall.hall(2) if in_hall else harness.server() as server:
        url = server.url
        await lesson(url, 2 * len(MOVES) + 1, 2 * PAUSE, 1)  # first calls pay for imports and tables
        loads: dict[str, Callable[[], Awaitable[Measured]]] = {
            "one visitor": lambda: alone(url, 1000),
            **{f"{n} visitors": partial(lesson, url, n, seconds, 10_000 * n) for n in sizes},
            f"{size} arrive at once": lambda: burst(url, size, 4000),
            "one visitor again": lambda: alone(url, 3000),
        }
        if not in_hall:
            loads["one visitor beside a heavy job"] = lambda: beside_heavy_job(url, 2000)
        print("| load | moves | median | 95th percentile | ratio | faults | server memory |\n" + "|---" * 7 + "|")
        yardstick = 0.0
        for name, load in loads.items():
            times, faults = await load()
            median, slow = np.quantile(times, [0.5, 0.95])
            yardstick = yardstick or slow
            figures = f"{1000 * median:.0f} ms | {1000 * slow:.0f} ms | {slow / yardstick:.2f}"
            print(f"| {name} | {len(times)} | {figures} | {faults} | {_megabytes(server):.0f} MB |", flush=True)
        print(f"\nTracebacks in the server's log: {server.log().count('Traceback')}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", type=float, nargs="?", default=60)
    parser.add_argument("--hall", action="store_true")
    arguments = parser.parse_args()
    asyncio.run(main(arguments.seconds, arguments.hall))
