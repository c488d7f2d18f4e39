import os

import pytest

import harness


@pytest.fixture(scope="session")
def browser():
    if harness.find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Browser tests need Chromium on the PATH.")
    with harness.chromium() as started:
        yield started


@pytest.fixture(scope="session")
def server(browser):
    with harness.server() as started:
        yield started


@pytest.fixture
def visit(browser, server):
    """`visit("cox?data=rossi")` opens a page for a new visitor. No visit may reach another host or log a fault."""
    visitors, logged = [], len(server.log())

    def open_page(path="", *, url=None, **options):
        visitors.append(harness.Visitor(browser, url or server.url, **options))
        return visitors[-1].open(path)

    yield open_page
    for visitor in visitors:
        visitor.context.close()
    assert [request for visitor in visitors for request in visitor.foreign_requests] == []
    assert "Traceback" not in server.log()[logged:]
