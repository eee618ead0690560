"""Diagrams of a cam and its followers."""

import numpy as np
from matplotlib.axes import Axes

from ...view.scene import Places
from ...view.style import CRANK, INK, ROCKER, ROD
from ..cam_shape import envelope, lift
from ..framing import ROUND
from .marks import angle, arrow, beside, chain, dashed, dimension, pen_for, sheet, text

TURN = np.linspace(0, 2 * np.pi, 361)


def _solid(ax: Axes, outline: Places, colour: str) -> None:
    ax.fill(outline.real, outline.imag, fc=(colour, 0.22), ec=colour, lw=1.5, zorder=0.5)


def cam_and_roller() -> None:
    """A steep cam half-way up its rise, with its circles, its pitch curve and its normal."""
    base, roller, pose = 30, 12, 45
    s, slope = lift(TURN, "cycloidal", 22, np.radians(90))
    y, turned = base + roller + s, np.exp(1j * TURN[pose])
    centre, pole = 1j * y[pose], slope[pose] + 0j
    ax = sheet(-112 - 66j, 112 + 92j, width=5.9)
    _solid(ax, turned * envelope(TURN, y, slope, roller), CRANK)
    _solid(ax, centre + roller * ROUND, ROD)
    dashed(ax, *(base * ROUND))
    dashed(ax, *(turned * 1j * y * np.exp(-1j * TURN)), colour=ROD)
    pen = pen_for(ax)
    pen.link([np.array([centre]), np.array([centre + 36j])], ROCKER)
    chain(ax, [], pins=[0, centre], pen=pen)
    dashed(ax, 0, centre)
    normal = (centre - pole) / abs(centre - pole)
    line = np.array([pole, centre + 34 * normal])
    ax.plot(line.real, line.imag, color=INK, lw=1)
    angle(ax, centre, np.pi / 2, np.angle(normal), 25, r"$\varphi$", 10)
    for place in pole, centre - roller * normal:
        ax.plot(place.real, place.imag, "o", color=INK, ms=5)
    text(ax, pole, "$I_{23}$", 16 - 6j, size=14)
    text(ax, 0, "$O_2$", -15 + 9j, size=14)
    text(ax, centre, "$B$", 30 + 12j, size=14)
    arrow(ax, 0, pole, head="<|-|>", lw=1)
    beside(ax, 0, pole, "$s'$", -10, size=14)
    arrow(ax, 0, base * np.exp(-2.3j), lw=1)
    beside(ax, 0, base * np.exp(-2.3j), "$R_b$", -12, size=14)
    for level in 0, centre:
        dashed(ax, level - 58, level - 8)
    dimension(ax, -58, centre - 58, "$y$", 10)
    text(ax, 58 + 40j, "pitch curve", color=ROD, size=12, ha="left")
    text(ax, 22 - 33j, "cam", color=CRANK, size=12)
    spin = 73 * np.exp(1j * np.linspace(-0.45, 0.05, 20))
    ax.plot(spin.real, spin.imag, color=INK, lw=1)
    arrow(ax, spin[-3], spin[-1], lw=1)
    text(ax, spin[10], r"$\omega_2$", 15, size=14)


def swinging_follower() -> None:
    """A roller on an arm. The cam is left for the reader to find."""
    pivot, theta3 = 80 + 0j, np.radians(140)
    centre = pivot + 70 * np.exp(1j * theta3)
    ax = sheet(-40 - 27j, 125 + 62j, width=4.3)
    _solid(ax, centre + 10 * ROUND, ROD)
    pen = pen_for(ax)
    chain(ax, [(pivot, centre, ROCKER)], [0, pivot], [0], pen)
    beside(ax, pivot, centre, "70", -13, color=ROCKER, size=13)
    dimension(ax, -17j, pivot - 17j, "80", -10)
    angle(ax, pivot, 0, theta3, 14, r"$\theta_3$")
    for name, place, offset in ("O_2", 0, -18 + 8j), ("O_3", pivot, -26 - 4j), ("B", centre, -30):
        text(ax, place, f"${name}$", offset)
