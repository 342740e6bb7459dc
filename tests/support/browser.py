"""Opens pages in the system's Chromium. A test module imports the fixture ``open_page``."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

_NAMES = "chromium", "chromium-browser", "google-chrome"
_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_PATIENCE_MS = 120_000


def launch(playwright):
    path = next(filter(None, map(shutil.which, _NAMES)), None)
    if path is None:
        pytest.skip("Chromium is not on the PATH")
    return playwright.chromium.launch(executable_path=path, args=_FLAGS, chromium_sandbox=os.geteuid() != 0)


@pytest.fixture
def open_page():
    """``open_page(path, width=1280)`` gives a Playwright page with no network.

    A console error, an exception, a dialog or a request for anything else fails the test. Each test starts a browser,
    since Playwright's event loop would otherwise stay in the way of tests that need their own.
    """
    faults = []
    with sync_playwright() as playwright, launch(playwright) as browser:

        def open_(path, width=1280):
            address = path.resolve().as_uri()
            page = browser.new_page(viewport={"width": width, "height": 900}, offline=True)
            page.set_default_timeout(_PATIENCE_MS)
            page.on("console", lambda message: message.type == "error" and faults.append(message.text))
            page.on("pageerror", lambda error: faults.append(str(error)))
            page.on("dialog", lambda dialog: (faults.append(f"dialog: {dialog.message}"), dialog.dismiss()))
            page.on("request", lambda asked: asked.url.startswith((address, "data:")) or faults.append(asked.url))
            page.goto(address)
            return page

        yield open_
    assert not faults
