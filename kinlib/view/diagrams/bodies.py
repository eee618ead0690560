"""Diagrams for Cartesian coordinates."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

from ..style import CRANK, GREY, INK, PAPER, ROCKER, ROD
from .marks import angle, arrow, sheet, text


def free_bodies() -> None:
    """Ground, crank, rod and piston adrift, each with its own centre, axis and points."""
    ax = sheet(-1.3 - 1.25j, 11.5 + 2.9j, width=8.6)
    parts = [
        ("ground", GREY, 0j, 0.0, 0.7, {"O": 0.0}),
        ("crank", CRANK, 2.0 + 1.3j, 0.9, 1.1, {"O": -0.9, "A": 0.9}),
        ("rod", ROD, 6.2 + 0.9j, 0.5, 1.8, {"A": -1.6, "B": 1.6}),
        ("piston", ROCKER, 9.8 + 0.4j, 0.6, 0.55, {"B": 0.0}),
    ]
    for i, (name, colour, centre, theta, half, points) in enumerate(parts, start=1):
        along, depth = np.exp(1j * theta), 0.2 if len(points) == 2 else 0.36
        box = centre + along * (
            half * np.array([-1, 1, 1, -1]) + 1j * depth * np.array([-1, -1, 1, 1])
        )
        ax.fill(box.real, box.imag, fc=(colour, 0.35), ec=colour, lw=1.5)
        for point, u in points.items():
            pin = centre + u * along
            ax.plot(pin.real, pin.imag, "o", ms=10, mfc=PAPER, mec=INK, mew=1.5)
            text(ax, pin, f"${point}$", (21j if len(points) == 2 else 29j) * along)
        ax.plot(centre.real, centre.imag, "+", color=INK, ms=10, mew=1.5)
        if theta:
            arrow(ax, centre, centre + (half + 0.7) * along, lw=1)
            angle(ax, centre, 0, theta, half + 0.3, rf"$\theta_{i}$")
        coordinates = rf"$(x_{i}, y_{i}, \theta_{i})$"
        text(ax, centre.real - 0.85j, f"{i}: {name}\n{coordinates}", size=13)


def jacobian_pattern(matrix: sp.Matrix, rows: Sequence[str], columns: Sequence[Any]) -> None:
    """Which entries of a symbolic Jacobian are zero, which constant, and which change."""
    ax = plt.figure(figsize=(7.4, 4.3)).add_subplot(aspect=0.6)
    for (i, j), entry in matrix.todok().items():
        colour = (GREY, CRANK, ROD, ROCKER)[j // 3 % 4]
        ax.add_patch(plt.Rectangle((j - 0.5, i - 0.5), 1, 1, fc=(colour, 0.3), ec=PAPER))
        text(ax, j + 1j * i, str(entry).replace("-", "−") if entry.is_number else "●", size=11)
    ax.set_xticks(range(matrix.cols), [f"${sp.latex(symbol)}$" for symbol in columns])
    ax.set_yticks(range(matrix.rows), rows)
    ax.set(xlim=(-0.5, matrix.cols - 0.5), ylim=(matrix.rows - 0.5, -0.5))
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.grid(False)
    ax.spines[:].set_visible(True)
    for edge in range(3, matrix.cols, 3):
        ax.axvline(edge - 0.5, color=GREY, lw=0.8)
