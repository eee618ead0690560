"""The ways in which a right curve may be written down, and whether a column is one of them."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...solve.inputs import Array, Flags
from .headings import METRES, RADIANS, Heading
from .table import Column
from .truth import wrapped

FLOOR = 1e-5  # of a curve's size: no program is held to more, however many figures it prints
FEWEST = 6  # rows, before a fitted number or a cause is believed


class Sample(NamedTuple):
    """Some rows of a column."""

    column: Column
    heading: Heading
    values: Array
    last_place: Array

    @property
    def distinct(self) -> int:
        return len(np.unique(self.values[np.isfinite(self.values)]))

    @property
    def varies(self) -> bool:
        """Whether it has shape enough to be known without a header."""
        spread = np.nanmax(self.values) - np.nanmin(self.values) if self.distinct > 2 else 0
        return bool(spread > max(6 * np.median(self.last_place), 1e-9))


class Reading(NamedTuple):
    """Their number is scale * sign * (the true value - origin). A sign of 0 is for magnitudes."""

    unit: str
    scale: float
    sign: int = 1
    origin: float = 0.0
    wraps: bool = False  # whole turns make no difference

    def written(self, curve: Array) -> Array:
        return self.scale * (self.sign * (curve - self.origin) if self.sign else np.abs(curve))

    def standard(self, values: Array) -> Array:
        return values / self.scale * (self.sign or 1) + self.origin

    def misses(self, values: Array, curves: Array) -> Array:
        """Their values less each curve, in the curve's unit."""
        miss = self.standard(values) - (curves if self.sign else np.abs(curves))
        return wrapped(miss) if self.wraps else miss


def scales(kind: str, order: int, unit: str | None) -> dict[str, float]:
    """What a value is multiplied by in each unit. `unit` is the mechanism's."""
    if kind == "angle":
        return {x: 1 / RADIANS[x] for x in RADIANS if x != "rpm" or order == 1}
    if unit is None:
        return {"": 1.0, "thousandths": 1e3, "thousands": 1e-3}
    return {x: METRES[unit] / METRES[x] for x in (unit, *METRES) if x != "g" or order == 2}


def readings(
    kind: str, order: int, unit: str | None, stated: str | None, signs: Iterable[int]
) -> list[Reading]:
    """In the unit that the header states or, if it states none, in each that people use."""
    known = scales(kind, order, unit)
    rare = {"rev", "ft", "in", *["cm"] * order} - {unit}
    units = [stated] if stated in known else [x for x in known if x not in rare]
    wraps = kind == "angle" and order == 0
    return [Reading(x or "", known[x or ""], sign, 0.0, wraps) for sign in signs for x in units]


def size_of(curve: Array) -> float:
    """A curve's size, leaving aside its peaks at a lock-up."""
    sizes = np.sort(np.abs(curve[np.isfinite(curve)]))
    return float(sizes[int(0.9 * len(sizes))]) if len(sizes) else 0.0


def mean(values: Array, weights: Array | float, wraps: bool) -> Array:
    """Along the last axis, without the NaNs; of angles, round the circle."""
    weights, values = weights * np.isfinite(values), np.nan_to_num(values)
    if wraps:
        return np.angle((weights * np.exp(1j * values)).sum(axis=-1, keepdims=True))
    return (weights * values).sum(axis=-1, keepdims=True) / weights.sum(axis=-1, keepdims=True)


def placed(
    sample: Sample, reading: Reading, curves: Array, origins: Sequence[float] | None
) -> Array:
    """The origin that suits each curve best: one of these, or if they are None, any."""
    weights = (sample.last_place + sample.last_place.max() * 1e-3 + 1e-30) ** -2.0
    best = -mean(reading.misses(sample.values, curves), weights, reading.wraps)
    if origins is None:
        return best
    gaps = best - np.array(origins)
    gaps = np.abs(wrapped(gaps) if reading.wraps else gaps)
    return np.array(origins)[np.nan_to_num(gaps).argmin(axis=-1, keepdims=True)]


def fitting(
    sample: Sample,
    curves: Array,
    options: Sequence[Reading],
    origins: Sequence[float] | None,
    slack: Array,
    must_exist: bool = False,
) -> dict[int, Reading]:
    """Which of a stack of curves the column is, to its last figure, and by which reading.

    Where a curve has no value the column is let be, unless the pose `must_exist`.
    """
    found: dict[int, Reading] = {}
    given = np.isfinite(sample.values)
    for reading in options:
        origin = placed(sample, reading, curves, origins)
        miss = np.abs(reading.misses(sample.values, curves - origin))
        off = miss > sample.last_place / reading.scale + slack
        if must_exist:
            off |= given & np.isnan(miss) & np.isfinite(slack)
        enough = (np.isfinite(miss) & np.isfinite(slack)).sum(axis=-1) >= max(given.sum() / 3, 1)
        for i in np.flatnonzero(enough & ~off.any(axis=-1)).tolist():
            found.setdefault(i, reading._replace(origin=float(origin[i, 0])))
    return found


def unlikeness(values: Array, curves: Array, kind: str, order: int) -> Array:
    """How far each curve's shape is from the column's, from 0 to 1, whatever the unit and sign."""
    both: Flags = np.isfinite(values + curves)
    values, curves = np.where(both, values, np.nan), np.where(both, curves, np.nan)

    def spread(x: Array, wraps: bool = False) -> Array:
        x = x - mean(x, 1.0, wraps) if order == 0 else x
        return np.nan_to_num(wrapped(x) if wraps else x)

    if kind == "angle" and order == 0:
        factors = (1, -1, math.pi / 180, -math.pi / 180)
        left = np.min([(spread(k * values - curves, True) ** 2).sum(-1) for k in factors], axis=0)
        share = left / (spread(curves, True) ** 2).sum(-1)
    else:
        y, x = spread(values), spread(curves)
        k = (x * y).sum(-1, keepdims=True) / (x * x).sum(-1, keepdims=True)
        share = ((y - k * x) ** 2).sum(-1) / (y * y).sum(-1)
    share = np.where(both.sum(-1) >= max(np.isfinite(values).sum(-1).max() / 2, 3), share, 1)
    return np.sqrt(np.clip(np.nan_to_num(share, nan=1.0), 0, 1))
