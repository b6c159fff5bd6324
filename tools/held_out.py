"""Fronts, calibration and the outlook, on problems that were kept out of tuning."""

import argparse
import contextlib
import subprocess
import tty
from collections import defaultdict
from collections.abc import Callable, Iterator
from statistics import mean, median

import numpy as np
from held_out_problems import Array, Task, tasks
from tool import ROOT, print_table

SEEDS, BUDGET = range(1, 11), 50
# The outlook's own bands: little, some and much.
BANDS = [(0.0, 0.02), (0.02, 0.05), (0.05, 1.0)]

Query = Callable[[str], list[str]]


class Run:
    """One optimiser's probes on a task."""

    def __init__(self, task: Task, seed: int) -> None:
        self.task, self.random = task, np.random.default_rng(seed)
        self.truth: list[Array] = []
        # Whether each new reading lay within two deviations; each outlook, by the probes before it.
        self.covered: list[bool] = []
        self.outlooks: dict[int, float] = {}

    def read(self, point: Array) -> tuple[Array, Array]:
        true = self.task.measure(point[None])[0]
        noisy = true.copy()
        scatter = self.task.noise * self.task.extent
        noisy[: self.task.objectives] += self.random.normal(0, scatter)
        return true, noisy

    def probe(self, point: Array) -> Array:
        true, noisy = self.read(point)
        self.truth.append(true)
        return noisy

    def gain_after(self, count: int) -> float:
        before, after = (self.task.score(self.truth[:end]) for end in (count, count + 10))
        return 1 - before / after if after > 0 else 0.0


@contextlib.contextmanager
def device() -> Iterator[Query]:
    command = [str(ROOT / "target/release/paretino"), "sim"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as sim:
        try:
            with open(next(iter(sim.stdout or [])).strip(), "r+b", buffering=0) as port:
                tty.setraw(port.fileno())

                def query(line: str) -> list[str]:
                    """Empty if the device refuses."""
                    port.write(f"{line}\n*OPC?;*OPC?\n".encode())
                    reply = b""
                    while not reply.endswith(b"1;1\n"):
                        reply += port.read(4096)
                    return reply[:-4].decode().replace(",", " ").split()

                yield query
        finally:
            sim.terminate()


def fields(numbers: Array) -> str:
    return ",".join(repr(float(number)) for number in numbers)


def ours(query: Query, task: Task, seed: int, method: str, told: bool = False) -> Run:
    run, is_watched = Run(task, seed), method == "auto" and not told
    query(f"STUD:CLE;NEW {BUDGET},{seed};OPT method,{method}")
    for at in range(task.setpoints):
        query(f"STUD:SETP x{at},0,1")
    for at, reference in enumerate(task.best + 1.1 * task.extent):
        query(f"STUD:OBJ y{at},MIN,{reference if told else 'AUTO'}")
    for at in range(task.limits):
        query(f"STUD:LIM c{at},-INF,0")
    for count in range(BUDGET):
        is_due = is_watched and count >= 15 and count % 5 == 0
        if is_due and count + 10 <= BUDGET and (outlook := query("MOD:OUTL?")):
            run.outlooks[count] = float(outlook[0])
        point = np.array(query("ASK?")[1:], float)
        for place in (point, run.random.random(task.setpoints)) if is_due else ():
            means, deviations = np.array(query(f"PRED? {fields(place)}"), float).reshape(-1, 2).T
            run.covered += list(abs(run.read(place)[1] - means) <= 2 * deviations)
        query(f"TELL {count + 1},{fields(run.probe(point))}")
    return run


def optuna_score(task: Task, seed: int) -> float:
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    limits: dict[int, list[float]] = {}
    inside = (lambda trial: limits[trial.number]) if task.limits else None
    sampler = optuna.samplers.GPSampler(seed=seed, n_startup_trials=10, constraints_func=inside)
    study = optuna.create_study(directions=["minimize"] * task.objectives, sampler=sampler)
    run = Run(task, seed)
    for _ in range(BUDGET):
        trial = study.ask()
        point = [trial.suggest_float(f"x{at}", 0, 1) for at in range(task.setpoints)]
        values = np.nan_to_num(run.probe(np.array(point)), posinf=1e12).tolist()
        limits[trial.number] = values[task.objectives :]
        study.tell(trial, values[: task.objectives])
    return task.score(run.truth)


def print_outlooks(runs: list[Run]) -> None:
    pairs = [(said, run.gain_after(at)) for run in runs for at, said in run.outlooks.items()]
    rows = []
    for low, high in BANDS:
        said, real = zip(*(pair for pair in pairs if low <= pair[0] < high), strict=True)
        shares = [mean(said), mean(real), median(real), mean(gain > 0.05 for gain in real)]
        rows.append([f"{low:.0%} to {high:.0%}", str(len(said)), *(f"{x:.1%}" for x in shares)])
    print_table(["outlook", "cases", "said", "gained", "median", "gained over 5 %"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--optuna", type=int, default=0, help="seeds of its GPSampler")
    peer_seeds = SEEDS[: parser.parse_args().optuna]
    table: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    watched, wins = [], []
    with device() as query:
        for task in tasks():
            runs = {
                "auto": [ours(query, task, seed, "auto") for seed in SEEDS],
                "told the reference": [ours(query, task, seed, "auto", True) for seed in SEEDS],
                "parego": [ours(query, task, seed, "parego") for seed in SEEDS],
                "random": [ours(query, task, seed, "random") for seed in SEEDS],
            }
            row = {name: mean(task.score(run.truth) for run in runs[name]) for name in runs}
            row["covered"] = mean(float(one) for run in runs["auto"] for one in run.covered)
            # Beyond four objectives it runs out of memory.
            if peer_seeds and task.objectives <= 4:
                row["Optuna"] = mean(optuna_score(task, seed) for seed in peer_seeds)
                wins.append(row["auto"] > row["Optuna"])
            print(task.name, {name: round(value, 3) for name, value in row.items()}, flush=True)
            for name, value in row.items():
                table[task.family][name].append(value)
            watched += runs["auto"]
    names = ["auto", "told the reference", "Optuna", "parego", "random", "covered"]
    rows = [
        [family, *(f"{mean(row[name]):.3f}" if row[name] else "" for name in names)]
        for family, row in table.items()
    ]
    print_table(["family", *names], rows)
    print(f"\nauto is ahead of Optuna on {sum(wins)} of {len(wins)}")
    print_outlooks(watched)


if __name__ == "__main__":
    main()
