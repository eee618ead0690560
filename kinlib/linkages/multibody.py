"""Cartesian coordinates: (x, y, θ) for every body, and constraint rows written for you."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import sympy as sp

from ..solve.errors import KinematicsError
from ..solve.inputs import number
from ..solve.mechanism import Mechanism
from .parts import Body, Cylinder, Motor, Pin, Slider

GROUND = "ground"


@lru_cache(maxsize=4096)
def frame(body: str) -> tuple[sp.Symbol, sp.Symbol, sp.Symbol]:
    """A body's three coordinates."""
    return sp.Symbol(f"x_{body}"), sp.Symbol(f"y_{body}"), sp.Symbol(f"theta_{body}")


def turned(u: Any, v: Any, theta: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    return u * sp.cos(theta) - v * sp.sin(theta), u * sp.sin(theta) + v * sp.cos(theta)


class Multibody(Mechanism):
    """A mechanism made of bodies, joints and one driver.

    Its coordinates are ``x_NAME``, ``y_NAME`` and ``theta_NAME`` for each body, the ground
    included. Its points are the bodies' points, and each body's centre under the body's name.
    The rows come in the order ground, joints, driver.
    """

    def __init__(
        self, bodies: Sequence[Body], joints: Sequence[Pin | Slider], driver: Motor | Cylinder
    ):
        self._bodies, self._joints, self._driver = check_parts(bodies, joints, driver)
        # Every dimension is a parameter, so a model with new lengths is never compiled again.
        self._dimensions: dict[sp.Symbol, float] = {}
        rows: list[tuple[Any, sp.Expr]] = [(None, x) for x in frame(GROUND)]
        rows += [(joint, row) for joint in self._joints for row in self._joint_rows(joint)]
        freedoms = 3 * len(self._bodies) - len(rows)
        if freedoms != 1:
            raise KinematicsError(
                f"{len(self._bodies)} bodies have {3 * len(self._bodies)} coordinates, and the "
                f"ground and joints give {len(rows)} equations. That leaves {freedoms} freedoms, "
                f"and one driver needs exactly 1. {'Add' if freedoms > 1 else 'Remove'} a joint, "
                "or check the bodies."
            )
        symbol, row = self._driver_row(driver)
        self._row_parts, equations = zip(*rows, (driver, row), strict=True)

        moving = [body for name, body in self._bodies.items() if name != GROUND]
        points = {name: self._local(GROUND, name) for name in self._bodies[GROUND].points}
        for body in moving:
            points |= {n: self._global(body.name, n) for n in body.points if n not in points}
            points[body.name] = frame(body.name)[:2]
        sliders = {j.body: self._guide(j, points) for j in self._joints if isinstance(j, Slider)}
        super().__init__(
            equations,
            driver=symbol,
            guess={x: body.angle for name, body in self._bodies.items() for x in frame(name)},
            params=self._dimensions,
            points=points,
            sliders=sliders,
            cylinders=[(driver.barrel, driver.rod)] if isinstance(driver, Cylinder) else [],
        )
        self._angles = {frame(name)[2].name for name in self._bodies}
        self._guess = {n: x if n in self._angles else math.nan for n, x in self._guess.items()}
        self._angles |= {"angle"}
        self._sketch = replace(self._sketch, bodies={b.name: tuple(b.points) for b in moving})

    @property
    def bodies(self) -> tuple[Body, ...]:
        """The bodies, in the order of the coordinates."""
        return tuple(self._bodies.values())

    @property
    def row_parts(self) -> tuple[Pin | Slider | Motor | Cylinder | None, ...]:
        """The joint or driver that each equation belongs to, and None for the ground's three."""
        return self._row_parts

    def carriers(self, point: str) -> list[str]:
        """The names of the bodies that have this point."""
        return [name for name, body in self._bodies.items() if point in body.points]

    def _dimension(self, name: str, value: float) -> sp.Symbol:
        symbol = sp.Symbol(name)
        while self._dimensions.setdefault(symbol, value) != value:  # two names that run together
            symbol = sp.Symbol(symbol.name + "_")
        return symbol

    def _local(self, body: str, point: str | None) -> tuple[sp.Expr, sp.Expr]:
        """A point in its body's frame. Zeros stay out, to keep the rows as short as a book's."""
        u, v = (0.0, 0.0) if point is None else self._bodies[body].points[point]
        return (
            self._dimension(f"u_{point}_{body}", u) if u else sp.S.Zero,
            self._dimension(f"v_{point}_{body}", v) if v else sp.S.Zero,
        )

    def _global(self, body: str, point: str | None) -> tuple[sp.Expr, sp.Expr]:
        x, y, theta = frame(body)
        dx, dy = turned(*self._local(body, point), theta)
        return x + dx, y + dy

    def _joint_rows(self, joint: Pin | Slider) -> list[sp.Expr]:
        if isinstance(joint, Pin):
            first, *rest = (self._global(body, joint.point) for body in self.carriers(joint.point))
            return [other[axis] - first[axis] for other in rest for axis in (0, 1)]
        x, y, theta = frame(joint.body)
        tilt = number(f"The angle of the slider {joint.body}", joint.angle)
        line = frame(joint.on)[2] + (self._dimension(f"beta_{joint.body}", tilt) if tilt else 0)
        x0, y0 = self._global(joint.on, joint.through)
        return [(y - y0) * sp.cos(line) - (x - x0) * sp.sin(line), theta - line]

    def _driver_row(self, driver: Motor | Cylinder) -> tuple[sp.Symbol, sp.Expr]:
        if isinstance(driver, Cylinder):
            (x0, y0), (x1, y1) = (
                self._global(self.carriers(end)[0], end) for end in (driver.barrel, driver.rod)
            )
            symbol = sp.Symbol("length")
            return symbol, sp.sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2) - symbol
        angle = frame(driver.body)[2] - (0 if driver.on == GROUND else frame(driver.on)[2])
        start = number("The motor's start", driver.start)
        if driver.speed is None:
            if start:
                raise KinematicsError("A Motor's start needs a speed; else sweep from that angle.")
            return sp.Symbol("angle"), angle - sp.Symbol("angle")
        t, omega = (
            sp.Symbol("t"),
            self._dimension("omega", number("The motor's speed", driver.speed)),
        )
        return t, angle - omega * t - self._dimension("theta_0", start)

    def _guide(self, joint: Slider, points: dict[str, Any]) -> float | tuple[str, str]:
        """The guide's angle, or two unlabelled points along it if it moves."""
        if joint.on == GROUND:
            return joint.angle
        x, y, theta = frame(joint.body)
        size = max(math.hypot(*xy) for body in self.bodies for xy in body.points.values())
        dx, dy = turned(self._dimension("size", size), 0, theta)
        points[f"_{joint.body}"] = (x + dx, y + dy)
        return joint.body, f"_{joint.body}"

    def _identity(self) -> tuple[Any, ...]:
        return (repr((self.bodies, self._joints, self._driver)),)

    def __repr__(self) -> str:
        return f"Multibody({', '.join(self._bodies)}; {len(self._joints)} joints)"


def check_parts(
    bodies: Sequence[Body], joints: Sequence[Pin | Slider], driver: Motor | Cylinder
) -> tuple[dict[str, Body], tuple[Pin | Slider, ...], Motor | Cylinder]:
    """Every part must be of the right kind, and name only what exists."""
    bodies, joints = tuple(bodies), tuple(joints)
    for what, parts, kinds in (
        ("bodies takes Body", bodies, (Body,)),
        ("joints takes Pin and Slider", joints, (Pin, Slider)),
        ("driver takes a Motor or a Cylinder", (driver,), (Motor, Cylinder)),
    ):
        for part in parts:
            if not isinstance(part, kinds):
                raise KinematicsError(f"{what}; got {part!r}.")
    by_name = {body.name: body for body in bodies}
    points = [point for body in bodies for point in body.points]
    for body in bodies:
        if by_name[body.name] is not body or bodies.count(body) > 1 or body.name in points:
            raise KinematicsError(f"The name {body.name!r} is used twice.")
    if GROUND not in by_name:
        raise KinematicsError(f'One body must be named "ground"; the bodies are {list(by_name)}.')

    for part in (*joints, driver):
        if joints.count(part) > 1:
            raise KinematicsError(f"{part} is listed twice.")
        if isinstance(part, Pin) and points.count(part.point) < 2:
            raise KinematicsError(f"{part} needs two bodies that each have a point {part.point!r}.")
        if isinstance(part, Cylinder) and not {part.barrel, part.rod} <= set(points):
            raise KinematicsError(f"{part} names a point that no body has.")
        if isinstance(part, Slider | Motor):
            if not {part.body, part.on} <= set(by_name):
                raise KinematicsError(f"{part} names a missing body; they are {list(by_name)}.")
            if part.body in (part.on, GROUND):
                raise KinematicsError(f"{part} must move a body other than the ground or its base.")
        if isinstance(part, Slider) and part.through not in (None, *by_name[part.on].points):
            raise KinematicsError(f"{part} names a point that {part.on} does not have.")
    for point in points:
        if points.count(point) > 1 and Pin(point) not in joints:
            raise KinematicsError(
                f"{points.count(point)} bodies have a point {point!r}, but no joint holds them "
                f"together, which leaves spare freedoms. Add Pin({point!r}), or rename a point."
            )
    return by_name, joints, driver
