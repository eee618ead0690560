"""The drivers of a Multibody. Each sets one measure of it: an angle, a length or a distance."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import sympy as sp

from ..solve.errors import KinematicsError
from ..solve.inputs import check_radians, number
from .bodies import GROUND, Frames
from .joints import Joint, Slider


class Driver:
    speed: float | None
    start: float
    _coordinate: ClassVar[str]  # what a sweep's values are called, unless they are times

    def __post_init__(self) -> None:
        vars(self)["start"] = number(f"The start of {self}", self.start)
        if self.speed is not None:
            vars(self)["speed"] = number(f"The speed of {self}", self.speed)
        elif self.start:
            raise KinematicsError(f"{self}: a start needs a speed; else sweep from that value.")
        if self._coordinate == "angle":
            check_radians(f"The start of {self}", self.start, 0.5)

    def measure(self, frames: Frames, joints: Sequence[Joint]) -> sp.Expr:
        raise NotImplementedError

    def timing(self, index: int) -> tuple[str, str]:
        """The names of its start and its speed among the parameters."""
        start, speed = ("theta_0", "omega") if self._coordinate == "angle" else ("start", "speed")
        return (f"{start}_{index + 1}", f"{speed}_{index + 1}") if index else (start, speed)

    def setting(self, frames: Frames, index: int) -> sp.Expr:
        """What its measure must equal."""
        if self.speed is None:
            return sp.Symbol(self._coordinate)
        start, speed = self.timing(index)
        run = frames.dimension(speed, self.speed, even_zero=True) * sp.Symbol("t")
        return run + frames.dimension(start, self.start, even_zero=True)


@dataclass(frozen=True)
class Motor(Driver):
    """Turns ``body`` against the body ``on``.

    With a ``speed`` the driver is the time ``t`` and the angle is ``start + speed * t``.
    Without one the driver is the angle itself, named ``angle``.
    """

    body: str
    speed: float | None = None
    start: float = 0.0
    on: str = GROUND
    _coordinate = "angle"

    def measure(self, frames: Frames, joints: Sequence[Joint]) -> sp.Expr:
        angle = frames.angle(self.body) - (0 if self.on == GROUND else frames.angle(self.on))
        frames.check_moves(self.body, self.on)
        return angle


@dataclass(frozen=True)
class Cylinder(Driver):
    """A hydraulic cylinder between two points. The driver is their distance, named ``length``.

    It has no mass. At a point that several bodies share, it pushes on the first of them.
    ``speed`` and ``start`` are as for a ``Motor``.
    """

    barrel: str
    rod: str
    speed: float | None = None
    start: float = 0.0
    _coordinate = "length"

    def measure(self, frames: Frames, joints: Sequence[Joint]) -> sp.Expr:
        (x0, y0), (x1, y1) = (frames.place(frames.carrier(p), p) for p in (self.barrel, self.rod))
        return sp.sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2)


@dataclass(frozen=True)
class Push(Driver):
    """Pushes a sliding body. The driver is its ``distance`` along its guide, from ``through``.

    ``speed`` and ``start`` are as for a ``Motor``.
    """

    body: str
    speed: float | None = None
    start: float = 0.0
    _coordinate = "distance"

    def measure(self, frames: Frames, joints: Sequence[Joint]) -> sp.Expr:
        for slider in joints:
            if isinstance(slider, Slider) and slider.body == self.body:
                return slider.line(frames, self.body).along(frames.place(self.body, slider.at))
        raise KinematicsError(f"needs a guide to push along: add Slider({self.body!r}).")
