"""The one triangle behind both closed forms. It shares no code with the solver.

In a four-bar and in a slider-crank alike, the crank angle t fixes an angle μ through

    P = p + k sin²(t/2) ∝ sin²(μ/2)        Q = q + k cos²(t/2) ∝ cos²(μ/2).

Where P or Q is negative there is no pose. With p = 0 or q = 0 the linkage has a change point, and
the root of P or Q is a plain sine or cosine, whose change of sign carries the smooth motion on.
"""

import math
from typing import NamedTuple

import numpy as np

from ..solve.inputs import Array

Arc = tuple[float, float]


def total(*lengths: float) -> float:
    """A sum of signed lengths, which is exactly zero if only rounding keeps it from zero."""
    result = math.fsum(lengths)
    return 0.0 if abs(result) <= 4e-15 * sum(map(abs, lengths)) else result


def whole_turns(angle: float) -> float:
    """What to subtract to bring an angle into (-π, π], where rounding must not turn π into -π."""
    return math.tau * math.ceil((angle - math.pi - 1e-9) / math.tau)


def root_of(square: Array, least: float) -> Array:
    """A square root. On a lock-up, rounding may have left the square just below zero."""
    return np.sqrt(square if least > 0 else np.maximum(square, 0.0))


class Opening(NamedTuple):
    """μ and its two derivatives, with the sines and cosines of t/2 and of μ/2."""

    mu: Array
    slope: Array
    bend: Array
    sin_t: Array
    cos_t: Array
    sin_mu: Array
    cos_mu: Array


class Triangle(NamedTuple):
    """The constants above, with t = angle - tilt + phase."""

    k: float
    p: float
    q: float
    phase: float = 0.0
    tilt: float = 0.0  # of the whole linkage

    @property
    def arcs(self) -> tuple[Arc, ...]:
        """The ranges of the angle in which there is a pose; none if it turns fully."""
        if self.p >= 0 and self.q >= 0:
            return ()
        near, far = (
            2 * math.asin(math.sqrt(min(max(-x / self.k, 0.0), 1.0))) for x in (self.p, self.q)
        )
        far = math.pi - far
        if self.p < 0 and self.q < 0:
            arcs = [(near, far), (-far, -near)]
        elif self.p < 0:
            arcs = [(near, math.tau - near)]
        else:
            arcs = [(-far, far)]
        shifts = [self.phase - self.tilt + whole_turns(sum(arc) / 2 - self.phase) for arc in arcs]
        return tuple((low - x, high - x) for (low, high), x in zip(arcs, shifts, strict=True))

    def solve(self, angle: Array, first: float, sign: float) -> Opening:
        """The smooth motion on which sin μ has this ``sign`` at the angle ``first``."""
        whole = self.k + self.p + self.q
        k, p, q = self.k / whole, self.p / whole, self.q / whole
        shift = self.phase - self.tilt
        half, start = 0.5 * (angle + shift if shift else angle), first + shift
        sine, cosine = np.sin(half), np.cos(half)
        # u and w are sin(μ/2) and cos(μ/2), but for the sign. The slope of μ is the product of
        # s_u = ±k sine / u and c_w = cosine / w, which stay finite at a change point.
        s_u_rate: Array | float
        c_w: Array | float
        c_w_rate: Array | float
        if p:
            u = root_of(square := p + k * sine * sine, p)
            s_u, s_u_rate = sign * k * sine / u, sign * k * p / 2 * cosine / (u * square)
        else:
            root = math.copysign(math.sqrt(k), math.sin(start / 2))
            u, s_u, s_u_rate = root * sine, 0 * sine + sign * root, 0.0
        if q:
            w = root_of(square := q + k * cosine * cosine, q)
            c_w, c_w_rate = cosine / w, -q / 2 * sine / (w * square)
        else:
            root = math.copysign(math.sqrt(k), math.cos(start / 2))
            w, c_w, c_w_rate = root * cosine, 1 / root, 0.0
        # Divide by whichever root never changes sign, and no angle ever needs unwrapping.
        if q:
            mu = sign * 2 * np.arctan(u / w)
        elif p:
            mu = sign * (math.pi - 2 * np.arctan(w / u))
        else:
            # μ runs in step with t, one way or the other, from a start between 0 and π.
            way = math.copysign(1, math.sin(start))
            mu = sign * (abs(math.remainder(start, math.tau)) + way * (2 * half - start))
        bend = s_u_rate * c_w + s_u * c_w_rate
        return Opening(mu, s_u * c_w, bend, sine, cosine, u if sign > 0 else -u, w)
