"""A class on one server of its own, over real WebSockets on loopback: `python -m benchmarks.classroom [SECONDS]`."""

import asyncio
import random
import sys
import time
from contextlib import AsyncExitStack
from typing import Any

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from tests.support import harness

from .moves import MOVES, path, query

CLASS_SIZE, PAUSE = 30, 5.0
_HEAVY = "data=sim_normal&n=5000&stat=mad&draws=1000000"


class Student:
    """Speaks Streamlit's protocol as a browser does, without drawing anything."""

    def __init__(self, socket: Any, page: str, link: str) -> None:
        self.socket, self.page, self.link = socket, page, link
        self.widgets: dict[str, Any] = {}
        self.faults = 0

    async def send(self, **state: Any) -> None:
        message = BackMsg()
        message.rerun_script.page_name, message.rerun_script.query_string = path(self.page), self.link
        if state:
            message.rerun_script.widget_states.widgets.add(**state)
        await self.socket.send(message.SerializeToString())

    async def run(self, **state: Any) -> float:
        """Seconds until the whole page has arrived. A page with no chart, or with an error, counts as a fault."""
        start, charts, errors = time.perf_counter(), 0, 0
        await self.send(**state)
        while not (message := ForwardMsg.FromString(await self.socket.recv())).HasField("script_finished"):
            element = message.delta.new_element
            kind = element.WhichOneof("type")
            charts += kind == "bidi_component"
            errors += kind in ("exception", "alert") or 'class="bl-problem"' in element.html.body
            if kind in ("slider", "button"):
                widget = getattr(element, kind)
                self.widgets[widget.id.split("-")[2] if kind == "slider" else widget.label] = widget
        self.faults += bool(errors or not charts)
        return time.perf_counter() - start

    async def move(self, step: int) -> float:
        """Each move is to settings that nobody has had before, so the cache is of no help."""
        slider = self.widgets[MOVES[self.page]]
        if step % 4 == 0:
            return await self.run(id=self.widgets["New draws"].id, trigger_value=True)
        if slider.options:
            option = slider.options[(len(slider.options) // 3 + step % 8) % len(slider.options)]
            return await self.run(id=slider.id, string_array_value={"data": [option]})
        steps = round((slider.max - slider.min) / slider.step)
        value = slider.min + slider.step * (steps // 3 + step % 8)
        return await self.run(id=slider.id, double_array_value={"data": [min(value, slider.max)]})


async def _join(stack: AsyncExitStack, url: str, page: str, link: str) -> Student:
    address = url.replace("http", "ws") + "/_stcore/stream"
    student = Student(await stack.enter_async_context(connect(address, max_size=None, proxy=None)), page, link)
    await student.run()
    return student


async def alone(url: str, seed: int) -> tuple[list[float], int]:
    """One visitor, who makes the same moves on each page in turn."""
    times, faults = [], 0
    for page in MOVES:
        async with AsyncExitStack() as stack:
            student = await _join(stack, url, page, query(page, seed))
            for step in range(1, 13):
                times.append(await student.move(step))
                await asyncio.sleep(0.1)
            faults += student.faults
    return times, faults


async def lesson(url: str, seconds: float, seed: int) -> tuple[list[float], int]:
    pages, jitter = list(MOVES), random.Random(seed)
    times: list[float] = []

    async def attend(student: Student) -> None:
        for step in range(1, round(seconds / PAUSE) + 1):
            # Once in every five seconds, at a moment of the student's own.
            await asyncio.sleep(start + (step - 1 + jitter.random()) * PAUSE - time.perf_counter())
            times.append(await student.move(step))

    async with AsyncExitStack() as stack:
        seats = [pages[i % len(pages)] for i in range(CLASS_SIZE)]
        students = [await _join(stack, url, page, query(page, seed + 100 * i)) for i, page in enumerate(seats)]
        start = time.perf_counter()
        await asyncio.gather(*map(attend, students))
    return times, sum(student.faults for student in students)


async def beside_heavy_job(url: str, seed: int) -> tuple[list[float], int]:
    async with AsyncExitStack() as stack:
        hog = await _join(stack, url, "bayesian_bootstrap", _HEAVY)
        job = asyncio.create_task(hog.run(id=hog.widgets["Go ahead"].id, trigger_value=True))
        measured = await alone(url, seed)
        if not job.cancel():
            raise RuntimeError("The heavy job ended before the measurement did.")
        return measured


async def main(seconds: float) -> None:
    with harness.server() as server:
        await alone(server.url, 1)  # first calls pay for imports and tables
        print("| load | moves | median | 95th percentile | ratio | faults | server memory |\n" + "|---" * 7 + "|")
        yardstick = 0.0
        for name, load in (
            ("one visitor", lambda: alone(server.url, 1000)),
            (f"{CLASS_SIZE} visitors", lambda: lesson(server.url, seconds, 10_000)),
            (f"{CLASS_SIZE} more, afterwards", lambda: lesson(server.url, seconds, 20_000)),
            (f"{CLASS_SIZE} more again", lambda: lesson(server.url, seconds, 30_000)),
            ("one visitor again", lambda: alone(server.url, 3000)),
            ("one visitor beside a heavy job", lambda: beside_heavy_job(server.url, 2000)),
        ):
            times, faults = await load()
            median, slow = np.quantile(times, [0.5, 0.95])
            yardstick = yardstick or slow
            megabytes = psutil.Process(server.pid).memory_info().rss / 1e6
            figures = f"{1000 * median:.0f} ms | {1000 * slow:.0f} ms | {slow / yardstick:.2f}"
            print(f"| {name} | {len(times)} | {figures} | {faults} | {megabytes:.0f} MB |", flush=True)
        print(f"\nTracebacks in the server's log: {server.log().count('Traceback')}")


if __name__ == "__main__":
    asyncio.run(main(float(sys.argv[1]) if sys.argv[1:] else 120))
