"""What can go wrong, said in the terms of the mechanism."""

import sys
import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike


class KinematicsError(ValueError):
    """The input, the model or the motion asked for is impossible."""

    def __reduce__(self) -> tuple[object, ...]:
        # Subclasses take more than the message, which would stop them crossing processes.
        return type(self).__new__, (type(self), *self.args), self.__dict__


class AssemblyError(KinematicsError):
    """The mechanism has no pose at the first driver value."""


class ConvergenceError(KinematicsError):
    """Newton-Raphson gave up. ``iterates`` and ``residuals`` hold what it tried."""

    def __init__(self, message: str, iterates: Sequence[ArrayLike] = (), residuals: ArrayLike = ()):
        super().__init__(message)
        self.iterates, self.residuals = np.array(iterates), np.array(residuals)


class SingularWarning(UserWarning):
    """Some results are NaN, because they do not exist at a singular pose."""


class DegreesWarning(UserWarning):
    """An angle in radians looks as if it was meant in degrees."""


def warn(message: str, category: type[Warning]) -> None:
    """Warn, pointing at the user's line rather than at ours."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("kinlib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
