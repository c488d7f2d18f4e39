import numpy as np

from ui.runtime.cache import MISSING, Cache


def test_the_least_recently_used_goes_first_and_nothing_huge_enters():
    cache, part = Cache(45_000), np.zeros(1250)  # 10 kB each
    for key in "abcd":
        cache.put(key, part)
    cache.get("a")
    cache.put("e", part)
    cache.put("huge", np.zeros(2500))
    assert [key for key in (*"abcde", "huge") if cache.get(key) is MISSING] == ["b", "huge"]
