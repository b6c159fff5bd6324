"""pictures.py FOLDER [SHAPE...]: screenshots of the page, and the time that it takes to open.

Run it after tests/run, with the Python of target/python-tests and PYTHONPATH=tests.
docs/page.png is the top of `categories`.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import browser
import runs
from tool import TOOL

RANDOM = 'method = "random"'
SHAPES = runs.SHAPES | {
    "1000-probes": lambda folder: runs.sphere(folder, 2, 4, 1000, RANDOM),
    "1000-probes-of-eight": lambda folder: runs.sphere(folder, 8, 12, 1000, RANDOM),
}


def main(out: Path, shapes: list[str]) -> None:
    with browser.chromium() as chromium:
        for shape in shapes or SHAPES:
            with tempfile.TemporaryDirectory() as folder:
                SHAPES[shape](Path(folder)).rename(Path(folder, "first.run"))
                subprocess.run([TOOL, "report", "first.run"], cwd=folder, capture_output=True)
                page = chromium.new_page(viewport={"width": 1280, "height": 900})
                start = time.monotonic()
                page.goto(Path(folder, "first.run/report.html").as_uri())
                page.evaluate("new Promise(drawn => requestAnimationFrame(drawn))")
                opened = time.monotonic() - start
                browser.settle(page)
                print(
                    f"{shape}: opens in {opened:.1f} s, whole in {time.monotonic() - start:.1f} s"
                )
                page.screenshot(path=out / f"{shape}-top.png")
                page.screenshot(path=out / f"{shape}.png", full_page=True)
                page.pdf(path=out / f"{shape}.pdf")
                page.set_viewport_size({"width": 375, "height": 700})
                page.reload()
                browser.settle(page)
                page.screenshot(path=out / f"{shape}-phone.png", full_page=True)
                page.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
