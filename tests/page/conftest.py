import functools

import pytest
from browser import chromium, settle
from runs import SHAPES
from tool import paretino


@pytest.fixture(scope="session")
def browser():
    with chromium() as one:
        yield one


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """The folder of a run of this shape, with its page."""

    @functools.cache
    def of(shape):
        folder = SHAPES[shape](tmp_path_factory.mktemp(shape))
        paretino("report", folder)
        return folder

    return of


@pytest.fixture
def visit(browser):
    """Opens a page. The test fails if that logs an error, or asks for anything but its own."""
    context, faults = browser.new_context(viewport={"width": 1280, "height": 1500}), []

    def opened(place):
        url = place if isinstance(place, str) else (place / "report.html").as_uri()
        page, own = context.new_page(), (url, "data:", "blob:")
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("request", lambda it: it.url.startswith(own) or faults.append(it.url))
        page.goto(url)
        settle(page)
        return page

    yield opened
    context.close()
    assert not faults
