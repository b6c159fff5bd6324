"""A study of ours that follows one of Optuna's, over one search space."""

import contextlib
import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from ._errors import Ended, InputError
from ._study import Study

MOST_SETPOINTS, MOST_OBJECTIVES, MOST_LIMITS = 32, 8, 8
MOST_PROBES, MOST_CATEGORIES = 10_000, 1000
# A range with more steps is searched as a continuous one, and rounded.
MOST_STEPS = 1_000_000


def is_offered(one: BaseDistribution) -> bool:
    if isinstance(one, CategoricalDistribution):
        return 1 < len(one.choices) <= MOST_CATEGORIES
    return isinstance(one, FloatDistribution | IntDistribution) and not one.single()


class Shadow:
    def __init__(
        self,
        directions: Sequence[StudyDirection],
        space: dict[str, BaseDistribution],
        trials: list[FrozenTrial],
        seed: int,
        initial: int,
    ) -> None:
        self._space = dict(space)
        # Optuna's names may be any text, so ours only count.
        self._names = {f"x{at}": name for at, name in enumerate(list(space)[:MOST_SETPOINTS])}
        self._constraints = sorted({key for trial in trials for key in _constraints(trial)})
        goals = ["max" if one == StudyDirection.MAXIMIZE else "min" for one in directions]
        limits = range(min(len(self._constraints), MOST_LIMITS))
        study = {
            "budget": MOST_PROBES,
            "seed": seed,
            "initial": min(max(initial, 1), MOST_PROBES),
            "setpoint": [{"name": own, **_range(space[name])} for own, name in self._names.items()],
            "objective": [{"name": f"y{at}", "goal": goal} for at, goal in enumerate(goals)],
            "limit": [{"name": f"c{at}", "max": 0} for at in limits],
        }
        self._study, self._outputs = Study(study, quiet=True), len(goals) + len(limits)
        # The probe of each trial that is still open, and the trials that have been taken in.
        self._open: dict[int, int] = {}
        self._taken: set[int] = set()
        self._tried: set[tuple[float | str, ...]] = set()

    def fits(self, space: dict[str, BaseDistribution], trials: list[FrozenTrial]) -> bool:
        new = (trial for trial in trials if trial.number not in self._taken)
        keys = (key for trial in new for key in _constraints(trial))
        return space == self._space and all(key in self._constraints for key in keys)

    def suggest(self, trial: FrozenTrial, trials: list[FrozenTrial]) -> dict[str, Any]:
        for other in trials:
            if other.number not in self._taken and other.state.is_finished():
                self._take(other)
                self._taken.add(other.number)
        # What was enqueued is given, unless it lies outside its range.
        fixed = trial.system_attrs.get("fixed_params", {})
        try:
            try:
                probe = self._study.ask(self._setpoints(fixed))
            except ValueError:
                probe = self._study.ask()
        except Ended:
            return {}
        if (earlier := self._open.get(trial.number)) is not None:
            self._study.retract(earlier)
        self._open[trial.number] = probe.id
        named = ((self._names[own], setting) for own, setting in probe.setpoints.items())
        params = {name: _parameter(self._space[name], setting) for name, setting in named}
        untried = (one for one in self._nearby(params, fixed) if self._key(one) not in self._tried)
        params = next(untried, params)
        self._tried.add(self._key(params))
        return params

    def _nearby(self, params: dict[str, Any], fixed: dict[str, Any]) -> Iterator[dict[str, Any]]:
        """Nearest first. Our study cannot know that rounding takes a new probe to an old trial."""
        free = (name for name in params if name not in fixed)
        steps = {name: step for name in free if (step := _rounding(self._space[name]))}
        for away, name, sign in product(range(len(self._tried) + 1), steps, (1, -1)):
            setting = params[name] + sign * away * steps[name]
            yield params | {name: _parameter(self._space[name], setting)}

    def _key(self, params: dict[str, Any]) -> tuple[float | str, ...]:
        return tuple(self._setpoints(params).values())

    def _take(self, trial: FrozenTrial) -> None:
        id = self._open.pop(trial.number, None)
        if all(trial.distributions.get(name) == self._space[name] for name in self._names.values()):
            # Refused: a 0 that was enqueued on a log axis, or a trial that there is no room for.
            with contextlib.suppress(InputError):
                at, values = self._setpoints(trial.params), self._values(trial)
                self._tried.add(self._key(trial.params))
                if id is None:
                    self._study.add(at, values)
                else:
                    self._study.tell(id, values, at)
                return
        if id is not None and trial.state == TrialState.COMPLETE:
            self._study.retract(id)
        elif id is not None:
            self._study.fail(id)

    def _setpoints(self, params: dict[str, Any]) -> dict[str, float | str]:
        def setting(one: BaseDistribution, value: Any) -> float | str:
            number = one.to_internal_repr(value)
            return str(int(number)) if isinstance(one, CategoricalDistribution) else number

        given = ((own, name) for own, name in self._names.items() if name in params)
        return {own: setting(self._space[name], params[name]) for own, name in given}

    def _values(self, trial: FrozenTrial) -> list[float | None]:
        own = _constraints(trial)
        limits = [own.get(key) for key in self._constraints]
        if len(limits) > MOST_LIMITS:
            rest = [one for one in limits[MOST_LIMITS - 1 :] if one is not None]
            limits[MOST_LIMITS - 1 :] = [max(rest, default=None)]
        if trial.state != TrialState.COMPLETE:
            return [math.nan] * self._outputs
        return [*trial.values, *limits]


def _constraints(trial: FrozenTrial) -> dict[str, float]:
    """Before its version 5, Optuna kept them only as a list."""
    if hasattr(trial, "constraints"):
        return trial.constraints
    return {str(at): one for at, one in enumerate(trial.system_attrs.get("constraints") or ())}


def _rounding(one: BaseDistribution) -> float | None:
    """The step of a range that has too many for our study."""
    if not isinstance(one, FloatDistribution | IntDistribution) or one.step is None:
        return None
    return one.step if (one.high - one.low) / one.step > MOST_STEPS else None


def _range(one: BaseDistribution) -> dict[str, Any]:
    if isinstance(one, FloatDistribution | IntDistribution):
        step = None if _rounding(one) else one.step
        return {"min": float(one.low), "max": float(one.high), "step": step, "log": one.log}
    assert isinstance(one, CategoricalDistribution)
    return {"values": [str(at) for at in range(len(one.choices))]}


def _parameter(one: BaseDistribution, setting: Any) -> Any:
    if not isinstance(one, FloatDistribution | IntDistribution):
        return one.to_external_repr(float(setting))
    if one.step is not None:
        setting = one.low + round((setting - one.low) / one.step) * one.step
    return min(max(setting, one.low), one.high)
