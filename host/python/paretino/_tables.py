"""Arrays, data frames and lists as CSV, which the library reads as it would a file."""

import csv
import io
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ._containers import (
    as_float,
    by_name,
    field_names,
    is_any_known,
    is_duration,
    is_missing,
    is_ordered,
)
from ._errors import InputError


def as_csv(table: Any, names: Sequence[str]) -> str:
    """`names` are those of the columns, if the table has none of its own."""
    header, rows = _parts(table, names)
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow(map(str, header))
    for number, row in enumerate(rows, 1):
        cells = list(row) if is_ordered(row) else [row]
        if len(cells) != len(header):
            expected = ", ".join(map(str, header))
            raise InputError(f"row {number} has {len(cells)} values, but needs these: {expected}")
        writer.writerow(map(_cell, cells))
    return text.getvalue()


def _parts(table: Any, names: Sequence[str]) -> tuple[Sequence[Any], Iterable[Any]]:
    if fields := field_names(table):
        return _of_columns({name: table[name] for name in fields})
    if hasattr(table, "iloc") and hasattr(table, "columns"):
        is_numbered = list(table.columns) == list(range(len(table.columns)))
        columns = (table.iloc[:, at].to_numpy() for at in range(len(table.columns)))
        return names if is_numbered else list(table.columns), zip(*columns, strict=True)
    if hasattr(table, "iter_rows"):
        return table.columns, table.iter_rows()
    if hasattr(table, "column_names"):
        return table.column_names, zip(*(one.to_pylist() for one in table.columns), strict=True)
    if isinstance(table, Mapping):
        return _of_columns(table)
    if not is_ordered(table):
        raise InputError(f"a table must be a file, rows or columns, not {table!r}")
    rows = list(table)
    # A database's cursor has the names, and its rows are plain tuples.
    selected = [column[0] for column in getattr(table, "description", None) or ()]
    if is_any_known(selected, names) and not any(hasattr(row, "items") for row in rows):
        return selected, rows
    return _of_rows(rows, names)


def _of_columns(table: Mapping[Any, Any]) -> tuple[Sequence[Any], Iterable[Any]]:
    header, columns, labels = [], [], []
    for name, column in table.items():
        if not (isinstance(column, Mapping) or is_ordered(column)):
            raise InputError(f"the column `{name}` must be a list, not {column!r}")
        if hasattr(column, "keys"):
            labels.append([repr(label) for label in column.keys()])  # noqa: SIM118
            if labels[-1] != labels[0]:
                raise InputError(f"the column `{name}` has another index than those before it")
        columns.append(list(column.values() if isinstance(column, Mapping) else column))
        # Its cells may be plain numbers.
        unit = str(getattr(column, "unit", None) or "")
        header.append(f"{name} ({unit})" if unit else name)
    if len(set(map(len, columns))) > 1:
        raise InputError("the columns are not all of one length")
    return header, zip(*columns, strict=True)


def _of_rows(rows: list[Any], names: Sequence[str]) -> tuple[Sequence[Any], Iterable[Any]]:
    named = [pairs for row in rows if (pairs := by_name(row, names)) is not None]
    if not named:
        return names, rows
    if len(named) < len(rows):
        raise InputError("some rows have names and others none")
    if any(len(dict(pairs)) < len(pairs) for pairs in named):
        raise InputError("a row has one name twice")
    header = list(dict.fromkeys(name for pairs in named for name, _ in pairs))
    return header, ([row.get(name) for name in header] for row in map(dict, named))


def _cell(value: Any) -> float | str:
    """In a data frame NaN is a cell that nobody has filled in."""
    if is_missing(value):
        return ""
    if is_duration(value):
        # No number, and so refused if its column is needed.
        return repr(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return str(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    number = as_float(value)
    return number if number == number else ""
