"""How soon sixty answers, sent at one moment, are on the projector: `python -m benchmarks.activity [ROUNDS]`.

The teacher is a real Chromium. The students speak Streamlit's protocol over loopback, and poll as browsers do.
"""

import statistics
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from tests.support import harness

CLASS_SIZE = 60
_DRAWN = """count => document.querySelector('.bl-chart')?._fullData?.[0].x.length === 3 * count
    && document.querySelector('.bl-figure').textContent.startsWith(`${count} `)"""


class Student:
    def __init__(self, socket: Any, code: str) -> None:
        self.socket, self.code, self.sending = socket, code, threading.Lock()
        self._send()
        while not (message := ForwardMsg.FromString(socket.recv())).HasField("script_finished"):
            if message.HasField("auto_rerun"):
                self.poll = message.auto_rerun
            if (button := message.delta.new_element.button).label == "Hand in":
                self.button, self.form = button.id, message.delta.fragment_id

    def _send(self, fragment: str = "", **state: Any) -> None:
        message = BackMsg()
        run = message.rerun_script
        run.page_name, run.query_string, run.fragment_id = "classroom", f"join={self.code}&v=2", fragment
        run.is_auto_rerun = bool(fragment) and not state
        if state:
            run.widget_states.widgets.add(**state)
        with self.sending:
            self.socket.send(message.SerializeToString())

    def hand_in(self) -> None:
        self._send(self.form, id=self.button, trigger_value=True)

    def keep_polling(self, phase: float, done: threading.Event) -> None:
        done.wait(phase * self.poll.interval)
        while not done.is_set():
            self._send(self.poll.fragment_id)
            done.wait(self.poll.interval)
            with suppress(TimeoutError):
                while True:
                    self.socket.recv(0)


def one_round(teacher: Any) -> float:
    teacher.open("classroom").click("Open the activity")
    code = teacher.page.locator(".bl-code").inner_text().replace(" ", "")
    address, done = f"{teacher.url.replace('http', 'ws')}/_stcore/stream", threading.Event()
    with ExitStack() as stack, ThreadPoolExecutor(CLASS_SIZE) as pool:
        sockets = (stack.enter_context(connect(address, proxy=None, max_queue=None)) for _ in range(CLASS_SIZE))
        students = [Student(socket, code) for socket in sockets]
        for seat, student in enumerate(students):
            pool.submit(student.keep_polling, seat / CLASS_SIZE, done)
        try:
            teacher.page.wait_for_timeout(3000)
            start = time.perf_counter()
            for student in students:
                student.hand_in()
            teacher.page.wait_for_function(_DRAWN, arg=CLASS_SIZE, polling=20)
            return time.perf_counter() - start
        finally:
            done.set()


def main(rounds: int) -> None:
    with harness.server() as server, harness.chromium() as browser:
        teacher = harness.Visitor(browser, server.url)
        seconds = [one_round(teacher) for _ in range(rounds)]
    each = ", ".join(f"{taken:.2f}" for taken in seconds)
    print(f"All {CLASS_SIZE} intervals were drawn after {statistics.median(seconds):.2f} s (the median of {each}).")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5)
