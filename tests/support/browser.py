"""Opens pages in the system's Chromium. A test module imports the fixture ``open_page``."""

import os
import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import sync_playwright

_NAMES = "chromium", "chromium-browser", "google-chrome"
_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_PATIENCE_MS = 120_000
_BROWSER = pytest.StashKey()
_WIDE_FONT = '* { font-family: "DejaVu Sans", Verdana !important; letter-spacing: .03em !important; }'

every_screen = pytest.mark.parametrize(
    "screen",
    [{"width": width, "wide_font": wide_font} for width in (390, 1300) for wide_font in (False, True)],
    ids=["phone", "phone-wide-font", "desk", "desk-wide-font"],
)


def _launch(running):
    path = next(filter(None, map(shutil.which, _NAMES)), None)
    if path is None:
        pytest.skip("Chromium is not on the PATH")
    chromium = running.enter_context(sync_playwright()).chromium
    return chromium.launch(executable_path=path, args=_FLAGS, chromium_sandbox=os.geteuid() != 0)


def _browser_of(module):
    """One for a module and no longer, since Playwright's event loop is in the way of tests that need their own."""
    if _BROWSER not in module.stash:
        running = ExitStack()
        module.addfinalizer(running.close)
        module.stash[_BROWSER] = running.enter_context(_launch(running))
        running.callback(module.stash.__delitem__, _BROWSER)
    return module.stash[_BROWSER]


@pytest.fixture
def open_page(request):
    """``open_page(path, width=1280, wide_font=False)`` gives a Playwright page with no network.

    A console error, an exception, a dialog or a request for anything else fails the test.
    """
    browser, faults = _browser_of(request.node.getparent(pytest.Module)), []
    with ExitStack() as pages:

        def open_(path, width=1280, wide_font=False):
            address = path.resolve().as_uri()
            page = pages.enter_context(browser.new_page(viewport={"width": width, "height": 900}, offline=True))
            page.set_default_timeout(_PATIENCE_MS)
            page.on("console", lambda message: message.type == "error" and faults.append(message.text))
            page.on("pageerror", lambda error: faults.append(str(error)))
            page.on("dialog", lambda dialog: (faults.append(f"dialog: {dialog.message}"), dialog.dismiss()))
            page.on("request", lambda asked: asked.url.startswith((address, "data:")) or faults.append(asked.url))
            page.goto(address)
            if wide_font:
                page.add_style_tag(content=_WIDE_FONT)
            return page

        yield open_
    assert not faults


def scrolls_sideways(locator):
    return locator.evaluate("element => element.scrollWidth > element.clientWidth")


def illegible_texts(svg):
    """The texts of a drawing that are tiny on the screen, cut off by its edge, or on top of each other."""
    return svg.evaluate("""svg => {
        const frame = svg.getBoundingClientRect();
        const texts = [...svg.querySelectorAll("text")].map(text => [text, text.getBoundingClientRect()]);
        const size = text => parseFloat(getComputedStyle(text).fontSize) * frame.width / svg.viewBox.baseVal.width;
        const cut = box => box.left < frame.left - 1 || box.right > frame.right + 1
            || box.top < frame.top - 1 || box.bottom > frame.bottom + 1;
        const meet = (a, b) => a !== b && Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
            && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
        return texts.filter(([text, box]) => size(text) < 10 || cut(box) || texts.some(([, other]) => meet(box, other)))
            .map(([text]) => text.textContent);
    }""")
