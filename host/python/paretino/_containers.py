"""Other libraries' rows and numbers. They are known by what they can do, so none is imported."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

# These can be iterated, but give no numbers in an order that anyone has chosen.
ORDERLESS = (Mapping, Set, str, bytes, bytearray, memoryview)


def is_ordered(thing: Any) -> bool:
    is_many = isinstance(thing, Iterable) and getattr(thing, "ndim", 1) > 0
    return is_many and not isinstance(thing, ORDERLESS)


def is_missing(value: Any) -> bool:
    return value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def is_duration(value: Any) -> bool:
    """NumPy's pass for integers, in whichever unit they happen to be."""
    return type(value).__name__ in ("timedelta64", "datetime64")


def as_float(value: Any) -> float:
    """A float32's 0.1 is meant as 0.1, not as 0.10000000149."""
    return float(str(value)) if type(value).__name__ in ("float32", "float16") else float(value)


def by_name(row: Any, known: Sequence[str]) -> list[tuple[str, Any]] | None:
    """A row's names and values, if it has names.

    A tuple or a dataclass has none if none of its fields is `known`.
    """
    if hasattr(row, "dims") and getattr(row, "ndim", None) == 1:
        row = row.to_series()
    if hasattr(row, "items"):
        # A row of a data frame has names too, unless they only count.
        pairs = list(row.items())
        is_named = all(isinstance(name, str) for name, _ in pairs)
        return pairs if is_named else None
    if dataclasses.is_dataclass(row):
        own = [field.name for field in dataclasses.fields(row)]
        return [(name, getattr(row, name)) for name in own] if is_any_known(own, known) else None
    if getattr(row, "ndim", 0) == 0 and (fields := field_names(row)):
        return [(name, row[name]) for name in fields]
    fields = row.keys() if hasattr(row, "keys") else getattr(row, "_fields", ())
    return list(zip(fields, row, strict=True)) if is_any_known(fields, known) else None


def field_names(array: Any) -> Sequence[str]:
    """Those of a structured array, or of one of its rows."""
    return getattr(getattr(array, "dtype", None), "names", None) or ()


def is_any_known(names: Iterable[Any], known: Sequence[str]) -> bool:
    def fold(name: Any) -> str:
        return "".join(filter(str.isalnum, str(name).casefold()))

    return not set(map(fold, known)).isdisjoint(map(fold, names))
