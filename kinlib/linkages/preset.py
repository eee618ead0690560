"""What the slider-crank and the four-bar share: a closed form beside the solver."""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from ..solve.branch import Poses
from ..solve.drive import Drive
from ..solve.errors import AssemblyError
from ..solve.follow import ON_LIMIT
from ..solve.inputs import Array
from ..solve.mechanism import Mechanism
from ..solve.motion import Motion
from ..solve.system import Vector
from .closed_form import Arc, Triangle, whole_turns


class Preset(Mechanism, ABC):
    """A mechanism driven by its crank angle ``theta2``, whose motion is known in closed form."""

    def exact(self, drive: ArrayLike, speed: ArrayLike = 1.0, accel: ArrayLike = 0.0) -> Motion:
        """The same motion as ``sweep``, from the closed form: an independent check on it."""
        asked = self._read(drive, speed, accel)
        low, high = self._arc_around(asked.start)
        theta2 = asked.until_outside(low - ON_LIMIT, high + ON_LIMIT)
        poses = self._poses(asked, theta2)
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

    def _poses(self, drive: Drive, theta2: Array) -> Poses:
        """The closed form's poses, with the first one's angles in (-π, π]."""
        with np.errstate(all="ignore"):  # named just past the first pose, a change point perhaps
            poses = self._closed_form(theta2, drive.start + 1e-9 * drive.heading)
        q = list(poses.q)
        for i, name in enumerate(self._description.guess):
            if name in self._description.angles and (turns := whole_turns(q[i].item(0))):
                q[i] -= turns
        return Poses(q, *poses[1:])

    def _guess(self, drive: Drive, s: float) -> Vector:
        self._arc_around(drive.start)
        theta2 = np.array(s if s == drive.start else [drive.start, s])  # a lone number is quicker
        return [row.item(-1) for row in self._poses(drive, theta2).q]

    def _arc_around(self, theta2: float) -> Arc:
        """The range of the crank that holds this angle, whole turns included."""
        if not (arcs := self.crank_limits):
            return -math.inf, math.inf
        for low, high in arcs:
            turns = whole_turns(theta2 - (low + high) / 2)
            if low - ON_LIMIT <= theta2 - turns <= high + ON_LIMIT:
                return low + turns, high + turns
        spell = self._description.spell
        ranges = (f"from {spell(low, False)} to {spell(high, False)}" for low, high in arcs)
        raise AssemblyError(
            f"{self!r} cannot be assembled at {spell(theta2)}: the links do not reach. "
            f"Start the crank in the range {', or '.join(ranges)}."
        )

    def _identity(self) -> object:
        return repr(self)
