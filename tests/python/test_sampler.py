"""The sampler: Optuna's own tests of one, and what those leave out.

Its SingleOnlySamplerTestCase is for samplers that take one objective, and does not apply.
"""

import math
import pickle
import statistics

import optuna
import pytest
from optuna.testing import pytest_samplers as theirs
from optuna.trial import TrialState
from paretino.optuna import Sampler

optuna.logging.set_verbosity(optuna.logging.ERROR)


class TestOptunasOwn(
    theirs.BasicSamplerTestCase,
    theirs.RelativeSamplerTestCase,
    theirs.MultiObjectiveSamplerTestCase,
):
    @pytest.fixture
    def sampler(self):
        return lambda: Sampler(n_startup_trials=0)


def mixed(trial):
    """Its least is 0, at rate 0.01, 7 layers, a share of 0.3, 64 units and None."""
    rate = trial.suggest_float("rate", 1e-5, 1, log=True)
    layers = trial.suggest_int("layers, a=b", 1, 15, step=2)
    share = trial.suggest_float("share", 0, 1, step=0.1)
    units = trial.suggest_int("units", 4, 2**30, log=True)
    kind = trial.suggest_categorical("kind", ["a", None, 2.5])
    away = [math.log10(rate) + 2, (layers - 7) / 4, 3 * (share - 0.3), math.log2(units / 64) / 8]
    return sum(one * one for one in away) + (kind is not None)


def optimised(objective, trials, seed=1, **options):
    study = optuna.create_study(sampler=Sampler(seed=seed), **options)
    study.optimize(objective, trials, catch=(ArithmeticError,))
    return study


def params(study):
    return [trial.params for trial in study.trials]


def test_every_kind_of_parameter_is_searched_and_a_seed_repeats():
    study = optimised(mixed, 50)
    assert study.best_value < 0.05
    assert params(study) == params(optimised(mixed, 50)) != params(optimised(mixed, 50, seed=2))


@pytest.mark.parametrize("trouble", [ArithmeticError, optuna.TrialPruned])
def test_it_stays_away_from_trials_that_fail_or_are_pruned(trouble):
    def objective(trial):
        x, y = (trial.suggest_float(name, 0, 1) for name in "xy")
        if x > 0.5:
            raise trouble
        return (x - 0.3) ** 2 + (y - 0.6) ** 2

    study = optimised(objective, 40)
    assert study.best_value < 1e-3
    assert sum(trial.state != TrialState.COMPLETE for trial in study.trials[15:]) < 7


def test_enqueued_trials_are_kept_and_learnt_from():
    study = optimised(mixed, 3)
    best = {"rate": 0.01, "layers, a=b": 7, "share": 0.3, "units": 64, "kind": None}
    for fixed in (best, {"kind": "a", "share": 0.9}):
        study.enqueue_trial(fixed)
    study.optimize(mixed, 17)
    assert params(study)[3] == best and params(study)[4]["share"] == 0.9
    assert min(trial.value for trial in study.trials[10:]) < 0.3


@pytest.mark.parametrize("by_function", [True, False])
def test_the_front_keeps_inside_a_constraint(by_function):
    def excess(trial):
        return [1 - trial.params["x"] - trial.params["y"]]

    def objective(trial):
        values = [trial.suggest_float(name, 0, 1) for name in "xy"]
        if not by_function:
            trial.set_constraint("sum", excess(trial)[0])
        return values

    sampler = Sampler(seed=1, constraints_func=excess if by_function else None)
    study = optuna.create_study(directions=["minimize"] * 2, sampler=sampler)
    study.optimize(objective, 40)
    assert sum(1 <= sum(trial.values) < 1.03 for trial in study.best_trials) > 12


def test_a_study_from_storage_goes_on_with_what_it_has(tmp_path):
    storage = f"sqlite:///{tmp_path}/a.db"
    first = optimised(mixed, 35, storage=storage, study_name="a")
    for sampler in (Sampler(seed=5), pickle.loads(pickle.dumps(first.sampler))):
        study = optuna.load_study(study_name="a", storage=storage, sampler=sampler)
        study.optimize(mixed, 5)
        values = [trial.value for trial in study.trials]
        assert statistics.median(values[-5:]) < statistics.median(values[:10]) / 3


def test_threads_get_different_trials_and_a_small_space_does_not_run_out():
    study = optuna.create_study(sampler=Sampler(seed=1))
    study.optimize(mixed, 30, n_jobs=3)
    assert len({str(one) for one in params(study)}) == 30
    study = optimised(lambda trial: trial.suggest_int("x", 0, 3), 10)
    assert {one["x"] for one in params(study)[:4]} == {0, 1, 2, 3}


@pytest.mark.parametrize("best, high", [(1, 2**21), (5, 2**30), (64, 2**60)])
def test_no_trial_repeats_on_a_range_of_very_many_integers(best, high):
    def objective(trial):
        return math.log(trial.suggest_int("n", 1, high, log=True) / best) ** 2

    first = optimised(objective, 30)
    # Another sampler knows the earlier trials only from the study.
    study = optuna.create_study(sampler=Sampler(seed=2))
    study.add_trials(first.trials)
    study.optimize(objective, 10)
    assert len({one["n"] for one in params(study)}) == 40
    assert study.best_params == {"n": best}
