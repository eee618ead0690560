"""`review`: check the arguments, read the tables, have each judged, and report."""

import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...solve.errors import KinematicsError
from ...solve.inputs import numbers, per_pose
from ...solve.mechanism import Mechanism
from ..words import code, listed
from .choosing import Headings, best_trials
from .headings import LENGTH_UNITS, Heading, read_heading, spelt_out, unit_in
from .report import Report, question, some
from .table import Column, read_tables
from .truth import Assembly, Drive


def review(
    results: Any,
    mechanism: Mechanism,
    speed: ArrayLike = 1.0,
    accel: ArrayLike = 0.0,
    unit: str | None = None,
    columns: Mapping[str | int, str | None] | Sequence[str | None] | str | None = None,
) -> Report:
    """Check a table of your own results, and find the first stage that goes wrong.

    Args:
        results: a CSV, TSV, text, XLSX or MAT file, a dict of arrays, or a DataFrame.
        mechanism: what the table should describe.
        speed: the driver's speed: rad/s for a crank, as from ``kl.rpm(300)``.
        accel: the driver's acceleration.
        unit: the unit of the mechanism's lengths: mm, cm, m, in or ft.
        columns: what some columns hold, by header or by number from 1, as in
            ``{"Q": "alpha4 deg/s^2", 5: None}``. None leaves a column out.

    Returns a report, which shows itself. Its ``stage`` is None, or the first that is wrong:
    ``"position"``, ``"velocity"`` or ``"acceleration"``. If no column can be judged,
    ``KinematicsError`` says what to add.
    """
    if not isinstance(mechanism, Mechanism):
        raise KinematicsError(
            f"mechanism must be one, such as kl.FourBar(…); got {code(mechanism)}."
        )
    if unit is not None:
        unit, given = (unit_in(spelt_out(str(unit))) or [""])[0], unit
        if unit not in LENGTH_UNITS:
            raise KinematicsError(f"unit must be {listed(LENGTH_UNITS, 'or')}; got {code(given)}.")
    speed, accel = numbers("speed", speed), numbers("accel", accel)
    tables = read_tables(results)
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):  # NaN is no news here
        assembly = Assembly(mechanism)
        headings = read_headings([x for table in tables for x in table], columns, assembly)
        trials = []
        for table in tables[:12]:
            count = len(table[0].values)
            rates = per_pose("speed", speed, count), per_pose("accel", accel, count)
            drive = Drive(np.zeros(count), *rates)
            if filled := {x: headings[x] for x in table if np.isfinite(x.values).any()}:
                trials += best_trials(filled, assembly, drive, unit)
        if not trials:
            raise KinematicsError(question(headings, assembly))
        return Report(trials, headings)


def as_dict(columns: Any) -> Mapping[Any, Any]:
    """`columns` may also be a list in the table's order; or typed, as a message spells it."""
    if isinstance(columns, str):
        typed = columns.strip().removeprefix("columns=").strip("{}").replace('"', "")
        pairs = [re.split("[:=]", x.replace("'", ""), maxsplit=1) for x in typed.split(",") if x]
        meanings = (None if x[-1].strip() in ("None", "") else x[-1].strip() for x in pairs)
        keys = (x[0] if x[1:] else i for i, x in enumerate(pairs, start=1))
        return dict(zip(keys, meanings, strict=True))
    if isinstance(columns, Mapping | None):
        return columns or {}
    if isinstance(columns, list | tuple):
        return dict(enumerate(columns, start=1))
    raise KinematicsError(f'columns must be a dict such as {{1: "theta2"}}; got {code(columns)}.')


def read_headings(every: Sequence[Column], columns: Any, assembly: Assembly) -> Headings:
    def heading(text: str) -> Heading:
        read = read_heading(text, assembly.kinds, assembly.links)
        named = (x._replace(name=assembly.same.get(x.name, x.name)) for x in read.named)
        return read._replace(named=tuple(dict.fromkeys(named)))

    def find(key: object) -> list[Column]:
        return [x for x in every if str(key).strip().lower() in (x.header.lower(), str(x.number))]

    headings = {x: heading(x.header) for x in every}
    if find("b"):  # beside a B, an A is a length or a coefficient
        headings |= dict.fromkeys(find("a"), Heading())
    for key, meaning in as_dict(columns).items():
        if not find(key) and meaning is not None and find(meaning):  # given the other way round
            key, meaning = meaning, key
        if not (found := find(key)):
            raise KinematicsError(
                f"columns has {code(key)}, but the columns, counted from 1, are {some(every, 30)}."
            )
        told = Heading(foreign=True) if meaning is None else heading(str(meaning))
        if meaning is not None and not told.named and told.kind != "time":
            raise KinematicsError(
                f"columns has {code(meaning)}. Write time, or one of "
                f"{listed(map(code, assembly.names), 'or')}, with _vel or _acc for its rates."
            )
        for column in found:
            own = headings[column]
            unit = told.unit or (own.unit if own.kind == told.kind else None)
            headings[column] = told._replace(unit=unit, told=True)
    return headings
