"""Diagrams of polygons and instant centres, and of the machines that they are practised on."""

from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np

from ...linkages.four_bar import FourBar
from ...view.scene import Shape
from ...view.still_figures import draw
from ...view.style import COLOURS, CRANK, GREY, INK, PAPER, ROCKER, ROD, TRACE
from ...view.to_matplotlib import paint
from ..polygon import four_bar_routes, polygon_panel
from .marks import angle, arrow, beside, chain, dashed, dimension, pen_for, places, sheet, text

POSE = FourBar(40, 120, 80, 100).exact(np.radians([40]), speed=10)
O2, A, B, O4 = places(POSE[0], "O2 A B O4")


def velocity_polygon() -> None:
    """The four-bar of lesson 10 at 40°, with each link's unit vectors, and its velocity polygon."""
    _beside_polygon(0, "velocity", "mm/s")


def acceleration_polygon() -> None:
    """The same pose, and its acceleration polygon."""
    _beside_polygon(1, "acceleration", "mm/s²")


def _beside_polygon(order: int, heading: str, unit: str) -> None:
    left, right = plt.subplots(1, 2, figsize=(9, 3.5), width_ratios=(5, 4))[1]
    draw(POSE, ax=sheet(-25 - 25j, 175 + 100j, left))
    beside(left, O2, A, "$a$", -14, color=CRANK)
    beside(left, A, (A + B) / 2, "$b$", -14, color=ROD)  # near A, which leaves room for n₄
    beside(left, O4, B, "$c$", -14, color=ROCKER)
    for number, start, end, share in (2, O2, A, 0.5), (3, A, B, 0.5), (4, O4, B, 0.3):
        foot, e = start + share * (end - start), (end - start) / abs(end - start)
        arrow(left, foot, foot + 18j * e, lw=1.2)
        text(left, foot + 18j * e, rf"$\mathbf{{n}}_{number}$", 10j * e, size=13)
    dimension(left, O2 - 17j, O4 - 17j, "$d$")
    panel = polygon_panel(four_bar_routes(POSE)[order], (390, 340), heading, unit)
    paint(panel, sheet(0, 390 + 340j, right))


def instant_centres() -> None:
    """That pose with its six instant centres, and the circle that keeps count of them."""
    omega2, omega3, omega4 = POSE[0].vel.values()
    far, near = A - omega2 / omega3 * A, O4 * omega4 / (omega4 - omega2)
    ax, tally = plt.subplots(1, 2, figsize=(9, 4.1), width_ratios=(3, 1.2))[1]
    draw(POSE, ax=sheet(-65 - 28j, 250 + 200j, ax), labels=False)
    for line in (A, far, B), (A, near, O2):
        dashed(ax, *line)
    for pin, name in (A, "A"), (B, "B"):
        tip = pin + 0.11j * omega3 * (pin - far)
        arrow(ax, pin, tip, lw=1.4)
        text(ax, tip, rf"$\mathbf{{v}}_{name}$", -9 + 7j, size=13)
    centres = {"12": (O2, 29 - 13j), "23": (A, 4 + 21j), "34": (B, 20 - 4j), "14": (O4, 29 - 13j)}
    for name, (place, offset) in centres.items():
        text(ax, place, f"$I_{{{name}}}$", offset)
    for name, place in ("13", far), ("24", near):
        ax.plot(place.real, place.imag, "o", color=TRACE, mec=INK, ms=8)
        text(ax, place, f"$I_{{{name}}}$", -14 + 13j)
    for number, start, end, gap in (2, O2, A, -12), (3, A, B, -13), (4, O4, B, -13):
        beside(ax, start, end, str(number), gap, color=COLOURS[number - 2], size=13)

    sheet(-1.35 - 1.35j, 1.35 + 1.35j, tally)
    spots = {1: -1j, 2: -1 + 0j, 3: 1j, 4: 1 + 0j}
    for one, other in combinations(spots, 2):
        ends, pinned = np.array([spots[one], spots[other]]), other - one != 2
        tally.plot(ends.real, ends.imag, "-" if pinned else "--", color=INK if pinned else TRACE)
    for number, spot in spots.items():
        ring = {"boxstyle": "circle", "fc": PAPER, "ec": (GREY, CRANK, ROD, ROCKER)[number - 1]}
        text(tally, spot, str(number), bbox=ring | {"lw": 2})


def v_engine() -> None:
    """One bank: a slider-crank whose bore is at an angle."""
    beta = np.radians(40)
    bore, a = np.exp(1j * beta), 55 * np.exp(1j * np.radians(130))
    seen = a / bore
    b = bore * (seen.real + np.sqrt(165**2 - seen.imag**2))
    ax = sheet(-75 - 30j, 200 + 135j, width=3.9)
    pen = pen_for(ax)
    pen.guide(np.array([b, b + bore]), bore)
    pen.block(np.array([b]), bore, ROCKER, "")
    dashed(ax, 0, b)
    chain(ax, [(0, a, CRANK), (a, b, ROD)], [0], pen=pen)
    beside(ax, 0, a, "$r$", 11, color=CRANK)
    beside(ax, a, b, "$L$", 13, color=ROD)
    beside(ax, 0.3 * b, b, "$x$", -11)
    angle(ax, 0, 0, beta, 38, r"$\beta$")
    angle(ax, a, 0, np.angle(b - a), 58, r"$\theta_3$")
    for name, place, offset in ("O_2", 0, -30 - 14j), ("A", a, -10 + 12j), ("B", b, -14 + 28j):
        text(ax, place, f"${name}$", offset)


def steering_gear() -> None:
    """Rapson's slide: a ram on a straight guide pushes a block that slides along the tiller."""
    ax = sheet(-1.0 - 0.42j, 2.1 + 1.55j, width=4.6)
    theta4 = np.radians(55)
    along, pin = np.exp(1j * theta4), 1 / np.tan(theta4) + 1j
    pen = pen_for(ax)
    pen.guide(np.array([-0.35 + 1j, -0.3 + 1j]), 1)
    pen.block(np.array([-0.32 + 1j]), 1, CRANK, "")
    pen.block(np.array([pin]), along, ROD, "")
    pen.link([np.array([-0.32 + 1j]), np.array([pin])], CRANK)
    chain(ax, [(0, 1.7 * along, ROCKER)], [0], [pin], pen)
    arrow(ax, pin + 0.3, pin + 0.9)
    text(ax, pin + 0.9, "$v$", 10)
    dashed(ax, -0.8, 0)
    dashed(ax, -0.8 + 1j, -0.5 + 1j)
    dimension(ax, -0.8, -0.8 + 1j, "$h$", 11)
    angle(ax, 0, 0, theta4, 0.45, r"$\theta_4$")
    text(ax, 0, "$O_4$", -16 + 14j)
    text(ax, pin, "$A$", -18 + 22j)


def toggle_press() -> None:
    """A four-bar whose rocker and a fifth link make a knee, which drives a ram down."""
    o2, a, b, o4, c = 0j, 30 + 40j, 140 + 20j, 160 + 120j, 160 - 60j
    ax = sheet(-75 - 100j, 265 + 148j, width=5.15)
    pen = pen_for(ax)
    pen.guide(np.array([c, c - 5j]), 1j)
    pen.block(np.array([c]), 1j, COLOURS[5], "")
    links = [(o2, a, CRANK), (a, b, ROD), (o4, b, ROCKER), (b, c, COLOURS[4])]
    # O4 hangs from above, or its link would cross the hatching.
    pen.add(Shape(pen.place(np.array([-4j, 13 + 21j, -13 + 21j]), o4), fill=GREY, opacity=0.25))
    pen.ground(o4, -1, -21, 21, -21)
    chain(ax, links, [o2], pen=pen)
    for number, (start, end, colour) in enumerate(links, start=2):
        beside(ax, start, end, str(number), -13, color=colour, size=13)
    text(ax, c, "6", -22 - 8j, size=13)
    names = ("O_2", o2, -45), ("A", a, 16j), ("B", b, 52), ("O_4", o4, 62), ("C", c, 66)
    for name, place, offset in names:
        where = f"({place.real:g}, {place.imag:g})".replace("-", "−")
        text(ax, place, f"${name}$ {where}", offset, size=12)
