"""A true set of loop equations, with everything that follows from it."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import sympy as sp

from ...check.words import rate_of
from .plan import Plan, Values


class Equations:
    """Φ = 0, J q̇ = ν and J q̈ = γ, for the solution's rows or for a student's own."""

    def __init__(self, plan: Plan, rows: Sequence[sp.Expr]):
        self.plan, self.Phi = plan, sp.Matrix(rows)
        held = {x.name for x in self.Phi.free_symbols}
        self.unknowns = [sp.Symbol(x) for x in plan.unknowns if x in held]

    def rate(self, column: sp.Matrix, of: Sequence[sp.Symbol], order: int) -> sp.Matrix:
        """The part of a time derivative that comes from these coordinates, or their speeds."""
        now = [sp.Symbol(rate_of(x.name)) if order == 2 else x for x in of]
        return column.jacobian(now) * sp.Matrix([sp.Symbol(rate_of(x.name, order)) for x in of])

    @cached_property
    def J(self) -> sp.Matrix:
        return self.Phi.jacobian(self.unknowns)

    @cached_property
    def nu(self) -> sp.Matrix:
        return -self.rate(self.Phi, [sp.Symbol(self.plan.driver)], 1)

    @cached_property
    def gamma(self) -> sp.Matrix:
        coordinates = [sp.Symbol(self.plan.driver), *self.unknowns]
        once = self.rate(self.Phi, coordinates, 1)
        twice = self.rate(once, coordinates, 1) + self.rate(once, coordinates[:1], 2)
        return -twice.expand(trig=False)

    @cached_property
    def states(self) -> list[Values]:
        """The plan's poses, each with its velocities and accelerations."""
        states = []
        for pose in self.plan.poses:
            J = value(self.J, state := dict(pose))
            for order, side in enumerate((self.nu, self.gamma), 1):
                rates = np.linalg.lstsq(J, value(side, state).ravel(), rcond=None)[0].tolist()
                state |= zip((rate_of(x.name, order) for x in self.unknowns), rates, strict=True)
            states.append(state)
        return states


def value(expressions: object, values: Mapping[str, float]) -> np.ndarray:
    """Expressions as an array of numbers, of the same shape."""
    numbers = {sp.Symbol(name): sp.Float(x) for name, x in values.items()}
    entries = np.array(expressions, object)
    found = np.array([complex(sp.S(entry).xreplace(numbers)) for entry in entries.flat])
    return np.where(abs(found.imag) <= 1e-9, found.real, np.nan).reshape(entries.shape)
