"""Newton-Raphson as lesson 02 writes it, with its history kept."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .errors import ConvergenceError, KinematicsError
from .inputs import Array, Shaped, length, number, numbers, one_of

Function = Callable[[Shaped], ArrayLike]  # the user's own, of a number or of a vector


@dataclass(frozen=True, eq=False, repr=False)
class NewtonResult:
    """The root ``x``, every iterate from ``x0`` to it, and the norm of ``f`` at each."""

    x: Shaped
    iterates: Array
    residuals: Array

    @property
    def steps(self) -> int:
        """How many Newton steps were taken."""
        return len(self.iterates) - 1

    def __repr__(self) -> str:
        return f"NewtonResult(x={np.array2string(np.asarray(self.x))}, steps={self.steps})"


def newton(
    f: Function,
    x0: ArrayLike,
    jacobian: Function | None = None,
    tol: float = 1e-12,
    max_iter: int = 50,
    *,
    stop: str = "residual",
) -> NewtonResult:
    """Solve ``f(x) = 0`` from the guess ``x0``, a number or a vector.

    Without ``jacobian``, central differences stand in for it. The iteration stops when the norm
    of ``f`` is at most ``tol``, or with ``stop="step"`` when the norm of the last step is.
    This is the plain method: it finds *a* root, not always the nearest one.
    """
    start, tol = numbers("x0", x0), length("tol", tol)
    if start.ndim > 1 or start.size == 0:
        raise KinematicsError(f"x0 must be a number or a flat list; got shape {start.shape}.")
    if number("max_iter", max_iter) < 0 or max_iter != int(max_iter):
        raise KinematicsError(f"max_iter must be a whole number, 0 or more; got {max_iter}.")
    n, stop = start.size, one_of("stop", stop, "residual", "step")

    def shaped(x: Array) -> Shaped:
        return x.copy() if start.ndim else x[0]

    def call(function: Function, name: str, x: Array, size: int) -> Array:
        value = np.asarray(function(shaped(x)))
        if value.size != size:
            raise KinematicsError(
                f"{name} returned {value.size} values; {n} unknowns need {size} of them."
            )
        # An imaginary part means "no such pose", and must not be thrown away.
        value = value.astype(complex).reshape(-1)
        return np.where(value.imag == 0, value.real, np.nan)

    def slopes(x: Array) -> Array:
        if jacobian is not None:
            return call(jacobian, "jacobian", x, n * n).reshape(n, n)
        nudges = np.diag(6e-6 * np.maximum(np.abs(x), 1.0))
        return np.transpose(
            [(call(f, "f", x + h, n) - call(f, "f", x - h, n)) / (2 * h.sum()) for h in nudges]
        )

    def failure(reason: str, advice: str) -> ConvergenceError:
        where = f"at x = {shaped(x)} with |f| = {residuals[-1]:.3g}"
        message = f"{reason} after {len(iterates) - 1} steps, {where}. {advice}"
        return ConvergenceError(message, iterates, residuals)

    x, step = start.reshape(-1), np.full(n, np.inf)
    iterates: list[Shaped] = []
    residuals: list[float] = []
    while True:
        value = call(f, "f", x, n)
        iterates.append(shaped(x))
        residuals.append(float(np.linalg.norm(value)))
        if not np.isfinite(value).all():
            raise failure("f is not a finite real number", "Try a guess closer to the root.")
        if residuals[-1] == 0 or np.linalg.norm(step if stop == "step" else value) <= tol:
            root = x if start.ndim else float(x[0])
            return NewtonResult(root, np.array(iterates), np.array(residuals))
        if len(iterates) > max_iter:
            raise failure(
                "Newton-Raphson has not converged",
                "There may be no root, the guess may be too far from it, "
                f"or tol = {tol:g} may be finer than rounding allows.",
            )
        matrix = slopes(x)
        if not np.isfinite(matrix).all() or np.linalg.matrix_rank(matrix) < n:
            raise failure("The Jacobian is singular", "It gives no direction; try another guess.")
        step = np.linalg.solve(matrix, -value)
        x = x + step
