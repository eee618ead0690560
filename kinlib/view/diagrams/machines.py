"""Diagrams of machines that have no preset: a shaper, a six-bar and a boom."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ...linkages.four_bar import FourBar
from ..style import COLOURS, CRANK, GREY, ROCKER, ROD
from .marks import angle, beside, chain, dashed, dimension, pen_for, places, sheet, text

R, H = 1.3, 2.5


def _names(ax: Axes, *labels: tuple[complex, str, complex]) -> None:
    for place, name, offset in labels:
        text(ax, place, f"${name}$", offset)


def shaper() -> None:
    """The crank and slotted lever in a general pose, and at the end of the lever's swing."""
    left, right = plt.subplots(1, 2, figsize=(7.6, 4.1))[1]
    beta, pivot = np.arcsin(R / H), -1j * H
    for ax, theta2 in ((left, 0.5), (right, -beta)):
        sheet(-1.9 - 3.0j, 2.6 + 1.75j, ax)
        pin = R * np.exp(1j * theta2)
        along = (pin - pivot) / abs(pin - pivot)
        pen = pen_for(ax)
        pen.block(np.array([pin]), along, ROD, "")
        chain(ax, [(pivot, pivot + 4.3 * along, ROCKER), (0, pin, CRANK)], [0, pivot], pen=pen)
        beside(ax, 0, pin, "$r$", 13, color=CRANK)
        _names(ax, (0, "O_2", -20 + 6j), (pivot, "O_4", -22 + 4j), (pin, "A", 24 - 8j))
        dimension(ax, pivot - 1.6, -1.6, "$h$", 11)
        if ax is left:
            beside(ax, pivot, pin, "$s$", -14, color=ROCKER)
            angle(ax, 0, 0, theta2, 0.45, r"$\theta_2$", 11)
            angle(ax, pivot, 0, np.angle(along), 0.6, r"$\theta_4$")
        else:
            dashed(ax, *(R * np.exp(1j * np.linspace(0, 2 * np.pi, 91))))
            dashed(ax, pivot - 4.3 * along.conjugate() * 0.75, pivot, 0, -pin.conjugate())
            angle(ax, pivot, np.pi / 2, np.angle(along), 0.85, r"$\beta$", 11)


def six_bar() -> None:
    """Watt's six-bar as two four-bars in series, with the letters of lesson 07."""
    o2, a, b, o4 = places(first := FourBar(40, 120, 80, 100).exact(1.9), "O2 A B O4")
    theta4, delta = first.pos["theta4"], np.radians(60)
    second = FourBar(100, 60, 40, 60).exact(theta4 - delta)
    c, d, o6 = (o4 + place for place in places(second, "A B O4"))
    ax = sheet(-40 - 22j, 235 + 92j, width=8.4)
    ax.fill(np.real([o4, b, c]), np.imag([o4, b, c]), fc=(ROCKER, 0.18))
    links = [(o2, a, CRANK), (a, b, ROD), (b, o4, ROCKER), (o4, c, ROCKER)]
    links += [(c, d, COLOURS[4]), (d, o6, COLOURS[5])]
    chain(ax, [*links, (b, c, ROCKER)], [o2, o4, o6])
    gaps = (17, 14, -17, -19, 16, 17)
    for (start, end, colour), gap in zip(links, gaps, strict=True):
        beside(ax, start, end, f"{abs(end - start):.0f}", gap, color=colour, size=13)
    for start, end in ((o2, o4), (o4, o6)):
        dimension(ax, start - 14j, end - 14j, f"{abs(end - start):.0f}", -11)
    angle(ax, o4, theta4, theta4 - delta, 24, r"$\delta$", 11)
    _names(ax, (o2, "O_2", -22), (a, "A", -14 + 8j), (b, "B", 15j), (o4, "O_4", -24))
    _names(ax, (c, "C", 15j), (d, "D", 16 + 4j), (o6, "O_6", -24))


def boom() -> None:
    """A boom lifted by a hydraulic cylinder, and the triangle that they make."""
    ax = sheet(-0.7 - 1.35j, 3.6 + 1.75j, width=5.4)
    theta, base = 0.45, -0.9j
    pin, tip = 1.6 * np.exp(1j * theta), 3.4 * np.exp(1j * theta)
    pen = pen_for(ax)
    pen.cylinder(np.array([base]), np.array([pin]), np.array([abs(pin - base)]), "")
    chain(ax, [(0, tip, CRANK)], [0, base], [base, pin], pen)
    dimension(ax, base - 0.45, -0.45, "$p$", 11)
    beside(ax, 0, pin, "$q$", color=CRANK)
    beside(ax, base, pin, r"$\ell$", -20, color=GREY)
    angle(ax, pin, 0, theta, 0.9, r"$\theta$")
    _names(ax, (0, "O", -6 + 16j), (base, "G", 26 - 6j), (pin, "A", -6 + 16j), (tip, "T", 16j))
