"""Which pose each row is: the driver's column and unit, the branch, and the frame."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...linkages.slider_crank import SliderCrank
from ...solve.inputs import Array
from .conventions import FEWEST, Sample, readings, unlikeness
from .headings import SECONDS, Target
from .table import Column
from .truth import Assembly, Curves, Drive, wrapped

QUARTER = math.pi / 2


class Setting(NamedTuple):
    assembly: Assembly
    drive: Drive  # for every row
    doubt: float  # how far its values may be out, through rounding
    column: Column | None
    unit: str
    cost: float = 0.0  # how much evidence it takes to prefer this to the plainest setting
    shift: float = 0.0  # the true driver, where the column is 0
    notes: tuple[str, ...] = ()
    other_branch: bool = False

    @property
    def timed(self) -> bool:
        return self.unit in SECONDS

    def but(self, cost: float, *notes: str, **changes: object) -> "Setting":
        changes |= {"cost": self.cost + cost, "notes": (*self.notes, *notes)}
        return self._replace(**changes)  # type: ignore[arg-type]

    def shifted(self, shift: float, cost: float) -> "Setting":
        drive = self.drive._replace(values=self.drive.values + shift)
        return self.but(cost, drive=drive, shift=float(wrapped(shift)))


def evened(column: Column, period: float | None) -> tuple[Array, float]:
    """A driver's values, and their doubt. Steps that are even as printed were not rounded."""
    values, rows = column.values.copy(), np.flatnonzero(np.isfinite(column.values))
    if period and len(rows) > 3:
        values[rows] = np.unwrap(values[rows], period=period)
    given, place = values[rows], float(column.last_place[rows].max())
    steps = np.diff(given)
    if not np.any(given % 5) or (len(rows) < 4 and place >= 1):
        return values, 0.0
    if len(rows) >= 4:
        start = min(abs(math.remainder(given[0], steps[0] or 1)), abs(given[0] % 1))
        if np.ptp(steps) < 1e-6 * place:
            return values, place / 2 * (start > 1e-6 * place)
        line = np.polyval(np.polyfit(rows, given, 1), np.arange(len(values)))
        if np.abs(line[rows] - given).max() <= 0.75 * place:
            return line + 0 * values, place / 2
        usual = np.median(np.abs(steps))
        if usual and np.abs(np.remainder(steps / usual + 0.5, 1) - 0.5).max() < 1e-9:
            return values, 0.0  # even, but for some rows left out
    return values, place / 2


def drivers(
    samples: Sequence[Sample], assembly: Assembly, given: Drive, unit: str | None
) -> Iterator[Setting]:
    """Each column that may be the driver or the time, in each unit that it may be in."""
    kind, first = assembly.kinds[assembly.driver], samples[0]
    for sample in samples:
        column, heading = sample.column, sample.heading
        named = Target(assembly.driver, 0) in heading.named
        told = heading.told and not named and heading.kind != "time"
        if heading.foreign or heading.order or told:
            continue
        cost = 0.0 if named or heading.kind == "time" else 0.1 if sample is first else 0.2
        if heading.kind in (None, kind) and kind != "time":
            usual, stated = (readings(kind, 0, unit, x, [1]) for x in (None, heading.unit))
            for reading in dict.fromkeys(usual + stated):
                values, doubt = evened(column, math.tau * reading.scale if reading.wraps else None)
                if named or sample is first or steady(values):
                    drive = given._replace(values=values / reading.scale)
                    if reading.unit == "rad" and plainly_degrees(sample):
                        continue
                    odd = heading.unit not in (None, reading.unit)
                    plain = Setting(assembly, drive, doubt / reading.scale, column, reading.unit)
                    yield from senses(plain.but(cost + 0.25 * odd))
        if heading.kind in (None, "time") and steady(column.values):
            values, doubt = evened(column, None)
            for name, second in SECONDS.items():
                if name == (heading.unit or "s") or heading.kind == "time":
                    t, (_, speed, accel) = values * second, given
                    drive = Drive(speed * t + accel * t * t / 2, speed + accel * t, accel)
                    if kind == "time":
                        drive = Drive(t, 1 + 0 * speed, 0 * speed)
                    far = doubt * second * float(np.nanmax(np.abs(drive.speed)))
                    odd = name != (heading.unit or "s")
                    yield Setting(assembly, drive, far, column, name, cost + 0.15 + 0.25 * odd)


def plainly_degrees(sample: Sample) -> bool:
    """Many radians would not be round numbers. That holds whatever was done with them."""
    values = np.abs(np.nan_to_num(sample.column.values))
    return values.max() > 4 * math.tau and (sample.heading.unit == "deg" or not any(values % 0.25))


def steady(values: Array) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return bool(steps.any() and max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.95)


def senses(plain: Setting) -> Iterator[Setting]:
    """The speed may be the same at every pose, or build up along the table."""
    yield plain
    s, speed, accel = plain.drive
    travel = s - s[np.isfinite(s)][0]
    if accel.any():
        gained = np.sign(speed) * np.sqrt(speed**2 + 2 * accel * travel)
        note = "The speed builds up from the first row."
        yield plain.but(0.2, note, drive=Drive(s, gained, accel))


def both_ways(plain: Setting) -> Iterator[Setting]:
    """Where the angles count down, the crank may turn as they go. No curve's shape shows that."""
    yield plain
    s, speed, accel = plain.drive
    if plain.assembly.cranked and not plain.timed and np.nanmedian(np.diff(s) * speed[1:]) < 0:
        if plain.column and np.nanmedian(np.diff(plain.column.values)) < 0:
            note = "The crank turns the way that its angles go, which is down."
            yield plain.but(0.2, note, drive=Drive(s, -speed, -accel))


def one_turn(assembly: Assembly, given: Drive) -> Iterator[Setting]:
    """With no driver's column, the rows may well be one turn in even steps."""
    for closed in (True, False) if assembly.cranked and len(given.speed) > FEWEST else ():
        drive = given._replace(values=np.linspace(0, math.tau, len(given.speed), endpoint=closed))
        note = "No column holds the crank angle, so the rows are taken as one turn in even steps."
        yield Setting(assembly, drive, 0.0, None, "deg", 1.0, notes=(note,))


def branches(plain: Setting) -> Iterator[Setting]:
    yield plain
    for other in plain.assembly.others:
        name = getattr(other.mechanism, "branch", "")
        note = f"The table is on the other branch throughout{f', the {name} one' * bool(name)}."
        yield plain.but(0.3, note, assembly=other, other_branch=True)


def frames(plain: Setting, samples: Sequence[Sample], rows: np.ndarray) -> Iterator[Setting]:
    """The crank measured clockwise, or from another direction."""
    from scipy.optimize import minimize_scalar

    # A mirrored slider-crank cannot be told from an offset of the wrong sign, which is likelier.
    slider, ways = isinstance(plain.assembly.mechanism, SliderCrank), [plain]
    if not plain.assembly.cranked or (slider and plain.other_branch):
        return
    if not slider:
        note = "The crank's angle is measured clockwise."
        s, speed, accel = plain.drive
        sense = -1 if plain.timed or speed[0] > 0 else 1  # a negative speed is clockwise already
        ways.append(plain.but(0.6, note, drive=Drive(-s, sense * speed, sense * accel)))
    for way in ways:
        yield from (way.shifted(k * QUARTER, 0.5 * bool(k)) for k in range(4))
        if len(rows) < FEWEST:
            continue
        trials, drive = np.linspace(0, math.tau, 72, endpoint=False), way.drive.at(rows)

        def misfits(shifts: Array, way: Setting = way, drive: Drive = drive) -> Array:
            every = Drive(*(np.tile(x, len(shifts)) for x in drive))
            every.values[:] += np.repeat(shifts, len(rows))
            curves = way.assembly.curves(every)
            stacks = {name: x.reshape(3, len(shifts), -1) for name, x in curves.items()}
            return shapes(way, samples, stacks)

        best = trials[np.log(misfits(trials) + 1e-3).sum(axis=0).argmin()]
        shift = minimize_scalar(
            lambda x, misfits=misfits: np.log(misfits(np.array([x])) ** 2 + 1e-16).sum(),
            bounds=(best - 0.1, best + 0.1),
            options={"xatol": 1e-8, "maxiter": 40},
        ).x
        if (least := misfits(np.array([shift])).min()) < 0.1:
            doubt = way.doubt + min(least / 2, 2e-3)
            yield way.shifted(shift, 0.9 - 0.4 * way.timed)._replace(doubt=doubt)


def shapes(setting: Setting, samples: Sequence[Sample], curves: Curves) -> Array:
    """For each column, how unlike it is to the most like of the curves that it may be."""
    kinds, found = setting.assembly.kinds, []
    for sample in samples:
        heading, best = sample.heading, np.ones(curves[setting.assembly.driver].shape[1:-1])
        if sample.column is not setting.column and not heading.foreign and sample.varies:
            for kind in {"angle", "length"} & {heading.kind or "angle", heading.kind or "length"}:
                names = [x for x in setting.assembly.moving if kinds[x] == kind]
                for order in range(3) if heading.order is None else [heading.order]:
                    if names:
                        stack = np.array([curves[name][order] for name in names])
                        unlike = unlikeness(sample.values, stack, kind, order)
                        best = np.minimum(best, unlike.min(axis=0))
        found.append(best)
    return np.array(found)


def promise(setting: Setting, samples: Sequence[Sample], rows: np.ndarray) -> float:
    """A quick measure of how well a setting suits the table, by the columns' shapes alone."""
    unlike = shapes(setting, samples, setting.assembly.curves(setting.drive.at(rows)))
    return float(-np.log10(unlike + 1e-3).sum()) - setting.cost
