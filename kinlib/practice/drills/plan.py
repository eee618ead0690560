"""A rough drawing made exact: round dimensions, its loops, and its solved poses.

What is accepted or rejected here decides the problem that a seed gives, in every release. So it
has its own few lines of Newton-Raphson, and does not wait on the solver's choices.
"""

from cmath import phase, rect
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import combinations, count
from math import degrees, pi, radians
from typing import NamedTuple

import numpy as np
import sympy as sp

from ...check.words import kind_of, rate_of
from .kinds import KINDS, Picks, Rough, Vector

Values = dict[str, float]
Walk = list[tuple[Vector, int]]  # each vector, with 1 if it is walked from its tail, or else -1
NEARBY = (0.12, 0.25, -0.12, -0.25)  # more poses, in radians or in shares of a driving length


class Direction(NamedTuple):
    """A sum of named angles, each with its sign, and of right angles."""

    angles: dict[str, int]
    quarters: int

    @property
    def expression(self) -> sp.Expr:
        named = sum(sign * sp.Symbol(name) for name, sign in self.angles.items())
        return named + self.quarters * sp.pi / 2

    def at(self, values: Mapping[str, float]) -> float:
        return sum(sign * values[x] for x, sign in self.angles.items()) + self.quarters * pi / 2


class Plan:
    """`given` has the dimensions, and the driver with its rates, in millimetres and radians."""

    def __init__(self, rough: Rough, pick: Picks):
        self.story, self.vectors, self.driver = rough.story, rough.vectors, rough.driver
        self.unknowns = tuple(rough.unknowns.split())
        self.root = next(iter(rough.points))
        turn, mirrored = 1j ** int(pick(0, 4)), pick(0, 1) < 0.5
        points = {p: turn * (z.conjugate() if mirrored else z) for p, z in rough.points.items()}
        drawn: Values = {}
        self.directions = {v: read(v, points[v.head] - points[v.tail], drawn) for v in self.vectors}
        self.given = {x: rounded(x, value) for x, value in drawn.items() if x not in self.unknowns}
        if rough.ratio:
            phi = rounded("phi", (drawn["theta5"] + rough.ratio * drawn["theta2"]) % (2 * pi))
            self.given |= {"k": rough.ratio, "phi": phi}
            drawn["theta5"] = phi - rough.ratio * self.given["theta2"]
        self.dimensions = {x: value for x, value in self.given.items() if x != self.driver}
        scale = 1 if kind_of(self.driver) == "angle" else 10
        speed, accel = pick.one_of(3, 4, 5, 6, 7, 8), pick.one_of(11, 13, 15, 17, 19, 21, 23)
        self.given[rate_of(self.driver)] = scale * speed * pick.one_of(1, 1, -1)
        self.given[rate_of(self.driver, 2)] = scale * accel * pick.one_of(1, -1)
        self.drawn = np.array([drawn[x] for x in self.unknowns])
        self.paths, loops = spanned(self.root, self.vectors)
        # Two loops make a third, and of the later two the shorter is the one to write.
        later = sorted([*loops[1:], *(joined(loops[0], x) for x in loops[1:])], key=len)
        self.walks = [tidy(walk, self.vectors) for walk in (loops[0], *later[:1])]
        self.outer = later[1:]
        self.size = max(abs(a - b) for a, b in combinations(points.values(), 2))
        self.units = np.array([1 if kind_of(x) == "angle" else self.size for x in self.unknowns])

    def arrow(self, vector: Vector, values: Mapping[str, float]) -> complex:
        return rect(values[vector.length], self.directions[vector].at(values))

    def points(self, values: Mapping[str, float]) -> dict[str, complex]:
        return {point: self._along(path, values) for point, path in self.paths.items()}

    def _along(self, walk: Walk, values: Mapping[str, float]) -> complex:
        return sum((way * self.arrow(vector, values) for vector, way in walk), 0j)

    def symbolic(self, walk: Walk) -> sp.Matrix:
        """The sum of a walk's vectors, as a column."""
        total = sp.zeros(2, 1)
        for vector, way in walk:
            angle = self.directions[vector].expression
            total += way * sp.Symbol(vector.length) * sp.Matrix([sp.cos(angle), sp.sin(angle)])
        return total

    @cached_property
    def loops(self) -> sp.Matrix:
        rows = [row for walk in self.walks for row in self.symbolic(walk)]
        theta2, theta5, k, phi = sp.symbols("theta2 theta5 k phi")
        return sp.Matrix(rows + [theta5 + k * theta2 - phi] * ("k" in self.given))

    @cached_property
    def parts(self) -> dict[str, str]:
        """Each part's symbols. A shared angle goes with the part that is a bar."""
        parts: dict[str, str] = {"gear": "k phi"}
        owners = {v.angle: v.part for v in self.vectors[::-1] if v.part != "slide" and v.angle}
        for v in self.vectors:
            angle = v.angle if owners.get(v.angle) == v.part else ""
            parts[v.part] = f"{parts.get(v.part, '')} {v.length} {angle} {v.turn}"
        return parts

    def gaps(self, values: Mapping[str, float]) -> np.ndarray:
        """The loops' values, as shares of the mechanism's size."""
        rows = np.array([self._along(walk, values) for walk in self.walks]).view(float) / self.size
        if "k" in self.given:
            return np.r_[rows, values["theta5"] + values["k"] * values["theta2"] - values["phi"]]
        return rows

    def slopes(self, values: Values) -> np.ndarray:
        """The Jacobian of `gaps`, with lengths too as shares of the size."""
        nudged = [
            [self.gaps(values | {x: values[x] + way * 1e-5 * unit}) for way in (1, -1)]
            for x, unit in zip(self.unknowns, self.units, strict=True)
        ]
        return np.transpose([(ahead - behind) / 2e-5 for ahead, behind in nudged])

    def steps(self, drive: float, q: np.ndarray) -> Iterator[Values]:
        """Newton's iterates from a guess, up to the first that closes the loops."""
        for _ in range(12):
            values = self.given | dict(zip(self.unknowns, q.tolist(), strict=True))
            yield (values := values | {self.driver: drive})
            if abs(gaps := self.gaps(values)).max() < 1e-13:
                return
            q = q - self.units * np.linalg.lstsq(self.slopes(values), gaps, rcond=None)[0]

    @cached_property
    def poses(self) -> list[Values]:
        """The stated instant, and then some poses nearby."""
        start = self.given[self.driver]
        unit = 1 if kind_of(self.driver) == "angle" else 0.4 * start
        poses = [list(self.steps(start, self.drawn))[-1]]
        for shift in NEARBY:
            poses.append(list(self.steps(start + shift * unit, self.q(poses[0])))[-1])
        return poses

    def q(self, values: Mapping[str, float], order: int = 0) -> np.ndarray:
        return np.array([values[rate_of(x, order) if order else x] for x in self.unknowns])

    def is_fair(self) -> bool:
        """Whether it draws clearly, is far from singular, and lets no slip hide by coincidence."""
        lengths = [self.given[v.length] for v in self.vectors if v.length in self.given]
        rough = self.given | dict(zip(self.unknowns, self.drawn, strict=True))
        if len({*lengths}) < len(lengths) or not self._is_clear(rough):
            return False
        # Or the angle read off the sketch would be a whole turn from the one that the gears give.
        if "k" in self.given and not 0 < rough["theta5"] < 2 * pi:
            return False
        for pose in self.poses:
            # Each loop has two unknowns of its own, and is singular when they push it one way.
            slopes = self.slopes(pose)
            blocks = [slopes[i : i + 2, i : i + 2] for i in range(0, 2 * len(self.walks), 2)]
            sines = [abs(np.linalg.det(x / np.linalg.norm(x, axis=0))) for x in blocks]
            if abs(self.gaps(pose)).max() > 1e-10 or min(sines) < 0.4:
                return False
        here, ahead, _, behind, _ = (self.q(pose) / self.units for pose in self.poses)
        moves = abs(ahead - behind).min() > 0.012
        return (
            moves
            and abs(here - self.drawn / self.units).max() < 0.2
            and self._is_clear(self.poses[0])
        )

    def _is_clear(self, pose: Values) -> bool:
        # No sine or cosine may vanish or equal the other, and no two directions may agree.
        named = {(v.angle, v.turn): v for v in self.vectors[::-1] if v.angle or v.turn}
        directions = {v: self.directions[v].at(pose) for v in named.values()}
        angles = [*directions.values(), *(pose[v.turn] for v in self.vectors if v.turn)]
        if any(off(x, 90) < 9 or off(x, 45) < 1 for x in angles):
            return False
        for (v, a), (w, b) in combinations(directions.items(), 2):
            if off(a - b, 180) < (22 if {v.tail, v.head} & {w.tail, w.head} else 2):
                return False
        points, apart = self.points(pose), self.size * (0.2 if len(self.walks) == 1 else 0.135)
        if any(abs(a - b) < apart for a, b in combinations(points.values(), 2)):
            return False
        for v in self.vectors:
            on_line = {p for w in self.vectors if w.angle == v.angle for p in w[:2]}
            others = [z for name, z in points.items() if not (v.angle and name in on_line)]
            seen = [(z - points[v.tail]) / self.arrow(v, pose) for z in others]
            near = [abs(z.imag) * pose[v.length] for z in seen if 0.05 < z.real < 0.95]
            if any(distance < apart / 2 for distance in near):
                return False
        return True


def plan_for(kind: str, seed: int | str) -> Plan:
    plans = (Plan(KINDS[kind](p := Picks(f"{kind}/{seed}/{n}")), p) for n in count())
    return next(plan for plan in plans if plan.is_fair())


def read(vector: Vector, arrow: complex, drawn: Values) -> Direction:
    """A vector's direction as it is drawn. Its new lengths and angles are added to `drawn`."""
    drawn[vector.length], angles = abs(arrow), {}
    if vector.angle:
        drawn.setdefault(vector.angle, phase(arrow) % (2 * pi))
        angles[vector.angle] = 1
    rest = phase(arrow / rect(1, drawn.get(vector.angle, 0)))
    if vector.turn:
        half_turns = 0 if vector.angle else round(rest / pi)
        drawn[vector.turn] = abs(rest := rest - half_turns * pi)
        return Direction(angles | {vector.turn: 1 if rest > 0 else -1}, 2 * abs(half_turns))
    return Direction(angles, (round(rest / (pi / 2)) + 1) % 4 - 1)


def rounded(name: str, value: float) -> float:
    if kind_of(name) == "angle":
        return radians(5 * round(degrees(value) / 5))
    return 5.0 * round(value / 5)


def off(angle: float, step: float) -> float:
    """How many degrees an angle is from the nearest multiple of `step` degrees."""
    return abs((degrees(angle) + step / 2) % step - step / 2)


def spanned(root: str, vectors: list[Vector]) -> tuple[dict[str, Walk], list[Walk]]:
    """A walk from the root to each point; and a loop for each vector that those leave unused."""
    paths: dict[str, Walk] = {root: []}
    loops = []
    waiting = sorted(vectors, key=lambda v: v.part not in ("ground", "offset"))
    while waiting:
        waiting.remove(v := next(v for v in waiting if {v.tail, v.head} & paths.keys()))
        if v.tail in paths and v.head in paths:
            loops.append(tidy([*paths[v.tail], (v, 1), *backwards(paths[v.head])], vectors))
        elif v.tail in paths:
            paths[v.head] = [*paths[v.tail], (v, 1)]
        else:
            paths[v.tail] = [*paths[v.head], (v, -1)]
    return paths, loops


def backwards(walk: Walk) -> Walk:
    return [(vector, -way) for vector, way in walk[::-1]]


def ends(vector: Vector, way: int) -> tuple[str, str]:
    return (vector.tail, vector.head) if way > 0 else (vector.head, vector.tail)


def joined(one: Walk, other: Walk) -> Walk:
    """The loop round two that have a side in common."""
    both = one + (backwards(other) if {*one} & {*other} else other)
    left = [(v, way) for v, way in both if (v, -way) not in both]
    walk = [left.pop(0)]
    while step := next((x for x in left if ends(*x)[0] == ends(*walk[-1])[1]), None):
        walk.append(left.pop(left.index(step)))
    return walk + left


def tidy(walk: Walk, vectors: list[Vector]) -> Walk:
    """The loop without what it walks both ways, starting along the first of its moving vectors."""
    walk = [(vector, way) for vector, way in walk if (vector, -way) not in walk]
    first = min((v for v, _ in walk), key=lambda v: (v.part == "ground", vectors.index(v)))
    return starting(walk, first)


def starting(walk: Walk, first: Vector) -> Walk:
    """The same loop, walked from the tail of one of its vectors to the head, and on round."""
    walk = walk if (first, 1) in walk else backwards(walk)
    place = walk.index((first, 1))
    return walk[place:] + walk[:place]
