"""What the slider-crank and the four-bar share: a closed form beside the solver."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..solve.assemble import Guess
from ..solve.branch import SINGULAR, Poses
from ..solve.errors import AssemblyError, DegreesWarning, spell, warn
from ..solve.follow import ON_LIMIT
from ..solve.inputs import Array, Drive
from ..solve.mechanism import Mechanism
from ..solve.motion import Motion
from .closed_form import Arc, Triangle, whole_turns


def warn_if_degrees(name: str, angles: Array, peak: float | None = None) -> None:
    """Radians beyond a full turn are seldom round numbers, and degrees nearly always are."""
    peak = float(np.abs(angles).max()) if peak is None else peak
    if peak > math.tau and (
        peak in (90, 180, 270, 360, 720) or (peak % 0.5 == 0 and not (angles % 0.5).any())
    ):
        warn(
            f"{name} reaches {peak:g}, which is taken as radians ({peak / math.tau:.3g} turns). "
            "If you meant degrees, convert with np.radians.",
            DegreesWarning,
        )


class Preset(Mechanism):
    """A mechanism driven by its crank angle ``theta2``, whose motion is known in closed form."""

    def __init__(self, pattern: Mechanism, values: Iterable[float]):
        self.__dict__.update(pattern.__dict__)
        self._params = dict(zip(pattern.params, values, strict=True))

    def exact(self, drive: ArrayLike, speed: ArrayLike = 1.0, accel: ArrayLike = 0.0) -> Motion:
        """The same motion as ``sweep``, from the closed form: an independent check on it."""
        asked = self._read(drive, speed, accel)
        low, high = self._arc_around(asked.start)
        count = self._reached(asked, low, high, 1.0)
        theta2 = asked.values[:count]
        with np.errstate(all="ignore"):
            state, residual, sin_mu = self._closed_form(theta2, self._just_after(asked))
        singular = np.abs(sin_mu) < SINGULAR
        for name, row in zip(self._names[1:], state[0], strict=True):
            if name in self._angles and (turns := whole_turns(float(row[0]))):
                row -= turns
        if math.isfinite(low):
            locked = (theta2 <= low + ON_LIMIT) | (theta2 >= high - ON_LIMIT)
            for rate in state[1] + state[2]:
                rate[locked] = np.nan
            singular |= locked
        motion = self._motion(asked, Poses(state, residual, singular))
        if count < len(asked.values):
            raise self._lockup(asked, motion, low, high)
        return motion

    @property
    def crank_limits(self) -> tuple[Arc, ...]:
        """The (low, high) ranges of ``theta2`` in which it assembles; empty if it turns fully."""
        return self._triangle().arcs

    def _triangle(self) -> Triangle:
        """The closed form's constants. Raises AssemblyError if no pose exists at all."""
        raise NotImplementedError

    def _closed_form(self, theta2: Any, first: float) -> tuple[Any, Any, Any]:
        """The unknowns with their slopes and bends, the residual, and sin μ."""
        raise NotImplementedError

    def _arc_around(self, theta2: float) -> Arc:
        arc = self._triangle().arc_around(theta2, ON_LIMIT)
        if arc is None:
            ranges = (
                f"from {spell(a, 'angle')} to {spell(b, 'angle')}" for a, b in self.crank_limits
            )
            raise AssemblyError(
                f"{self!r} cannot be assembled at {self._spell(theta2)}: the links do not reach. "
                f"Start the crank in the range {', or '.join(ranges)}."
            )
        return arc

    @staticmethod
    def _just_after(drive: Drive) -> float:
        """Where the branch is named: the first pose, or just past it if that is a change point."""
        return drive.start + 1e-9 * drive.heading

    def _read(self, drive: ArrayLike, speed: ArrayLike, accel: ArrayLike) -> Drive:
        asked = super()._read(drive, speed, accel)
        warn_if_degrees("drive", asked.values, max(asked.high, -asked.low))
        return asked

    def _first_guess(self, drive: Drive) -> Guess:
        self._arc_around(drive.start)
        first = self._just_after(drive)

        def pose(theta2: float) -> Any:
            with np.errstate(all="ignore"):
                return np.array(self._closed_form(np.float64(theta2), first)[0][0])

        start = pose(drive.start)
        kinds = map(self.kind, self._names[1:])
        turns = [whole_turns(x) * (k == "angle") for x, k in zip(start, kinds, strict=True)]
        return lambda s: ((start if s == drive.start else pose(s)) - turns).tolist()

    def _identity(self) -> tuple[Any, ...]:
        return (repr(self),)
