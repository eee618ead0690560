"""Turn what a user types into clean floats and names, or say what is wrong with it."""

import math
import reprlib
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import DegreesWarning, KinematicsError, warn

Array = NDArray[np.float64]
Flags = NDArray[np.bool_]
Shaped = Any  # type: ignore[explicit-any]  # a number or an array, whichever the user gave


def numbers(name: str, value: object) -> Array:
    """A new array of finite real numbers, of any shape. A column counts as a flat list."""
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
    return array[:, 0] if array.shape[1:] == (1,) else array


def number(name: str, value: object) -> float:
    """One finite real number."""
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    array = numbers(name, value)
    if array.ndim:
        raise KinematicsError(f"{name} must be a single number; got {reprlib.repr(value)}.")
    return float(array)


def length(name: str, value: object) -> float:
    """One number greater than zero."""
    if (size := number(name, value)) <= 0:
        raise KinematicsError(f"{name} must be greater than zero; got {value}.")
    return size


def pair(name: str, value: object) -> tuple[float, float]:
    """Two finite real numbers."""
    if (array := numbers(name, value)).shape != (2,):
        raise KinematicsError(f"{name} must be two numbers; got {reprlib.repr(value)}.")
    return float(array[0]), float(array[1])


def per_pose(name: str, value: object, count: int) -> Array:
    """A value for each of ``count`` poses, from one number or from that many."""
    if isinstance(value, float):  # the usual case, which needs no array to check it
        return np.full(count, number(name, value))
    array = numbers(name, value)
    if array.ndim and array.shape != (count,):
        raise KinematicsError(
            f"{name} must be one number, or one for each of the {count} poses; "
            f"got {reprlib.repr(value)}, of shape {array.shape}."
        )
    return array if array.ndim else np.full(count, array)


def angle(name: str, value: object, step: float = 0.0) -> float:
    """One angle. With no ``step`` it is built into the mechanism, and need never exceed a turn."""
    if abs(size := number(name, value)) > math.tau:
        check_radians(name, size, step or size)
    return size


def check_radians(name: str, angles: ArrayLike, step: float) -> bool:
    """Warn of angles beyond a turn that are all multiples of ``step``, or end at 360 or the like.

    Radians that have wound up so far are seldom round numbers, and degrees nearly always are.
    """
    if (peak := float(np.abs(angles).max())) <= 7:  # 2π is often typed as 6.3, or 7
        return False
    steps = np.divide(angles, step)
    if peak not in (90, 180, 270, 360, 720) and np.abs(steps - steps.round()).max() > 1e-9:
        return False
    warn(
        f"{name} reaches {peak:g}, which is taken as radians ({peak / math.tau:.3g} turns). "
        "If you meant degrees, convert with np.radians.",
        DegreesWarning,
    )
    return True


def name_of(symbol: object) -> str:
    """The name of a SymPy symbol, or of a function of time such as q2(t). Text is its own name."""
    return str(getattr(symbol, "name", symbol))


def names_from(argument: str, given: object, known: Collection[str]) -> tuple[str, ...]:
    """The names in a list, or in a string with spaces between them. All must be ``known``."""
    if isinstance(given, str) and given not in known:
        given = given.split()
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for name in (names := tuple(map(name_of, several))):
        if name not in known:
            raise KinematicsError(f"{argument} has {name!r}; choose from {', '.join(known)}.")
    return names


def one_of(argument: str, given: object, first: str, second: str) -> str:
    if (word := str(given).strip().lower()) not in (first, second):
        raise KinematicsError(f'{argument} must be "{first}" or "{second}"; got {given!r}.')
    return word


def rpm(revolutions_per_minute: ArrayLike) -> Shaped:
    """Convert revolutions per minute to rad/s."""
    speed = numbers("rpm", revolutions_per_minute) * math.pi / 30
    return speed if speed.ndim else float(speed)
