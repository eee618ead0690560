"""All that the solver and the pictures know of a mechanism, however it was given."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
import sympy as sp

from .equations import Rows, check_symbols, expression, names_in, real_parts
from .errors import KinematicsError
from .inputs import angle, names_from
from .model import Model, compile_model

Point = tuple[sp.Expr, sp.Expr]
Names = tuple[str, ...]
Kind = Literal["angle", "length", "time"]


class Groove(NamedTuple):
    """A straight slot in the link ``owner``, along two points, in which the point ``pin`` runs."""

    pin: str
    line: Names
    owner: str


class Wheel(NamedTuple):
    """A body's pitch circle, whose radius is a ``share`` of the distance between two axles."""

    body: str
    axle: str
    other_axle: str
    share: float
    ring: bool  # its teeth are inside


@dataclass(frozen=True)
class Sketch:
    """What to draw. Everything but ``points`` refers to points by name.

    A point whose name starts with ``_`` only helps the drawing: it is not labelled or exported.
    """

    points: Mapping[str, Point]
    links: Mapping[str, Names]
    sliders: Mapping[str, float | Names]  # a fixed guide's angle, or a moving line
    cylinders: tuple[Names, ...]
    traces: Names
    fixed: Names
    bodies: Mapping[str, Names] = field(default_factory=dict)  # each centre is a point too
    grooves: tuple[Groove, ...] = ()
    wheels: tuple[Wheel, ...] = ()
    seats: Mapping[str, str] = field(default_factory=dict)  # where a sliding body's block is
    weighty: Names = ()  # the bodies that have mass


class Description(NamedTuple):
    rows: Rows
    driver: str
    guess: Mapping[str, float]  # for every unknown; NaN where there is no opinion
    params: Mapping[str, float]
    sketch: Sketch
    angles: frozenset[str]  # the coordinates that are angles
    geared: bool = False  # so that many turns of the driver are no sign of degrees

    def model(self) -> Model:
        unguessed = tuple(name for name, value in self.guess.items() if math.isnan(value))
        return compile_model(self.rows, (self.driver, *self.guess), tuple(self.params), unguessed)

    def kind(self, name: str) -> Kind:
        if name == self.driver and name in ("t", "time"):
            return "time"
        return "angle" if name in self.angles else "length"

    def spell(self, value: float, named: bool = True) -> str:
        """A value of the driver, for a message. An angle is given in both units."""
        degrees = f" rad ({math.degrees(value):.8g}°)" if self.kind(self.driver) == "angle" else ""
        return f"{self.driver} = " * named + f"{value:.9g}{degrees}"


def read_sketch(
    coordinates: Names,
    params: Names,
    points: Mapping[str, object],
    links: Mapping[str, Sequence[str]] | Sequence[Sequence[str]],
    sliders: Mapping[str, object],
    cylinders: Sequence[Sequence[str]],
    traces: Sequence[str],
) -> Sketch:
    """Check a user's description of the picture."""
    placed = {name: read_point(f"Point {name}", point) for name, point in points.items()}
    fixed = [name for name, point in placed.items() if is_fixed(name, point, coordinates, params)]

    def joining(what: str, given: object, most: float = 2) -> Names:
        if not 2 <= len(names := names_from(what, given, placed)) <= most:
            raise KinematicsError(f"{what} needs {'at least ' * (most > 2)}2 points; got {names}.")
        return names

    if not isinstance(links, Mapping):
        links = {"".join(link).replace(" ", ""): link for link in links}
    bars = {name: joining(f"Link {name}", link, np.inf) for name, link in links.items()}
    guides: dict[str, float | Names] = {}
    grooves = []
    for name in names_from("sliders", sliders, placed):
        if isinstance(guide := sliders[name], tuple | list | str):
            guides[name] = line = joining(f"The slider at {name}", guide)
            grooves.append(Groove(name, line, next((n for n in bars if {*line} <= {*bars[n]}), "")))
        else:
            guides[name] = angle(f"The slider at {name}", guide)
    rams = tuple(joining("A cylinder", ends) for ends in cylinders)
    traced = names_from("traces", traces, placed)
    return Sketch(placed, bars, guides, rams, traced, tuple(fixed), grooves=tuple(grooves))


def read_point(where: str, point: object) -> Point:
    if isinstance(point, sp.Expr) and not point.is_Matrix:  # x + iy
        return real_parts(point)
    if not isinstance(point, tuple | list | sp.MatrixBase | np.ndarray) or len(point) != 2:
        raise KinematicsError(f"{where} must be a pair (x, y); got {point!r}.")
    (x, x_imaginary), (y, y_imaginary) = (real_parts(expression(where, part)) for part in point)
    if x_imaginary != 0 or y_imaginary != 0:
        raise KinematicsError(f"{where} must be two real parts, or one complex one; got {point}.")
    return x, y


@lru_cache(maxsize=4096)
def is_fixed(name: str, point: Point, coordinates: Names, params: Names) -> bool:
    check_symbols(f"Point {name}", used := names_in(*point), coordinates + params)
    return used.isdisjoint(coordinates)
