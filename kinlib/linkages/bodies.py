"""Rigid bodies, and their frames as SymPy expressions, from which joints write their rows."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import lru_cache
from typing import Self

import sympy as sp

from ..solve import inputs
from ..solve.description import Point
from ..solve.errors import KinematicsError

GROUND = "ground"


class Unsaid(float):
    """The default for an angle that is left to the solver or to the drawing. It reads as 0."""

    def __repr__(self) -> str:
        return "unsaid"


@dataclass(frozen=True)
class Body:
    """A rigid body with named points, given in its own frame.

    ``centre`` is its centre of mass in that frame, and ``inertia`` is about the centre. ``angle``
    is a rough first value of its angle, which picks the assembly; a body without one has no say
    in that. The body named ``"ground"`` is held still, with its frame on the global one.
    """

    name: str
    points: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    _: KW_ONLY
    angle: float = Unsaid()
    mass: float = 0.0
    inertia: float = 0.0
    centre: tuple[float, float] = (0.0, 0.0)

    def __post_init__(self) -> None:
        name, clean = self.name, vars(self)
        if not isinstance(name, str) or not isinstance(self.points, Mapping):
            raise KinematicsError(
                f"A Body takes a name and a dict of points; got {name!r} and {self.points!r}."
            )
        given = self.points.items()
        clean["points"] = {p: inputs.pair(f"Point {p} of {name}", xy) for p, xy in given}
        clean["centre"] = inputs.pair(f"The centre of {name}", self.centre)
        if name == GROUND and any(self.centre):
            raise KinematicsError("The ground's frame is the global one, so it takes no centre.")
        if not isinstance(self.angle, Unsaid):
            clean["angle"] = inputs.angle(f"The angle of {name}", self.angle, 0.001)
        for key in ("mass", "inertia"):
            clean[key] = value = inputs.number(f"The {key} of {name}", clean[key])
            if value < 0:
                raise KinematicsError(f"The {key} of {name} cannot be negative; got {value}.")

    @classmethod
    def bar(cls, name: str, start: str, end: str, length: float, **more: inputs.Shaped) -> Self:
        """A straight link with its origin midway. Its angle is the direction from start to end."""
        half = inputs.length(f"The length of {name}", length) / 2
        return cls(name, {start: (-half, 0.0), end: (half, 0.0)}, **more)

    def arm(self, point: str | None) -> complex:
        """From the centre to a point, in the body's frame, as u + iv. None is the centre itself."""
        return 0j if point is None else complex(*self.points[point]) - complex(*self.centre)


@lru_cache(maxsize=4096)
def coordinates(body: str) -> tuple[sp.Symbol, sp.Symbol, sp.Symbol]:
    return sp.Symbol(f"x_{body}"), sp.Symbol(f"y_{body}"), sp.Symbol(f"theta_{body}")


class Frames:
    """Where the bodies' points are, in terms of the coordinates.

    Every dimension becomes a parameter, so a model with new lengths is never compiled again.
    An error's words continue a sentence that starts with the joint at fault.
    """

    def __init__(self, bodies: Sequence[Body]):
        self.bodies = {body.name: body for body in bodies}
        self.dimensions: dict[str, float] = {}
        self.carriers: dict[str, list[str]] = {}
        for body in bodies:
            for point in body.points:
                self.carriers.setdefault(point, []).append(body.name)

    def dimension(self, name: str, value: float, even_zero: bool = False) -> sp.Expr:
        """A parameter with this value. Zeros stay out, to keep the rows as short as a book's."""
        if not value and not even_zero:
            return sp.S.Zero
        while self.dimensions.setdefault(name, value) != value:  # two names that run together
            name += "_"
        return sp.Symbol(name)

    def angle(self, body: str) -> sp.Symbol:
        if body not in self.bodies:
            raise KinematicsError(f"names a missing body; they are {list(self.bodies)}.")
        return coordinates(body)[2]

    def place(self, body: str, point: str | None) -> Point:
        """A body's point in the global frame; with None, its centre."""
        theta, (x, y, _) = self.angle(body), coordinates(body)
        if point is not None and point not in self.bodies[body].points:
            raise KinematicsError(f"names a point that {body} does not have.")
        arm = self.bodies[body].arm(point)
        u = self.dimension(f"u_{point}_{body}", arm.real)
        v = self.dimension(f"v_{point}_{body}", arm.imag)
        cos, sin = sp.cos(theta), sp.sin(theta)
        return x + (u * cos - v * sin), y + (u * sin + v * cos)

    def carrier(self, point: str) -> str:
        """The first body that has this point."""
        if point not in self.carriers:
            raise KinematicsError(f"names the point {point!r}, which no body has.")
        return self.carriers[point][0]

    def check_moves(self, body: str, on: str) -> None:
        if body in (on, GROUND):
            raise KinematicsError("must move a body other than the ground or its base.")
