"""Our sampler beside GPSampler, both under Optuna, on problems that were kept out of tuning."""

import argparse
import time
from statistics import mean

import numpy as np
import optuna
from held_out import BUDGET, Run
from held_out_problems import Task, tasks
from paretino.optuna import Sampler
from tool import print_table

SAMPLERS = {"ours": Sampler, "GPSampler": optuna.samplers.GPSampler}


def optimise(task: Task, name: str, seed: int) -> tuple[float, float]:
    """The seconds of all but the measuring, and the share of the best known hypervolume."""
    run, measuring = Run(task, seed), 0.0

    def objective(trial: optuna.Trial) -> list[float]:
        nonlocal measuring
        point = [trial.suggest_float(f"x{at}", 0, 1) for at in range(task.setpoints)]
        start = time.perf_counter()
        values: list[float] = np.nan_to_num(run.probe(np.array(point)), posinf=1e12).tolist()
        measuring += time.perf_counter() - start
        for at, value in enumerate(values[task.objectives :]):
            trial.set_constraint(str(at), value)
        return values[: task.objectives]

    start = time.perf_counter()
    sampler = SAMPLERS[name](seed=seed, n_startup_trials=10)
    study = optuna.create_study(directions=["minimize"] * task.objectives, sampler=sampler)
    study.optimize(objective, BUDGET)
    return time.perf_counter() - start - measuring, task.score(run.truth)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=int)
    seeds = range(1, parser.parse_args().seeds + 1)
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    # The first of each family. Beyond four objectives GPSampler runs out of memory.
    chosen = {task.family: task for task in reversed(list(tasks())) if task.objectives <= 4}
    rows = []
    for number, task in enumerate(reversed(chosen.values())):
        # So that neither is timed while it is imported.
        for name in SAMPLERS if number == 0 else ():
            optimise(task, name, 0)
        results = [[optimise(task, name, seed) for seed in seeds] for name in SAMPLERS]
        seconds, shares = ([mean(one[at] for one in all) for all in results] for at in (0, 1))
        times = [f"{seconds[0]:.3f}", f"{seconds[1]:.1f}", f"{seconds[1] / seconds[0]:.0f}"]
        rows.append([f"{task.name} ({task.family})", *times, *(f"{one:.3f}" for one in shares)])
        print(rows[-1], flush=True)
    print_table(["problem", "ours, s", "GPSampler, s", "ratio", "our front", "its front"], rows)


if __name__ == "__main__":
    main()
