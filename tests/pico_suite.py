"""pico_suite.py [--all | WORD...]: the Pico's quick tests, all, or those of such a name."""

import sys
import tempfile
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pico_instruments
import pico_pauses
import pico_pins
import pico_probes

MODULES = [pico_probes, pico_pauses, pico_instruments, pico_pins]


def run(test):
    start = time.monotonic()
    with tempfile.TemporaryDirectory() as folder:
        test(Path(folder))
    print(f"test {test.__name__} ... ok, {time.monotonic() - start:.0f} s", flush=True)


def main(words):
    tests = [test for one in MODULES for test in (one.SLOW if words else []) + one.QUICK]
    if words and words != ["--all"]:
        tests = [test for test in tests if any(word in test.__name__ for word in words)]
    with ThreadPoolExecutor(2) as pool:
        errors = [outcome.exception() for outcome in [pool.submit(run, test) for test in tests]]
    for error in filter(None, errors):
        traceback.print_exception(error)
    sys.exit(any(errors))


if __name__ == "__main__":
    main(sys.argv[1:])
