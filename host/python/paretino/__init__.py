"""Multi-objective Bayesian optimisation for a lab rig, on this PC or on a microcontroller.

>>> study = Study({
...     "budget": 20,
...     "setpoint": [{"name": "t", "min": 30, "max": 120, "step": 0.5}],
...     "objective": [{"name": "yield", "goal": "max"}, {"name": "cost", "goal": "min"}],
... })
>>> study.optimize(lambda at: {"yield": 100 - (at["t"] - 90) ** 2 / 50, "cost": at["t"] / 10})
'budget spent'
>>> len(study.front()) > 10
True
"""

from ._errors import Ended, Error, InputError
from ._native import __version__
from ._results import Imported, Prediction, Probe
from ._study import Study

__all__ = [
    "Ended",
    "Error",
    "Imported",
    "InputError",
    "Prediction",
    "Probe",
    "Study",
    "__version__",
]
