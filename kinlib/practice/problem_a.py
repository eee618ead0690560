"""Problem A, for the exercises of lessons 02 and 03. The unknowns are x = (theta, d)."""

import numpy as np

A, B = 0.1, 0.2


def constraints(x: np.ndarray, phi: float = np.pi / 6) -> np.ndarray:
    """Problem A's constraints at phi = 30°"""
    theta, d = x
    return np.array([A * np.cos(phi) + B * np.cos(theta) - d, A * np.sin(phi) - B * np.sin(theta)])


def jacobian(x: np.ndarray) -> np.ndarray:
    """Problem A's Jacobian"""
    return np.array([[-B * np.sin(x[0]), -1], [-B * np.cos(x[0]), 0]])


def solve(phi: float, guess: np.ndarray) -> np.ndarray:
    """plain Newton-Raphson on Problem A"""
    x = np.array(guess, dtype=float)
    for _ in range(100):
        f = constraints(x, phi)
        if np.linalg.norm(f) < 1e-11:
            return x
        x = x - np.linalg.solve(jacobian(x), f)
    raise ArithmeticError("Newton-Raphson did not converge from this guess")
