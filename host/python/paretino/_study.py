"""A study, as Python has it."""

from __future__ import annotations

import contextlib
import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._answers import Values, setpoints, told
from ._errors import Error, InputError
from ._results import Imported, Prediction, Probe
from ._tables import as_csv
from ._toml import as_source

if TYPE_CHECKING:
    from ._native import Source, Told

Path: TypeAlias = str | os.PathLike[str]


class Study:
    """A study, its record, and the device that suggests.

    Args:
        study: A study file, a run folder, or a dict with a study file's keys. In a dict,
            `candidates` and the rig's `table` may be arrays or data frames.
        out: The run folder. A measurement is on the disk there before its call returns, and the
            `paretino` command can take turns with this object. Without it nothing is written.
        candidates: For a dict, the only setpoints that may be suggested.
        data: Earlier measurements, as for `import_data`.
        port: A board's serial port, `tcp://HOST:PORT`, or `auto`. It is held until `close`.
        quiet: Give no warning of a reading that looks like a slip.

    The other arguments are the command's flags of the same names.
    """

    def __init__(
        self,
        study: Path | Mapping[str, Any],
        out: Path | None = None,
        *,
        candidates: Any = None,
        data: Any = None,
        port: str | None = None,
        baud: int | None = None,
        seed: int | None = None,
        method: str | None = None,
        budget: int | None = None,
        overwrite: bool = False,
        adopt: bool = False,
        quiet: bool = False,
    ) -> None:
        source: Source
        if isinstance(study, Mapping):
            more = {} if candidates is None else {"candidates": candidates}
            source = as_source({**study, **more}, out is not None)
        elif candidates is None:
            source = os.fspath(study)
        else:
            raise InputError("a study file names its own `candidates`; give the study as a dict")
        flags: dict[str, object] = {"out": out, "port": port, "baud": baud, "seed": seed}
        flags |= {"method": method, "budget": budget, "overwrite": overwrite, "adopt": adopt}
        self._own = _native.Study(source, flags | {"quiet": quiet})
        self._measurer: int | None = None
        self._names: list[list[str]] = json.loads(self._own.names())
        self._known = [name for names in self._names for name in names]
        if data is not None:
            self.import_data(data)

    def ask(self, at: Mapping[str, Any] | None = None) -> Probe:
        """The next probe, with the setpoints in `at` given. Raises `Ended` if there is none."""
        return self.ask_many(1, at)[0]

    def ask_many(
        self, count: int, at: Mapping[str, Any] | None = None, same: Sequence[str] = ()
    ) -> list[Probe]:
        """Up to `count` probes that lie apart, and share the setpoints named in `same`."""
        shared = [same] if isinstance(same, str) else list(same)
        return self._probes(self._free().ask(count, setpoints(at), shared))

    def tell(
        self, id: int, values: Values, at: Mapping[str, Any] | None = None, correct: bool = False
    ) -> None:
        """Records a probe's readings: by name, or the objectives and then the limits in order.

        None is a reading that was not taken, and NaN fails the probe. `at` has setpoints as they
        were really reached. With `correct`, it replaces what the probe was told before.
        """
        self._free().tell(id, told(values, self._known, at), correct)

    def add(self, at: Mapping[str, Any], values: Values) -> int:
        """Records a measurement that nobody asked for, and gives its id."""
        return int(self._free().add(told(values, self._known, at)))

    def fail(self, id: int, reason: str = "the operator said so") -> None:
        """Records that a probe gave no result. The search learns to stay away."""
        self._free().fail(id, reason)

    def retract(self, id: int) -> None:
        """Takes a probe out of the model and the front. It stays on record."""
        self._free().retract(id)

    def import_data(self, data: Any) -> Imported:
        """Adds earlier measurements, all or none, but for those that the run holds already.

        `data` is a file, a data frame, a dict of columns, rows with names, or rows of the
        setpoints, objectives and limits in order. In all but a file, NaN is an empty cell.
        """
        if isinstance(data, str | os.PathLike):
            return Imported(**json.loads(self._free().import_file(data)))
        table = as_csv(data, self._names[0] + self._names[2])
        return Imported(**json.loads(self._free().import_csv(table)))

    def optimize(self, measure: Callable[[dict[str, Any]], Values]) -> str:
        """Calls `measure` with each probe's setpoints, by name, and records what it gives.

        It goes on until there is nothing more to ask, and says why that is. After an exception or
        Ctrl-C the probe is still pending, and the next call begins with it.
        """

        own, is_interrupted = self._free(), False

        def measured(probe: str) -> Told:
            nonlocal is_interrupted
            if is_interrupted:
                raise KeyboardInterrupt
            values = measure(self._probe(json.loads(probe)).setpoints)
            try:
                return told(values, self._known)
            except KeyboardInterrupt:
                # The measurement is made, so it is recorded first.
                is_interrupted = True
                return told(values, self._known)

        try:
            self._measurer = threading.get_ident()
            ended = own.optimize(measured)
        finally:
            self._measurer = None
        if is_interrupted:
            raise KeyboardInterrupt
        return str(json.loads(ended))

    def run(self) -> str:
        """The same with the study's own rig, which is safe afterwards, after Ctrl-C too."""
        with (
            _catching(_ENDING, _exit),
            _catching(_SUSPENDING, signal.default_int_handler),
            _catching(_IGNORED, signal.SIG_IGN),
        ):
            return str(json.loads(self._free().run()))

    def probes(self) -> list[Probe]:
        """Every probe."""
        return self._probes(self._free().probes())

    def front(self) -> list[Probe]:
        """The probes inside the limits that no other beats, best in the first objective first.

        Set a rig only to one that is `allowed`: a bound or a constraint may have come after it.
        """
        return self._probes(self._free().front())

    def predict(self, at: Mapping[str, Any]) -> dict[str, Prediction]:
        """What the model expects of each objective and limit at these setpoints."""
        predictions = json.loads(self._free().predict(setpoints(at)))
        return {one["name"]: Prediction(one["mean"], one["deviation"]) for one in predictions}

    def status(self) -> dict[str, Any]:
        """What `paretino status --json` gives: `hypervolume`, `balanced`, `outlook` and more."""
        return dict(json.loads(json.loads(self._free().status())))

    def close(self) -> None:
        """Lets go of the port and the memory. A `with` block does so at its end."""
        self._free().close()

    def __enter__(self) -> Study:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<paretino.Study of {', '.join(self._names[1])} by {', '.join(self._names[0])}>"

    def _repr_html_(self) -> str:
        return str(json.loads(self._free().html()))

    def _free(self) -> _native.Study:
        """Another thread waits for its turn, but this one would wait for itself."""
        if self._measurer == threading.get_ident():
            raise Error("the study cannot be used from within the function that it is calling")
        return self._own

    def _probes(self, listed: str) -> list[Probe]:
        return [self._probe(fields) for fields in json.loads(listed)]

    def _probe(self, fields: dict[str, Any]) -> Probe:
        for key, names in zip(("setpoints", "values"), self._names, strict=False):
            fields[key] = dict(zip(names, fields[key], strict=True))
        return Probe(**fields)


# On these signals Python would end or stand still at once, with the rig as it is.
_ENDING = ("SIGTERM", "SIGHUP", "SIGBREAK", "SIGQUIT", "SIGXCPU", "SIGALRM", "SIGUSR1", "SIGUSR2")
_SUSPENDING = ("SIGTSTP", "SIGTTIN")
# If it were caught, the write that raised it would be tried again, and raise it for ever.
_IGNORED = ("SIGTTOU",)


def _exit(caught: int, _frame: object) -> None:
    sys.exit(128 + caught)


@contextlib.contextmanager
def _catching(
    names: tuple[str, ...], handler: Callable[[int, Any], Any] | signal.Handlers
) -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name, None) for name in names if is_main]
    taken = [number for number in numbers if number and signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, handler)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
