"""What is known while a table is judged in one setting, and what is found of each column."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Literal, NamedTuple

import numpy as np

from ...solve.inputs import Array, Flags
from ..words import Slip
from .conventions import FEWEST, FLOOR, Reading, Sample, fitting, readings, size_of
from .headings import Heading, Target
from .settings import QUARTER, Setting
from .table import Column
from .truth import Assembly, Curves, Drive, wrapped

Verdict = Literal["right", "approximate", "wrong", "follows"]
MISLABELLED = Slip("the values are not in the header's unit")


class World(NamedTuple):
    """Every curve as it would be after some slip, and the mechanism that they belong to."""

    curves: Curves
    assembly: Assembly


class Guess(NamedTuple):
    """An account of a column, with the curve that it leads to."""

    slips: tuple[Slip, ...]
    curve: Array
    verdict: Verdict = "wrong"
    world: World | None = None  # from which the later stages follow
    slack: Array | float = 0.0
    rarity: int = 0
    fitted: bool = False  # it has a number that was chosen to suit the column


class Finding(NamedTuple):
    sample: Sample
    target: Target
    reading: Reading
    verdict: Verdict
    guesses: Sequence[Guess] = ()  # all that fit; or, if it is right, a rare convention

    @property
    def renamed(self) -> bool:
        """Whether it is not what its header names in the course's notation."""
        return bool(named := self.sample.heading.named) and self.target not in named


@dataclass
class Trial:
    setting: Setting
    samples: Sequence[Sample]
    rows: np.ndarray
    unit: str | None
    literal: Sequence[Column] = ()  # those that are allowed no convention
    findings: list[Finding] = field(default_factory=list)
    remark: str = ""

    def __post_init__(self) -> None:
        self.slack, self.landmarks = cache(self._slack), cache(self._landmarks)
        self.neighbours = cache(self._neighbours)

    @property
    def assembly(self) -> Assembly:
        return self.setting.assembly

    @property
    def driver(self) -> Heading:
        return next((x.heading for x in self.samples if x.column is self.setting.column), Heading())

    @cached_property
    def drive(self) -> Drive:
        return self.setting.drive.at(self.rows)

    @cached_property
    def truth(self) -> World:
        return self.world(self.assembly)

    def world(self, assembly: Assembly, drive: Drive | None = None) -> World:
        return World(assembly.curves(drive or self.drive, points=True), assembly)

    def true(self, target: Target) -> Array:
        return self.truth.curves[target.name][target.order]

    @cached_property
    def near(self) -> np.ndarray:
        """The rows from two before each to two after it, or -1 past the table's ends."""
        near = self.rows + np.arange(-2, 3)[:, None]
        return np.where((near < 0) | (near >= len(self.setting.drive.values)), -1, near)

    @cached_property
    def step(self) -> Array:
        """The driver's step from row to row. It is NaN near the ends, where differences vary."""
        s = np.append(self.setting.drive.values, np.nan)[self.near]
        return (s[3] - s[1]) / 2 + 0 * (s[0] + s[4])

    def _neighbours(self, parts: int) -> list[Curves]:
        """The truth from two steps before each row to two after it, a step being part of a row."""
        s, *rates = self.drive
        drives = (Drive(s + k * self.step / parts, *rates) for k in range(-2, 3))
        return [self.world(self.assembly, x).curves for x in drives]

    @cached_property
    def _doubted(self) -> list[Curves]:
        s, speed, accel = self.drive
        steps = [k * self.setting.doubt for k in (-1.02, 1.02) if self.setting.doubt]
        gain = np.nan_to_num(accel / speed, posinf=0, neginf=0)
        drives = (Drive(s + step, speed + gain * step, accel) for step in steps)
        return [self.world(self.assembly, drive).curves for drive in drives]

    def _slack(self, target: Target) -> Array:
        """How far a right value may be out, besides its own rounding."""
        true, wraps = self.true(target), self.wraps(target)
        slack = FLOOR * (1.0 + 0 * true if wraps else size_of(true) + np.abs(true))
        slack = np.nan_to_num(slack, nan=FLOOR * size_of(true)) + 1e-12
        slack += self.setting.doubt * bool(wraps and self.setting.shift)  # in the frame's own turn
        gaps = [0 * np.nan_to_num(true)]
        for curves in self._doubted:
            near = curves[target.name][target.order]
            gap = np.nan_to_num(np.abs(wrapped(near - true) if wraps else near - true))
            gaps.append(np.where(np.isnan(near) == np.isnan(true), gap, np.inf))  # at a lock-up
        return np.where(np.isnan(self.drive.values), np.inf, slack + np.max(gaps, axis=0))

    def misses(self, found: Finding) -> Array:
        return np.abs(found.reading.misses(found.sample.values, self.true(found.target)))

    def off(self, found: Finding) -> Flags:
        """The rows in which a column is further from the truth than a right one could be."""
        allowed = found.sample.last_place / found.reading.scale + self.slack(found.target)
        return self.misses(found) > allowed

    def spread(self, target: Target) -> float:
        """The size against which an error is judged: a rate's own, or half a position's travel."""
        true = self.true(target)
        if not target.order:
            travel = self.assembly.turn[target.name][0]
            travel = travel[np.isfinite(travel)]
            true = np.ptp(np.unwrap(travel) if self.wraps(target) else travel, keepdims=True) / 2
        return size_of(true) or 1.0

    def wraps(self, target: Target) -> bool:
        return self.assembly.kinds[target.name] == "angle" and target.order == 0

    def readings(self, sample: Sample, target: Target, signs: Iterable[int]) -> list[Reading]:
        kind = self.assembly.kinds[target.name]
        # A rod's obliquity is an angle of a triangle, unless it is called θ₃.
        oblique = self.assembly.links.get(target.name) == "rod" and sample.heading.link != "3"
        signs = [x for x in signs if x or target.order or (oblique and self.wraps(target))]
        found = readings(kind, target.order, self.unit, sample.heading.unit, signs)
        return [
            x
            for x in found
            if sample.column not in self.literal or (x.unit != "rpm" and x.sign >= 0)
        ] or found

    def _landmarks(self, target: Target) -> dict[float, str]:
        """The origins that people measure a position from, with the words for them."""
        if target.order:
            return {0.0: ""}
        marks, travel = [(0.0, "")], self.assembly.turn[target.name][0]
        if self.wraps(target):
            tilt = getattr(self.assembly.mechanism, "ground_angle", 0.0)
            marks += [(2 * QUARTER, "the opposite direction")]
            marks += [(QUARTER, "the +y axis"), (-QUARTER, "the −y axis")]
            for turn, words in ((self.setting.shift, "turned x axis"), (tilt, "ground link")):
                marks += [(turn, f"the {words}"), (turn + math.pi, f"the {words}, reversed")]
            marks += [(-tilt, "a turned x axis")]
            travel = np.unwrap(travel[np.isfinite(travel)])
        else:
            size = self.assembly.lengths
            if {"crank", "rod"} <= size.keys():
                marks += [(size["rod"], "mid-stroke" if not size["offset"] else "x = rod")]
        if np.isfinite(travel).any() and not (self.wraps(target) and np.ptp(travel) > 6):
            low, high = float(np.nanmin(travel)), float(np.nanmax(travel))
            ends = ("outer dead centre", "inner dead centre", "mid-stroke")
            if self.assembly.links.get(target.name) != "slider" or low < 0:
                ends = ("upper end of its travel", "lower end of its travel", "mid-travel")
            marks += [
                (high, f"the {ends[0]}"),
                (low, f"the {ends[1]}"),
                ((low + high) / 2, ends[2]),
            ]
        if not self.wraps(target) and {"crank", "rod"} <= size.keys():
            marks += [(size["crank"] + size["rod"], "x = crank + rod")]
        if len(self.rows) > 2:
            marks += [(float(np.nan_to_num(self.true(target)[0])), "its first value")]
        kept: dict[float, str] = {}
        for place, words in marks:  # of two names for one place, the first
            gaps = np.array([*kept, np.inf]) - place
            gaps = np.abs(wrapped(gaps) if self.wraps(target) else gaps)
            if not np.any(gaps < FLOOR * max(abs(place), self.wraps(target))):
                kept[place] = words
        return kept

    def matches(
        self, sample: Sample, target: Target, options: Sequence[Reading], places: float = 1
    ) -> Reading | None:
        """The first of these readings by which the column is right, to so many last places."""
        sample = sample._replace(last_place=places * sample.last_place)
        curve, slack = self.true(target)[None], self.slack(target)
        for plain in (True, False)[: 1 if target.order or sample.column in self.literal else 2]:
            origins = [0.0] if plain else list(self.landmarks(target))
            if found := fitting(sample, curve, options, origins, slack, target.order == 0):
                return found[0]
        return None

    def origins(self, sample: Sample, target: Target) -> list[float] | None:
        """Those allowed to a wrong curve, whose dead centres are not where the true ones are."""
        free = target.order == 0 and not self.wraps(target) and sample.distinct >= FEWEST
        if sample.column in self.literal:
            return [0.0]
        return None if free else list(self.landmarks(target))

    def before(self, order: int) -> list[Finding]:
        return [x for x in self.findings if x.target.order < order]

    def signs(self, target: Target) -> list[int]:
        """A rate keeps its position's sign; or it has none."""
        own = [x for x in self.findings if x.target.name == target.name and x.reading.sign]
        kept = [x for x in own if x.target.order < target.order or x.verdict == "right"]
        first = min((x.target.order for x in kept), default=0)
        signs = {x.reading.sign for x in kept if x.target.order == first and target.order}
        return [*sorted(signs or {1, -1}, reverse=True), 0]
