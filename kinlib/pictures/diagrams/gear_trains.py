"""Diagrams of gears, alone and in trains and linkages."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ...solve.inputs import Shaped
from ...view.style import COLOURS, CRANK, GREY, INK, PAPER, ROCKER, ROD, TRACE
from ..framing import ROUND
from ..teeth import Mesh, Toothed
from .marks import angle, arrow, beside, chain, dashed, dimension, pen_for, sheet, text


def _solid(ax: Axes, outline: Shaped, colour: str) -> None:
    ax.fill(outline.real, outline.imag, fc=PAPER, zorder=0.5)
    ax.fill(outline.real, outline.imag, fc=(colour, 0.22), ec=colour, lw=1, zorder=0.5)


def _dot(ax: Axes, place: complex, name: str, offset: complex) -> None:
    ax.plot(place.real, place.imag, "o", color=INK, ms=5, zorder=3)
    text(ax, place, name, offset, size=14)


def pitch_circles() -> None:
    """Two gears, and the circles that would roll with the same motion."""
    mesh = Mesh(Toothed(18), Toothed(27))
    ax = sheet(-22 - 30j, 76 + 30j, width=5.2)
    gears = (mesh.pinion, 0, CRANK, 2), (mesh.wheel, mesh.distance, ROD, 3)
    for (gear, axle, colour, number), turned in zip(gears, mesh.angles(3.0), strict=True):
        _solid(ax, gear.outline(axle, turned), colour)
        dashed(ax, *(axle + gear.pitch * ROUND), colour=INK)
        rim = axle + gear.pitch * np.exp(2.1j)
        arrow(ax, axle, rim, lw=1)
        beside(ax, axle, rim, f"$r_{number}$", -11)
        _dot(ax, axle, f"$O_{number}$", -14j)
    dashed(ax, 0, mesh.distance)
    _dot(ax, mesh.pinion.pitch, "$I_{23}$", 26 + 11j)


def involute() -> None:
    """A string unwound from a base circle; and one stretched between two, as a line of action."""
    left, right = plt.subplots(1, 2, figsize=(9.4, 3.9), width_ratios=(2, 3.1))[1]
    sheet(-1.15 - 1.3j, 1.75 + 1.6j, left)
    roll = np.linspace(0, 1.4, 50)
    start = 1.15
    leaves = np.exp(1j * (start - roll))
    curve = leaves * (1 + 1j * roll)
    dashed(left, *ROUND)
    left.plot(curve.real, curve.imag, color=CRANK, lw=3)
    for i, width in (21, 0.6), (31, 0.6), (41, 1.8):
        string = np.array([leaves[i], curve[i]])
        left.plot(string.real, string.imag, color=INK, lw=width)
    dashed(left, 0, leaves[41])
    beside(left, 0, leaves[41], "$r_b$", -12)
    beside(left, leaves[41], curve[41], r"$r_b\psi$", -17)
    angle(left, 0, start, start - roll[41], 0.4, r"$\psi$", 11)
    dashed(left, 0, leaves[0])
    text(left, -0.5j, "base circle", size=12)
    text(left, curve[35], "involute", -48 + 6j, color=CRANK, size=12)

    mesh = Mesh(Toothed(18), Toothed(27))
    sheet(-4 - 15j, 48 + 17j, right)
    gears = (mesh.pinion, 0, CRANK, 2), (mesh.wheel, mesh.distance, ROD, 3)
    ends = mesh.place(np.array([0, mesh.length]))
    for (gear, axle, colour, number), turned, end in zip(
        gears, mesh.angles(8.6), ends, strict=True
    ):
        _solid(right, gear.outline(axle, turned), colour)
        dashed(right, *(axle + gear.base * ROUND))
        dashed(right, axle, end)
        beside(right, axle, end, f"$r_{{b{number}}}$", -13)
        _dot(right, axle, f"$O_{number}$", 14j)
        _dot(right, end, f"$T_{number}$", (-28 - 2j) * (-1) ** number)
    right.plot(ends.real, ends.imag, color=INK, lw=1)
    path = mesh.place(np.array(mesh.path))
    right.plot(path.real, path.imag, color=ROCKER, lw=3)
    dashed(right, 0, mesh.distance)
    angle(right, 0, 0, -mesh.pressure_angle, 10, r"$\varphi$", 10)
    beside(right, 22, mesh.distance, "$O_2O_3 = d$", -13, size=13)


def compound_train() -> None:
    """Four gears on three shafts. The middle two are keyed together."""
    first, large, small, last = (Toothed(teeth) for teeth in (18, 54, 20, 50))
    middle = first.pitch + large.pitch
    end = middle + small.pitch + last.pitch
    ax = sheet(-24 - 58j, 197 + 58j, width=6.2)
    _solid(ax, first.outline(0, 0), CRANK)
    _solid(ax, large.outline(middle, first.meshing(large, 0, 0)), ROD)
    _solid(ax, small.outline(middle, 0), ROD)
    _solid(ax, last.outline(end, small.meshing(last, 0, 0)), ROCKER)
    for number, axle in enumerate((0, middle, end), start=2):
        _dot(ax, axle, rf"$\omega_{number}$", -13j)
    for gear, place in (first, 8j), (large, middle + 38j), (small, middle + 9j), (last, end + 34j):
        text(ax, place, str(gear.teeth), size=13)


def planetary() -> None:
    """A sun, three planets on their carrier, and a ring."""
    sun, planet, ring = Toothed(24), Toothed(24), Toothed(72, ring=True)
    ax = sheet(-150 - 84j, 150 + 84j, width=6.6)
    ways = 2 * np.pi * np.arange(3) / 3
    angles = [sun.meshing(planet, 0, way) for way in ways]
    _solid(ax, 82 * ROUND, GREY)
    inside = ring.outline(0, angles[0] * planet.teeth / ring.teeth)
    ax.fill(inside.real, inside.imag, fc=PAPER, ec=GREY, lw=1, zorder=0.5)
    _solid(ax, sun.outline(0, 0), CRANK)
    axles = (sun.pitch + planet.pitch) * np.exp(1j * ways)
    for axle, turned in zip(axles, angles, strict=True):
        _solid(ax, planet.outline(axle, turned), ROD)
    chain(ax, [(0, axle, ROCKER) for axle in axles])
    names = {
        "ring, $N_r = 72$": (62 + 48j, 95 + 62j, INK),
        "planet, $N_p = 24$": (55 - 10j, 90 - 30j, ROD),
        "sun, $N_s = 24$": (-14 + 0j, -92 + 0j, CRANK),
        "carrier": (0.75 * axles[1], -88 + 50j, ROCKER),
    }
    for words, (part, place, colour) in names.items():
        arrow(ax, place, part, head="-", lw=0.8)
        text(ax, place, words, color=colour, size=13, ha="left" if place.real > 0 else "right")


def planet_yoke() -> None:
    """A planet inside a fixed ring, whose pin runs in the slot of a yoke."""
    theta2 = np.radians(25)
    axle = 40 * np.exp(1j * theta2)
    pin = axle + 10 * np.exp(-2j * theta2)
    ax = sheet(-66 - 64j, 125 + 64j, width=4.5)
    for centre, radius, colour in (0, 60, GREY), (axle, 20, ROD):
        rim = centre + radius * ROUND
        ax.plot(rim.real, rim.imag, color=colour)
    pen = pen_for(ax)
    slot = pin.real + np.array([[-46j, 46j]])
    pen.guide(np.array([pin.real + 65 + 0j]), 1)
    pen.slot(slot, np.array([1j]), [np.array([pin.real + 65 + 0j])], TRACE)
    pen.block(np.array([pin.real + 65]), 1, TRACE, "")
    chain(ax, [(0, axle, CRANK), (axle, pin, ROD)], [0], pen=pen)
    text(ax, 0, "$O_2$", -18 + 6j)
    text(ax, axle, "$A$", -10 + 13j)
    text(ax, pin, "$P$", 18 + 7j)
    text(ax, -30 + 30j, "ring", color=GREY, size=13)
    text(ax, 85 + 22j, "yoke", color=TRACE, size=13)


def geared_five_bar() -> None:
    """Two cranks that are geared together, and the two links that join their pins."""
    theta2, theta5 = np.radians([160, 60])
    a, o5 = 2 * np.exp(1j * theta2), 5 + 0j
    c = o5 + 1.5 * np.exp(1j * theta5)
    gap = abs(c - a)
    b = a + 6 * (c - a) / gap * np.exp(1j * np.arccos((6**2 + gap**2 - 7**2) / (2 * 6 * gap)))
    ax = sheet(-3.6 - 3.5j, 7.6 + 6.9j, width=3.9)
    for centre, radius, colour in (0, 10 / 3, CRANK), (o5, 5 / 3, COLOURS[4]):
        _solid(ax, centre + radius * ROUND, colour)
    links = [(0, a, CRANK), (a, b, ROD), (c, b, ROCKER), (o5, c, COLOURS[4])]
    chain(ax, links, [0, o5])
    for (start, end, colour), words, side in zip(
        links, ("2", "6", "7", "1.5"), (11, 12, -12, -16), strict=True
    ):
        beside(ax, start, end, words, side, color=colour, size=13)
    dimension(ax, -2.85j, o5 - 2.85j, "5", -10)
    names = (
        ("O_2", 0, 17 + 9j),
        ("A", a, -8 + 14j),
        ("B", b, 14),
        ("C", c, 14 + 6j),
        ("O_5", o5, -17 + 8j),
    )
    for name, place, offset in names:
        text(ax, place, f"${name}$", offset, size=13)
