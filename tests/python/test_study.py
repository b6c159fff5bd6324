"""The Python module, beside the command."""

import doctest
import json
import math
import os
import re
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import openpyxl
import pandas as pd
import paretino
import pytest
from tool import ROOT, TOOL, example
from tool import paretino as command

REACTOR = {
    "budget": 14,
    "initial": 4,
    "setpoint": [
        {"name": "t", "unit": "°C", "min": 30, "max": 120, "step": 0.5},
        {"name": "溶媒", "values": ["water", '=wet, "ether"']},
    ],
    "objective": [{"name": "yield", "goal": "max"}, {"name": "cost", "goal": "min"}],
}


def measure(at):
    return {"cost": at["t"] / 10 + len(at["溶媒"]), "yield": 100 - (at["t"] - 90) ** 2 / 50}


def rows(probes):
    return [(list(one.setpoints.values()), list(one.values.values())) for one in probes]


def test_it_picks_the_probes_and_the_front_of_the_command(tmp_path):
    status = command("run", ROOT / "host/examples/kita.toml", "--out", tmp_path / "own")
    study = paretino.Study(ROOT / "host/examples/kita.toml")
    ended = study.optimize(
        lambda at: np.array([at["x2"] - at["x1"] * at["x1"], at["x1"] / 2 + at["x2"] + 1])
    )
    assert rows(study.probes()) == [(one["setpoints"], one["values"]) for one in status["probes"]]
    assert ([one.id for one in study.front()], ended) == (status["front"], status["ended"])
    expected = command("predict", tmp_path / "own", "x1=1", "x2=2")["predictions"][1]
    assert study.predict({"x1": 1, "x2": 2})["f2"].mean == expected["mean"]
    assert "<svg" in study._repr_html_() and not (ROOT / "host/examples/kita.run").exists()
    with pytest.raises(paretino.Ended, match="nothing to ask: budget spent"):
        study.ask()


def test_it_takes_turns_with_the_command(tmp_path):
    folder = tmp_path / "a run"
    study = paretino.Study(REACTOR, out=folder)
    for _ in range(5):
        probe = study.ask()
        command(
            "tell", folder, probe.id, *(f"{k}={v}" for k, v in measure(probe.setpoints).items())
        )
        (asked,) = command("ask", folder)["probes"]
        study.tell(
            asked["id"], measure(dict(zip(probe.setpoints, asked["setpoints"], strict=True)))
        )
    paretino.Study(folder).optimize(measure)
    alone = paretino.Study(REACTOR)
    alone.optimize(measure)
    assert rows(study.probes()) == rows(alone.probes())
    command("verify", folder)


def test_an_edit_holds_from_the_next_call(tmp_path):
    path = tmp_path / "s.toml"
    path.write_text(example("kita.toml"))
    study, sent = paretino.Study(path, out=tmp_path / "s.run", budget=8), []
    study.ask_many(4)
    path.write_text(example("kita.toml", {"max = 4": "max = -6.5"}))
    study.optimize(lambda at: sent.append(at) or [1, 2])
    assert sent and all(max(at.values()) <= -6.5 for at in sent)


def test_an_edit_with_a_mistake_is_never_passed_over(tmp_path):
    path = tmp_path / "s.toml"
    path.write_text(example("kita.toml"))
    study = paretino.Study(path)
    path.write_text(example("kita.toml", {"max = 4": "max = -80"}))
    for _ in range(2):
        with pytest.raises(paretino.InputError, match="s.toml: line"):
            study.ask()


def test_a_dict_is_not_written_over_a_file_of_the_user_s(tmp_path):
    (tmp_path / "study.toml").write_text("mine")
    with pytest.raises(paretino.InputError, match="study.toml would be written over"):
        paretino.Study(REACTOR, out=tmp_path)
    for budget in (5, 6):
        paretino.Study(REACTOR | {"budget": budget}, out=tmp_path / "a").ask()
    assert command("status", tmp_path / "a")["budget"] == 6


def test_ctrl_c_just_after_a_measurement_keeps_it():
    class Late:
        hits = iter([True])

        def __float__(self):
            if next(self.hits, False):
                raise KeyboardInterrupt
            return 7.0

    study = paretino.Study(REACTOR)
    with pytest.raises(KeyboardInterrupt):
        study.optimize(lambda at: [Late(), 1])
    assert study.probes()[0].values == {"yield": 7, "cost": 1}


def test_each_kind_of_result_and_of_error(tmp_path):
    study = paretino.Study(REACTOR, out=tmp_path)
    study.ask_many(4, same="溶媒")
    study.tell(1, [np.float32(0.5), None], at={"t": 31.25})
    study.tell(2, pd.Series({"cost": math.nan, "yield": 1}))
    study.fail(3, "blocked")
    study.retract(4)
    assert study.add({"t": 50, "溶媒": "water"}, (1, 2)) == 5
    study.tell(5, (1, 3), correct=True)
    probes = study.probes()
    assert [one.state for one in probes] == [
        "measured",
        "failed",
        "failed",
        "retracted",
        "measured",
    ]
    assert (probes[0].setpoints["t"], probes[0].values) == (31.25, {"yield": 0.5, "cost": None})
    assert (probes[2].reason, probes[4].values["cost"]) == ("blocked", 3)
    for values, words in [([1], ["1"]), ({"yeild": 1}, ["yeild=1"]), ([1, 4], ["1", "4"])]:
        with pytest.raises(paretino.InputError) as caught:
            study.tell(5, values)
        assert command("tell", tmp_path, 5, *words, status=2) == f"error: {caught.value}\n"
    for values in (None, "12", {1, 2}, [1, "high"], [1, np.complex128(1j)]):
        with pytest.raises(paretino.InputError):
            study.tell(study.ask().id, values)
    with pytest.raises(ValueError, match="unknown key `budgte`.*did you mean `budget`"):
        paretino.Study({"budgte": 1})


def test_a_probe_outside_the_bounds_is_not_allowed():
    study = paretino.Study(REACTOR)
    for t in (50, 500):
        study.add({"t": t, "溶媒": "water"}, (t, t))
    assert {one.setpoints["t"]: one.allowed for one in study.front()} == {50: True, 500: False}
    assert study.ask().allowed


@pytest.mark.parametrize("trouble", [KeyboardInterrupt, ZeroDivisionError])
def test_an_exception_loses_nothing(trouble):
    study, alone, calls = paretino.Study(REACTOR), paretino.Study(REACTOR), []

    def flaky(at):
        calls.append(at)
        if len(calls) == 7:
            raise trouble
        return measure(at)

    with pytest.raises(trouble):
        study.optimize(flaky)
    assert [one.state for one in study.probes()] == ["measured"] * 6 + ["pending"]
    with pytest.raises(paretino.InputError, match="probe 7: .*stays pending, and gave 12.5"):
        study.optimize(lambda at: [12.5])
    with pytest.raises(paretino.Error, match="from within"):
        study.optimize(lambda at: study.front())
    study.optimize(flaky)
    alone.optimize(measure)
    assert study.probes() == alone.probes() and calls[6] == calls[7]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGTSTP, signal.SIGQUIT])
def test_a_signal_lets_the_rig_make_itself_safe(tmp_path, number):
    script = "trap 'touch safe; exit' TERM; touch busy; sleep 100 & wait"
    study = REACTOR | {"rig": {"command": ["sh", "-c", script]}}
    # Under a job in the background, the child would inherit these two as ignored.
    code = "import paretino, signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    code += f"signal.signal(signal.SIGQUIT, signal.SIG_DFL); paretino.Study({study!r}).run()"
    with subprocess.Popen(
        [sys.executable, "-c", code], cwd=tmp_path, start_new_session=True
    ) as own:
        while not (tmp_path / "busy").exists():
            assert own.poll() is None
            time.sleep(0.01)
        own.send_signal(number)
    assert own.returncode != 0 and (tmp_path / "safe").exists()


def test_a_run_goes_on_past_the_signal_for_printing_in_the_background():
    rig = {"command": ["sh", "-c", "kill -s TTOU $PPID; echo 1 2"]}
    code = f"import paretino; print(paretino.Study({REACTOR | {'budget': 3, 'rig': rig}!r}).run())"
    # With a session of its own, it could not be suspended at all.
    ran = subprocess.run(
        [sys.executable, "-c", code], preexec_fn=os.setpgrp, capture_output=True, timeout=180
    )
    assert ran.stdout == b"budget spent\n", ran.stderr


def test_other_threads_run_while_a_device_thinks():
    """The board is frozen, and only another thread of this process can wake it."""
    with subprocess.Popen([TOOL, "sim", "--listen", "0"], stdout=subprocess.PIPE, text=True) as sim:
        try:
            with paretino.Study(REACTOR, port=sim.stdout.readline().strip()) as study:
                study.ask()
                sim.send_signal(signal.SIGSTOP)
                threading.Timer(0.3, os.kill, [sim.pid, signal.SIGCONT]).start()
                assert study.ask() == paretino.Study(REACTOR).ask_many(2)[1]
        finally:
            sim.kill()


def test_arrays_and_frames_as_candidates_and_data(tmp_path):
    bare = {"budget": 9, "setpoint": [{"name": "a"}, {"name": "b"}]}
    bare["objective"] = {"name": "y", "goal": "max"}
    array = np.array([[1, 0.1, 5], [2, 1.234, np.nan], [3, 0.5, 7]], np.float32)
    frame = pd.DataFrame(array, columns=["a", "b", "y"])
    shuffled = frame[["y", "b", "a"]].astype({"a": int})
    columns = {"a": [1, 2, 3], "b": [0.1, 1.234, 0.5], "y": [5, None, 7]}
    listed = pd.DataFrame(columns).to_dict("records")
    tables = [(array[:, :2], array), (shuffled, shuffled), (columns, columns), (listed, listed)]
    for index, (candidates, data) in enumerate(tables):
        folder = tmp_path / str(index)
        study = paretino.Study(bare, folder, candidates=candidates, data=data)
        assert rows(study.probes()) == [([1, 0.1], [5]), ([3, 0.5], [7])]
        assert command("ask", folder)["probes"][0]["setpoints"] == [2, 1.234]
    with pytest.raises(paretino.InputError, match="row 1 has 2 values, but needs these: a, b, y"):
        study.import_data(array[:, :2])


def test_a_table_that_is_refused_leaves_nothing_in_memory():
    study = paretino.Study(REACTOR | {"setpoint": [{"name": "t", "min": 1, "max": 9, "log": True}]})
    with pytest.raises(paretino.InputError, match="row 3"):
        study.import_data([[1, 1, 1], [0, 1, 1]])
    assert study.probes() == []


def test_openpyxl_reads_an_export_with_no_formula_in_it(tmp_path):
    study = paretino.Study(REACTOR, out=tmp_path)
    study.optimize(measure)
    command("export", tmp_path, "--out", tmp_path / "a.xlsx")
    header, *cells = openpyxl.load_workbook(tmp_path / "a.xlsx").active.iter_rows(max_col=5)
    assert [cell.value for cell in header] == ["id", "t", "溶媒", "yield", "cost"]
    assert [[cell.value for cell in row[1:]] for row in cells] == [
        a + b for a, b in rows(study.probes())
    ]
    assert {row[2].data_type for row in cells} == {"s"}


def test_the_docstring_and_the_examples_of_the_manual_run(tmp_path):
    assert doctest.testmod(paretino) == (0, 3)
    (tmp_path / "host").symlink_to(ROOT / "host")
    for page in ("README.md", "docs/python.md"):
        blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
        assert blocks
        subprocess.run([sys.executable, "-c", "\n".join(blocks)], cwd=tmp_path, check=True)


def test_the_tutorial_finds_most_of_each_front(tmp_path):
    words = [sys.executable, ROOT / "host/python/examples/tutorial.py"]
    table = subprocess.check_output(words, cwd=tmp_path, text=True).splitlines()[1:]
    # The whole of VLMOP2's front has a hypervolume of 0.342, and Kita's about 990.
    whole = {"vlmop2": 0.342, "kita": 990}
    assert len(table) == 6 and all(
        float(row.split()[-1]) > 0.7 * whole[row.split()[0]] for row in table
    )
    assert (tmp_path / "tutorial.html").read_text().count("<svg") == 6


def test_the_module_is_the_command_too():
    words = [sys.executable, "-m", "paretino", "info", "--json"]
    assert json.loads(subprocess.check_output(words))["identity"].endswith(paretino.__version__)
    assert subprocess.run([*words, "--port", "absent"], capture_output=True).returncode == 1
