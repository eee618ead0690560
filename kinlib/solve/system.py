"""A model with numbers in it: its scales, its linear solves, and Newton-Raphson at one pose."""

import math
from collections.abc import Iterable, Sequence
from operator import mul, sub
from typing import Any, NamedTuple

import numpy as np

from .model import Model

Vector = Sequence[float]
EPSILON = float(np.finfo(float).eps)
NO_VALUE = (ArithmeticError, ValueError, TypeError)  # singular, or outside a root's domain


def stacked(matrix: Any) -> Any:
    """Nested lists of numbers and arrays as one array, with the poses first."""
    if not any(isinstance(entry, np.ndarray) for row in matrix for entry in row):
        return np.array(matrix, float)
    entries = np.broadcast_arrays(*(entry for row in matrix for entry in row))
    return np.stack(entries, axis=-1, dtype=float).reshape(*entries[0].shape, len(matrix), -1)


def solve(matrix: Any, right: Any) -> Any:
    """Solve ``matrix @ x = right``, where each entry is a number or an array over poses."""
    if len(right) == 2:
        ((a, b), (c, d)), (e, f) = matrix, right
        determinant = a * d - b * c
        return (d * e - b * f) / determinant, (a * f - c * e) / determinant
    if len(right) == 1:
        return (right[0] / matrix[0][0],)
    both = stacked([[*row, value] for row, value in zip(matrix, right, strict=True)])
    x = np.linalg.solve(both[..., :-1], both[..., -1:])[..., 0]
    return x.tolist() if x.ndim == 1 else list(x.T)


def outlook(jacobian: Any, turning: Any) -> tuple[float, float]:
    """det J, and the largest eigenvalue in size of J⁻¹ dJ/ds.

    J + h dJ/ds stays regular while h times that eigenvalue is below 1. Unlike the determinant's
    own rate, it sees each loop of a multi-loop linkage separately.
    """
    if len(jacobian) == 1:
        return jacobian[0][0], abs(turning[0][0] / jacobian[0][0])
    if len(jacobian) == 2:
        (a, b), (c, d) = jacobian
        (e, f), (g, h) = turning
        determinant = a * d - b * c
        mean, product = (
            (d * e - b * g - c * f + a * h) / (2 * determinant),
            (e * h - f * g) / determinant,
        )
        spread = mean * mean - product
        return determinant, abs(mean) + math.sqrt(spread) if spread > 0 else math.sqrt(abs(product))
    rates = np.linalg.eigvals(np.linalg.solve(jacobian, turning))
    return float(np.linalg.slogdet(jacobian)[0]), float(np.abs(rates).max())


def largest(values: Iterable[float], weights: Vector) -> float:
    return max(map(abs, map(mul, values, weights)))


class Knot(NamedTuple):
    """A solved pose with its derivatives along the branch."""

    s: float
    q: Vector
    slope: Vector
    bend: Vector
    side: bool  # the sign of det J, which only a singular pose can change
    reach: float  # how far the driver is from a singular pose, at the present rate
    bridge: bool = False  # whether it was reached by a leap over a change point


class System:
    """The equations with their parameters, scaled at one pose so that no unit matters.

    A residual counts relative to the size of its equation's terms. An unknown, or the driver,
    counts in units of the change that would alter an equation by its whole size, or turn the
    angle inside a sine by a radian, whichever is less.
    """

    def __init__(
        self, model: Model, params: Vector, angles: Sequence[bool], s: float, q: Vector, far: float
    ):
        self.model, self.params, self.angles, self.far = model, params, angles, far
        rows, jacobian, push, paces = self._sizes(s, q)
        self.row_weights = [1 / size if size else 1.0 for size in rows]
        columns = [largest(column, self.row_weights) for column in zip(*jacobian, strict=True)]
        self.column_weights = [column or 1.0 for column in columns]
        self.weights = [max([c, *pace]) or 1.0 for c, pace in zip(columns, paces, strict=False)]
        pace = max([largest(push, self.row_weights), *paces[-1]])
        if model.pace_varies:  # a driver such as ½αt² runs fastest at its far end
            pace = max(pace, *self._sizes(far, q)[3][-1])
        self.unit = 1 / pace if pace else abs(far) or 1.0

    def _sizes(self, s: float, q: Vector) -> Any:
        model = self.model
        q = [max(abs(x), 1.0) if angle else x for x, angle in zip(q, self.angles, strict=True)]
        try:
            table = model.table(*q, *model.driven(s, *self.params))
        except NO_VALUE:
            table = [1.0] * len(model.is_wave)
        return model.sizes(
            *(1.0 if w else abs(x) for x, w in zip(table, model.is_wave, strict=True))
        )

    def scaled_at(self, s: float, q: Vector) -> "System":
        return System(self.model, self.params, self.angles, s, q, self.far)

    def rounding(self, s: float, q: Vector) -> float:
        """The scaled residual that rounding alone explains. It grows as the angles wind up."""
        return EPSILON * (4 + abs(s) / self.unit + largest(q, self.weights))

    def loops(self, s: float, q: Vector) -> Any:
        """The residuals and the Jacobian."""
        return self.model.loops(*self.model.table(*q, *self.model.driven(s, *self.params)))

    def closes(self, s: float, q: Vector) -> bool:
        """Whether this is a pose, to rounding."""
        try:
            return largest(self.loops(s, q)[0], self.row_weights) <= 4 * self.rounding(s, q)
        except NO_VALUE:
            return False

    def clearance(self, jacobian: Any) -> Any:
        """The scaled Jacobian's least singular value: about 1 at best, 0 at a singular pose."""
        scale = np.outer(self.row_weights, np.reciprocal(self.column_weights))
        return np.linalg.svd(stacked(jacobian) * scale, compute_uv=False)[..., -1]

    def correct(self, s: float, q: Vector, tolerance: float = 0.0) -> Knot | None:
        """Newton-Raphson from a close prediction, until a step is within ``tolerance``.

        Each step must be far smaller than the last. If not, another root may be as near as the
        one we are following, and the answer is None.
        """
        model, last = self.model, math.inf
        try:
            driven = model.driven(s, *self.params)
            while True:
                table = model.table(*q, *driven)
                f, jacobian = model.loops(*table)
                step = solve(jacobian, f)
                size = largest(step, self.weights)
                if not size < last / 4:
                    if largest(f, self.row_weights) <= self.rounding(s, q):
                        break
                    return None
                q, last = list(map(sub, q, step)), size
                if size <= tolerance:
                    break
            slope = solve(jacobian, model.push(*table))
            bend = solve(jacobian, model.gamma(*table, *slope))
            determinant, rate = outlook(jacobian, model.turning(*table, *slope))
            return Knot(s, q, slope, bend, determinant > 0, 1 / rate if rate else math.inf)
        except NO_VALUE:
            return None
