"""The four-bar: crank O2-A, coupler A-B, rocker O4-B, and the ground O2-O4."""

import math
from functools import cache
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ..solve.errors import AssemblyError, KinematicsError
from ..solve.inputs import length, numbers, pair
from ..solve.mechanism import Mechanism
from .closed_form import Arc, Triangle, total
from .grashof import Grashof, classify
from .preset import Preset, warn_if_degrees

LINKS = ("crank", "coupler", "rocker", "ground")


@cache
def pattern(with_point: bool) -> Mechanism:
    """The equations and the picture that all four-bars share."""
    a, b, c, d, p, delta, theta2, theta3, theta4 = sp.symbols("a:d p delta theta2:5")
    ax, ay = a * sp.cos(theta2), a * sp.sin(theta2)
    bx, by = d + c * sp.cos(theta4), c * sp.sin(theta4)
    points = {"O2": (0, 0), "A": (ax, ay), "B": (bx, by), "O4": (d, 0)}
    if with_point:
        points["P"] = (ax + p * sp.cos(theta3 + delta), ay + p * sp.sin(theta3 + delta))
    traced = ("P",) if with_point else ()
    return Mechanism(
        [ax + b * sp.cos(theta3) - bx, ay + b * sp.sin(theta3) - by],
        driver=theta2,
        guess={theta3: 0, theta4: 0},
        params=dict.fromkeys((a, b, c, d, p, delta) if with_point else (a, b, c, d), 1),
        points=points,
        links={"crank": ("O2", "A"), "coupler": ("A", "B", *traced), "rocker": ("O4", "B")},
        traces=traced,
    )


def hinge(arm: float, ground: float, one: float, other: float, phase: float = 0.0) -> Triangle:
    """The triangle that links ``one`` and ``other`` make on the diagonal from the arm's tip."""
    folded = total(arm, -ground, -one, other) * total(arm, -ground, one, -other)
    stretched = total(one, other, -arm, -ground) * (one + other + arm + ground)
    return Triangle(4 * arm * ground, folded, stretched, phase)


def lean(base: float, arm: float, angle: Any, sine: Any, product: Any) -> tuple[Any, ...]:
    """The continuous direction of ``base - arm·exp(i angle)``, its two derivatives, and its length.

    ``sine`` is that of half the angle, and ``product`` is that sine times the cosine. If base = arm
    the vector passes through zero, and what is returned is its line, which may point either way.
    """
    gap, scale = total(base, -arm), 4 * base * arm
    square = sine * sine
    diagonal = gap * gap / scale + square  # the length squared, over the scale
    size = math.sqrt(scale) * np.sqrt(diagonal)
    if gap == 0:
        return (angle - math.pi) / 2, 0.5, 0.0, size
    tilt = np.arctan(product / (abs(gap) / (2 * min(base, arm)) + square))
    excess = gap * (base + arm) / (2 * scale) / diagonal
    direction = -tilt if gap > 0 else angle + math.pi + tilt
    return direction, 0.5 - excess, excess * product / diagonal, size


class FourBar(Preset):
    """A four-bar with coordinates ``theta2`` (driven), ``theta3`` and ``theta4``.

    ``branch`` is ``"open"`` (sin(theta4 - theta3) > 0) or ``"crossed"``, at the first pose.
    ``point`` adds a coupler point P: its distance from A, and its angle from A-B.
    The other points are O2, A, B and O4.
    """

    def __init__(
        self,
        crank: float,
        coupler: float,
        rocker: float,
        ground: float,
        branch: str = "open",
        point: tuple[float, float] | None = None,
    ):
        values = list(map(length, LINKS, (crank, coupler, rocker, ground)))
        self._branch = str(branch).strip().lower()
        if self._branch not in ("open", "crossed"):
            raise KinematicsError(f'branch must be "open" or "crossed"; got {branch!r}.')
        self._point = None if point is None else pair("point", point)
        if self._point:
            if self._point[0] < 0:
                raise KinematicsError(f"point's distance from A cannot be negative; got {point}.")
            warn_if_degrees("point's angle", np.array(self._point[1]))
            values += self._point
        super().__init__(pattern(self._point is not None), values)

    @property
    def crank(self) -> float:
        """The length O2-A."""
        return self._params["a"]

    @property
    def coupler(self) -> float:
        """The length A-B."""
        return self._params["b"]

    @property
    def rocker(self) -> float:
        """The length O4-B."""
        return self._params["c"]

    @property
    def ground(self) -> float:
        """The length O2-O4."""
        return self._params["d"]

    @property
    def branch(self) -> str:
        """``"open"`` or ``"crossed"``."""
        return self._branch

    @property
    def point(self) -> tuple[float, float] | None:
        """The coupler point's distance from A and angle from A-B."""
        return self._point

    @property
    def grashof(self) -> Grashof:
        """Its Grashof class."""
        return classify(*self._lengths())

    def transmission_angle(self, theta2: ArrayLike) -> Any:
        """The angle at B between coupler and rocker, from 0 to π, on either branch."""
        angles, triangle = numbers("theta2", theta2), self._triangle()
        warn_if_degrees("theta2", angles)
        if triangle.arcs:
            for angle in angles.flat:
                self._arc_around(float(angle))
        with np.errstate(all="ignore"):
            sine, cosine = triangle.solve(angles, 1.0, 1.0)[-2:]
        mu = 2 * np.arctan2(np.abs(sine), np.abs(cosine))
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
        arcs = sorted(hinge(rocker, ground, crank, coupler, math.pi).arcs)
        if len(arcs) == 2 and not self.crank_limits:
            return (arcs[self._branch == "open"],)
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
        lengths = list(self._params.values())[:4]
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
        return hinge(crank, ground, coupler, rocker)

    def _closed_form(self, theta2: Any, first: float) -> tuple[Any, Any, Any]:
        # With μ = theta4 - theta3 the loop is exp(i theta3) (b - c exp(iμ)) = d - a exp(i theta2).
        crank, coupler, rocker, ground = self._lengths()
        sign = 1.0 if self._branch == "open" else -1.0
        triangle = hinge(crank, ground, coupler, rocker)
        mu, rate, bend, s, c, u, w = triangle.solve(theta2, first, sign)
        outer, product = lean(ground, crank, theta2, s, s * c), u * w
        inner = lean(coupler, rocker, mu, u, product)
        theta3 = outer[0] - inner[0]
        # Where lean gave only a line, point it the way its vector points at the first pose.
        if math.sin(first / 2) < 0 and total(ground, -crank) == 0:
            theta3 = theta3 + math.pi
        if sign < 0 and total(coupler, -rocker) == 0:
            theta3 = theta3 + math.pi
        slope3 = outer[1] - inner[1] * rate
        bend3 = outer[2] - inner[2] * rate * rate - inner[1] * bend
        rows = [[theta3, theta3 + mu], [slope3, slope3 + rate], [bend3, bend3 + bend]]
        # The directions agree by construction, so the loop's gap is that of the two diagonals.
        return rows, np.abs(outer[3] - inner[3]), 2 * product

    def __repr__(self) -> str:
        lengths = ", ".join(f"{name}={getattr(self, name)}" for name in LINKS)
        point = f", point={self._point}" if self._point else ""
        return f"FourBar({lengths}, branch={self._branch!r}{point})"
