"""Arrays, data frames and lists as CSV, which the library reads as it would a file.

They are known by what they can do, so neither NumPy nor pandas is imported.
"""

import csv
import io
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ._errors import InputError


def as_csv(table: Any, names: Sequence[str]) -> str:
    """`names` are those of the columns, if the table has none of its own."""
    header, rows = _parts(table, names)
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow(map(str, header))
    for number, row in enumerate(rows, 1):
        cells = list(row) if isinstance(row, Iterable) and not isinstance(row, str) else [row]
        if len(cells) != len(header):
            expected = ", ".join(map(str, header))
            raise InputError(f"row {number} has {len(cells)} values, but needs these: {expected}")
        writer.writerow(map(_cell, cells))
    return text.getvalue()


def _parts(table: Any, names: Sequence[str]) -> tuple[Sequence[Any], Iterable[Any]]:
    if hasattr(table, "iloc") and hasattr(table, "columns"):
        is_numbered = list(table.columns) == list(range(len(table.columns)))
        columns = (table.iloc[:, at].to_numpy() for at in range(len(table.columns)))
        return names if is_numbered else list(table.columns), zip(*columns, strict=True)
    if hasattr(table, "iter_rows"):
        return table.columns, table.iter_rows()
    if fields := getattr(getattr(table, "dtype", None), "names", None):
        return fields, zip(*(table[name] for name in fields), strict=True)
    if isinstance(table, Mapping):
        if len({len(column) for column in table.values()}) > 1:
            raise InputError("the columns are not all of one length")
        return list(table), zip(*table.values(), strict=True)
    rows = list(table)
    if rows and all(isinstance(row, Mapping) for row in rows):
        header = list(dict.fromkeys(name for row in rows for name in row))
        return header, ([row.get(name) for name in header] for row in rows)
    return names, rows


def _cell(value: Any) -> float | str:
    """In a data frame NaN is a cell that nobody has filled in."""
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return ""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return str(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    # A float32's 0.1 is meant as 0.1, not as 0.10000000149.
    number = float(str(value)) if hasattr(value, "dtype") else float(value)
    return number if number == number else ""
