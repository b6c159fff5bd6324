"""Other people's instrument servers: lewis's Julabo circulator, and a drive made of pymodbus."""

import asyncio
import contextlib
import os
import select
import socket
import struct
import subprocess
import sys
import threading
import time
import tty

from pymodbus.constants import ExcCodes
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

COMMAND, WANTED, FREQUENCY, CURRENT, TRIM = 0x2000, 0x2001, 0x2103, 0x2104, 0x2010


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def connect(port):
    for _ in range(1200):
        with contextlib.suppress(ConnectionRefusedError):
            return socket.create_connection(("127.0.0.1", port))
        time.sleep(0.05)
    raise TimeoutError(f"nothing listens on {port}")


@contextlib.contextmanager
def julabo():
    """Gives its port. It heats a thousand times faster than the real one."""
    port = free_port()
    protocol = f"julabo-version-1: {{bind_address: 127.0.0.1, port: {port}}}"
    options = ["-p", protocol, "--speed", "1000", "--cycle-delay", "0.005", "-o", "error"]
    with subprocess.Popen([sys.executable, "-m", "lewis", "julabo", *options]) as server:
        try:
            connect(port).close()
            yield port
        finally:
            server.terminate()


def ask_julabo(port, query):
    with connect(port) as link:
        link.sendall(query.encode() + b"\r")
        return link.makefile().readline().strip()


class Pump:
    """A drive at address 1 and a flow meter at address 2, with the registers of drive.toml."""

    def __init__(self, most_hertz=50):
        self.most_hertz = most_hertz
        self.written = {COMMAND: [1], WANTED: [0], TRIM: [0, 0]}

    def hertz(self):
        return self.written[WANTED][0] / 100 if self.written[COMMAND] == [0x12] else 0

    def trim(self):
        return struct.unpack(">i", struct.pack(">2H", *self.written[TRIM]))[0]

    @staticmethod
    def current(hertz):
        return round(hertz * hertz / 50) * 0.1

    @staticmethod
    def flow(hertz, trim=0):
        return struct.unpack("f", struct.pack("f", hertz**0.5 - trim / 1e5))[0]

    async def drive(self, _function, start, address, _count, registers, values):
        if values and address == WANTED and values[0] > 100 * self.most_hertz:
            return ExcCodes.ILLEGAL_VALUE
        if values:
            self.written[address] = list(values)
        registers[FREQUENCY - start] = round(100 * self.hertz())
        registers[CURRENT - start] = round(10 * self.current(self.hertz()))
        return None

    async def meter(self, _function, _start, _address, _count, registers, _values):
        flow = struct.pack(">f", self.flow(self.hertz(), self.trim()))
        registers[1], registers[0] = struct.unpack(">2H", flow)

    def devices(self):
        def block(start, count):
            return [SimData(start, count=count, datatype=DataType.REGISTERS)]

        drive = SimDevice(1, simdata=block(COMMAND, 0x110), action=self.drive)
        return [drive, SimDevice(2, simdata=block(0, 2), action=self.meter)]

    def serve(self, make_server):
        started = threading.Event()

        async def run():
            await make_server().serve_forever(background=True)
            started.set()
            await asyncio.Future()

        threading.Thread(target=asyncio.run, args=[run()], daemon=True).start()
        assert started.wait(60)

    def on_tcp(self):
        port = free_port()
        self.serve(lambda: ModbusTcpServer(self.devices(), address=("127.0.0.1", port)))
        return f"tcp://127.0.0.1:{port}"

    def on_serial(self, path):
        self.serve(lambda: ModbusSerialServer(self.devices(), port=path, baudrate=9600))

    def on_terminal(self):
        near, far = null_modem()
        self.on_serial(far)
        return near


def null_modem():
    """The paths of two pseudo-terminals, each of which gives out what the other is sent."""
    (a, near), (b, far) = os.openpty(), os.openpty()
    tty.setraw(near)
    tty.setraw(far)

    def carry():
        while True:
            for end in select.select([a, b], [], [])[0]:
                os.write(a + b - end, os.read(end, 4096))

    threading.Thread(target=carry, daemon=True).start()
    return os.ttyname(near), os.ttyname(far)
