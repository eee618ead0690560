"""The bodies, joints and drivers from which a Multibody is made, and the loads on it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from ..solve import inputs
from ..solve.errors import KinematicsError


@dataclass(frozen=True)
class Body:
    """A rigid body with named points, given in its own frame, whose origin is its mass centre.

    ``angle`` is a rough first value of its angle, which picks the assembly. The body named
    ``"ground"`` is held still, with its frame on the global one. ``inertia`` is about the centre.
    """

    name: str
    points: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    _: KW_ONLY
    angle: float = 0.0
    mass: float = 0.0
    inertia: float = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not isinstance(self.points, Mapping):
            raise KinematicsError(
                f"A Body takes a name and a dict of points; got {self.name!r} and {self.points!r}."
            )
        points = {n: inputs.pair(f"Point {n} of {self.name}", xy) for n, xy in self.points.items()}
        object.__setattr__(self, "points", points)
        for key in ("angle", "mass", "inertia"):
            value = inputs.number(f"The {key} of {self.name}", getattr(self, key))
            if value < 0 and key != "angle":
                raise KinematicsError(f"The {key} of {self.name} cannot be negative; got {value}.")
            object.__setattr__(self, key, value)

    @classmethod
    def bar(cls, name: str, start: str, end: str, length: float, **more: Any) -> Body:
        """A straight link with its centre midway. Its angle is the direction from start to end."""
        half = inputs.length(f"The length of {name}", length) / 2
        return cls(name, {start: (-half, 0.0), end: (half, 0.0)}, **more)


@dataclass(frozen=True)
class Pin:
    """A pin through every body that has a point of this name."""

    point: str


@dataclass(frozen=True)
class Slider:
    """The centre of ``body`` slides along a line of the body ``on``, and does not turn against it.

    The line runs through that body's point ``through`` (its centre, if none is named), at
    ``angle`` to its x axis. The sliding body's own x axis lies along the line.
    """

    body: str
    on: str = "ground"
    through: str | None = None
    angle: float = 0.0


@dataclass(frozen=True)
class Motor:
    """Turns ``body`` against the body ``on``.

    With a ``speed`` the driver is the time ``t`` and the angle is ``start + speed * t``.
    Without one the driver is the angle itself, named ``angle``.
    """

    body: str
    speed: float | None = None
    start: float = 0.0
    on: str = "ground"


@dataclass(frozen=True)
class Cylinder:
    """A hydraulic cylinder between two points. The driver is their distance, named ``length``.

    It has no mass. At a point that several bodies share, it pushes on the first of them.
    """

    barrel: str
    rod: str


@dataclass(frozen=True)
class Force:
    """An applied force in the global axes. ``x`` and ``y`` are numbers, or one for each pose.

    It acts at a named point, or at a body's centre if ``point`` is that body's name. Where
    several bodies share the point, ``on`` says which of them takes the force.
    """

    point: str
    x: Any = 0.0
    y: Any = 0.0
    on: str | None = None


@dataclass(frozen=True)
class Torque:
    """An applied counter-clockwise couple on a body: a number, or one for each pose."""

    body: str
    torque: Any
