"""Tables and readings in other libraries' types. Their columns are not in the study's order."""

import dataclasses
import sqlite3
from collections import namedtuple

import astropy.table
import astropy.units
import numpy as np
import pandas as pd
import paretino
import pint
import pyarrow
import pytest
import xarray

STUDY = {
    "budget": 9,
    "setpoint": [{"name": "t", "unit": "mL", "min": 20, "max": 80}],
    "objective": [{"name": "y", "goal": "max"}, {"name": "c", "goal": "min"}],
}
COLUMNS = {"c": [1, 2, 3], "y": [82.0, 21.0, 70.0], "t": [30, 40, 50]}
FRAME = pd.DataFrame(COLUMNS)
UNITS = pint.UnitRegistry()


@dataclasses.dataclass
class Result:
    c: float
    y: float


def selected(columns, row_type=None):
    database = sqlite3.connect(":memory:")
    FRAME.to_sql("probes", database, index=False)
    database.row_factory = row_type
    return database.execute(f"select {columns} from probes")


def held(study):
    return [(*one.setpoints.values(), *one.values.values()) for one in study.probes()]


TABLES = {
    "named tuples": lambda: FRAME.itertuples(index=False),
    "series": lambda: [row for _, row in FRAME.iterrows()],
    "records": lambda: list(FRAME.to_records(index=False)),
    "dict of dicts": FRAME.to_dict,
    "dict of series": lambda: FRAME.to_dict("series"),
    "durations beside": lambda: FRAME.assign(took=pd.to_timedelta([1, 2, 3], unit="s")),
    "cursor": lambda: selected("*"),
    "database rows": lambda: selected("*", sqlite3.Row).fetchall(),
    "arrow": lambda: pyarrow.table(COLUMNS),
    "xarray": lambda: xarray.DataArray(FRAME),
    "astropy": lambda: astropy.table.Table(COLUMNS, units={"t": "ml"}),
    "foreign names": lambda: FRAME[["t", "y", "c"]].set_axis([*"pqr"], axis=1).itertuples(False),
}


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_is_read_by_its_names(kind):
    assert held(paretino.Study(STUDY, data=TABLES[kind]())) == [
        (30, 82, 1),
        (40, 21, 2),
        (50, 70, 3),
    ]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"t": FRAME.t, "y": FRAME.y.sort_values(), "c": FRAME.c}, "`y` has another index"),
        (COLUMNS | {"y": {82, 21, 70}}, "`y` must be a list"),
        ({"t": "30", "y": "82", "c": "11"}, "`t` must be a list"),
        ([{30, 82, 1}], "row 1 has 1 values"),
        ([FRAME.iloc[0], (2, 21, 40)], "some rows have names"),
        ([FRAME.iloc[0][["t", "y", "y", "c"]]], "one name twice"),
        (astropy.table.Table(COLUMNS, units={"t": "l"}), "`t` is in l there"),
        (FRAME.assign(y=pd.to_timedelta([1, 2, 3], unit="ns")), "timedelta64"),
    ],
)
def test_a_table_that_could_mean_two_things_is_refused(table, cause):
    with pytest.raises(paretino.InputError, match=cause):
        paretino.Study(STUDY, data=table)


@pytest.mark.parametrize(
    "readings",
    [
        namedtuple("Result", "C y_")(1, 82),
        namedtuple("Pair", "first second")(82, 1),
        Result(1, 82),
        FRAME[["c", "y"]].to_records(index=False)[0],
        selected("c, y", sqlite3.Row).fetchone(),
        xarray.DataArray([1, 82], coords={"name": ["c", "y"]}),
        astropy.table.Table(COLUMNS)["c", "y"][0],
    ],
)
def test_readings_are_read_by_their_names(readings):
    study = paretino.Study(STUDY, budget=2)
    study.add({"t": 30}, readings)
    study.optimize(lambda at: readings)
    assert [row[1:] for row in held(study)] == [(82, 1)] * 2


@pytest.mark.parametrize(
    "readings",
    [
        [40 * UNITS.percent, 1],
        [40 * astropy.units.percent, 1],
        [np.timedelta64(5, "ns"), 1],
        bytearray(b"12"),
        {82: 0, 1: 0}.keys(),
        [10**400, 1],
    ],
)
def test_what_only_passes_for_readings_is_refused(readings):
    with pytest.raises(paretino.InputError):
        paretino.Study(STUDY).add({"t": 30}, readings)


def test_a_gap_and_a_float32_mean_the_same_wherever_they_are_given():
    tenth = np.float32(0.1)
    study = paretino.Study(STUDY | {"setpoint": [{"name": "t", "values": [tenth, 1]}]})
    study.add({"t": tenth}, np.ma.array([tenth, 1], np.float32, mask=[0, 1]))
    study.add({"t": 0.1}, [pd.NA, tenth])
    assert held(study) == [(0.1, 0.1, None), (0.1, None, 0.1)]
    assert [(one.state, one.allowed) for one in study.probes()] == [("measured", True)] * 2
    with pytest.raises(paretino.InputError, match="`max` cannot be .*give plain numbers"):
        paretino.Study(STUDY | {"setpoint": [{"name": "t", "min": 0, "max": 0.08 * UNITS.litre}]})
