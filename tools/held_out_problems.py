"""Problems that had no say in any default. Every objective is minimised, and a limit holds up to 0.

They are other people's: COCO's bbob functions (Hansen and others), and pymoo's (Blank and Deb).
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count, islice

import cocoex
import moocore
import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem

Array = NDArray[np.float64]

# For each family: objectives, limits, setpoints, and the noise as a share of the front's extent.
FAMILIES = {
    "two": (2, 0, 3, 0.0),
    "three": (3, 0, 5, 0.0),
    "four": (4, 0, 5, 0.0),
    "six": (6, 0, 5, 0.0),
    "noisy": (2, 0, 3, 0.05),
    "limits": (2, 3, 5, 0.0),
}
EACH = 3
# With fewer, the objectives do not really conflict, and the problem is drawn again.
FEWEST_ON_FRONT = 10
# Those of bbob's functions that have one valley, or ripples on one.
FUNCTIONS = [1, 2, 3, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 17]
PUBLISHED = {
    "zdt2": {"n_var": 5},
    "wfg4": {"n_var": 6, "n_obj": 2},
    "dtlz5": {"n_var": 6, "n_obj": 3},
    "truss2d": {},
}


@dataclass
class Task:
    family: str
    name: str
    objectives: int
    setpoints: int
    # From rows of setpoints in the unit cube to rows of objectives and limits.
    measure: Callable[[Array], Array]
    noise: float = 0.0

    def __post_init__(self) -> None:
        self.limits = self.measure(np.full((1, self.setpoints), 0.5)).shape[1] - self.objectives
        front = self.evolve()
        self.best, self.extent = front.min(0), np.ptp(front, axis=0)
        self.whole = self.volume(front) if len(front) >= FEWEST_ON_FRONT else 0.0

    def evolve(self) -> Array:
        """The front of all that 30,000 evaluations of NSGA-II have seen."""
        seen: list[Array] = []

        def evaluate(rows: Array, out: dict[str, Array], *_: object, **__: object) -> None:
            seen.append(self.measure(rows))
            out["F"], out["G"] = np.hsplit(seen[-1], [self.objectives])

        problem = Problem(self.setpoints, self.objectives, self.limits, xl=0.0, xu=1.0)
        problem._evaluate = evaluate
        minimize(problem, NSGA2(pop_size=200, eliminate_duplicates=False), ("n_gen", 150), seed=1)
        return np.asarray(moocore.filter_dominated(self.feasible(np.vstack(seen))))

    def feasible(self, rows: Array) -> Array:
        is_sound = np.isfinite(rows).all(1) & (rows[:, self.objectives :] <= 0).all(1)
        return rows[is_sound, : self.objectives]

    def volume(self, values: Array) -> float:
        """From a tenth of the best known front's extent beyond its worst values."""
        scaled = (values - self.best) / self.extent
        scaled, reference = scaled[(scaled < 1.1).all(1)], [1.1] * self.objectives
        if len(scaled) == 0:
            return 0.0
        if self.objectives <= 4:
            return float(moocore.hypervolume(scaled, ref=reference))
        return float(moocore.hv_approx(scaled, ref=reference, nsamples=8192, method="DZ2019-HW"))

    def score(self, rows: list[Array]) -> float:
        return self.volume(self.feasible(np.array(rows))) / self.whole


def drawn(family: str, random: np.random.Generator) -> Task:
    """Each limit holds in three fifths of the box."""
    objectives, limits, setpoints, noise = FAMILIES[family]
    chosen = [int(index) for index in random.choice(FUNCTIONS, objectives + limits)]
    parts = [
        cocoex.BareProblem("bbob", index, setpoints, 21 + place)
        for place, index in enumerate(chosen)
    ]

    def raw(rows: Array) -> Array:
        return np.array([[part(10 * row - 5) for part in parts] for row in rows])

    bounds = np.quantile(raw(random.random((500, setpoints))), 0.6, axis=0)
    bounds[:objectives] = 0
    name = "bbob " + ", ".join(map(str, chosen))
    return Task(family, name, objectives, setpoints, lambda rows: raw(rows) - bounds, noise)


def published(name: str) -> Task:
    problem = get_problem(name, **PUBLISHED[name])

    def measure(rows: Array) -> Array:
        with np.errstate(all="ignore"):
            scaled = problem.xl + rows * (problem.xu - problem.xl)
            return np.hstack(problem.evaluate(scaled, return_values_of=["F", "G"]))

    return Task("published", name, problem.n_obj, problem.n_var, measure)


def tasks() -> Iterator[Task]:
    random = np.random.default_rng(2026)
    for family in FAMILIES:
        draws = (drawn(family, random) for _ in count())
        yield from islice((task for task in draws if task.whole > 0), EACH)
    yield from map(published, PUBLISHED)
