"""A Pico in its emulator, on the image that a user would flash, and what its plant sees of it."""

import contextlib
import json
import struct
import subprocess
import time
from pathlib import Path

import serial
from tool import ROOT, paretino

STEADY_LOW = {"duty": 0, "hertz": 0}
STEADY_HIGH = {"duty": 1, "hertz": 0}


def image():
    built = subprocess.run([ROOT / "firmware/build", "pico"], capture_output=True, check=True)
    return Path(built.stdout.decode().strip())


def address_of(symbol):
    """Of the first function whose name holds this, from the ELF's symbol table."""
    elf = image().read_bytes()
    (offset,), (size, count) = struct.unpack_from("<I", elf, 32), struct.unpack_from("<2H", elf, 46)
    sections = [struct.unpack_from("<10I", elf, offset + size * at) for at in range(count)]
    table = next(section for section in sections if section[1] == 2)
    for name, value, *_ in struct.iter_unpack("<3I2BH", elf[table[4] : table[4] + table[5]]):
        start = sections[table[6]][4] + name
        if symbol.encode() in elf[start : elf.index(0, start)]:
            return value & ~1
    raise KeyError(symbol)


def until(condition, seconds=300):
    end = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < end, "it never came to that"
        time.sleep(0.02)
    return outcome


class Pico:
    def __init__(self, process):
        self.process, self.events = process, []
        self.usb, self.uart = (process.stdout.readline().strip() for _ in range(2))

    def do(self, command="look"):
        print(command, file=self.process.stdin, flush=True)
        seen = json.loads(self.process.stdout.readline())
        self.events += seen["events"]
        return seen

    def wait(self, milliseconds):
        """By the board's own clock."""
        end = self.do()["ms"] + milliseconds
        until(lambda: self.do()["ms"] >= end)
        return self.do()

    def resets(self):
        self.do()
        return [event for event in self.events if "reset" in event]

    def reset_by(self, command):
        """The outputs just before the reset that this leads to, and the first change after it."""
        before = len(self.resets())
        self.do(command)
        last = until(lambda: self.resets()[before:])[0]
        until(lambda: self.do()["usb"]["isOpen"])
        self.wait(100)
        return last, next(one for one in self.events[self.events.index(last) + 1 :] if one["pins"])

    def send(self, line):
        with serial.Serial(self.usb) as port:
            port.write(f"\x18{line}\n".encode())

    def query(self, line):
        with serial.Serial(self.usb, timeout=300) as port:
            port.reset_input_buffer()
            port.write(f"\x18{line}\n".encode())
            # A tool that has left may have a checksummed reply still on its way.
            replies = iter(port.readline, b"")
            return next(one for one in replies if not one.startswith(b"$")).decode().strip()

    def tool(self, *arguments, status=0):
        return paretino(*arguments, "--port", self.usb, status=status)


@contextlib.contextmanager
def emulated(*options):
    command = [ROOT / "firmware/emulate", "pico", "--commands", *options]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as one:
        try:
            yield Pico(one)
        finally:
            one.kill()
