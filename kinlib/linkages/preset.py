"""What the slider-crank and the four-bar share: a closed form beside the solver."""

import math
from abc import ABC, abstractmethod
from operator import sub

import numpy as np
from numpy.typing import ArrayLike

from ..solve.assemble import Guess
from ..solve.branch import Poses
from ..solve.drive import Span
from ..solve.errors import AssemblyError, spell
from ..solve.follow import ON_LIMIT
from ..solve.inputs import Array, Shaped
from ..solve.mechanism import Mechanism
from ..solve.motion import Motion
from ..solve.system import Vector
from .closed_form import Arc, Triangle, whole_turns


class Preset(Mechanism, ABC):
    """A mechanism driven by its crank angle ``theta2``, whose motion is known in closed form."""

    def exact(self, drive: ArrayLike, speed: ArrayLike = 1.0, accel: ArrayLike = 0.0) -> Motion:
        """The same motion as ``sweep``, from the closed form: an independent check on it."""
        asked = self._read(drive, speed, accel)
        low, high = self._arc_around(asked.span.start)
        theta2 = asked.until_outside(low - ON_LIMIT, high + ON_LIMIT)
        poses = self._poses(theta2, asked.span)
        for row, turns in zip(poses.q, self._turns([row[0] for row in poses.q]), strict=True):
            if turns:
                row -= turns
        if math.isfinite(low):
            locked = (theta2 <= low + ON_LIMIT) | (theta2 >= high - ON_LIMIT)
            for rate in (*poses.slope, *poses.bend):
                rate[locked] = np.nan
            poses.singular[locked] = True
        motion = self._motion(asked, poses)
        if len(theta2) < len(asked.values):
            raise self._lockup(asked.values[len(theta2)], motion, low, high)
        return motion

    @property
    def crank_limits(self) -> tuple[Arc, ...]:
        """The (low, high) ranges of ``theta2`` in which it assembles; empty if it turns fully."""
        return self._triangle().arcs

    def home(self) -> float:
        return max((sum(arc) / 2 for arc in self.crank_limits), key=math.sin, default=0.0)

    @abstractmethod
    def _triangle(self) -> Triangle:
        """The closed form's constants. Raises AssemblyError if no pose exists at all."""

    @abstractmethod
    def _closed_form(self, theta2: Array, first: float) -> Poses:
        """The smooth motion that is on the named branch at the crank angle ``first``."""

    def _poses(self, theta2: Shaped, span: Span) -> Poses:
        """The branch is named just past the first pose, in case that is a change point."""
        with np.errstate(all="ignore"):
            return self._closed_form(theta2, span.start + 1e-9 * span.heading)

    def _turns(self, first: Vector) -> Vector:
        """What to subtract from each unknown, to bring the first pose's angles into (-π, π]."""
        names, angles = self._description.guess, self._description.angles
        return [whole_turns(x) * (name in angles) for name, x in zip(names, first, strict=True)]

    def _guess(self, span: Span) -> Guess:
        def pose(s: float) -> Vector:
            return list(map(float, self._poses(np.float64(s), span).q))

        self._arc_around(span.start)
        turns = self._turns(first := pose(span.start))
        return lambda s: list(map(sub, first if s == span.start else pose(s), turns))

    def _arc_around(self, theta2: float) -> Arc:
        if (arc := self._triangle().arc_around(theta2, ON_LIMIT)) is None:
            ranges = (
                f"from {spell(a, 'angle')} to {spell(b, 'angle')}" for a, b in self.crank_limits
            )
            raise AssemblyError(
                f"{self!r} cannot be assembled at {self._spell(theta2)}: the links do not reach. "
                f"Start the crank in the range {', or '.join(ranges)}."
            )
        return arc

    def _identity(self) -> object:
        return repr(self)
