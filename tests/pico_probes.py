"""The Pico's suggestions, against the PC's and PHYSBO's."""

from pico import emulated
from pico_pins import write
from tool import example, paretino


def same_as_on_the_pc(pico, study, *flags):
    def probes(summary):
        return [(probe["asked"], probe["values"]) for probe in summary["probes"]]

    theirs = pico.tool("run", study, *flags, "--overwrite", "--out", study.parent / f"pico{flags}")
    ours = paretino("run", study, *flags, "--out", study.parent / f"pc{flags}")
    assert probes(theirs) == probes(ours) and theirs["probes"][-1]["origin"] == "guided"
    return theirs["probes"]


def it_chooses_the_pc_s_probes_and_keeps_usb_alive(folder):
    study = write(folder, example("vlmop2.toml"))
    with emulated("--fast") as pico:
        for method in ("auto", "nds", "parego"):
            same_as_on_the_pc(pico, study, "--method", method, "--budget", 14)
        # Each study has erased the last, at 45 ms a sector.
        assert pico.do()["usb"]["longestWaitMs"] < 150 and not pico.resets()


def it_takes_every_kind_of_experiment(folder):
    study = write(folder, example("../tests/fixtures/experiments.toml"))
    with emulated("--fast") as pico:
        same_as_on_the_pc(pico, study, "--budget", 10)
        assert not pico.resets()


def rp2040js_alone_comes_to_the_same(folder):
    study = write(folder, "initial = 2\n" + example("vlmop2.toml").replace("initial", "# initial"))
    with emulated("--interpret") as pico:
        same_as_on_the_pc(pico, study, "--method", "nds", "--budget", 3)


def it_holds_150_probes_of_8_setpoints_and_8_objectives(folder):
    setpoints = "".join(f'[[setpoint]]\nname = "x{at}"\nmin = 0\nmax = 1\n' for at in range(8))
    objectives = "".join(
        f'[[objective]]\nname = "y{at}"\ngoal = "min"\nformula = "(x{at} - 0.3)^2 - x{7 - at}"\n'
        for at in range(8)
    )
    study = write(
        folder, f'budget = 150\ninitial = 149\n{setpoints}{objectives}[rig]\ncommand = ["true"]'
    )
    with emulated("--fast") as pico:
        # Eight models of so many probes would keep the emulator busy for about five minutes.
        assert len(same_as_on_the_pc(pico, study, "--method", "parego")) == 150
        study.write_text(study.read_text().replace("initial = 149", "initial = 10"))
        same_as_on_the_pc(pico, study, "--budget", 12)
        stack = pico.tool("info")["stack"]
        assert stack["peak"] + 4096 < stack["size"] and not pico.resets()


def it_agrees_with_physbo(_, runs=("vlmop2-nds", "kita-parego-3.2.1")):
    """Each run scores 10,201 points 40 times over, so CI has time for two of the eight."""
    with emulated("--fast") as pico:
        for run in runs:
            assert pico.tool("check", "--only", run) == paretino("check", "--only", run)


QUICK = []
SLOW = [
    it_chooses_the_pc_s_probes_and_keeps_usb_alive,
    it_takes_every_kind_of_experiment,
    rp2040js_alone_comes_to_the_same,
    it_holds_150_probes_of_8_setpoints_and_8_objectives,
    it_agrees_with_physbo,
]
