"""Other people's instruments on the Pico's second UART, with no PC in the loop."""

import os
import select
import threading

from peers import COMMAND, Pump, ask_julabo, connect, julabo
from pico import emulated, until
from pico_pins import write
from tool import example, paretino

ONBOARD = "[rig]\nonboard = true\nresume = true\n"


def has_ended(pico):
    return not pico.query("RIG:STAT?").startswith("RUNNING")


def survive_resets(pico, study):
    """Leaves the board to it, through a reset, a hang, and power cuts in the midst of records."""
    pico.tool("run", study, "--detach")
    for command in ("reset", "cut 2", "hang", "cut 5"):
        count = int(pico.query("PROB:COUN?"))
        until(lambda: int(pico.query("PROB:COUN?")) > count + 1)  # noqa: B023
        before = len(pico.resets())
        pico.do(command)
        until(lambda: pico.resets()[before:] and pico.do()["usb"]["isOpen"])  # noqa: B023
    until(lambda: has_ended(pico))
    assert [event["reset"] for event in pico.resets()] == ["power", "power", "watchdog", "power"]
    assert pico.query("SYST:STOR?").endswith(",2"), "two records are torn"
    probes = pico.tool("run", study)["probes"]
    assert [probe["state"] for probe in probes] == ["measured"] * 16
    assert paretino("verify", study)["suggestions"] == 16
    return probes


def a_detached_run_drives_pymodbus_over_rs485(folder):
    edits = {"[rig]\n": ONBOARD, "settle = 5": "settle = 0.1", "samples = 5": "samples = 1"}
    text = example("drive.toml", edits).replace('"/dev/ttyUSB0"', '"board"\ndriver = "GP7"')
    text = "budget = 16\ninitial = 13\n" + text[text.index("[[setpoint]]") :]
    with emulated("--fast") as pico:
        pump = Pump()
        pump.on_serial(pico.uart)
        for probe in survive_resets(pico, write(folder, text)):
            hertz = round(probe["asked"][0] * 100) / 100
            assert probe["values"] == [Pump.flow(hertz), Pump.current(hertz)]
        seen = pico.do()
        assert pump.written[COMMAND] == [1] and seen["pins"]["GP7"]["duty"] == 0
        assert seen["uart"] == {"baud": 9600, "bits": 8, "highWhileSending": [7]}


def bridge(path, port):
    terminal, link = os.open(path, os.O_RDWR | os.O_NOCTTY), connect(port)

    def carry():
        while True:
            for end in select.select([terminal, link], [], [])[0]:
                data = link.recv(4096) if end is link else os.read(terminal, 4096)
                if not data:
                    return
                os.write(terminal if end is link else link.fileno(), data)

    def until_either_ends():
        try:
            carry()
        except OSError:
            link.close()

    threading.Thread(target=until_either_ends, daemon=True).start()


CIRCULATOR = f"""
budget = 16
initial = 13
setpoint = [{{ name = "temperature", min = 30, max = 60 }}]
objective = [{{ name = "rise", goal = "max", formula = "bath - outside" }}]
limit = [{{ name = "bath", max = 65, trip = 70 }}]
{ONBOARD}samples = 1
[[instrument]]
port = "board"
baud = 4800
framing = "7E1"
line_end = "\\r"
ack = true
setup = ["OUT_MODE_05 1"]
set = ["OUT_SP_00 {{temperature:.1}}"]
safe = ["OUT_MODE_05 0"]
reached.temperature = {{ query = "IN_PV_00", within = 0, timeout = 60 }}
read = {{ bath = "IN_PV_00", outside = "IN_PV_01" }}
"""


def a_detached_run_drives_lewis_s_circulator(folder):
    with julabo() as bath, emulated("--fast") as pico:
        bridge(pico.uart, bath)
        for probe in survive_resets(pico, write(folder, CIRCULATOR)):
            temperature = round(probe["asked"][0], 1)
            assert (probe["setpoints"], probe["readings"]) == ([temperature], {"outside": 26})
            assert probe["values"] == [temperature - 26, temperature]
        uart = pico.do()["uart"]
        assert (ask_julabo(bath, "IN_MODE_05"), uart["baud"], uart["bits"]) == ("0", 4800, 7)

        tripping = write(folder, CIRCULATOR, {"max = 65, trip = 70": "max = 20, trip = 25"})
        assert "past its trip of 25" in pico.tool("try", tripping, status=1)
        assert ask_julabo(bath, "IN_MODE_05") == "0"


QUICK = []
SLOW = [a_detached_run_drives_pymodbus_over_rs485, a_detached_run_drives_lewis_s_circulator]
