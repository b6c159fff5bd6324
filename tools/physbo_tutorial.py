"""PHYSBO, run as its multi-objective tutorial runs it: 101 x 101 points, 10 + 40 probes."""

from typing import Any

import numpy as np
import numpy.typing as npt
import physbo

Array = npt.NDArray[np.float64]

INITIAL = 10
GUIDED = 40
BOUNDS = {"vlmop2": (-2.0, 2.0), "kita": (-7.0, 4.0)}
REFERENCE = {"vlmop2": (-1.0, -1.0), "kita": (-56.0, -9.5)}


def evaluate(problem: str, x: Array) -> Array:
    if problem == "kita":
        return np.stack([x[:, 1] - x[:, 0] ** 2, x[:, 0] / 2 + x[:, 1] + 1], axis=1)
    shift = 1 / np.sqrt(2)
    wells = [np.exp(-np.sum((x - centre) ** 2, axis=1)) - 1 for centre in (shift, -shift)]
    return np.stack(wells, axis=1)


class Tutorial:
    """One seeded run. Creating it takes the random probes; `guide` takes the rest."""

    def __init__(self, problem: str, method: str, seed: int) -> None:
        self.problem = problem
        self.method = method
        axis = np.linspace(*BOUNDS[problem], 101)
        self.grid = np.array([(a, b) for a in axis for b in axis])
        self.values = evaluate(problem, self.grid)
        self.unify: Any = None
        family = physbo.search.discrete_multi
        if method != "hvpi":
            family = physbo.search.discrete_unified
            unifier = physbo.search.unify.NDS if method == "nds" else physbo.search.unify.ParEGO
            self.unify = unifier(num_objectives=2)
        self.policy = family.Policy(test_X=self.grid, num_objectives=2)
        self.policy.set_seed(seed)
        self.policy.random_search(max_num_probes=INITIAL, simulator=self.measure, is_disp=False)

    def measure(self, actions: Any) -> Any:
        return self.values[actions]

    def guide(self) -> list[int]:
        options = {"score": "EI", "unify_method": self.unify} if self.unify else {"score": "HVPI"}
        history = self.policy.bayes_search(
            max_num_probes=GUIDED, simulator=self.measure, interval=10, is_disp=False, **options
        )
        return [int(action) for action in history.chosen_actions[: INITIAL + GUIDED]]

    def hypervolume(self) -> float:
        top = self.values.max(axis=0)
        return float(self.policy.history.pareto.volume_in_dominance(REFERENCE[self.problem], top))
