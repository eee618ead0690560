"""Turn what a user types into clean floats, or say what is wrong with it."""

import math
import reprlib
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import KinematicsError

Array = NDArray[np.float64]

MAX_POSES = 5_000_000
MAX_TURNS = 10_000


def numbers(name: str, value: Any) -> Array:
    """A new array of finite real numbers, of any shape."""
    try:
        given = np.asarray(value)
        text = given.dtype == object and any(isinstance(item, str) for item in given.flat)
        if given.dtype.kind not in "iufO" or text or value is None:
            raise TypeError
        array = given.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise KinematicsError(
            f"{name} must be real and numeric, with no unit attached; got {reprlib.repr(value)}."
        ) from None
    if np.count_nonzero(np.isfinite(array)) < array.size:
        first = np.flatnonzero(~np.isfinite(array))[0]
        where = f" at index {first}" if array.ndim else ""
        raise KinematicsError(f"{name} must be finite; got {array.flat[first]}{where}.")
    return array


def number(name: str, value: Any) -> float:
    """One finite real number."""
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    array = numbers(name, value)
    if array.ndim:
        raise KinematicsError(f"{name} must be a single number; got {reprlib.repr(value)}.")
    return float(array)


def length(name: str, value: Any) -> float:
    """One number greater than zero."""
    size = number(name, value)
    if size <= 0:
        raise KinematicsError(f"{name} must be greater than zero; got {value}.")
    return size


def pair(name: str, value: Any) -> tuple[float, float]:
    """Two finite real numbers."""
    array = numbers(name, value)
    if array.shape != (2,):
        raise KinematicsError(f"{name} must be two numbers; got {reprlib.repr(value)}.")
    return float(array[0]), float(array[1])


def per_pose(name: str, value: Any, count: int) -> Array:
    """A value for each of ``count`` poses, from one number or from that many."""
    if isinstance(value, float):
        return np.full(count, number(name, value))
    array = numbers(name, value)
    if array.ndim and array.shape != (count,):
        raise KinematicsError(
            f"{name} must be one number, or one for each of the {count} poses; "
            f"got {reprlib.repr(value)}, of shape {array.shape}."
        )
    return array if array.ndim else np.full(count, array)


def rpm(revolutions_per_minute: ArrayLike) -> Any:
    """Convert revolutions per minute to rad/s."""
    speed = numbers("rpm", revolutions_per_minute) * math.pi / 30
    return speed if speed.ndim else float(speed)


class Drive(NamedTuple):
    """The driver's values in the order visited, and its two time derivatives at each."""

    values: Array
    speed: Array
    accel: Array
    speeding_up: bool
    single: bool
    low: float
    high: float

    @property
    def start(self) -> float:
        return float(self.values[0])

    @property
    def heading(self) -> float:
        """+1 or -1: the way the driver first moves."""
        values = self.values
        moved = values[:2][-1]
        if moved == values[0]:
            moved = values[np.argmax(values != values[0])]
        return -1.0 if moved < values[0] else 1.0

    def check_travel(self, unit: float) -> None:
        """Refuse a drive too long to follow; ``unit`` is what counts as a radian of it."""
        farthest, limit = max(self.low, self.high, key=abs), MAX_TURNS * math.tau * unit
        if abs(farthest) > limit * (1 + 1e-9):
            raise KinematicsError(
                f"drive reaches {farthest:g}, but the limit is ±{limit:.6g}, the equivalent of "
                f"{MAX_TURNS:,} turns. Check its unit."
            )


def read_drive(drive: Any, speed: Any, accel: Any) -> Drive:
    """Check the arguments of ``sweep`` and ``exact``."""
    # A range can be huge at no cost, so count before making an array of it.
    if (
        count := len(drive) if isinstance(drive, range | list | tuple) else np.size(drive)
    ) > MAX_POSES:
        raise KinematicsError(f"drive has {count:,} poses; the limit is {MAX_POSES:,}.")
    values = numbers("drive", drive)
    if values.ndim > 1 or values.size == 0:
        raise KinematicsError(
            "drive must be a number, or a flat list of one or more numbers; "
            f"got {reprlib.repr(drive)}, of shape {values.shape}."
        )
    single, values = values.ndim == 0, values.reshape(-1)
    steady = isinstance(accel, float) and accel == 0
    speed, accel = per_pose("speed", speed, values.size), per_pose("accel", accel, values.size)
    low, high = float(values[values.argmin()]), float(values[values.argmax()])
    return Drive(values, speed, accel, not steady, single, low, high)
