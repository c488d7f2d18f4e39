"""A visitor who speaks Streamlit's protocol as a browser does, without drawing anything."""

import asyncio
import json
import time
from contextlib import AsyncExitStack
from typing import Any

import numpy as np
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from .moves import MOVES, path


class Student:
    def __init__(self, socket: Any, page: str, link: str) -> None:
        self.socket, self.page, self.link = socket, page, link
        self.widgets: dict[str, Any] = {}
        self.opening: dict[str, Any] = {}
        self.faults = 0
        self.express: dict[str, Any] = {}

    async def send(self, **state: Any) -> None:
        message = BackMsg()
        message.rerun_script.page_name, message.rerun_script.query_string = path(self.page), self.link
        if state:
            message.rerun_script.widget_states.widgets.add(**state)
        await self.socket.send(message.SerializeToString())

    async def _ask_ahead(self, express: dict[str, Any]) -> None:
        if not express:
            return
        cookies = "; ".join(one.partition(";")[0] for one in self.socket.response.headers.get_all("Set-Cookie"))
        reader, writer = await asyncio.open_connection(*self.socket.remote_address)
        headers = f"Host: {self.socket.request.headers['Host']}\r\nCookie: {cookies}\r\nConnection: close"
        writer.write(f"GET {express['path']}/{express['number']} HTTP/1.1\r\n{headers}\r\n\r\n".encode())
        await reader.read()
        writer.close()

    async def run(self, **state: Any) -> float:
        """Seconds until the whole page has arrived. A page with no chart, or with an error, counts as a fault."""
        start, charts, errors = time.perf_counter(), 0, 0
        await self.send(**state)
        ahead = asyncio.create_task(self._ask_ahead(self.express))
        while not (message := ForwardMsg.FromString(await self.socket.recv())).HasField("script_finished"):
            element = message.delta.new_element
            kind = element.WhichOneof("type")
            if kind == "bidi_component" and element.bidi_component.component_name == "bootlab_chart":
                charts += 1
                self.express = json.loads(element.bidi_component.json).get("express", self.express)
            errors += kind in ("exception", "alert") or 'class="bl-problem"' in element.html.body
            if kind in ("slider", "button"):
                widget = getattr(element, kind)
                self.widgets[widget.id.split("-")[2] if kind == "slider" else widget.label] = widget
        self.faults += bool(errors or not charts)
        seconds = time.perf_counter() - start
        await ahead
        return seconds

    async def move(self, step: int) -> float:
        """Each move is to settings that nobody has had before, so the cache is of no help."""
        slider = self.widgets[MOVES[self.page]]
        if step % 4 == 0:
            return await self.run(id=self.widgets["New draws"].id, trigger_value=True)
        stops = list(slider.options) or np.arange(slider.min, slider.max + slider.step / 2, slider.step).tolist()
        opening = self.opening.setdefault(slider.id, [*slider.raw_value, *slider.value, *slider.default][0])
        third = len(stops) // 3
        stop = stops[(third + step % 8) % len(stops)]
        kind = "string_array_value" if slider.options else "double_array_value"
        return await self.run(id=slider.id, **{kind: {"data": [stops[third] if stop == opening else stop]}})


async def join(stack: AsyncExitStack, url: str, page: str, link: str) -> Student:
    address = url.replace("http", "ws") + "/_stcore/stream"
    socket = await stack.enter_async_context(connect(address, max_size=None, proxy=None, open_timeout=120))
    student = Student(socket, page, link)
    await student.run()
    return student
