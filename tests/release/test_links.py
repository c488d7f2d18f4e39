"""Released links open, and show the numbers that they showed."""

import pytest

from .pinned import check_numbers, load
from .reading import open_link, page_numbers

LINKS = load("links")


@pytest.mark.parametrize("name", LINKS)
def test_link(name):
    check_numbers(f"links/{name}", LINKS[name]["numbers"], page_numbers(open_link(LINKS[name]["link"])))
