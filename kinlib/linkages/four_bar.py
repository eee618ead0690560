"""The four-bar: crank O2-A, coupler A-B, rocker O4-B, and the ground O2-O4."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ..solve import inputs
from ..solve.branch import SINGULAR, Poses
from ..solve.description import Description
from ..solve.errors import AssemblyError, KinematicsError
from ..solve.inputs import Array, Shaped
from ..solve.mechanism import Mechanism
from .closed_form import Arc, Triangle, total
from .grashof import Grashof, classify
from .preset import Preset

LINKS = ("crank", "coupler", "rocker", "ground")


@cache
def pattern(with_point: bool, tilted: bool) -> Description:
    """The equations and the picture that all such four-bars share."""
    a, b, c, d, p, delta, theta1, theta2, theta3, theta4 = sp.symbols("a:d p delta theta1:5")
    ax, ay = a * sp.cos(theta2), a * sp.sin(theta2)
    ox, oy = (d * sp.cos(theta1), d * sp.sin(theta1)) if tilted else (d, 0)
    bx, by = ox + c * sp.cos(theta4), oy + c * sp.sin(theta4)
    points = {"O2": (0, 0), "A": (ax, ay), "B": (bx, by), "O4": (ox, oy)}
    if with_point:
        points["P"] = (ax + p * sp.cos(theta3 + delta), ay + p * sp.sin(theta3 + delta))
    traced = ("P",) * with_point
    return Mechanism(
        [ax + b * sp.cos(theta3) - bx, ay + b * sp.sin(theta3) - by],
        driver=theta2,
        guess={theta3: 0, theta4: 0},
        params=dict.fromkeys([a, b, c, d] + [p, delta] * with_point + [theta1] * tilted, 1),
        points=points,
        links={"crank": ("O2", "A"), "coupler": ("A", "B", *traced), "rocker": ("O4", "B")},
        traces=traced,
    )._description


def hinge(
    arm: float, ground: float, one: float, other: float, tilt: float, phase: float = 0
) -> Triangle:
    """The triangle that links ``one`` and ``other`` make on the diagonal from the arm's tip."""
    folded = total(arm, -ground, -one, other) * total(arm, -ground, one, -other)
    stretched = total(one, other, -arm, -ground) * (one + other + arm + ground)
    return Triangle(4 * arm * ground, folded, stretched, phase, tilt)


class Diagonal(NamedTuple):
    direction: Array  # continuous, however many turns it makes
    slope: Array | float
    bend: Array | float
    size: Array


def diagonal(base: float, arm: float, angle: Array, sine: Array, product: Array) -> Diagonal:
    """The vector ``base - arm·exp(i angle)``, and how it turns as the angle does.

    ``sine`` is that of half the angle, and ``product`` is that sine times the cosine. If base = arm
    the vector passes through zero, and what is returned is its line, which may point either way.
    """
    gap, scale = total(base, -arm), 4 * base * arm
    square = sine * sine
    spread = gap * gap / scale + square  # the length squared, over the scale
    size = math.sqrt(scale) * np.sqrt(spread)
    if gap == 0:
        return Diagonal((angle - math.pi) / 2, 0.5, 0.0, size)
    tilt = np.arctan(product / (abs(gap) / (2 * min(base, arm)) + square))
    excess = gap * (base + arm) / (2 * scale) / spread
    direction = -tilt if gap > 0 else angle + math.pi + tilt
    return Diagonal(direction, 0.5 - excess, excess * product / spread, size)


class FourBar(Preset):
    """A four-bar with coordinates ``theta2`` (driven), ``theta3`` and ``theta4``.

    ``branch`` is ``"open"`` (sin(theta4 - theta3) > 0) or ``"crossed"``, at the first pose.
    ``point`` adds a coupler point P: its distance from A, and its angle from A-B.
    ``ground_angle`` is the direction O2-O4; every angle is still measured from +x.
    The other points are O2, A, B and O4.
    """

    crank: float  #: The length O2-A.
    coupler: float  #: The length A-B.
    rocker: float  #: The length O4-B.
    ground: float  #: The length O2-O4.
    branch: str  #: ``"open"`` or ``"crossed"``.
    point: tuple[float, float] | None  #: The coupler point's distance from A and angle from A-B.
    ground_angle: float  #: The direction O2-O4.

    def __init__(
        self,
        crank: float,
        coupler: float,
        rocker: float,
        ground: float,
        branch: str = "open",
        point: tuple[float, float] | None = None,
        ground_angle: float = 0.0,
    ):
        values = list(map(inputs.length, LINKS, (crank, coupler, rocker, ground)))
        branch = inputs.one_of("branch", branch, "open", "crossed")
        vars(self).update(zip(LINKS, values, strict=True), branch=branch)
        if point is not None:
            distance, angle = point = inputs.pair("point", point)
            if distance < 0:
                raise KinematicsError(f"point's distance from A cannot be negative; got {point}.")
            values += [distance, inputs.angle("point's angle", angle)]
        if tilt := inputs.angle("ground_angle", ground_angle):
            values.append(tilt)
        vars(self).update(point=point, ground_angle=tilt)
        shared = pattern(point is not None, tilt != 0)
        self._description = shared._replace(params=dict(zip(shared.params, values, strict=True)))

    @property
    def grashof(self) -> Grashof:
        """Its Grashof class."""
        return classify(*self._lengths())

    def transmission_angle(self, theta2: ArrayLike) -> Shaped:
        """The angle at B between coupler and rocker, from 0 to π, on either branch."""
        angles, triangle = inputs.numbers("theta2", theta2), self._triangle()
        inputs.check_radians("theta2", angles, 0.5)
        if triangle.arcs:
            for angle in angles.flat:
                self._arc_around(float(angle))
        with np.errstate(all="ignore"):
            opening = triangle.solve(angles, 1.0, 1.0)
        mu = 2 * np.arctan2(np.abs(opening.sin_mu), np.abs(opening.cos_mu))
        return mu if mu.ndim else float(mu)

    @property
    def transmission_limits(self) -> tuple[float, float]:
        """The least and the greatest transmission angle over all its poses."""
        triangle = self._triangle()
        norm = 4 * self.coupler * self.rocker
        least, most = (2 * math.asin(math.sqrt(max(x, 0) / norm)) for x in (triangle.p, triangle.q))
        return least, math.pi - most

    @property
    def rocker_limits(self) -> tuple[Arc, ...]:
        """The (low, high) ranges of ``theta4``; empty if the rocker turns fully.

        A crank-rocker has one range, that of its branch.
        """
        crank, coupler, rocker, ground = self._lengths()
        arcs = sorted(hinge(rocker, ground, crank, coupler, self.ground_angle, math.pi).arcs)
        if len(arcs) == 2 and not self.crank_limits:
            return (arcs[self.branch == "open"],)
        return tuple(arcs)

    @property
    def time_ratio(self) -> float:
        """A crank-rocker's slow swing time over its quick one, at a steady crank speed."""
        if self.grashof.name != "crank-rocker":
            raise KinematicsError(
                f"Only a crank-rocker has a time ratio; this is a {self.grashof}."
            )
        crank, coupler, rocker, ground = self._lengths()
        stretched, folded = (
            math.acos((reach**2 + ground**2 - rocker**2) / (2 * reach * ground))
            for reach in (coupler + crank, coupler - crank)
        )
        lead = abs(stretched - folded)
        return (math.pi + lead) / (math.pi - lead)

    def _lengths(self) -> list[float]:
        lengths = [self.crank, self.coupler, self.rocker, self.ground]
        *rest, longest = sorted(lengths)
        if (slack := total(*rest, -longest)) <= 0:
            raise AssemblyError(
                f"The {LINKS[lengths.index(longest)]}, {longest:g}, is "
                f"{'longer than' if slack else 'as long as'} the other three together "
                f"({sum(rest):g}), so the loop cannot {'close' if slack else 'move'}. "
                "Shorten it, or lengthen another link."
            )
        return lengths

    def _triangle(self) -> Triangle:
        crank, coupler, rocker, ground = self._lengths()
        return hinge(crank, ground, coupler, rocker, self.ground_angle)

    def _closed_form(self, theta2: Array, first: float) -> Poses:
        # With μ = theta4 - theta3 the loop is exp(i theta3) (b - c exp(iμ)) = d - a exp(i theta2),
        # in angles measured from the ground link.
        sign, tilt = 1.0 if self.branch == "open" else -1.0, self.ground_angle
        mu, rate, bend, s, c, u, w = self._triangle().solve(theta2, first, sign)
        outer = diagonal(self.ground, self.crank, theta2 - tilt if tilt else theta2, s, s * c)
        inner = diagonal(self.coupler, self.rocker, mu, u, product := u * w)
        # Where a diagonal is only a line, point it the way its vector points at the first pose.
        flips = int(math.sin((first - tilt) / 2) < 0 and total(self.ground, -self.crank) == 0)
        flips += sign < 0 and total(self.coupler, -self.rocker) == 0
        theta3 = outer.direction - inner.direction + (tilt + flips * math.pi)
        slope3 = outer.slope - inner.slope * rate
        bend3 = outer.bend - inner.bend * rate * rate - inner.slope * bend
        return Poses(
            q=[theta3, theta3 + mu],
            slope=[slope3, slope3 + rate],
            bend=[bend3, bend3 + bend],
            residual=np.abs(outer.size - inner.size),  # the directions agree by construction
            singular=np.abs(product) < SINGULAR / 2,
        )

    def __repr__(self) -> str:
        given = [*LINKS, "branch", *filter(vars(self).get, ("point", "ground_angle"))]
        return f"FourBar({', '.join(f'{name}={vars(self)[name]!r}' for name in given)})"
