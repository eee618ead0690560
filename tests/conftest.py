"""Fixtures for the tests that need a browser: `browser`, `page`, `jupyterlab` and `lab`."""

import os

import matplotlib
import pytest
from lab import LOOPBACK_ONLY, find_chromium, running_lab, watched_page

matplotlib.use("agg")  # no test opens a window


@pytest.fixture(scope="session", autouse=True)
def own_jupyter_data(tmp_path_factory):
    """Keep the user's record of trusted notebooks out of the tests' reach."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_DATA_DIR", str(tmp_path_factory.mktemp("jupyter")))
        yield


def no_browser(reason):
    if os.environ.get("KINLIB_REQUIRE_BROWSER") == "1":
        pytest.fail(f"{reason}, and KINLIB_REQUIRE_BROWSER is set.", pytrace=False)
    pytest.skip(f"{reason}. Install it with: python -m playwright install --with-deps chromium")


# Playwright keeps an event loop running, which must be gone before other tests start kernels.
@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import Error, sync_playwright

    with sync_playwright() as playwright:
        if not (path := find_chromium(playwright)):
            no_browser("Chromium was not found")
        try:
            chromium = playwright.chromium.launch(executable_path=path, args=LOOPBACK_ONLY)
        except Error as error:
            no_browser(f"Chromium would not start ({error.message.splitlines()[0]})")
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """A 1280x720 page. Its console errors collect in page.errors."""
    page = watched_page(browser)
    yield page
    page.context.close()


@pytest.fixture(scope="module")
def jupyterlab(browser, tmp_path_factory):
    with running_lab(tmp_path_factory.mktemp("lab")) as server:
        yield server


@pytest.fixture
def lab(jupyterlab, page):
    """The server (see lab.Lab), whose kernels are stopped after each test."""
    yield jupyterlab
    jupyterlab.stop_kernels(page)
