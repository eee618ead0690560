"""Solve all the requested poses at once, each from a guess read off the followed branch."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval
from numpy.typing import NDArray

from .errors import ConvergenceError
from .follow import BLUR, ON_LIMIT, quintic, trace
from .inputs import Array
from .model import Model
from .system import Knot, System, Vector, solve

BATCH = 8192  # poses solved together: few enough to stay in the processor's cache
TOLERANCE = 1e-13  # on the scaled residual
SINGULAR = 1e-8  # on the scaled Jacobian's least singular value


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
        self.widths = np.diff(self.s)
        self.suspect = self.bridges | (self.widths < BLUR * system.unit)
        ends = np.array([[*k.q, *k.slope, *k.bend] for k in self.knots]).T.reshape(
            3, -1, len(self.s)
        )
        self.coefficients = np.array(quintic(self.widths, *ends[..., :-1], *ends[..., 1:]))
        self.weights = np.array(system.weights)[:, None]
        strides = (np.abs(np.diff(ends[0])) * self.weights).max(axis=0)
        self.leeway = 0.02 * np.maximum(strides, self.widths / system.unit) + 1e-9
        rounding = max(system.rounding(k.s, k.q) for k in (self.knots[0], self.knots[-1]))
        self.tolerance = TOLERANCE + 8 * rounding

    def solve(self, s: Array) -> Poses:
        """Newton-Raphson on every pose together, then one linear solve for each rate."""
        system, model = self.system, self.system.model
        piece = np.searchsorted(self.s[1:-1], s)
        u = (s - self.s[piece]) / self.widths[piece]
        guess = self.coefficients[5].take(piece, axis=1)
        for coefficient in self.coefficients[4::-1]:
            guess *= u
            guess += coefficient.take(piece, axis=1)

        # The Jacobian is no use on a bridge or at a lock-up, so those poses are taken as read.
        bridged, locked = self.bridges[piece], self._place_lockups(s, guess)
        held = bridged | locked
        free = np.flatnonzero(~held) if held.any() else slice(None)
        driven = model.driven_many(s, *system.params)
        q = guess.copy()
        f, jacobian = model.loops(*model.table_many(*q, *driven))
        for _ in range(8):
            q[:, free] -= solve(pick(jacobian, free), pick(f, free))
            table = model.table_many(*q, *driven)
            f, jacobian = model.loops(*table)
            errors = np.abs(f) * np.array(system.row_weights)[:, None]
            if errors[:, free].max(initial=0.0) <= self.tolerance:
                break
        # A pose must close its loops, and lie where the branch said it would.
        good = errors.max(axis=0) <= np.where(locked, 10 * ON_LIMIT, 0.0) + self.tolerance
        good &= (np.abs(q - guess) * self.weights).max(axis=0) <= self.leeway[piece]
        residual = np.sqrt(sum(row * row for row in f))
        if not good.all():
            bad = int(np.argmin(good))
            raise ConvergenceError(
                f"No pose was found on this branch at the driver value {s[bad]:.9g}. "
                "Check that the equations are smooth there.",
                [guess[:, bad], q[:, bad]],
                [math.hypot(*system.loops(s[bad], guess[:, bad])[0]), residual[bad]],
            )

        slope, bend = np.full((2, *q.shape), np.nan)
        regular = pick(jacobian, free)
        slope[:, free] = solve(regular, pick(model.push(*table), free))
        bend[:, free] = solve(regular, pick(model.gamma(*table, *slope), free))
        singular = locked
        if (suspect := self.suspect[piece]).any():
            singular[suspect] |= system.clearance(pick(jacobian, suspect)) < SINGULAR
            slope[:, singular] = bend[:, singular] = np.nan
        if bridged.any():
            for order, rate in enumerate((slope, bend), start=1):
                derivative = polyval(
                    u[bridged], polyder(self.coefficients[..., piece[bridged]], order), False
                )
                rate[:, bridged] = derivative / self.widths[piece[bridged]] ** order
        return Poses(every_unknown(model, table, (q, slope, bend), len(s)), residual, singular)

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
    if isinstance(entries, list):
        return [pick(entry, poses) for entry in entries]
    return entries[poses] if isinstance(entries, np.ndarray) else entries


def every_unknown(model: Model, table: Any, iterated: Any, count: int) -> list[list[Array]]:
    """Put the unknowns that the equations give outright back among the iterated ones."""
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
