"""Starts the emulator with what Node cannot get: two pseudo-terminals, and the RP2040's ROM."""

import os
import struct
import sys
import tempfile
import tty
from pathlib import Path

from rp2040py.device.bootrom import BOOTROM_B1


def terminal() -> str:
    """Both ends stay open in the emulator, so that a tool may come and go."""
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    os.set_inheritable(ours, True)
    os.set_inheritable(theirs, True)
    return f"{ours}:{os.ttyname(theirs)}"


def main() -> None:
    with tempfile.TemporaryFile() as rom:
        rom.write(struct.pack(f"<{len(BOOTROM_B1)}I", *BOOTROM_B1))
        rom.seek(0)
        os.set_inheritable(rom.fileno(), True)
        script = str(Path(__file__).parent / "target/main.js")
        ends = ["--rom", str(rom.fileno()), "--usb", terminal(), "--uart", terminal()]
        os.execvp("node", ["node", script, *ends, *sys.argv[1:]])


if __name__ == "__main__":
    main()
