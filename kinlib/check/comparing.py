"""When two answers count as the same. Exercises and graded assignments both ask here."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Tolerance(NamedTuple):
    """An entry may be off by a share of its size or, if that is more, by a fixed amount.

    Entries listed in `angles`, by position in the last axis, may also be whole turns away.
    """

    relative: float
    absolute: float
    angles: Sequence[int] = ()

    def matches(self, got: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        """Which entries are right, in two arrays of one shape."""
        with np.errstate(all="ignore"):
            error = np.atleast_1d(got - wanted)
            for i in self.angles:
                error[..., i] -= 2 * np.pi * np.round(error[..., i].real / (2 * np.pi))
            close = abs(error) <= np.maximum(self.relative * abs(wanted), self.absolute)
        same = (got == wanted) | (np.isnan(got) & np.isnan(wanted))
        return same | (close.reshape(got.shape) & np.isfinite(wanted))
