"""The slider-crank: crank O2-A, rod A-B, and the slider B on the line y = offset."""

import math
from functools import cache

import numpy as np
import sympy as sp

from ..solve.branch import SINGULAR, Poses
from ..solve.description import Description
from ..solve.errors import AssemblyError, KinematicsError
from ..solve.inputs import Array, length, number, one_of
from ..solve.mechanism import Mechanism
from .closed_form import Triangle, total
from .preset import Preset


@cache
def pattern() -> Description:
    """The equations and the picture that all slider-cranks share."""
    r, L, e, theta2, theta3, x = sp.symbols("r L e theta2 theta3 x")
    ax, ay = r * sp.cos(theta2), r * sp.sin(theta2)
    return Mechanism(
        [ax + L * sp.cos(theta3) - x, ay + L * sp.sin(theta3) - e],
        driver=theta2,
        guess={theta3: 0, x: 0},
        params={r: 1, L: 1, e: 0},
        points={"O2": (0, 0), "A": (ax, ay), "B": (x, e)},
        links={"crank": ("O2", "A"), "rod": ("A", "B")},
        sliders={"B": 0.0},
    )._description


class SliderCrank(Preset):
    """A slider-crank with coordinates ``theta2`` (driven), ``theta3`` and ``x``.

    At the first pose the slider B is to the right of the crank pin A on the ``"near"`` branch,
    and to its left on the ``"far"`` one. The other point is O2.
    """

    crank: float  #: The length O2-A.
    rod: float  #: The length A-B.
    offset: float  #: The height of the slider's line above the crank pivot.
    branch: str  #: ``"near"`` or ``"far"``.

    def __init__(self, crank: float, rod: float, offset: float = 0.0, branch: str = "near"):
        r, L, e = length("crank", crank), length("rod", rod), number("offset", offset)
        vars(self).update(crank=r, rod=L, offset=e, branch=one_of("branch", branch, "near", "far"))
        self._description = pattern()._replace(params={"r": r, "L": L, "e": e})

    @property
    def dead_centres(self) -> tuple[float, float]:
        """The crank angles at which the slider is farthest from the pivot, and nearest to it."""
        outer, inner = (math.atan2(self.offset, x) for x in self._stroke_ends())
        near = self.branch == "near"
        return (outer, math.pi + inner) if near else (math.pi - outer, math.tau - inner)

    @property
    def stroke(self) -> float:
        """How far the slider travels between the dead centres."""
        outer, inner = self._stroke_ends()
        return outer - inner

    @property
    def time_ratio(self) -> float:
        """The slow stroke's time over the quick stroke's, at a steady crank speed."""
        outer, inner = self.dead_centres
        lead = abs(inner - outer - math.pi)
        return (math.pi + lead) / (math.pi - lead)

    def _stroke_ends(self) -> tuple[float, float]:
        triangle = self._triangle()
        if min(triangle.p, triangle.q) <= 0:
            fault = "locks" if triangle.arcs else "passes a change point"
            raise KinematicsError(
                f"{self!r} {fault} in every turn, so it has no ordinary stroke. That needs a rod "
                f"longer than crank + |offset| = {self.crank + abs(self.offset):g}."
            )
        outer, inner = (self.rod + self.crank, self.rod - self.crank)
        return math.sqrt(outer**2 - self.offset**2), math.sqrt(inner**2 - self.offset**2)

    def _triangle(self) -> Triangle:
        crank, rod, offset = self.crank, self.rod, self.offset
        if total(crank, rod, -abs(offset)) <= 0:
            raise AssemblyError(
                f"The slider's line is {abs(offset):g} from the pivot, but crank and rod together "
                f"reach only {crank + rod:g}. Reduce the offset or lengthen a link."
            )
        above, below = total(rod, -offset, -crank), total(rod, offset, -crank)
        return Triangle(2 * crank, above, below, math.pi / 2)

    def _closed_form(self, theta2: Array, first: float) -> Poses:
        # μ = 90° - theta3, so that the sign of sin μ says which side of A the slider is on.
        crank, rod, offset = self.crank, self.rod, self.offset
        sign = 1 if self.branch == "near" else -1
        mu, rate, bend, s, c, u, w = self._triangle().solve(theta2, first, sign)
        ax, ay = 2 * crank * s * c, crank * (s * s - c * c)
        sin_mu = 2 * u * w
        run, rise = rod * sin_mu, rod * (w * w - u * u)
        return Poses(
            q=[math.pi / 2 - mu, ax + run],
            slope=[-rate, rise * rate - ay],
            bend=[-bend, rise * bend - run * rate * rate - ax],
            residual=np.abs(ay + rise - offset),
            singular=np.abs(sin_mu) < SINGULAR,
        )

    def __repr__(self) -> str:
        far = ", branch='far'" * (self.branch == "far")
        return f"SliderCrank(crank={self.crank}, rod={self.rod}, offset={self.offset}{far})"
