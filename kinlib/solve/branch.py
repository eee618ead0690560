"""Solve all the requested poses at once, each from a guess read off the followed branch."""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from .description import Description
from .follow import BLUR, LONGEST_STEP, ON_LIMIT, not_smooth, quintics, trace
from .inputs import Array, Flags, Shaped
from .linear import solve
from .symbolic import SPIKE
from .system import Knot, System, Vector

BATCH = 8192  # poses solved together: few enough to stay in the processor's cache
TOLERANCE = 1e-13  # on the scaled residual
SINGULAR = 1e-8  # on the scaled Jacobian's least singular value
Columns = Sequence[Array] | Array  # for each unknown or equation, its value at every pose


class Poses(NamedTuple):
    """The unknowns and their two derivatives with respect to the driver, at many poses."""

    q: Columns
    slope: Columns
    bend: Columns
    residual: Array
    singular: Flags


class Branch:
    """One branch between two driver values, as a chain of quintic polynomials between knots.

    ``low`` and ``high`` are the driver values where it locks, or infinite if it gets through.
    """

    def __init__(self, system: System, anchor: Knot, low: float, high: float):
        self.system = system
        up, self.top = trace(system, anchor, 1.0, high)
        down, self.bottom = trace(system, up[0], -1.0, low) if low < anchor.s else ([up[0]], None)
        self.low = self.bottom.s if self.bottom else -math.inf
        self.high = self.top.s if self.top else math.inf
        self.knots = down[::-1] + up[1:]
        self.bridges = np.array([knot.bridge for knot in down[:0:-1] + up[1:]])

        self.s = np.array([knot.s for knot in self.knots])
        self.widths = self.s[1:] - self.s[:-1]
        self.suspect = self.bridges | (self.widths < BLUR * system.unit)  # may hold a singular pose
        self.coefficients = quintics(self.knots)
        strides = worst(self.coefficients[1:].sum(axis=0), system.weights)
        self.leeway = 0.02 * np.maximum(strides, self.widths / system.unit) + 1e-9
        rounding = max(system.rounding(k.s, k.q) for k in (self.knots[0], self.knots[-1]))
        self.tolerance = TOLERANCE + 8 * rounding
        # Near a singular pose the rates magnify what the tolerance lets by, so correct once more.
        self.least_steps = 1 + any(k.to_singular <= LONGEST_STEP * system.unit for k in self.knots)

    def solve(self, s: Array) -> tuple[Poses, list[Array]]:
        """Newton-Raphson on every pose together, then one linear solve for each rate.

        Also gives the poses' table, from which the outright unknowns follow.
        """
        system, model, per_pose = self.system, self.system.model, self._per_pose(s)
        u = (s - per_pose(self.s[:-1])) / per_pose(self.widths)
        guess = per_pose(self.coefficients[5])
        for coefficient in self.coefficients[4::-1]:
            guess *= u
            guess += per_pose(coefficient)

        # The Jacobian is no use on a bridge or at a lock-up, so those poses are taken as read.
        bridged, locked = per_pose(self.bridges), self._place_lockups(s, guess)
        held = np.flatnonzero(bridged | locked)
        q, driven = guess.copy(), model.driven_many(s, *system.params)
        f, jacobian = model.loops(*model.table_many(*q, *driven))
        for steps in range(1, 9):
            for row, step in zip(q, solve(jacobian, f), strict=True):
                row -= step
            if len(held):
                q[:, held] = guess[:, held]
            del f, jacobian  # their memory is still in the cache, and the next ones can have it
            table = model.table_many(*q, *driven)
            f, jacobian = model.loops(*table)
            errors = worst(f, system.row_weights)
            if len(held):  # a pose on a lock-up is extrapolated, and is allowed more
                errors[locked] -= 10 * ON_LIMIT
            if steps >= self.least_steps and errors.max() <= self.tolerance:
                break
        slope: Columns = solve(jacobian, model.push(*table))
        bend: Columns = solve(jacobian, model.gamma(*table, *slope))

        # A pose must close its loops, and lie where the branch said it would.
        good = worst(q - guess, system.weights) <= per_pose(self.leeway)
        good &= errors <= self.tolerance
        if model.kinks:
            good &= ~(worst(bend, system.weights) > math.sqrt(SPIKE))
        if not good.all():
            raise not_smooth(system, s[good.argmin()], q[:, good.argmin()].tolist())

        singular = locked
        if len(held) or self.suspect.any():
            suspect, piece = per_pose(self.suspect), per_pose(np.arange(len(self.widths)))[bridged]
            table_there = [np.broadcast_to(entry, s.shape)[suspect] for entry in table]
            singular[suspect] |= system.clearance(model.loops(*table_there)[1]) < SINGULAR
            slope, bend = (
                np.where(singular, np.nan, np.broadcast_arrays(s, *rate)[1:])
                for rate in (slope, bend)
            )
            for order, rate in enumerate((slope, bend), start=1):
                curve = polyder(self.coefficients[..., piece], order)
                rate[:, bridged] = polyval(u[bridged], curve, False) / self.widths[piece] ** order
        return Poses(q, slope, bend, np.sqrt(reduce(np.add, map(np.square, f))), singular), table

    def _per_pose(self, s: Array) -> Callable[[Shaped], Shaped]:
        """A function that turns a value for each polynomial into a value for each pose."""
        if (s[1:] >= s[:-1]).all():  # the usual case, and several times quicker
            ends = np.concatenate(([0], np.searchsorted(s, self.s[1:-1], "right"), [len(s)]))
            counts = ends[1:] - ends[:-1]
            return lambda values: values.repeat(counts, axis=-1)
        piece = np.searchsorted(self.s[1:-1], s)
        return lambda values: values.take(piece, axis=-1)

    def _place_lockups(self, s: Array, guess: Array) -> Flags:
        """Mark the poses on a lock-up, and put them on the square root that leads into it."""
        locked = np.zeros(len(s), dtype=bool)
        for lockup, knot in ((self.bottom, self.knots[0]), (self.top, self.knots[-1])):
            if lockup:
                span = (lockup.s - knot.s) or math.ulp(knot.s)
                on = np.abs(s - lockup.s) <= max(abs(span), ON_LIMIT * self.system.unit)
                share = np.sqrt(np.maximum((lockup.s - s[on]) / span, 0.0))
                guess[:, on] = np.outer(lockup.q, 1 - share) + np.outer(knot.q, share)
                locked |= on
        return locked


def worst(columns: Columns, weights: Vector) -> Array:
    """The largest weighted entry in size, at each pose."""
    return reduce(np.maximum, (np.abs(x) * w for x, w in zip(columns, weights, strict=True)))


def solve_poses(description: Description, branch: Branch | None, s: Array) -> Poses:
    """Every unknown, a batch of poses at a time. With nothing to iterate on, there is no branch."""
    model, params = description.model(), description.params.values()
    order = model.iterated + model.eliminated
    state = np.empty((3, len(order), len(s)))
    residual, singular = np.zeros(len(s)), np.zeros(len(s), bool)

    with np.errstate(all="ignore"):
        for first in range(0, len(s), BATCH):
            batch = slice(first, first + BATCH)
            q: Columns = []
            slope = bend = q
            if branch:
                (q, slope, bend, residual[batch], singular[batch]), table = branch.solve(s[batch])
            else:
                table = model.table_many(*model.driven_many(s[batch], *params))
            outright = model.outright(*table, *slope, *bend)
            for rows, solved, given in zip(state, (q, slope, bend), outright, strict=True):
                for index, values in zip(order, [*solved, *given], strict=True):
                    rows[index, batch] = values
            del q, slope, bend, table, outright  # so that the next batch can have their memory
    return Poses(state[0], state[1], state[2], residual, singular)
