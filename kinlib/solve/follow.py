"""Follow one branch with steps of the solver's own choosing, whatever poses were asked for.

Branches can meet only at a singular pose, so ``march`` creeps up on one and never steps over it.
There the branch ends (a lock-up), bends sharply, or runs smoothly through (a change point).
"""

import math
from collections.abc import Iterator, Sequence
from operator import add, mul, sub

import numpy as np

from .errors import ConvergenceError
from .inputs import Array
from .system import Knot, System, Vector, largest

# Distances are in the driver's own unit: radians, for a crank.
LONGEST_STEP = 0.25
NEAR = 0.02  # a singular pose this close may be a change point, to be leapt over
BLUR = 1e-6  # this close to a singular pose, rounding blurs one branch into another
ON_LIMIT = 1e-10  # a driver value this close to a lock-up is on it
AIM, WORST = 0.005, 0.1  # the predictor's miss, as a share of the step: aimed for, and allowed
# The coefficients of u³, u⁴ and u⁵ (rows) from the five ``gaps`` in ``quintics`` (columns).
HERMITE = np.array([[10, -4, 1, -6, -3], [-15, 7, -2, 8, 3], [6, -3, 1, -3, -1]], float)


def quintics(knots: Sequence[Knot]) -> Array:
    """The curves that match q, slope and bend at each knot and the next: [power, unknown, step].

    Each is a polynomial in u, the fraction of its step.
    """
    state = np.array([[knot.s, *knot.q, *knot.slope, *knot.bend] for knot in knots]).T.copy()
    h, (q, slope, bend) = state[0, 1:] - state[0, :-1], state[1:].reshape(3, -1, len(knots))
    start = np.array([q[:, :-1], h * slope[:, :-1], h * h / 2 * bend[:, :-1]])
    gaps = np.array([q[:, 1:] - start[0], h * slope[:, 1:], h * h / 2 * bend[:, 1:], *start[1:]])
    return np.concatenate([start, (HERMITE @ gaps.reshape(5, -1)).reshape(start.shape)])


def advance(system: System, knot: Knot, h: float) -> tuple[Knot | None, float]:
    """Predict by Taylor series, and correct. Also gives the miss, as a share of the step."""
    bend, weights, half = knot.bend, system.weights, h / 2
    change = [h * (v + half * bend[i]) for i, v in enumerate(knot.slope)]
    stride = max(abs(h) / system.unit, math.hypot(*map(mul, change, weights)))
    # An angle predicted too far ahead could land, by chance, on the pose a whole turn away.
    if stride > 0.6 and largest(change, system.angles) > 0.6:
        return None, math.inf
    predicted = list(map(add, knot.q, change))
    found = system.correct(knot.s + h, predicted, 1e-5 * stride)
    if found is None:
        return None, math.inf
    miss = math.hypot(*map(mul, map(sub, found.q, predicted), weights))
    if system.model.kinks:  # a step that ends just past a kink would show it only in its slope
        veer = np.subtract(found.slope, knot.slope) - np.multiply(h, bend)
        miss += 30 * abs(h) * largest(veer, weights)
    return found, miss / stride


def leap(system: System, knot: Knot, heading: float) -> tuple[Knot, Knot] | None:
    """Try to land as far beyond a singular pose as we now stand before it.

    At a change point the motion is smooth, so the polynomial between the two knots closes the
    loops to rounding. If the linkage only comes near one, however near, it does not.
    """
    h = 2 * heading * knot.to_singular
    landing = advance(system, knot, h)[0]
    if landing is None or landing.to_singular < knot.to_singular / 2:
        return None
    start, end = system.correct(knot.s, knot.q), system.correct(landing.s, landing.q)
    if start is None or end is None:
        return None
    coefficients = quintics([start, end])[..., 0]
    for u in (0.5, 0.25, 0.75):
        s, q = start.s + u * (end.s - start.s), (u ** np.arange(6) @ coefficients).tolist()
        if system.gap(s, q) > 4 * system.rounding(s, q):
            return None
    return start._replace(bridge=knot.bridge), end._replace(bridge=True)


def march(system: System, knot: Knot, heading: float) -> Iterator[Knot]:
    """Yield knot after knot along the branch, until it ends.

    Before a leap its starting knot comes again, polished to full precision.
    """
    unit, previous = system.unit, 0.0
    h = (longest := LONGEST_STEP * unit) / 2
    while knot.to_singular > ON_LIMIT * unit:
        nearing = knot.to_singular < previous and BLUR < knot.to_singular / unit < NEAR
        if nearing and (ends := leap(system, knot, heading)):
            yield from ends
            knot = ends[1]
            previous = knot.to_singular
            continue
        # A fraction of the way: a singular pose is crept up on, never stepped over.
        h = min(h, longest, 0.35 * knot.to_singular)
        while True:
            found, miss = advance(system, knot, heading * h)
            # Take the step if it landed where predicted, with every loop still on its own side,
            # and if, looking back from there, no singular pose is within its length either.
            if found and miss < WORST and found.sides == knot.sides and h < 1.5 * found.to_singular:
                break
            h /= 2
            if h < ON_LIMIT * unit / 100 + 4 * math.ulp(knot.s):
                return
        yield found
        knot, previous = found, knot.to_singular
        h *= min(2.0, math.sqrt(AIM / (miss + 1e-9)))


def trace(system: System, knot: Knot, heading: float, end: float) -> tuple[list[Knot], Knot | None]:
    """The knots from ``knot`` to just past ``end``, and the lock-up if one comes first."""
    knots = [knot]
    if heading * (knot.s - end) > 0:
        return knots, None
    for found in march(system, knot, heading):
        if found.s == knots[-1].s:
            knots.pop()
        knots.append(found)
        if heading * (found.s - end) > 0:
            return knots, None
    # Just before a lock-up q goes as the square root of the distance left, which gives both.
    last = knots[-1]
    left = largest(last.slope, system.weights) / (2 * largest(last.bend, system.weights) + 1e-300)
    if not ON_LIMIT**2 < left / system.unit < BLUR:
        raise not_smooth(system, last.s, last.q)
    pose = [x + 2 * heading * left * v for x, v in zip(last.q, last.slope, strict=True)]
    no_rates = [math.nan] * len(pose)
    return knots, Knot(last.s + heading * left, pose, no_rates, no_rates, last.sides, 0.0)


def not_smooth(system: System, s: float, q: Vector) -> ConvergenceError:
    place = round(s / system.unit, 9) * system.unit + 0  # with no rounding noise, and no -0
    message = (
        f"The motion cannot be followed past the driver value {place:.7g}: the equations jump or "
        "kink there, or several motions meet. Sweep each side on its own."
    )
    return ConvergenceError(message, [q], [system.gap(s, q)])
