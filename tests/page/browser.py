"""Debian's Chromium, with no window, and with every name but the loopback's unknown to it."""

import contextlib
import shutil

from playwright.sync_api import sync_playwright

FLAGS = ["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


@contextlib.contextmanager
def chromium():
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)


def settle(page):
    """Waits until all is drawn."""
    page.wait_for_selector("#go-on[aria-busy=false]")
    page.wait_for_selector("#understand[aria-busy=false]")
