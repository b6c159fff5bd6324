"""Readings and setpoints as users give them, in the form that the native half takes."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeAlias

from ._containers import ORDERLESS, as_float, by_name, is_duration, is_missing, is_ordered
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


def told(values: Values, known: Sequence[str], at: Mapping[str, Any] | None = None) -> Told:
    """`known` has all of the study's names."""

    def reading(value: Any, name: str = "a reading") -> float | None:
        return None if is_missing(value) else _number(value, name)

    if (named := by_name(values, known)) is not None:
        return [], [(name, reading(value, name)) for name, value in named], setpoints(at)
    if values is None or isinstance(values, ORDERLESS):
        raise InputError(f"the readings must be numbers, by name or in order, not {values!r}")
    listed: Any = values if is_ordered(values) else [values]
    return [reading(value) for value in listed], [], setpoints(at)


def _number(value: Any, name: str) -> float:
    try:
        # NumPy would drop an imaginary part with only a warning.
        number = as_float(complex(value) if "complex" in type(value).__name__ else value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name}: `{value!r}` is not a number") from None
    # A quantity of 40 % would become 0.4.
    bare = getattr(value, "magnitude", getattr(value, "value", number))
    is_scaled = isinstance(bare, numbers.Real) and abs(float(bare) - number) > 1e-6 * abs(number)
    if is_duration(value) or is_scaled:
        raise InputError(f"{name}: `{value!r}` has a unit; give a plain number in the study's")
    return number
