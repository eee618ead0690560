"""What a sweep is asked for: the driver's values, and its speed and acceleration at each."""

import math
import reprlib
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .errors import KinematicsError
from .inputs import Array, numbers, per_pose

MAX_POSES, MAX_TURNS = 5_000_000, 10_000


class Drive(NamedTuple):
    values: Array  # in the order visited
    speed: Array
    accel: Array
    single: bool  # a number was given, so numbers are wanted back
    start: float
    heading: float  # the way in which it first moves: +1 or -1
    low: float
    high: float

    @property
    def far(self) -> float:
        return max(self.low, self.high, key=abs)

    def check_length(self, unit: float) -> None:
        """Refuse a drive too long to follow; ``unit`` is what counts as a radian of it."""
        if abs(self.far) > (limit := MAX_TURNS * math.tau * unit) * (1 + 1e-9):
            raise KinematicsError(
                f"drive reaches {self.far:g}, but the limit is ±{limit:.6g}, the equivalent of "
                f"{MAX_TURNS:,} turns. Check its unit."
            )

    def until_outside(self, low: float, high: float) -> Array:
        """The values that come before the first one beyond these limits."""
        if low <= self.low and self.high <= high:
            return self.values
        return self.values[: max(1, int(np.argmax((self.values < low) | (self.values > high))))]


def read_drive(drive: ArrayLike, speed: ArrayLike = 1.0, accel: ArrayLike = 0.0) -> Drive:
    """Check the arguments of ``sweep`` and ``exact``."""
    # A range can be huge at no cost, so count before making an array of it.
    if isinstance(drive, range):  # whose `len` overflows: at 2³¹ in a browser
        count = drive.index(drive[-1]) + 1 if drive else 0
    else:
        count = len(drive) if isinstance(drive, list | tuple) else np.size(drive)
    if count > MAX_POSES:
        raise KinematicsError(f"drive has {count:,} poses; the limit is {MAX_POSES:,}.")
    given = numbers("drive", drive)
    if given.ndim > 1 or given.size == 0:
        raise KinematicsError(
            "drive must be a number, or a flat list of one or more numbers; "
            f"got {reprlib.repr(drive)}, of shape {given.shape}."
        )
    values = given.reshape(-1)
    heading = -1.0 if next((x for x in values if x != values[0]), math.inf) < values[0] else 1.0
    low, high = float(values[values.argmin()]), float(values[values.argmax()])
    speeds, accels = per_pose("speed", speed, values.size), per_pose("accel", accel, values.size)
    return Drive(values, speeds, accels, given.ndim == 0, float(values[0]), heading, low, high)
