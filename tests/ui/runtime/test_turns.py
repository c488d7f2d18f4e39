import threading
import time

import pytest

from ui.runtime.turns import Queue


def _join(queue, work, waiting):
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    while len(queue._waiting) < waiting:
        time.sleep(0.001)
    return thread


def test_runs_are_served_in_order_of_arrival():
    queue, served = Queue(1, 600), []

    def run(number):
        with queue.turn():
            served.append(number)

    with queue.turn() as crowded:
        others = [_join(queue, lambda number=number: run(number), number + 1) for number in range(8)]
        assert not crowded and served == []
    for thread in others:
        thread.join()
    assert served == list(range(8))


def test_a_long_run_does_not_shut_out_the_next():
    queue = Queue(1, 0.01)
    with queue.turn(), queue.turn() as crowded:
        assert crowded


def test_a_run_that_fails_gives_up_its_place():
    queue = Queue(1, 600)
    with pytest.raises(KeyError), queue.turn():
        raise KeyError
    with queue.turn() as crowded:
        assert not crowded
