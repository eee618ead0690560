"""Diagrams of a mechanism taken apart into its bodies."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

from ...view.machine_parts import SQUARE
from ...view.style import CRANK, GREY, INK, PAPER, ROCKER, ROD
from .marks import angle, arrow, beside, chain, sheet, text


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


def engine_forces() -> None:
    """Free-body diagrams of crank, rod and piston, with every unknown drawn as positive."""
    ax = sheet(-1.4 - 1.5j, 12.3 + 3.3j, width=9)
    pin, near, far, piston = 1.9 * np.exp(1.05j), 3.9 + 1.65j, 7.7 + 0j, 10.3 + 0j
    chain(ax, [(0, pin, CRANK), (near, far, ROD)])
    box = piston + 0.6 * SQUARE.real + 0.4j * SQUARE.imag
    ax.fill(box.real, box.imag, fc=(ROCKER, 0.4), ec=ROCKER, lw=1.5)
    chain(ax, [], pins=[piston])
    for place, name, sign in ((0, "O", 1), (pin, "A", -1), (near, "A", 1), (far, "B", -1)):
        for axis, way in (("x", sign), ("y", sign * 1j)):
            arrow(ax, place, place + 0.95 * way)
            text(ax, place + 0.95 * way, f"${name}_{axis}$", 13 * way)
    for axis, way in (("x", 1), ("y", 1j)):
        arrow(ax, piston, piston + 1.1 * way)
        text(ax, piston + 1.1 * way, f"$B_{axis}$", 13 * way)
    arrow(ax, piston - 1.3j, piston - 0.4j)
    text(ax, piston - 1j, "$N$", 14)
    arc = 0.55 * np.exp(1j * np.linspace(2.3, 5.2, 30))
    ax.plot(arc.real, arc.imag, color=INK, lw=2)
    arrow(ax, arc[-2], arc[-1] + 0.15 * (arc[-1] - arc[-2]) / abs(arc[-1] - arc[-2]))
    text(ax, arc[14], "$T$", -10 - 6j)
    centre, lift = (near + far) / 2, 0.3j * (far - near) / abs(far - near)
    ax.plot(centre.real, centre.imag, "+", color=INK, ms=12, mew=2, zorder=99)
    arrow(ax, centre + lift, far + lift, GREY, lw=1.2)
    beside(ax, centre + lift, far + lift, r"$\boldsymbol{\rho}$", 11)
    for x, name, colour in ((0.4, "crank", CRANK), (5.8, "rod", ROD), (10.3, "piston", ROCKER)):
        text(ax, x + 2.8j, name, color=colour)
