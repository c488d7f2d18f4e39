import threading
from concurrent.futures import ThreadPoolExecutor

from engine.core import cached_property


def test_two_objects_compute_side_by_side_and_each_only_once():
    both_inside, calls = threading.Barrier(2), []

    class Slow:
        @cached_property
        def value(self):
            calls.append(self)
            return both_inside.wait(timeout=60)  # broken if one must wait for the other to finish

    objects = [Slow(), Slow()]
    with ThreadPoolExecutor(2) as pool:
        values = list(pool.map(lambda one: one.value, objects))
    assert sorted(values) == [0, 1] and [one.value for one in objects] == values and len(calls) == 2
