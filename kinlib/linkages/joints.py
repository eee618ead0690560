"""The joints of a Multibody. To add one, start at ``Joint``."""

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, NamedTuple

import sympy as sp

from ..solve import inputs
from ..solve.description import Point
from ..solve.errors import KinematicsError
from .bodies import GROUND, Frames, Unsaid


class Joint:
    """A frozen dataclass whose ``rows`` are zero while it holds. The solver needs no more.

    Write them with ``frames.place``, ``angle`` and ``dimension``, so that they do not change if
    all the bodies move together: a row that leans on the global frame gives the right motion and
    wrong forces. ``multibody_sketch`` says what is drawn, and ``from_drawing`` what is read off.
    """

    toothed: ClassVar[bool] = False  # it may turn many times, and hides a sideways force

    def rows(self, frames: Frames) -> list[sp.Expr]:
        raise NotImplementedError


class Line(NamedTuple):
    """A line through a point, in a direction."""

    origin: Point
    angle: sp.Expr

    def along(self, point: Point) -> sp.Expr:
        (x, y), (x0, y0) = point, self.origin
        return (x - x0) * sp.cos(self.angle) + (y - y0) * sp.sin(self.angle)

    def across(self, point: Point) -> sp.Expr:
        (x, y), (x0, y0) = point, self.origin
        return (y - y0) * sp.cos(self.angle) - (x - x0) * sp.sin(self.angle)


@dataclass(frozen=True)
class Pin(Joint):
    """A pin through every body that has a point of this name."""

    point: str

    def rows(self, frames: Frames) -> list[sp.Expr]:
        if len(bodies := frames.carriers.get(self.point, [])) < 2:
            raise KinematicsError(f"needs two bodies that each have a point {self.point!r}.")
        first, *rest = (frames.place(body, self.point) for body in bodies)
        return [other[axis] - first[axis] for other in rest for axis in (0, 1)]


class Guide(Joint):
    """A joint along a straight line of the body ``on``."""

    on: str
    through: str | None
    angle: float

    def __post_init__(self) -> None:
        vars(self)["angle"] = inputs.angle(f"The angle of {self}", self.angle)

    def line(self, frames: Frames, name: str) -> Line:
        tilt = frames.dimension(f"beta_{name}", self.angle)
        return Line(frames.place(self.on, self.through), frames.angle(self.on) + tilt)


@dataclass(frozen=True)
class Slider(Guide):
    """The centre of ``body`` slides along a line of the body ``on``, and does not turn against it.

    The line runs through that body's point ``through`` (its centre, if none is named), at
    ``angle`` to its x axis. The sliding body's own x axis lies along the line, or at ``twist`` to
    it. With ``at``, that point of the body runs on the line in place of its centre.
    """

    body: str
    on: str = GROUND
    through: str | None = None
    angle: float = 0.0
    _: KW_ONLY
    at: str | None = None
    twist: float = 0.0

    def rows(self, frames: Frames) -> list[sp.Expr]:
        line, seat = self.line(frames, self.body), frames.place(self.body, self.at)
        frames.check_moves(self.body, self.on)
        twist = frames.dimension(f"twist_{self.body}", inputs.angle("twist", self.twist, 0.5))
        return [line.across(seat), frames.angle(self.body) - line.angle - twist]


@dataclass(frozen=True)
class Slot(Guide):
    """The pin ``point`` runs in a straight slot of the body ``on``, and is free to turn in it.

    The slot runs through that body's point ``through`` (its centre, if none is named), at
    ``angle`` to its x axis.
    """

    point: str
    on: str
    through: str | None = None
    angle: float = 0.0

    def rows(self, frames: Frames) -> list[sp.Expr]:
        pin = frames.place(frames.carrier(self.point), self.point)
        if self.on in frames.carriers[self.point]:
            raise KinematicsError(f"cannot slide: {self.point} is a point of {self.on} itself.")
        return [self.line(frames, self.point).across(pin)]


@dataclass(frozen=True)
class Gear(Joint):
    """Two gears in mesh, whose axles are both on the ``carrier``.

    theta_second - theta_carrier = ratio * (theta_first - theta_carrier) + phase. The ratio is
    the first's teeth over the second's: negative for external gears, and positive if one is a
    ring. A fixed gear is ``"ground"``. Without a phase it is 0, or as drawn in ``from_sketch``.
    """

    first: str
    second: str
    ratio: float
    carrier: str = GROUND
    phase: float = Unsaid()
    toothed = True

    def __post_init__(self) -> None:
        vars(self)["ratio"] = inputs.number(f"The ratio of {self}", self.ratio)
        if not self.ratio or len({self.first, self.second, self.carrier}) < 3:
            raise KinematicsError(f"{self} needs three different bodies, and a ratio other than 0.")
        inputs.angle(f"The phase of {self}", self.phase, 0.5)

    def rows(self, frames: Frames) -> list[sp.Expr]:
        first, second, carrier = map(frames.angle, (self.first, self.second, self.carrier))
        ratio = frames.dimension(f"ratio_{self.first}_{self.second}", self.ratio)
        phase = frames.dimension(f"phase_{self.first}_{self.second}", float(self.phase))
        return [second - carrier - ratio * (first - carrier) - phase]
