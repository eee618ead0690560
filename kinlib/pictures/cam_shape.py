"""The shape that is left when a cam is cut, and where a follower rests on it.

The follower slides along +y, through the cam's axis. Its ``roller`` is a radius, or None for a
flat face. Heights are of the roller's centre, or of the face.
"""

import numpy as np
from numpy.polynomial import Polynomial

from ..solve.inputs import Array, Flags
from ..view.scene import Places

QUINTIC = Polynomial([0, 0, 0, 10, -15, 6])
LAWS = {  # a unit rise and its slope
    "harmonic": lambda u: ((1 - np.cos(np.pi * u)) / 2, np.pi / 2 * np.sin(np.pi * u)),
    "cycloidal": lambda u: (u - np.sin(2 * np.pi * u) / (2 * np.pi), 1 - np.cos(2 * np.pi * u)),
    "3-4-5": lambda u: (QUINTIC(u), QUINTIC.deriv()(u)),
}


def lift(theta: Array, law: str, height: float, beta: float) -> tuple[Array, Array]:
    """The lift and its slope, for a rise from 0 and a like fall from half a turn."""
    (up, rising), (down, falling) = (LAWS[law](((theta - x) / beta).clip(0, 1)) for x in (0, np.pi))
    return height * (up - down), height * (rising - falling) / beta


def envelope(theta: Array, heights: Array, slopes: Array, roller: float | None) -> Places:
    """Where the follower ought to touch at each angle, as places on the cam."""
    normal = slopes - 1j * heights
    touch = 1j * heights + (slopes if roller is None else roller * normal / np.abs(normal))
    return touch * np.exp(-1j * theta)


def holds_up(points: Places, roller: float | None) -> Array:
    """The height at which each point alone would stop the follower."""
    if roller is None:
        return points.imag
    room = roller**2 - points.real**2
    return np.where(room >= 0, points.imag + np.sqrt(np.abs(room)), -np.inf)


def cut(theta: Array, heights: Array, wanted: Places, roller: float | None) -> tuple[Places, Flags]:
    """The envelope with its loops cut off at their crossings, and which of its points survive.

    A point is lost if a cutter shaped like the follower passes through it at some other angle.
    """
    stops = holds_up(np.outer(np.exp(1j * theta[::2]), wanted), roller)
    kept = (stops - heights[::2, None]).max(axis=0) <= 1e-9
    outline = wanted.copy()
    ends = np.flatnonzero(np.diff(kept))
    for last, lost in zip(ends[::2], ends[1::2], strict=False):
        one, other = wanted[last + 1] - wanted[last], wanted[lost + 1] - wanted[lost]
        share = ((wanted[lost] - wanted[last]) / other).imag / ((one / other).imag or 1)
        outline[last + 1 : lost + 1] = wanted[last] + np.clip(share, 0, 1) * one
    return outline, kept
