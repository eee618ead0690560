"""Problem A, for the exercises of lessons 02 and 03. The unknowns are q = (theta3, x)."""

import numpy as np

R, L = 0.1, 0.2


def constraints(q: np.ndarray, theta2: float = np.pi / 6) -> np.ndarray:
    """Problem A's constraints at theta2 = 30°"""
    theta3, x = q
    across = R * np.cos(theta2) + L * np.cos(theta3) - x
    return np.array([across, R * np.sin(theta2) + L * np.sin(theta3)])


def jacobian(q: np.ndarray) -> np.ndarray:
    """Problem A's Jacobian"""
    return np.array([[-L * np.sin(q[0]), -1], [L * np.cos(q[0]), 0]])


def solve(theta2: float, guess: np.ndarray) -> np.ndarray:
    """plain Newton-Raphson on Problem A"""
    q = np.array(guess, dtype=float)
    for _ in range(100):
        residual = constraints(q, theta2)
        if np.linalg.norm(residual) < 1e-11:
            return q
        q = q - np.linalg.solve(jacobian(q), residual)
    raise ArithmeticError("Newton-Raphson did not converge from this guess")
