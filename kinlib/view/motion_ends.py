"""How a motion ends: by closing on itself, or at a lock-up."""

import numpy as np

from ..solve.inputs import Flags
from ..solve.motion import Motion
from .scene import Places


def track(motion: Motion, name: str) -> Places:
    """A point's position, velocity and acceleration as complex numbers, of shape (3, poses)."""
    return np.array(motion.point(name)).reshape(3, -1, 2).view(complex)[..., 0]


def clear_of_locks(motion: Motion) -> Flags:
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
