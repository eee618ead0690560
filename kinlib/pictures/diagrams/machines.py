"""Diagrams of machines that have no preset: a shaper, a six-bar, a leg and a boom."""

from collections.abc import Mapping
from itertools import cycle

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ...linkages.four_bar import FourBar
from ...solve.motion import Motion
from ...view.style import COLOURS, CRANK, GREY, PAPER, ROCKER, ROD, TRACE
from .marks import angle, beside, chain, dashed, dimension, pen_for, places, sheet, text

R, H = 1.6, 2.5


def _names(ax: Axes, *labels: tuple[complex, str, complex]) -> None:
    for place, name, offset in labels:
        text(ax, place, f"${name}$", offset)


def shaper(limit: bool = True) -> None:
    """The crank and slotted lever in a general pose, and at the ``limit`` of the lever's swing."""
    axes = plt.subplots(1, 1 + limit, figsize=(3.8 * (1 + limit), 4.1), squeeze=False)[1][0]
    beta, pivot = np.arcsin(R / H), -1j * H
    for ax, theta2 in zip(axes, (0.55, -beta), strict=False):
        sheet(-2.3 - 3.0j, 2.9 + 1.75j, ax)
        pin = R * np.exp(1j * theta2)
        along = (pin - pivot) / abs(pin - pivot)
        pen = pen_for(ax)
        pen.block(np.array([pin]), along, ROD, "")
        chain(ax, [(pivot, pivot + 4.2 * along, ROCKER), (0, pin, CRANK)], [0, pivot], pen=pen)
        beside(ax, 0, pin, "$r$", 13, color=CRANK)
        _names(ax, (0, "O_2", -20 + 6j), (pivot, "O_4", -22 + 4j), (pin, "A", 24 - 8j))
        dimension(ax, pivot - 1.9, -1.9, "$h$", 11)
        if ax is axes[0]:
            dimension(ax, pivot - 1.1j * along, pin - 1.1j * along, "$s$")
            angle(ax, 0, 0, theta2, 0.4, "")
            text(ax, 0.45, r"$\theta_2$", -10j)
            angle(ax, pivot, 0, np.angle(along), 0.6, r"$\theta_4$")
        else:
            dashed(ax, *(R * np.exp(1j * np.linspace(0, 2 * np.pi, 91))))
            dashed(ax, pivot - 2.6 * along.conjugate(), pivot, 0, -pin.conjugate())
            angle(ax, pivot, np.pi / 2, np.angle(along), 0.85, r"$\beta$", 11)


def inversions(motions: Mapping[str, Motion]) -> None:
    """Four motions of the chain O, A, B, E, each in its first pose. The fixed link is grey."""
    axes = plt.subplots(2, 2, figsize=(9, 5.6))[1]
    for ax, (title, motion) in zip(axes.flat, motions.items(), strict=True):
        paths = {name: motion.point(name).pos @ np.array([1, 1j]) for name in "OABE"}
        at = {name: path[0] for name, path in paths.items()}
        still = {name for name, path in paths.items() if abs(path - path[0]).max() < 1e-9}
        sheet(-6.5 - 5.5j, 14 + 10.3j, ax).set_title(title)
        for name in sorted({*"OAB"} - still):
            ax.plot(paths[name].real, paths[name].imag, color=TRACE, lw=1.2, zorder=0)
        bars = [("O", "E", ROCKER), ("O", "A", CRANK), ("A", "B", ROD)]
        pen = pen_for(ax)
        pen.block(np.array([at["B"]]), 1, GREY if still == {"B"} else COLOURS[4], "")
        links = [(at[p], at[q], GREY if {p, q} <= still else colour) for p, q, colour in bars]
        chain(ax, links, [at[name] for name in sorted(still)], pen=pen)
        offsets = {"O": -14 + 8j, "A": 15j, "B": 6 + 22j, "E": 15j}
        _names(ax, *((at[name], name, offset) for name, offset in offsets.items()))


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


def pinned_bars(sketch: Mapping[str, complex], lengths: Mapping[str, float], fixed: str) -> None:
    """A rough sketch of bars, each named by the letters of its two pins, with their lengths."""
    pins = np.array(list(sketch.values()))
    margin = 0.12 * np.ptp(pins.imag) * (1 + 1j)
    low, high = (complex(end(pins.real), end(pins.imag)) for end in (min, max))
    ax = sheet(low - margin, high + margin, width=4.1)
    colours = cycle(COLOURS)
    bars = [(sketch[name[0]], sketch[name[1]], next(colours)) for name in lengths]
    chain(ax, bars, [sketch[name] for name in fixed])
    box = {"fc": PAPER, "ec": "none", "pad": 1}
    for (start, end, _), length in zip(bars, lengths.values(), strict=True):
        text(ax, (start + end) / 2, f"{length:g}", size=11, bbox=box)
    for name, place in sketch.items():
        # In the widest gap between the bars that meet there, and a pivot's stand.
        taken = [np.angle(a + b - 2 * place) for a, b, _ in bars if place in (a, b)]
        ways = np.sort(taken + [-np.pi / 2] * (name in fixed))
        gaps = np.diff(ways, append=ways[0] + 2 * np.pi)
        text(ax, place, f"${name}$", 16 * np.exp(1j * (ways + gaps / 2)[gaps.argmax()]))


def boom() -> None:
    """A boom lifted by a hydraulic cylinder, and the triangle that they make."""
    ax = sheet(-0.7 - 1.35j, 3.6 + 1.75j, width=5.4)
    theta, base = 0.45, -0.9j
    pin, tip = 1.6 * np.exp(1j * theta), 3.4 * np.exp(1j * theta)
    pen = pen_for(ax)
    pen.cylinder(np.array([base]), np.array([pin]), np.array([abs(pin - base)]), "")
    chain(ax, [(0, tip, CRANK)], [0, base], [base, pin], pen)
    dimension(ax, base - 0.45, -0.45, "$h$", 11)
    beside(ax, 0, pin, "$r$", color=CRANK)
    beside(ax, base, pin, r"$\ell$", -20, color=GREY)
    angle(ax, pin, 0, theta, 0.9, r"$\theta$")
    _names(ax, (0, "O", -6 + 16j), (base, "G", 26 - 6j), (pin, "A", -6 + 16j), (tip, "T", 16j))
