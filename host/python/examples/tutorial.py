"""VLMOP2 and Kita under HVPI, NDS and ParEGO: the fronts in tutorial.html, and a table."""

import math
import time
from pathlib import Path

import paretino


def vlmop2(at: dict[str, float]) -> list[float]:
    """Two wells side by side. The front is the line between their centres."""
    centres = (math.sqrt(0.5), -math.sqrt(0.5))
    return [math.exp(-((at["x1"] - c) ** 2) - (at["x2"] - c) ** 2) - 1 for c in centres]


def kita(at: dict[str, float]) -> list[float]:
    """Its front lies along an edge of the box."""
    return [at["x2"] - at["x1"] ** 2, at["x1"] / 2 + at["x2"] + 1]


KITA = ["x1/6 + x2 <= 6.5", "x1/2 + x2 <= 7.5", "5 x1 + x2 <= 30"]
# The function, its bounds, its reference point and its constraints.
PROBLEMS = [(vlmop2, (-2, 2), (-1, -1), []), (kita, (-7, 4), (-56, -9.5), KITA)]

page = ['<!DOCTYPE html><meta charset="utf-8"><title>Fronts</title>']
print(f"{'problem':8} {'method':7} {'seconds':>8} {'front':>6} {'hypervolume':>12}")
for function, (low, high), reference, constraints in PROBLEMS:
    for method in ("hvpi", "nds", "parego"):
        study = paretino.Study(
            {
                "name": f"{function.__name__}, {method}",
                "method": method,
                "budget": 50,
                "initial": 10,
                "seed": 1,
                "constraints": constraints,
                "setpoint": [
                    {"name": x, "min": low, "max": high, "points": 101} for x in ("x1", "x2")
                ],
                "objective": [
                    {"name": f"f{number}", "goal": "max", "reference": worst}
                    for number, worst in enumerate(reference, 1)
                ],
            }
        )
        start = time.perf_counter()
        study.optimize(function)
        seconds, volume = time.perf_counter() - start, study.status()["hypervolume"]
        print(
            f"{function.__name__:8} {method:7} {seconds:8.3f} {len(study.front()):6} {volume:12.4f}"
        )
        # What a notebook shows for `study`.
        page.append(study._repr_html_())
Path("tutorial.html").write_text("\n".join(page), encoding="utf-8")
