"""Paretino as a sampler of Optuna's: `optuna.create_study(sampler=Sampler(seed=1))`."""

from __future__ import annotations

import math
import random
import threading
from collections.abc import Callable, Sequence
from typing import Any

import optuna
from optuna.distributions import BaseDistribution
from optuna.trial import FrozenTrial, TrialState

from ._shadow import MOST_OBJECTIVES, Shadow, is_offered

__all__ = ["Sampler"]


class Sampler(optuna.samplers.BaseSampler):
    """Suggests the parameters that every complete trial has had, for up to 8 objectives.

    Other parameters, and all of the first trial's, are drawn at random. So are those beyond the
    32nd, and all once each combination has been tried. The search learns to stay away from a trial
    that failed, was pruned or gave infinity.

    Args:
        seed: The same seed and results give the same trials. Give each process its own.
        n_startup_trials: How many space-filling trials come first.
        constraints_func: Gives a trial's constraints, each of which should be at most 0. Those
            that a trial sets itself count too.
    """

    def __init__(
        self,
        *,
        seed: int | None = None,
        n_startup_trials: int = 10,
        constraints_func: Callable[[FrozenTrial], Sequence[float]] | None = None,
    ) -> None:
        self._seed = random.SystemRandom().getrandbits(32) if seed is None else seed
        self._initial, self._constraints_func = n_startup_trials, constraints_func
        self._random = optuna.samplers.RandomSampler(seed)
        self._forget()

    def _forget(self) -> None:
        self._lock = threading.Lock()
        self._study: optuna.Study | None = None
        self._spaces = optuna.search_space.IntersectionSearchSpace()
        self._shadow: Shadow | None = None

    def __getstate__(self) -> dict[str, Any]:
        """The rest is made again from the study's trials."""
        kept = ("_seed", "_initial", "_constraints_func", "_random")
        return {name: getattr(self, name) for name in kept}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._forget()

    def reseed_rng(self) -> None:
        """Only the random draws change: threads share one model, which keeps them apart."""
        self._random.reseed_rng()

    def before_trial(self, study: optuna.Study, trial: FrozenTrial) -> None:
        """Refuses a study that has too many objectives."""
        if len(study.directions) > MOST_OBJECTIVES:
            raise ValueError(f"a study takes at most {MOST_OBJECTIVES} objectives")

    def infer_relative_search_space(
        self, study: optuna.Study, trial: FrozenTrial
    ) -> dict[str, BaseDistribution]:
        """The parameters that every complete trial has had, with the same distribution."""
        with self._lock:
            self._follow(study)
            return {
                name: one for name, one in self._spaces.calculate(study).items() if is_offered(one)
            }

    def sample_relative(
        self, study: optuna.Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        """The next probe, given every trial so far."""
        if not search_space:
            return {}
        with self._lock:
            self._follow(study)
            trials = study.get_trials(deepcopy=False)
            if self._shadow is None or not self._shadow.fits(search_space, trials):
                self._shadow = Shadow(
                    study.directions, search_space, trials, self._seed, self._initial
                )
            suggested = self._shadow.suggest(trial, trials)
        rest = ((name, one) for name, one in search_space.items() if name not in suggested)
        return suggested | {one[0]: self.sample_independent(study, trial, *one) for one in rest}

    def sample_independent(
        self,
        study: optuna.Study,
        trial: FrozenTrial,
        param_name: str,
        param_distribution: BaseDistribution,
    ) -> Any:
        """At random."""
        return self._random.sample_independent(study, trial, param_name, param_distribution)

    def after_trial(
        self,
        study: optuna.Study,
        trial: FrozenTrial,
        state: TrialState,
        values: Sequence[float] | None,
    ) -> None:
        """Stores the constraints where Optuna's own samplers do, for `best_trials`."""
        if self._constraints_func and state in (TrialState.COMPLETE, TrialState.PRUNED):
            constraints = tuple(map(float, self._constraints_func(trial)))
            if any(map(math.isnan, constraints)):
                raise ValueError("a constraint cannot be NaN")
            study._storage.set_trial_system_attr(trial._trial_id, "constraints", constraints)

    def _follow(self, study: optuna.Study) -> None:
        """One sampler may serve several studies in turn."""
        old = self._study
        if old is None or old._storage is not study._storage or old._study_id != study._study_id:
            self._study, self._shadow = study, None
            self._spaces = optuna.search_space.IntersectionSearchSpace()
