"""The named points and links that make a mechanism drawable."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp

from .errors import KinematicsError
from .inputs import number
from .model import Function, check_symbols, generate, rename, stand_ins, total_derivative

Point = tuple[sp.Expr, sp.Expr]


@dataclass(frozen=True)
class Sketch:
    """What to draw. Everything but ``points`` refers to points by name.

    A point whose name starts with ``_`` only helps the drawing: it is not labelled or exported.
    """

    points: Mapping[str, Point]
    links: Mapping[str, tuple[str, ...]]
    sliders: Mapping[str, float | tuple[str, ...]]  # a fixed guide's angle, or a moving line
    cylinders: tuple[tuple[str, ...], ...]
    traces: tuple[str, ...]
    fixed: tuple[str, ...]
    bodies: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


def expression(where: str, value: Any) -> sp.Expr:
    """A SymPy expression from an expression, a number or an ``Eq``. Text is never evaluated."""
    if isinstance(value, sp.Eq):
        value = value.lhs - value.rhs
    if isinstance(value, sp.Expr) and not value.is_Matrix:
        return value
    if isinstance(value, bool | sp.logic.boolalg.BooleanAtom):
        raise KinematicsError(
            f"{where} is just {value}. Write a - b or sympy.Eq(a, b), not a == b."
        )
    if isinstance(value, int | float | np.number):
        return sp.Float(number(where, value)) if value else sp.S.Zero
    raise KinematicsError(f"{where} must be a SymPy expression; got {value!r}.")


@lru_cache(maxsize=4096)
def is_fixed(
    name: str, point: Point, coordinates: tuple[str, ...], params: tuple[str, ...]
) -> bool:
    for part in point:
        check_symbols(f"Point {name}", part, coordinates + params)
    return not any(symbol.name in coordinates for part in point for symbol in part.free_symbols)


def read_sketch(
    coordinates: tuple[str, ...],
    params: tuple[str, ...],
    points: Mapping[str, Any],
    links: Mapping[str, Sequence[str]] | Sequence[Sequence[str]],
    sliders: Mapping[str, Any],
    cylinders: Sequence[Sequence[str]],
    traces: Sequence[str],
) -> Sketch:
    """Check a user's description of the picture."""
    placed: dict[str, Point] = {}
    for name, point in points.items():
        if not isinstance(point, tuple | list | sp.MatrixBase | np.ndarray) or len(point) != 2:
            raise KinematicsError(f"Point {name} must be a pair (x, y); got {point!r}.")
        placed[name] = expression(f"Point {name}", point[0]), expression(f"Point {name}", point[1])

    def named(what: str, names: Sequence[str], least: int, most: float) -> tuple[str, ...]:
        names = tuple(names.split() if isinstance(names, str) else names)
        for name in names:
            if name not in placed:
                raise KinematicsError(f"{what} names {name!r}, but the points are {list(placed)}.")
        if not least <= len(names) <= most:
            count = f"{least}" if least == most else f"at least {least}"
            raise KinematicsError(f"{what} needs {count} points; got {names}.")
        return names

    if not isinstance(links, Mapping):
        links = {"".join(link).replace(" ", ""): link for link in links}
    guides: dict[str, float | tuple[str, ...]] = {}
    for name in named("sliders", list(sliders), 0, np.inf):
        what, guide = f"The slider at {name}", sliders[name]
        moving = isinstance(guide, tuple | list | str)
        guides[name] = named(what, guide, 2, 2) if moving else number(what, guide)
    return Sketch(
        placed,
        {name: named(f"Link {name}", link, 2, np.inf) for name, link in links.items()},
        guides,
        tuple(named("A cylinder", ends, 2, 2) for ends in cylinders),
        named("traces", traces, 0, np.inf),
        tuple(name for name, point in placed.items() if is_fixed(name, point, coordinates, params)),
    )


@lru_cache(maxsize=4096)
def compile_point(point: Point, coordinates: tuple[str, ...], params: tuple[str, ...]) -> Function:
    """A function of (*pos, *vel, *acc, *params) for a point's position and its two derivatives."""
    pos, vel, acc = (stand_ins(prefix, len(coordinates)) for prefix in "qva")
    constants = stand_ins("p", len(params))
    symbols = dict(zip(coordinates + params, pos + constants, strict=True))
    rates = dict(zip(pos + vel, vel + acc, strict=True))
    rows = [[rename(part, symbols) for part in point]]
    for _ in range(2):
        rows.append([total_derivative(part, rates) for part in rows[-1]])
    return generate(pos + vel + acc + constants, rows, np)
