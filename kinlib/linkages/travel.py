"""How far a mechanism goes: from one limit to the other, or round until its motion repeats."""

import warnings
from contextlib import suppress

import numpy as np

from ..solve.errors import KinematicsError, SingularWarning
from ..solve.mechanism import Mechanism
from ..solve.motion import LockupError, Motion
from .preset import Preset

MOST_TURNS = 12


def whole_travel(mechanism: Mechanism, speed: float = 1.0, poses: int = 361) -> Motion:
    """The motion over all of a mechanism's travel, with this many poses, or as many a turn."""
    start = mechanism.home()
    if isinstance(mechanism, Preset):  # the closed form is quicker, for the explorers' sake
        ends = next((arc for arc in mechanism.crank_limits if arc[0] <= start <= arc[1]), None)
        solve = mechanism.exact
    else:
        solve, ends = mechanism.sweep, mechanism.limits(start)
    with warnings.catch_warnings(action="ignore", category=SingularWarning):
        if ends and np.isfinite(ends).all():
            # Poses crowd towards the limits, where the links move fastest.
            drive = np.interp(-np.cos(np.linspace(0, np.pi, poses)), (-1, 1), ends)
            return solve(np.r_[start, drive], speed)[1:]  # on the branch found at start
        motors = [abs(x) for name, x in mechanism.params.items() if name.startswith("omega")]
        rate = {"angle": 1, "time": max(motors, default=0)}.get(mechanism.kind(mechanism.driver))
        if ends or not rate:
            raise KinematicsError(
                f"{mechanism!r} has neither a full turn nor two limits, so choose its travel "
                "yourself: pass mechanism.sweep(values)."
            )
        turns = 2  # if it never repeats. Through a change point or gears, it may take several.
        with suppress(LockupError):
            samples = solve(np.r_[0, 1 + 2 * np.pi * np.arange(MOST_TURNS + 1)] / rate)[1:]
            same = np.ones(MOST_TURNS, bool)
            for name, values in list(samples.pos.items())[1:]:
                z = np.exp(1j * values) if mechanism.kind(name) == "angle" else values
                same &= np.abs(z[1:] - z[0]) <= 1e-6 * max(np.abs(z).max(), 1e-6)
            turns = 1 + int(same.argmax()) if same.any() else turns
        return solve(np.linspace(0, 2 * np.pi * turns / rate, turns * (poses - 1) + 1), speed)
