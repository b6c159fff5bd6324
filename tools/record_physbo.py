"""Record PHYSBO's tutorial runs, step by step, for `paretino check`.

Run it once under each PHYSBO release; it writes the runs that belong to that release:

    pip install physbo==3.2.0 && python tools/record_physbo.py host/recordings
    pip install physbo==3.2.1 && python tools/record_physbo.py host/recordings

Each file is JSON Lines: a header, then one line a guided step.
"""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import physbo
from physbo_tutorial import GUIDED, Array, Tutorial

SEED = 12345
LEADERS = 5
TIE = 1e-3

# The hypervolumes that PHYSBO's tutorial prints (3.2.0), and those of the corrected ParEGO.
PUBLISHED = {
    "3.2.0": [
        ("vlmop2", "hvpi", 0.328550),
        ("vlmop2", "nds", 0.309234),
        ("vlmop2", "parego", 0.180046),
        ("kita", "hvpi", 932.139351),
        ("kita", "nds", 970.781427),
        ("kita", "parego", 975.909589),
    ],
    "3.2.1": [("vlmop2", "parego", 0.307382), ("kita", "parego", 977.430256)],
}


def short(values: Any) -> list[float]:
    """Nine digits: more than f32 holds, and half the file size."""
    return [float(f"{value:.9g}") for value in np.ravel(values)]


class WeightSpy:
    """Passes calls on to ParEGO and notes the weights that it drew."""

    def __init__(self, unify: Any) -> None:
        self.unify = unify
        self.weights: list[float] = []

    def __call__(self, values: Array) -> Any:
        before = np.random.get_state()
        draw = np.random.rand(2)
        self.weights = (draw / draw.sum()).tolist()
        np.random.set_state(before)
        return self.unify(values)


def describe_model(predictor: Any) -> dict[str, float]:
    log_noise, mean, log_length, log_signal = predictor.model.params
    return {
        "mean": float(mean),
        "signal": float(np.exp(log_signal)),
        "noise": float(np.exp(log_noise)),
        "length": float(np.exp(log_length)),
    }


def describe_step(run: Tutorial, scores: Array) -> dict[str, Any]:
    policy = run.policy
    order = np.argsort(-scores, kind="stable")[:LEADERS]
    best = scores[order[0]]
    leaders = policy.actions[order]
    means = policy.get_post_fmean(run.grid[leaders]).reshape(LEADERS, -1)
    deviations = np.sqrt(policy.get_post_fcov(run.grid[leaders])).reshape(LEADERS, -1)
    step: dict[str, Any] = {
        "action": int(leaders[0]),
        "values": run.values[leaders[0]].tolist(),
        "leaders": [
            {"action": int(a), "score": short(s)[0], "mean": short(m), "deviation": short(d)}
            for a, s, m, d in zip(leaders, scores[order], means, deviations, strict=True)
        ],
    }
    # Where the best score is zero every candidate ties, so none is listed.
    step["ties"] = policy.actions[scores >= best * (1 - TIE)].tolist() if best > 0 else []
    if run.method == "hvpi":
        step["models"] = [describe_model(p) for p in policy.predictor_list]
        step["reference"] = np.ravel(policy.history.pareto.reference_min).tolist()
    else:
        step["models"] = [describe_model(policy.predictor)]
        step["unified"] = short(policy.training_unified.t)
    if isinstance(run.unify, WeightSpy):
        step["weights"] = run.unify.weights
    return step


def record(problem: str, method: str, published: float) -> list[dict[str, Any]]:
    run = Tutorial(problem, method, SEED)
    if method == "parego":
        run.unify = WeightSpy(run.unify)
    steps: list[dict[str, Any]] = []
    get_score = run.policy.get_score

    def spy(*args: Any, **kwargs: Any) -> Any:
        scores = get_score(*args, **kwargs)
        steps.append(describe_step(run, np.ravel(scores)))
        return scores

    run.policy.get_score = spy
    actions = run.guide()
    if abs(run.hypervolume() - published) > 1e-6 or len(steps) != GUIDED:
        sys.exit(f"{problem} {method}: hypervolume {run.hypervolume()}, expected {published}")
    header = {
        "format": 1,
        "physbo": physbo.__version__,
        "problem": problem,
        "method": method,
        "seed": SEED,
        "hypervolume": published,
        "initial": [{"action": a, "values": run.values[a].tolist()} for a in actions[:-GUIDED]],
    }
    return [header, *steps]


def main() -> None:
    folder = Path(sys.argv[1])
    for problem, method, published in PUBLISHED[physbo.__version__]:
        lines = [json.dumps(x, separators=(",", ":")) for x in record(problem, method, published)]
        path = folder / f"{problem}-{method}-{physbo.__version__}.jsonl"
        path.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
