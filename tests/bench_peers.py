"""Whole studies on other people's instrument servers, with every recorded number checked."""

import subprocess
import tempfile
from pathlib import Path

from peers import COMMAND, Pump, ask_julabo, julabo
from tool import ROOT, example, paretino


def one_study_runs_a_circulator_and_a_drive(folder, bath, on_port):
    pump, study = Pump(most_hertz=44), folder / "bench.toml"
    text = (ROOT / "host/tests/fixtures/bench.toml").read_text()
    text = text.replace("JULABO", f"tcp://127.0.0.1:{bath}").replace("MODBUS", on_port(pump))
    study.write_text(text)
    probes = paretino("run", study)["probes"]
    assert {probe["state"] for probe in probes} == {"measured", "failed"}
    for probe in probes:
        temperature, hertz = round(probe["asked"][0], 1), round(probe["asked"][1], 2)
        if hertz > 44:
            assert "Modbus exception 3 (illegal data value)" in probe["reason"]
            continue
        flow = Pump.flow(hertz, round(-10000 * temperature))
        assert probe["setpoints"] == [temperature, hertz]
        assert probe["readings"] == {"flow": flow, "outside": 26}
        assert probe["values"] == [flow * (temperature - 26), Pump.current(hertz), temperature]
    assert ask_julabo(bath, "IN_MODE_05") == "0" and pump.written[COMMAND] == [1]
    assert paretino("verify", study)["verified"]

    temperature, hertz = paretino("apply", study)["setpoints"]
    assert (float(ask_julabo(bath, "IN_PV_00")), pump.hertz()) == (temperature, hertz)
    assert ask_julabo(bath, "IN_MODE_05") == "1"
    paretino("stop", study)
    assert ask_julabo(bath, "IN_MODE_05") == "0" and pump.written[COMMAND] == [1]


def the_examples_run(folder, bath):
    study = folder / "example.toml"
    edits = {'"/dev/ttyUSB0"': f'"tcp://127.0.0.1:{bath}"', "hold = 30": "hold = 0"}
    study.write_text(example("circulator.toml", edits))
    # lewis has the external sensor on IN_PV_01 and the heating on IN_PV_02.
    assert paretino("try", study, "temperature=41.5")["values"] == [5, 26, 41.5]

    edits = {"/dev/ttyUSB0": Pump().on_terminal(), "settle = 5": "settle = 0"}
    study.write_text(example("drive.toml", edits))
    assert paretino("try", study)["values"] == [Pump.flow(30), Pump.current(30)]


def the_stm32_drives_pymodbus_on_its_second_uart(folder, _bath):
    pump, study = Pump(), folder / "drive.toml"
    edits = {"/dev/ttyUSB0": "board", "settle = 5": "onboard = true", "samples = 5": "samples = 1"}
    # The trip is watched from within each suggestion, which takes the most stack.
    limit = '[[limit]]\nname = "load"\nformula = "current * flow"\nmax = 90\ntrip = 99\n'
    study.write_text(example("drive.toml", edits) + limit)
    chardev = f"serial,id=bench,path={pump.on_terminal()}"
    command = [
        ROOT / "firmware/emulate",
        "stm32f405",
        "-chardev",
        chardev,
        "-serial",
        "chardev:bench",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as board:
        try:
            port = ["--port", board.stdout.readline().strip()]
            probes = paretino("run", study, "--budget", 12, *port)["probes"]
            stack = paretino("info", *port)["stack"]
        finally:
            board.kill()
    for probe in probes:
        hertz = round(probe["asked"][0] * 100) / 100
        assert probe["values"][:2] == [Pump.flow(hertz), Pump.current(hertz)]
    assert probes[-1]["origin"] == "guided" and pump.written[COMMAND] == [1]
    assert stack["peak"] + 4096 < stack["size"], stack


def main():
    with julabo() as bath:
        for test, *more in [
            (one_study_runs_a_circulator_and_a_drive, Pump.on_tcp),
            (one_study_runs_a_circulator_and_a_drive, Pump.on_terminal),
            (the_examples_run,),
            (the_stm32_drives_pymodbus_on_its_second_uart,),
        ]:
            with tempfile.TemporaryDirectory() as folder:
                test(Path(folder), bath, *more)
            print("test", test.__name__, *(one.__name__ for one in more), "... ok")


if __name__ == "__main__":
    main()
