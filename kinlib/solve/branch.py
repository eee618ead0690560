"""Solve all the requested poses at once, each from a guess read off the followed branch."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval
from numpy.typing import NDArray

from .errors import ConvergenceError
from .follow import BLUR, LONGEST_STEP, ON_LIMIT, quintic, trace
from .inputs import Array
from .model import Model
from .system import Knot, System, Vector, solve

BATCH = 8192  # poses solved together: few enough to stay in the processor's cache
TOLERANCE = 1e-13  # on the scaled residual
SINGULAR = 1e-8  # on the scaled Jacobian's least singular value
EVERY = slice(None)


class Poses(NamedTuple):
    """``state[0]``, ``[1]`` and ``[2]`` are q, slope and bend, each with a row for each unknown."""

    state: Any
    residual: Array
    singular: NDArray[np.bool_]


class Branch:
    """One branch between two driver values, as a chain of quintic polynomials."""

    def __init__(self, system: System, anchor: Knot, low: float, high: float):
        self.system = system
        up, self.top = trace(system, anchor, 1.0, high)
        down, self.bottom = [up[0]], None
        if low < anchor.s:
            down, self.bottom = trace(system, up[0], -1.0, low)
        self.low = self.bottom.s if self.bottom else -math.inf
        self.high = self.top.s if self.top else math.inf
        self.knots = down[::-1] + up[1:]
        self.bridges = np.array([knot.bridge for knot in down[:0:-1] + up[1:]])

        self.s = np.array([knot.s for knot in self.knots])
        self.widths = self.s[1:] - self.s[:-1]
        self.suspect = self.bridges | (self.widths < BLUR * system.unit)
        ends = np.array([[*k.q, *k.slope, *k.bend] for k in self.knots]).T
        ends = np.ascontiguousarray(ends).reshape(3, -1, len(self.s))
        self.coefficients = quintic(self.widths, ends[..., :-1], ends[..., 1:])
        strides = worst(ends[0, :, 1:] - ends[0, :, :-1], system.weights)
        self.leeway = 0.02 * np.maximum(strides, self.widths / system.unit) + 1e-9
        rounding = max(system.rounding(k.s, k.q) for k in (self.knots[0], self.knots[-1]))
        self.tolerance = TOLERANCE + 8 * rounding
        # Near a singular pose the rates magnify what the tolerance lets by, so correct once more.
        self.least_steps = 1 if min(k.reach for k in self.knots) > LONGEST_STEP * system.unit else 2

    def solve(self, s: Array) -> Poses:
        """Newton-Raphson on every pose together, then one linear solve for each rate."""
        system, model, spread = self.system, self.system.model, self._spreader(s)
        u = (s - spread(self.s[:-1])) / spread(self.widths)
        guess = spread(self.coefficients[5])
        for coefficient in self.coefficients[4::-1]:
            guess *= u
            guess += spread(coefficient)

        # The Jacobian is no use on a bridge or at a lock-up, so those poses are taken as read.
        bridged, locked = spread(self.bridges), self._place_lockups(s, guess)
        held = bridged | locked
        free = np.flatnonzero(~held) if held.any() else EVERY
        driven = model.driven_many(s, *system.params)
        q = guess.copy()
        f, jacobian = model.loops(*model.table_many(*q, *driven))
        for steps in range(1, 9):
            for row, step in zip(q, solve(pick(jacobian, free), pick(f, free)), strict=True):
                row[free] -= step
            del f, jacobian  # their memory is still in the cache, and the next ones can have it
            table = model.table_many(*q, *driven)
            f, jacobian = model.loops(*table)
            errors = worst(f, system.row_weights)
            if steps >= self.least_steps and errors[free].max(initial=0.0) <= self.tolerance:
                break
        # A pose must close its loops, and lie where the branch said it would.
        good = errors <= self.tolerance
        if free is not EVERY:
            good |= locked & (errors <= self.tolerance + 10 * ON_LIMIT)
        good &= worst(q - guess, system.weights) <= spread(self.leeway)
        residual = np.sqrt(reduce(np.add, map(np.square, f)))
        if not good.all():
            bad = int(np.argmin(good))
            raise ConvergenceError(
                f"No pose was found on this branch at the driver value {s[bad]:.9g}. "
                "Check that the equations are smooth there.",
                [guess[:, bad], q[:, bad]],
                [math.hypot(*system.loops(s[bad], guess[:, bad])[0]), residual[bad]],
            )

        regular = pick(jacobian, free)
        slope = put_back(solve(regular, pick(model.push(*table), free)), free, len(s))
        bend = put_back(solve(regular, pick(model.gamma(*table, *slope), free)), free, len(s))
        singular = locked
        if self.suspect.any() and (suspect := spread(self.suspect)).any():
            singular[suspect] |= system.clearance(pick(jacobian, suspect)) < SINGULAR
            slope[:, singular] = bend[:, singular] = np.nan
        if free is not EVERY and bridged.any():
            piece = spread(np.arange(len(self.widths)))[bridged]
            for order, rate in enumerate((slope, bend), start=1):
                derivative = polyder(self.coefficients[..., piece], order)
                rate[:, bridged] = (
                    polyval(u[bridged], derivative, False) / self.widths[piece] ** order
                )
        return Poses(every_unknown(model, table, (q, slope, bend), len(s)), residual, singular)

    def _spreader(self, s: Array) -> Callable[[Any], Any]:
        """A function that turns a value for each polynomial into a value for each pose."""
        if (s[1:] >= s[:-1]).all():  # the usual case, and several times quicker
            ends = np.concatenate(([0], np.searchsorted(s, self.s[1:-1], "right"), [len(s)]))
            counts = ends[1:] - ends[:-1]
            return lambda values: values.repeat(counts, axis=-1)
        piece = np.searchsorted(self.s[1:-1], s)
        return lambda values: values.take(piece, axis=-1)

    def _place_lockups(self, s: Array, guess: Array) -> NDArray[np.bool_]:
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


def pick(entries: Any, poses: Any) -> Any:
    """Some of the poses, from nested lists of arrays in which a number serves every pose."""
    if poses is EVERY:
        return entries
    if isinstance(entries, list):
        return [pick(entry, poses) for entry in entries]
    return entries[poses] if isinstance(entries, np.ndarray) else entries


def put_back(rows: Any, poses: Any, count: int) -> Array:
    """Rows for ``count`` poses from rows for the picked ones, with NaN at the others."""
    whole = np.empty((len(rows), count)) if poses is EVERY else np.full((len(rows), count), np.nan)
    for row, values in zip(whole, rows, strict=True):
        row[poses] = values
    return whole


def worst(rows: Any, weights: Vector) -> Array:
    """The largest weighted entry in size, at each pose."""
    return reduce(np.maximum, (np.abs(row) * w for row, w in zip(rows, weights, strict=True)))


def every_unknown(model: Model, table: Any, iterated: Any, count: int) -> list[list[Array]]:
    """Put the unknowns that the equations give outright back among the iterated ones."""
    if not model.explicit:
        return [list(rows) for rows in iterated]
    given = model.given(*table, *iterated[1], *iterated[2])
    state = []
    for solved, outright in zip(iterated, given, strict=True):
        rows = dict(zip(model.iterated, solved, strict=True))
        rows |= {i: np.full(count, x, float) for i, x in zip(model.explicit, outright, strict=True)}
        state.append([rows[i] for i in sorted(rows)])
    return state


def solve_poses(model: Model, params: Vector, branch: Branch | None, s: Array) -> Poses:
    """Any number of poses, a batch at a time. With nothing to iterate on, there is no branch."""
    if branch is None:
        table = model.table_many(*model.driven_many(s, *params))
        state = every_unknown(model, table, ((), (), ()), len(s))
        return Poses(state, np.zeros(len(s)), np.zeros(len(s), dtype=bool))
    with np.errstate(all="ignore"):
        if len(s) <= BATCH:
            return branch.solve(s)
        unknowns = len(model.iterated) + len(model.explicit)
        poses = Poses(np.empty((3, unknowns, len(s))), np.empty(len(s)), np.empty(len(s), bool))
        for first in range(0, len(s), BATCH):
            batch = slice(first, first + BATCH)
            for whole, part in zip(poses, branch.solve(s[batch]), strict=True):
                whole[..., batch] = part  # type: ignore[index]
    return poses
