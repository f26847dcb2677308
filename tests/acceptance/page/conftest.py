"""A real browser on the real service. Any script error or breach of the content policy fails the test."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="package")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("the web page's tests need chromium on PATH")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_QUIET)


@pytest.fixture
def visit(browser):
    """Opens an address in a new browser profile. Keywords are those of Playwright's `new_context`."""
    contexts, faults = [], []

    def note(message):
        # The browser logs each refused request, and the tests of errors cause some.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            faults.append(message.text)

    def open_page(url, **options):
        contexts.append(browser.new_context(**{"viewport": {"width": 1280, "height": 900}} | options))
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.on("console", note)
        page.on("pageerror", lambda error: faults.append(error.stack))
        origin = "/".join(url.split("/")[:3])
        page.on("request", lambda request: origin in request.url or faults.append(request.url))
        page.goto(url)
        page.locator("#examples button").first.wait_for(state="attached")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(visit, service):
    return visit(service.url)


@pytest.fixture
def show(visit, service):
    """Submits a problem document, and opens the link of its job."""

    def open_job(problem, **options):
        page = visit(f"{service.url}/#job={service.submit(problem)}", **options)
        page.locator("#result").wait_for()
        return page

    return open_job
