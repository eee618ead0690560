"""A model with numbers in it: its scales, and Newton-Raphson at one pose."""

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import mul, sub
from typing import NamedTuple

import numpy as np

from .description import Description
from .drive import Drive
from .inputs import Array
from .linear import Entry, Jacobian, outlook, solve, stacked

Vector = Sequence[float]
EPSILON = float(np.finfo(float).eps)
NO_VALUE = (ArithmeticError, ValueError, TypeError)  # singular, or outside a root's domain


class Knot(NamedTuple):
    """A solved pose on the branch, with its derivatives along it."""

    s: float
    q: Vector
    slope: Vector
    bend: Vector
    sides: int  # the signs of det J in the groups, which only a singular pose can change
    to_singular: float  # how far the driver is from a singular pose, at the present rate
    bridge: bool = False  # whether it was reached by a leap over a change point


class System:
    """The equations with their parameters, scaled at a first pose q so that no unit matters.

    A residual counts relative to the size of its equation's terms (``row_weights``). An unknown
    counts in units of the change that would alter an equation by its whole size, or turn the angle
    inside a sine by a radian, whichever is less (``weights``). ``unit`` is that change for the
    driver: a radian, if it is a crank. ``angles`` marks the angles in q.
    """

    def __init__(self, description: Description, drive: Drive, q: Vector):
        model, names, s, far = description.model(), list(description.guess), drive.start, drive.far
        self.model, self.params = model, list(description.params.values())
        self.angles = [names[i] in description.angles for i in model.iterated]
        rows, jacobian, push, paces = model.sizes(*self._table_of_sizes(s, q))
        self.row_weights = [1 / size if size else 1.0 for size in rows]
        self.column_weights: list[float] = []
        for (block, _), own in zip(jacobian, model.slices, strict=True):
            columns = zip(*block, strict=True)
            self.column_weights += [largest(c, self.row_weights[own]) or 1.0 for c in columns]
        self.weights = [
            max([c, *pace]) for c, pace in zip(self.column_weights, paces, strict=False)
        ]
        pace = max([largest(push, self.row_weights), *paces[-1]])
        if model.pace_varies:  # a driver such as ½αt² runs fastest at its far end
            pace = max(pace, *model.sizes(*self._table_of_sizes(far, q))[3][-1])
        self.unit: float = 1 / pace if pace else abs(far) or 1.0

    def _table_of_sizes(self, s: float, q: Vector) -> Vector:
        q = [max(abs(x), 1.0) if angle else x for x, angle in zip(q, self.angles, strict=True)]
        try:
            table = self.table(s, q)
        except NO_VALUE:
            table = [1.0] * len(self.model.is_wave)
        return [1.0 if wave else abs(x) for x, wave in zip(table, self.model.is_wave, strict=True)]

    def table(self, s: float, q: Vector) -> Vector:
        table: Vector = self.model.table(*q, *self.model.driven(s, *self.params))
        return table

    def rounding(self, s: float, q: Vector) -> float:
        """The scaled residual that rounding alone explains. It grows as the angles wind up."""
        return EPSILON * (4 + abs(s) / self.unit + largest(q, self.weights))

    def gap(self, s: float, q: Vector) -> float:
        """The largest scaled residual."""
        try:
            return largest(self.model.loops(*self.table(s, q))[0], self.row_weights)
        except NO_VALUE:
            return math.inf

    def clearance(self, jacobian: Jacobian[Entry]) -> Array:
        """The least singular value of any group's scaled block: about 1 at best, 0 if singular."""
        least = []
        for (block, _), own in zip(jacobian, self.model.slices, strict=True):
            scale = [[r / c for c in self.column_weights[own]] for r in self.row_weights[own]]
            least.append(np.linalg.svd(stacked(block) * scale, compute_uv=False)[..., -1])
        return np.asarray(reduce(np.minimum, least))

    def correct(
        self, s: float, q: Vector, tolerance: float = 0, shrink: float = 0.25
    ) -> Knot | None:
        """Newton-Raphson from a close prediction, until a step is within ``tolerance``.

        Each step must ``shrink`` to a fraction of the last. If not, another root may be as near as
        the one we are following, and the answer is None.
        """
        model, last = self.model, math.inf
        try:
            driven = model.driven(s, *self.params)
            while True:
                table = model.table(*q, *driven)
                f, jacobian = model.loops(*table)
                step = solve(jacobian, f)
                size = math.hypot(*map(mul, step, self.weights))
                if not size < shrink * last:
                    if largest(f, self.row_weights) <= self.rounding(s, q):
                        break
                    return None
                q, last = list(map(sub, q, step)), size
                if size <= tolerance:
                    break
            slope = solve(jacobian, model.push(*table))
            bend = solve(jacobian, model.gamma(*table, *slope))
            sides, rate = outlook(jacobian, model.turning(*table, *slope))
            return Knot(s, q, slope, bend, sides, 1 / rate if rate else math.inf)
        except NO_VALUE:
            return None


def largest(values: Iterable[float], weights: Vector) -> float:
    """The largest weighted value in size."""
    return max(map(abs, map(mul, values, weights)))
