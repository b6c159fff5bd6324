"""A study that is given as a dict, as the text of a study file."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._containers import as_float, is_duration
from ._errors import InputError
from ._tables import as_csv


def as_source(study: Mapping[str, Any], is_moved: bool) -> tuple[str, list[tuple[str, str]]]:
    """The text, and each table in it. If it `is_moved` to a run folder, paths are made whole."""
    study, tables = dict(study), []

    def names(key: str) -> list[str]:
        sections = study.get(key, [])
        listed = [sections] if isinstance(sections, Mapping) else sections
        return [one.get("name", "") for one in listed if "formula" not in one]

    def placed(table: Any, name: str, columns: list[str]) -> str:
        if isinstance(table, str | os.PathLike):
            return os.path.abspath(table) if is_moved else os.fspath(table)
        if {"columns", "decimal", "header"} & set(study.get("table", ())):
            raise InputError("`columns`, `decimal` and `header` are for files, not for arrays")
        tables.append((name, as_csv(table, columns)))
        return name

    if study.get("candidates") is not None:
        study["candidates"] = placed(study["candidates"], "candidates.csv", names("setpoint"))
    if isinstance(study.get("rig"), Mapping):
        rig = study["rig"] = dict(study["rig"])
        if rig.get("table") is not None:
            columns = names("setpoint") + names("objective") + names("limit")
            rig["table"] = placed(rig["table"], "measured.csv", columns)
        if is_moved and isinstance(words := rig.get("command"), list | tuple):
            rig["command"] = [os.path.abspath(one) if _is_file(one) else one for one in words]
    return _pairs(study, "\n") + "\n", tables


def _is_file(word: Any) -> bool:
    return isinstance(word, str | os.PathLike) and os.path.isfile(word)


def _pairs(table: Mapping[str, Any], separator: str) -> str:
    """A key whose value is None is left out."""
    given = [(str(key), value) for key, value in table.items() if value is not None]
    return separator.join(f"{_key(key)} = {_value(value, key)}" for key, value in given)


def _key(key: str) -> str:
    return key if key.isascii() and key.isidentifier() else _value(key, key)


def _value(value: Any, key: str) -> str:
    if isinstance(value, Mapping):
        return f"{{ {_pairs(value, ', ')} }}"
    if any(hasattr(value, name) for name in ("unit", "units")) or is_duration(value):
        raise InputError(f"`{key}` cannot be {value!r}; give plain numbers, and a `unit`")
    if getattr(value, "ndim", None) == 0:
        value = as_float(value) if isinstance(value.item(), float) else value.item()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str | os.PathLike):
        return json.dumps(os.fspath(value), ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, numbers.Real):
        return repr(int(value) if isinstance(value, numbers.Integral) else float(value))
    if not isinstance(value, Iterable) or isinstance(value, set | frozenset | bytes | bytearray):
        raise InputError(f"`{key}` cannot be {value!r}; give a number, text, a list or a dict")
    items = [_value(item, key) for item in value]
    if items and items[0].startswith("{"):
        return "[\n" + "".join(f"    {item},\n" for item in items) + "]"
    return f"[{', '.join(items)}]"
