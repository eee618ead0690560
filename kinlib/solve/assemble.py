"""Find the first pose, and from it a well-conditioned knot to set out from."""

import math
from collections.abc import Callable
from operator import sub

import numpy as np

from .description import Description
from .drive import Drive
from .errors import AssemblyError
from .follow import BLUR, NEAR, ON_LIMIT, march, trace
from .inputs import Array
from .linear import solve, stacked
from .system import EPSILON, Knot, System, Vector, largest

# A rough value of every unknown, for a drive and near its start. NaN means no opinion.
Guess = Callable[[Drive, float], Vector]
KEPT = 12  # ways to assemble the groups so far, which are carried on to the next group


def assemble(description: Description, drive: Drive, guess: Guess) -> tuple[System, Knot]:
    """The system scaled at the first pose, and a knot on its branch."""
    s, rough = drive.start, guess(drive, drive.start)
    start = [0.0 if math.isnan(rough[i]) else rough[i] for i in description.model().iterated]
    system = System(description, drive, start)
    # A good guess leads straight to its pose. Search only if that is in any doubt.
    first = None if system.model.wraps else system.correct(s, start, shrink=0.9)
    if not first or largest(map(sub, first.q, start), system.weights) > 0.5:
        system = System(description, drive, (q := nearest_pose(system, s, rough)) or start)
        first = system.correct(s, q) if q else None
    drive.check_length(system.unit)
    if knot := clear_knot(system, first):
        return system, knot
    # Branches meet at a singular pose, so choose among them a little further on, and come back.
    for side in (drive.heading, -drive.heading):
        for offset in (1e-3, 1e-5):
            near = s + side * offset * system.unit
            q = nearest_pose(system, near, guess(drive, near), in_turn=True)
            if q and (knot := clear_knot(system, system.correct(near, q))):
                lockup = trace(system, knot, -side, s)[1]
                if lockup is None or side * (lockup.s - s) <= ON_LIMIT * system.unit:
                    return system, knot
    raise AssemblyError(
        f"The mechanism cannot be assembled at {description.spell(s)}: no pose that can move was "
        "found, near the guess or far from it. Check the lengths and the signs in each loop, or "
        "start from another driver value."
    )


def nearest_pose(system: System, s: float, guess: Vector, in_turn: bool = False) -> Vector | None:
    """The assembly closest to the guess, built up group by group from starts all round it.

    Just past a singular pose all assemblies are about as close, and the sum of their distances
    says little. There the groups choose ``in_turn``, each the assembly closest for itself.
    """
    model, wanted = system.model, np.take(guess, system.model.iterated)
    # With no opinion, an unknown only breaks ties: towards 0, and then to the positive side.
    weights = np.where(np.isnan(wanted), 1e-4, 1) * system.weights
    wanted = np.nan_to_num(wanted) + 1e-9 / np.array(system.weights)
    poses, distances = np.array([[*wanted, s, *system.params]]), np.zeros(1)
    random = np.random.default_rng(0)
    for index, own in enumerate(model.slices):
        size = own.stop - own.start
        spread = np.geomspace(0.02, math.pi, 20 + 10 * size)[:, None] / system.weights[own]
        trials = poses.repeat(len(spread), axis=0)
        trials[:, own] += np.tile(spread * random.uniform(-1, 1, spread.shape), (len(poses), 1))
        with np.errstate(all="ignore"):
            trials[:, own] = found = settle(system, index, trials)
            # Take off whole turns, and settle again in case a gear makes that another pose.
            turns = np.round((found - wanted[own]) / math.tau) * system.angles[own]
            trials[:, own] -= math.tau * turns
            unwound = settle(system, index, trials)
        trials[:, own] = np.where(np.isnan(unwound), found, unwound)
        gaps = np.square((trials[:, own] - wanted[own]) * weights[own]).sum(axis=1)
        parents = np.arange(len(poses)).repeat(len(spread))
        # In turn, the earlier groups' order outweighs any gap.
        totals = parents * 1e3 + gaps if in_turn else distances[parents] + gaps
        marks = np.c_[parents, np.round(trials[:, own] * system.weights[own], 7)]
        distinct = np.unique(marks, axis=0, return_index=True)[1]
        best = [i for i in distinct[np.argsort(totals[distinct])] if np.isfinite(gaps[i])][:KEPT]
        if not best:
            return None
        poses, distances = trials[best], totals[best]
    choices: list[Vector] = poses[:, : len(wanted)].tolist()
    return choices[np.argmin(distances + [outright_gap(system, s, q, guess) for q in choices])]


def settle(system: System, index: int, trials: Array) -> Array:
    """One group's unknowns by damped Newton-Raphson from each trial; NaN where that fails."""
    (loops, taken, wavy), own = system.model.alone(index), system.model.slices[index]
    values = dict(zip(taken, trials.T[taken], strict=True))
    x, s = trials[:, own].copy(), trials[0, len(system.weights)]
    for _ in range(80):
        f, block = loops(*(values | dict(enumerate(x.T, own.start))).values())
        gap = np.abs(stacked([f])[:, 0] * system.row_weights[own]).max(axis=1)
        winding = np.abs(x * system.weights[own]).max(axis=1) + abs(s) / system.unit
        if not (going := gap > 2 * EPSILON * (4 + winding)).any():
            break
        step = stacked([solve([(block, ())], f)])[going, 0]
        # No step turns a link by more than half a radian.
        swing = np.abs(step * wavy * system.angles[own]).max(axis=1, keepdims=True)
        x[going] -= step / np.maximum(1, 2 * swing)
    return np.where((going | np.isnan(gap))[:, None], np.nan, x)


def outright_gap(system: System, s: float, q: Vector, guess: Vector) -> float:
    """An outright unknown has no scale of its own, so its gap counts as a share of its size."""
    values = np.array(system.model.outright(*system.table(s, q), *[0.0] * (2 * len(q)))[0], float)
    wanted = np.take(guess, system.model.eliminated) if len(values) else values
    size = np.abs(values).max(initial=1e-300) + np.abs(wanted)
    return float(np.nansum(np.square(0.1 * (values - wanted) / size)))


def clear_knot(system: System, knot: Knot | None) -> Knot | None:
    """A knot on this one's branch, away from singular poses; None if this one is on one."""
    if knot is None or knot.to_singular < BLUR * system.unit:
        return None
    if system.clearance(system.model.loops(*system.table(knot.s, knot.q))[1]) < BLUR:
        return None
    for heading in (1.0, -1.0):
        onward = march(system, knot, heading)
        while knot.to_singular < 2 * NEAR * system.unit:
            found = next(onward, None)
            if found is None or found.to_singular <= knot.to_singular:
                break
            knot = found
    return knot


def free_driver(description: Description, drive: Drive) -> float | None:
    """The driver's value in a pose near the guess, found with the driver as one more unknown."""
    from scipy.optimize import least_squares  # here, because it is slow to import

    start = np.nan_to_num(list(description.guess.values()))[description.model().iterated]
    system = System(description, drive, start.tolist())

    def gaps(moves: Array) -> Array:
        """The driver moves a thousand times as easily as the rest, which so keep to their guess."""
        s, q = 1e3 * system.unit * moves[0], start + moves[1:] / system.weights
        table = system.model.table_many(*q, *system.model.driven_many(s, *system.params))
        f = system.model.loops(*table)[0]
        return np.nan_to_num(np.multiply(f, system.row_weights), nan=1e3)

    random = np.random.default_rng(0)
    for spread in np.geomspace(0.01, 3, 12):
        moves = np.r_[1e-3, np.ones(len(start))] * random.uniform(-spread, spread, 1 + len(start))
        with np.errstate(all="ignore"):
            found = least_squares(gaps, moves, ftol=1e-15, xtol=1e-15, gtol=1e-15, max_nfev=100)
        if np.abs(found.fun).max() < 1e-12:
            return float(1e3 * system.unit * found.x[0])
    return None
