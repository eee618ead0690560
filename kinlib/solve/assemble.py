"""Find the first pose, and from it a well-conditioned knot to set out from."""

import math
from collections.abc import Callable
from operator import sub

import numpy as np

from .follow import BLUR, NEAR, ON_LIMIT, march, trace
from .inputs import Drive
from .system import NO_VALUE, Knot, System, Vector, largest, solve

Guess = Callable[[float], Vector]  # a rough value of every unknown, NaN where there is none


def iterated_part(iterated: list[int], guess: Vector) -> list[float]:
    return [0.0 if math.isnan(guess[i]) else guess[i] for i in iterated]


def settle(system: System, s: float, q: Vector) -> Vector | None:
    """Damped Newton-Raphson: no step turns a link by more than half a radian."""
    try:
        for _ in range(80):
            f, jacobian = system.loops(s, q)
            if largest(f, system.row_weights) <= system.rounding(s, q):
                return q
            step = solve(jacobian, f)
            share = 1 / max(1.0, 2 * largest(step, system.angles))
            q = [x - share * dx for x, dx in zip(q, step, strict=True)]
    except NO_VALUE:
        pass
    return None


def nearest_pose(system: System, s: float, guess: Vector, search: bool) -> Vector | None:
    """The assembly closest to the guess. If that is in any doubt, try starts all round it."""
    model = system.model
    start = iterated_part(model.iterated, guess)
    q = settle(system, s, start)
    if q and not search and largest(map(sub, q, start), system.weights) < 0.5:
        return q

    def unwound(q: Vector) -> Vector:
        turned = [
            x0 + math.remainder(x - x0, math.tau) if angle else x
            for x, x0, angle in zip(q, start, system.angles, strict=True)
        ]
        return turned if system.closes(s, turned) else settle(system, s, turned) or q

    def distance(q: Vector) -> float:
        gaps = [(x - x0) * w for x, x0, w in zip(q, start, system.weights, strict=True)]
        still = [0.0] * (2 * len(q))
        given = model.given(*model.table(*q, *model.driven(s, *system.params)), *still)[0]
        # An explicit unknown has no scale of its own, so its gap counts as a share of its size.
        size = max((abs(x) for x in given), default=0.0)
        for x, i in zip(given, model.explicit, strict=True):
            gaps.append(0.1 * (x - guess[i]) / (size + abs(guess[i]) + 1e-300))
        return float(np.nansum(np.square(gaps)))

    scatter = np.random.default_rng(0).uniform(-1, 1, (20 + 10 * len(start), len(start)))
    scatter *= np.geomspace(0.05, math.pi, len(scatter))[:, None] / system.weights
    found = [q, *(settle(system, s, trial) for trial in (start + scatter).tolist())]
    return min((unwound(q) for q in found if q), key=distance, default=None)


def clear_knot(system: System, s: float, q: Vector | None) -> Knot | None:
    """A knot on the branch through this pose, away from singular poses; None if it is on one."""
    if q is None or system.clearance(system.loops(s, q)[1]) < BLUR:
        return None
    knot = system.correct(s, q)
    if knot is None or knot.reach < BLUR * system.unit:
        return None
    for heading in (1.0, -1.0):
        onward = march(system, knot, heading)
        while knot.reach < 2 * NEAR * system.unit:
            found = next(onward, None)
            if found is None or found.reach <= knot.reach:
                break
            knot = found
    return knot


def assemble(
    system: System, drive: Drive, rough: Vector, guess: Guess
) -> tuple[System, Knot | None]:
    """The system scaled at the first pose, and a knot on its branch (None if there is none)."""
    s = drive.start
    q = nearest_pose(system, s, rough, search=False)
    if q:
        system = system.scaled_at(s, q)
    if knot := clear_knot(system, s, q):
        return system, knot
    # Branches meet at a singular pose, so choose among them a little further on, and come back.
    for side in (drive.heading, -drive.heading):
        for offset in (1e-3, 1e-5):
            near = s + side * offset * system.unit
            if knot := clear_knot(
                system, near, nearest_pose(system, near, guess(near), search=True)
            ):
                lockup = trace(system, knot, -side, s)[1]
                if lockup is None or side * (lockup.s - s) <= ON_LIMIT * system.unit:
                    return system, knot
    return system, None
