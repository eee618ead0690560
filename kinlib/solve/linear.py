"""Linear algebra on the Jacobian, where each entry is a number or an array over poses."""

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from .inputs import Array

Entry = TypeVar("Entry", float, Array)
Matrix = Sequence[Sequence[Entry]]
# For each group: its own square block, and (row, column, entry) where earlier unknowns enter it.
Jacobian = Sequence[tuple[Matrix[Entry], Sequence[tuple[int, int, Entry]]]]


def solve(jacobian: Jacobian[Entry], right: Sequence[Entry]) -> Sequence[Entry]:
    """Solve ``J x = right`` group by group, moving what is already known to the right."""
    if len(jacobian) > 1:
        x: list[Entry] = []
        for block, ties in jacobian:
            rest = list(right[len(x) : len(x) + len(block)])
            for row, column, entry in ties:
                rest[row] = rest[row] - entry * x[column]
            x += solve([(block, ())], rest)
        return x
    matrix: Matrix[Entry] = jacobian[0][0]
    if len(right) == 2:  # Cramer's rule, which at this size is far quicker than NumPy
        ((a, b), (c, d)), (e, f) = matrix, right
        determinant = a * d - b * c
        return (d * e - b * f) / determinant, (a * f - c * e) / determinant
    if len(right) == 1:
        return (right[0] / matrix[0][0],)
    both = stacked([*matrix, right])
    both[np.linalg.slogdet(both[..., :-1, :])[0] == 0] = np.nan  # or one singular pose stops all
    found = np.linalg.solve(both[..., :-1, :], both[..., -1, :, None])[..., 0]
    return list(found.tolist() if found.ndim == 1 else found.T)


def stacked(matrix: Sequence[Sequence[float | Array]]) -> Array:
    """Nested lists as one array, with the poses first."""
    if not any(isinstance(entry, np.ndarray) for row in matrix for entry in row):
        return np.array(matrix, float)
    entries: Sequence[Array] = np.broadcast_arrays(*(entry for row in matrix for entry in row))
    shape = *entries[0].shape, len(matrix), len(matrix[0])
    return np.stack(entries, axis=-1, dtype=float).reshape(shape)


def outlook(jacobian: Jacobian[float], turning: Sequence[Matrix[float]]) -> tuple[int, float]:
    """The sign of each group's det J, as a bit; and the largest eigenvalue in size of J⁻¹ dJ/ds.

    J + h dJ/ds stays regular while h times that eigenvalue is below 1.
    """
    signs, fastest = 0, 0.0
    for group, change in enumerate(turning):
        if len(block := jacobian[group][0]) == 1:
            determinant, rate = block[0][0], abs(change[0][0] / block[0][0])
        elif len(block) == 2:
            ((a, b), (c, d)), ((e, f), (g, h)) = block, change
            determinant = a * d - b * c
            mean = (d * e - b * g - c * f + a * h) / (2 * determinant)
            spread = mean * mean - (product := (e * h - f * g) / determinant)
            rate = abs(mean) + math.sqrt(spread) if spread > 0 else math.sqrt(abs(product))
        else:
            determinant = float(np.linalg.slogdet(block)[0])
            rate = float(np.abs(np.linalg.eigvals(np.linalg.solve(block, change))).max())
        signs, fastest = 2 * signs + (determinant > 0), rate if rate > fastest else fastest
    return signs, fastest
