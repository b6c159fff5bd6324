"""The Pico's own pins and buses. Duty, frequency and safe levels are asserted at the plant."""

import signal
import subprocess
from math import isclose

from pico import STEADY_HIGH, STEADY_LOW, address_of, emulated, image, until
from tool import ROOT, TOOL, example, paretino

EVERYTHING = (ROOT / "tests/pico.toml").read_text()
SAFE = {"GP2": STEADY_LOW, "GP6": {"duty": 0.075, "hertz": 50}, "GP15": STEADY_HIGH}


def write(folder, text, edits=None):
    for old, new in (edits or {}).items():
        assert old in text, old
        text = text.replace(old, new, 1)
    (folder / "s.toml").write_text(text)
    return folder / "s.toml"


def light(green, red=0):
    """The plant's photoresistor, as docs/boards.md gives it."""
    conductance = (0.05 + green / 100 + 0.45 * red / 100) ** 0.7
    return 3.3 * conductance / (conductance + 0.6)


def shows(level, duty, hertz):
    return level["hertz"] == hertz and abs(level["duty"] - duty) < 2e-4


def assert_safe(pico):
    seen = pico.wait(80)
    assert (seen["pins"], seen["dac"]) == (SAFE, 512), seen["pins"]


def blink(pico):
    """How long the LED stays as it is, in milliseconds; nothing if it is steady."""
    start = pico.wait(10)["ms"]
    changes = [time for time in pico.wait(1200)["led"]["blinks"] if time > start]
    return round(changes[-1] - changes[-2], -1) if len(changes) > 1 else None


def the_rom_runs_no_image_whose_boot2_is_damaged(folder):
    damaged = bytearray(image().with_suffix(".uf2").read_bytes())
    damaged[32 + 200] ^= 1
    (folder / "damaged.uf2").write_bytes(damaged)
    with emulated("--uf2", folder / "damaged.uf2") as pico:
        assert pico.do()["usb"]["product"] == "RP2 Boot"


def the_example_closes_its_loop_with_the_cable_pulled(folder):
    study = write(folder, example("pico.toml"), {"budget = 20": "budget = 12"})
    with emulated("--fast", "--flash", folder / "flash") as pico:
        usb = pico.do()["usb"]
        assert (usb["ids"], usb["serial"]) == ("2e8a:000a", "PARETINOE660583883123456")
        info = pico.tool("info")
        assert info["identity"].startswith("Paretino,pico,E660583883123456,")
        assert info["capacity"][2]["probes"] >= 150 and blink(pico) is None
        assert len(pico.tool("run", study, "--detach")["probes"]) < 6
        pico.do("cable out")
        assert blink(pico) == 520
        until(lambda: blink(pico) is None)
        assert pico.do()["pins"] == {"GP2": STEADY_LOW, "GP3": STEADY_LOW}
        driven = [event["pins"] for event in pico.events if event["pins"]]

    # Unplugged, and later plugged into a PC.
    with emulated("--fast", "--flash", folder / "flash") as pico:
        probes = pico.tool("run", study)["probes"]
        assert [probe["origin"] for probe in probes].count("guided") > 1 and len(probes) == 12
        for probe in probes:
            green, red = probe["setpoints"]
            assert isclose(probe["values"][0], light(green, red), abs_tol=0.001)
            assert isclose(probe["values"][1], 0.033 * (3.6 * green + 4.2 * red))
            wanted = [(duty / 100, 2000 if 0 < duty < 100 else 0) for duty in (green, red)]
            assert any(
                shows(pins["GP2"], *wanted[0]) and shows(pins["GP3"], *wanted[1]) for pins in driven
            )
        assert paretino("verify", study)["suggestions"] == 12

        pico.tool("bootloader")
        until(lambda: pico.do()["usb"].get("product") == "RP2 Boot")


def every_output_and_input_gives_the_plant_s_own_numbers(folder):
    study = write(folder, EVERYTHING)
    with emulated() as pico:
        tried = pico.tool("try", study, "drive=40", "level=2")
        assert isclose(tried["values"][0], light(40), abs_tol=0.001)
        assert not (folder / "s.run").exists() and pico.query("SYST:STOR?").startswith("FLASH,64,")
        assert_safe(pico)
        # A chip that a reset has left in mid-byte.
        pico.do("hold 5")
        for probe in pico.tool("run", study)["probes"]:
            (drive, level), readings = probe["setpoints"], probe["readings"]
            assert isclose(probe["values"][0], light(drive), abs_tol=0.001)
            assert isclose(probe["values"][1], (3 * level) ** 2 / 20, rel_tol=0.004)
            assert isclose(probe["values"][2], probe["values"][0] / 3.3)
            assert isclose(readings["smoothed"], 0.033 * drive, abs_tol=0.001)
            assert isclose(readings["milliamps"], 150 * level, abs_tol=0.2)
        assert_safe(pico)


def a_converter_at_its_end_is_named_for_each_probe(folder):
    study = write(folder, example("pico.toml"), {"budget = 20": "budget = 3"})
    with emulated("--fast") as pico:
        pico.do("daylight 1e9")
        command = [TOOL, "run", study, "--port", pico.usb]
        said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        assert said.count("light read 3.299194336, the very end of its range") == 3, said


def an_applied_setting_outlives_each_kind_of_reset_and_is_safe_meanwhile(folder):
    study = write(folder, EVERYTHING, {"budget = 6": "budget = 1"})
    with emulated() as pico:
        pico.tool("run", study)
        panic = f"jump {address_of('panic_bounds_check')}"
        for command, cause, hard_faults in [
            ("jump 0x30000000", "firmware", 1),
            (panic, "firmware", 0),
            ("hang", "watchdog", 0),
            ("reset", "power", 0),
        ]:
            drive, level = pico.tool("apply", study, 1)["setpoints"]
            last, first = pico.reset_by(command)
            assert (last["reset"], last["hardFaults"]) == (cause, hard_faults)
            if cause == "firmware":
                assert (last["pins"]["GP2"], last["pins"]["GP15"]) == (STEADY_LOW, STEADY_HIGH)
                assert last["dac"] == 512
            assert (first["pins"]["GP2"], first["pins"]["GP15"]) == (STEADY_LOW, STEADY_HIGH)
            assert first["ms"] < 20, "before anything slow"
            seen = pico.wait(300)
            assert shows(seen["pins"]["GP2"], drive / 100, 20000)
            assert shows(seen["pins"]["GP6"], 0.05 + drive / 2000, 50)
            assert (seen["pins"]["GP15"], seen["dac"]) == (STEADY_LOW, round(level / 3.3 * 4096))

        for _ in range(3):
            pico.reset_by("reset")
        assert "reset again and again" in pico.query("RIG:STAT?")
        assert_safe(pico)

        pico.tool("apply", study, 1)
        pico.tool("stop", study)
        assert_safe(pico)
        pico.tool("apply", write(folder, study.read_text(), {"resume = true": ""}), 1)
        pico.reset_by("reset")
        assert_safe(pico)


def begin_long_suggestion(pico, folder):
    edits = {'method = "random"': "initial = 2\nsearch = 'exhaustive'", "budget = 6": "budget = 9"}
    edits |= {"max = 90": "max = 90\npoints = 400", "max = 3": "max = 3\npoints = 400"}
    study = write(folder, EVERYTHING, edits)
    pico.tool("run", study, "--detach")
    # The port answers this itself, with 0, and leaves any other line waiting.
    until(lambda: pico.wait(1500) and pico.query("ASK:READ?") == "0" and len(live(pico)) == 2)
    return study


def a_stop_behind_a_query_that_waits_for_a_suggestion_is_met_at_once(folder):
    with emulated() as pico:
        begin_long_suggestion(pico, folder)
        pico.send("RIG:STAT?")
        assert pico.wait(300)["pins"] != SAFE
        pico.send("RIG:STOP;*OPC?")
        pico.wait(300)
        assert_safe(pico)


def a_trip_or_a_stop_during_a_suggestion_is_met_at_once_and_a_trip_is_never_forgotten(folder):
    with emulated() as pico:
        study = begin_long_suggestion(pico, folder)
        pico.do("daylight 50")
        pico.wait(300)
        assert_safe(pico)
        assert pico.wait(500)["usb"]["longestWaitMs"] < 60
        # The suggestion is cut short, and the trip still counts.
        pico.do("daylight 0.05")
        pico.reset_by("reset")
        assert blink(pico) == 130
        assert_safe(pico)
        assert "glare read 0.96" in pico.tool("run", study, status=1)
        assert len(live(pico)) == 2

        pico.send("RIG:STAR")
        pico.wait(300)
        stop = [TOOL, "stop", study, "--port", pico.usb]
        with subprocess.Popen(stop, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
            pico.wait(1000)
            pico.reset_by("reset")
        assert pico.query("RIG:STAT?;:PROB:COUN?") == 'IDLE,0,"No error";2'


def no_edit_of_a_run_hides_its_board_s_trip(folder):
    study = write(folder, EVERYTHING, {"budget = 6": "budget = 2"})
    with emulated() as pico:

        def trip_unseen():
            pico.tool("apply", study, 1)
            pico.do("daylight 50")
            until(lambda: pico.query("RIG:STAT?").startswith("FAULT"))
            pico.do("daylight 0.05")

        def run_is_refused(*flags):
            before = live(pico)
            assert "glare read 0.9" in pico.tool("run", study, *flags, status=1)
            assert_safe(pico)
            assert live(pico) == before

        pico.tool("run", study)
        # Each of these has the board cleared and restored.
        trip_unseen()
        run_is_refused("--budget", 3)
        trip_unseen()
        paretino("retract", study, 2)
        run_is_refused("--budget", 3)
        assert len(pico.tool("run", study, "--budget", 4)["probes"]) == 4
        trip_unseen()
        assert "glare read 0.9" in remarks(pico, "ask", study, "--budget", 5)
        trip_unseen()
        assert "glare read 0.9" in remarks(pico, "ask", study, "--out", folder / "b", "--overwrite")
        pico.tool("apply", study, 1, "--overwrite")
        assert "no longer applied" in remarks(pico, "ask", study, "--budget", 6)
        trip_unseen()
        assert "glare read 0.9" in remarks(pico, "bootloader")


def neither_ctrl_c_nor_check_clears_a_trip_in_silence(folder):
    study = write(folder, EVERYTHING, {"settle = 0.05": "settle = 600"})
    with emulated() as pico:

        def start(*arguments):
            command = [TOOL, *arguments, "--port", pico.usb]
            return subprocess.Popen(command, stderr=subprocess.PIPE, text=True)

        def trip(unseen_by=None):
            until(lambda: pico.do()["pins"].get("GP2", STEADY_LOW) != STEADY_LOW)
            if unseen_by:
                unseen_by.send_signal(signal.SIGSTOP)
            pico.do("daylight 50")
            until(lambda: pico.do()["pins"] == SAFE)
            pico.do("daylight 0.05")

        with start("run", study) as run:
            trip(unseen_by=run)
            run.send_signal(signal.SIGINT)
            run.send_signal(signal.SIGCONT)
            assert "glare read 0.9" in run.stderr.read()
        pico.tool("run", study, "--detach")
        trip()
        with start("check", "--overwrite") as check:
            first = check.stderr.readline()
            check.kill()
        assert "glare read 0.9" in first


def remarks(pico, *arguments):
    command = [TOOL, *map(str, arguments), "--port", pico.usb]
    return subprocess.run(command, capture_output=True, text=True, check=True).stderr


def live(pico):
    """Each duty cycle that GP2 has had."""
    levels = (event["pins"].get("GP2", STEADY_LOW) for event in pico.events)
    return {level["duty"] for level in levels if level["hertz"]}


def a_pin_that_cannot_serve_is_refused_before_any_moves(folder):
    with emulated() as pico:
        for old, new, cause in [
            ("GP26", "GP22", "GP22 has no ADC"),
            ("GP15", "GP2", "GP2 is used twice"),
            ("GP15", "GP4", "GP4 is used twice: as I²C's SDA, and as an output"),
            ("GP15", "GP25", "GP25 is the Pico's own LED"),
            ("GP15", "PC6", "PC6 is no pin of a Pico"),
            ("GP6", "GP3", "GP3 shares a PWM slice with GP2, so it cannot have 50 Hz"),
            ('"GP6"\nfrequency = 50', '"GP18"', "GP18 shares a PWM channel with GP2"),
            ("= 50\n", "= 2\n", "GP6 takes 8 to 1250000 Hz, not 2"),
            ('"power"', '"power"\naddress = 0x48', "the I²C address 0x48 is used twice"),
        ]:
            study = write(folder, EVERYTHING, {old: new})
            for command in ("try", "run"):
                assert cause in pico.tool(command, study, status=2)
        pico.do()
        assert all(not event["pins"] and event["dac"] == 2048 for event in pico.events)


def a_chip_that_is_absent_or_stuck_fails_the_probe_with_its_address(folder):
    study = write(folder, EVERYTHING, {"resume = true": "max_failures = 2"})
    with emulated() as pico:
        for wire in ("sda", "scl"):
            pico.do(f"short {wire}")
            errors = pico.tool("try", study, status=1)
            assert "the MCP4725 at 0x60 cannot be reached: a wire of the I²C bus stays" in errors
            assert "MAY NOT BE SAFE" in errors and pico.wait(80)["pins"] == SAFE
        pico.do("short none")
        pico.do("remove 0x40")
        assert "the INA219 at 0x40 does not answer" in pico.tool("run", study, status=1)
        reasons = [probe["reason"] for probe in paretino("status", study)["probes"]]
        assert reasons == ["the INA219 at 0x40 does not answer"] * 2
        assert_safe(pico)
        assert not pico.resets()


QUICK = [
    the_rom_runs_no_image_whose_boot2_is_damaged,
    the_example_closes_its_loop_with_the_cable_pulled,
    every_output_and_input_gives_the_plant_s_own_numbers,
    a_pin_that_cannot_serve_is_refused_before_any_moves,
]
SLOW = [
    an_applied_setting_outlives_each_kind_of_reset_and_is_safe_meanwhile,
    a_stop_behind_a_query_that_waits_for_a_suggestion_is_met_at_once,
    a_trip_or_a_stop_during_a_suggestion_is_met_at_once_and_a_trip_is_never_forgotten,
    no_edit_of_a_run_hides_its_board_s_trip,
    neither_ctrl_c_nor_check_clears_a_trip_in_silence,
    a_chip_that_is_absent_or_stuck_fails_the_probe_with_its_address,
    a_converter_at_its_end_is_named_for_each_probe,
]
