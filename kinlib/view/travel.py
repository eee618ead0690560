"""How far a mechanism can go, and how a motion ends: by closing on itself, or at a lock-up."""

import warnings

import numpy as np

from ..linkages.preset import Preset
from ..solve.errors import AssemblyError, KinematicsError, SingularWarning
from ..solve.mechanism import Mechanism
from ..solve.motion import Motion


def track(motion: Motion, name: str) -> np.ndarray:
    """A point's position, velocity and acceleration as complex numbers, of shape (3, poses)."""
    return np.array(motion.point(name)).reshape(3, -1, 2).view(complex)[..., 0]


def clear_of_locks(motion: Motion) -> np.ndarray:
    """Which poses are not close to a lock-up at either end, where rates grow without bound."""
    drive, *rest = np.reshape(list(motion.pos.values()), (-1, len(motion)))
    clear = np.ones(len(motion), bool)
    with np.errstate(all="ignore"):
        slopes = np.nan_to_num(np.abs(np.diff(rest) / np.diff(drive)), posinf=0)
    for end in drive.min(), drive.max():
        near = np.abs(drive - end) < 0.06 * np.ptp(drive)
        there = near[1:] | near[:-1]
        if 0 < there.sum() < len(there) / 2:  # does something steepen sharply there?
            before = (np.abs(drive - end) < 0.3 * np.ptp(drive))[1:] & ~there
            outer, inner = (slopes[:, part].max(axis=1, initial=0) for part in (there, before))
            if ((outer > 1.5 * inner) & (outer > 1e-9 * slopes.max())).any():
                clear &= ~near
    return clear if clear.all() or not closes(motion) else np.ones_like(clear)


def closes(motion: Motion) -> bool:
    """Whether the last pose leads straight on to the first, so that the motion can repeat."""
    sketch = motion.mechanism.sketch
    names = [name for name in sketch.points if name not in sketch.fixed]
    if len(motion) < 3 or not names:
        return False
    ends = motion[[0, 1, -2, -1]]
    first, second, before, last = np.transpose([track(ends, name)[0] for name in names])
    step = max(np.abs(second - first).max(), np.abs(last - before).max())
    gap = np.abs(first - last).max()
    if gap <= 1e-6 * step:
        return True
    # A sweep may stop one step short. Then some link has all but made a whole turn, and no lock-up
    # stands in the way.
    angles = [
        np.abs(v[[2, 3]] - v[0]) for n, v in ends.pos.items() if ends.mechanism.kind(n) == "angle"
    ]
    turned = any(end + 1.5 * (end - near) >= 2 * np.pi for near, end in angles)
    return bool(gap <= 1.5 * step and turned and np.isfinite(list(ends.vel.values())).all())


def whole_travel(mechanism: Mechanism, speed: float = 1.0, poses: int = 361) -> Motion:
    """A mechanism's full turn or, if it locks, its travel from one limit to the other."""
    start, ends = _start(mechanism)
    kind = mechanism.kind(mechanism.driver.name)
    solve = mechanism.exact if isinstance(mechanism, Preset) else mechanism.sweep
    with warnings.catch_warnings(action="ignore", category=SingularWarning):
        if ends and np.isfinite(ends).all():
            # Poses crowd towards the limits, where the links move fastest.
            drive = np.interp(-np.cos(np.linspace(0, np.pi, poses)), (-1, 1), ends)
            return solve(np.r_[start, drive], speed)[1:]  # on the branch found at start
        rate = {"angle": 1, "time": mechanism.params.get("omega")}.get(kind)
        if ends or not rate:
            raise KinematicsError(
                f"{mechanism!r} has neither a full turn nor two limits, so choose its travel "
                "yourself: pass mechanism.sweep(values)."
            )
        turns = solve(start + np.linspace(0, 4 * np.pi / abs(rate), 2 * poses - 1), speed)
    # Through a change point, the second turn may differ from the first.
    once = True
    for name, values in list(turns.pos.items())[1:]:
        z = np.exp(1j * values) if mechanism.kind(name) == "angle" else values
        once &= np.abs(z[:poses] - z[poses - 1 :]).max() <= 1e-6 * max(np.abs(z).max(), 1e-9)
    return turns[:poses] if once else turns


def _start(mechanism: Mechanism) -> tuple[float, tuple[float, float] | None]:
    """A driver value at which the mechanism assembles, and the limits either side of it."""
    if isinstance(mechanism, Preset):
        arcs = mechanism.crank_limits
        arc = max(arcs, key=lambda arc: np.sin(np.mean(arc)), default=None)
        return sum(arc) / 2 if arc else 0.0, arc
    sizes = sorted({abs(value) for value in mechanism.params.values()}, reverse=True)
    starts = {
        "angle": np.radians([0, 90, 180, -90, 45, 135, -45, -135]).tolist(),
        "length": [*sizes, sum(sizes), 1.0],
    }.get(mechanism.kind(mechanism.driver.name), [0.0])
    for start in starts:
        try:
            return start, mechanism.limits(start)
        except AssemblyError:
            continue
    raise AssemblyError(
        f"{mechanism!r} assembles at none of the driver values tried. Check its lengths, or choose "
        "its travel yourself: pass mechanism.sweep(values)."
    )
