"""The slider-crank: crank O2-A, rod A-B, and the slider B on the line y = offset."""

import math
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from ..solve.errors import AssemblyError, KinematicsError
from ..solve.inputs import length, number
from ..solve.mechanism import Mechanism
from .closed_form import Triangle, total
from .preset import Preset


@cache
def pattern() -> Mechanism:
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
    )


class SliderCrank(Preset):
    """A slider-crank with coordinates ``theta2`` (driven), ``theta3`` and ``x``.

    The slider starts to the right of the crank pin. Its points are O2, A and B.
    """

    def __init__(self, crank: float, rod: float, offset: float = 0.0):
        values = length("crank", crank), length("rod", rod), number("offset", offset)
        super().__init__(pattern(), values)

    @property
    def crank(self) -> float:
        """The length O2-A."""
        return self._params["r"]

    @property
    def rod(self) -> float:
        """The length A-B."""
        return self._params["L"]

    @property
    def offset(self) -> float:
        """The height of the slider's line above the crank pivot."""
        return self._params["e"]

    @property
    def dead_centres(self) -> tuple[float, float]:
        """The crank angles at which the slider is farthest out and farthest in."""
        outer, inner = self._stroke_ends()
        return math.atan2(self.offset, outer), math.pi + math.atan2(self.offset, inner)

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
        crank, rod, offset = self._params.values()
        if total(crank, rod, -abs(offset)) <= 0:
            raise AssemblyError(
                f"The slider's line is {abs(offset):g} from the pivot, but crank and rod together "
                f"reach only {crank + rod:g}. Reduce the offset or lengthen a link."
            )
        return Triangle(
            2 * crank, total(rod, -offset, -crank), total(rod, offset, -crank), math.pi / 2
        )

    def _closed_form(self, theta2: Any, first: float) -> tuple[Any, Any, Any]:
        # μ = 90° - theta3, so that the sign of sin μ says which side of A the slider is on.
        crank, rod, offset = self._params.values()
        mu, rate, bend, s, c, u, w = self._triangle().solve(theta2, first, 1.0)
        ax, ay = 2 * crank * s * c, crank * (s * s - c * c)
        sin_mu = 2 * u * w
        run, rise = rod * sin_mu, rod * (w * w - u * u)
        rows = [
            [math.pi / 2 - mu, ax + run],
            [-rate, rise * rate - ay],
            [-bend, rise * bend - run * rate * rate - ax],
        ]
        return rows, np.abs(ay + rise - offset), sin_mu

    def __repr__(self) -> str:
        return f"SliderCrank(crank={self.crank}, rod={self.rod}, offset={self.offset})"
