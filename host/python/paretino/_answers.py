"""Readings and setpoints as users give them, in the form that the native half takes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeAlias

from ._errors import InputError

if TYPE_CHECKING:
    from ._native import Setpoints, Told

Values: TypeAlias = (
    Mapping[str, SupportsFloat | None] | Iterable[SupportsFloat | None] | SupportsFloat
)
"""Readings by name or in order, or the only one. None was not taken, and NaN fails the probe."""


def setpoints(at: Mapping[str, Any] | None) -> Setpoints:
    given = at.items() if at is not None else ()
    return [(name, one if isinstance(one, str) else _number(one, name)) for name, one in given]


def told(values: Values, at: Mapping[str, Any] | None = None) -> Told:
    def reading(value: Any, name: str = "a reading") -> float | None:
        return None if value is None else _number(value, name)

    # A row of a data frame has names too, unless they only count.
    if hasattr(values, "items") and all(isinstance(name, str) for name, _ in values.items()):
        return [], [(name, reading(value, name)) for name, value in values.items()], setpoints(at)
    if values is None or isinstance(values, Mapping | set | frozenset | str | bytes):
        raise InputError(f"the readings must be numbers, by name or in order, not {values!r}")
    if isinstance(values, Iterable) and getattr(values, "ndim", 1) > 0:
        return [reading(value) for value in values], [], setpoints(at)
    return [reading(values)], [], setpoints(at)


def _number(value: Any, name: str) -> float:
    try:
        # NumPy would drop an imaginary part with only a warning.
        return float(complex(value) if "complex" in type(value).__name__ else value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise InputError(f"{name}: `{value!r}` is not a number") from None
