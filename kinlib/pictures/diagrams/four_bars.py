"""Diagrams of the four-bar."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike

from ...linkages.four_bar import FourBar
from ...view.still_figures import draw
from ...view.style import ARROWS, COLOURS, CRANK, GREY, INK, ROCKER, ROD, TRACE
from .marks import angle, arrow, beside, chain, dashed, dimension, places, sheet, text

POSE = FourBar(1.5, 2.3, 2.4, 3.0).exact(1.15)
O2, A, B, O4 = places(POSE, "O2 A B O4")
THETA2, THETA3, THETA4 = POSE.pos.values()


def freedoms() -> None:
    """Loops of three, four and five links, with another pose of those that have one."""
    shapes = {
        "3 links, 3 pins": ([0, 0.9 + 1.4j, 2], None),
        "4 links, 4 pins": ([0, 0.2 + 1j, 1.7 + 1.5j, 2], 0.5),
        "5 links, 5 pins": ([0, -0.1 + 0.9j, 0.9 + 1.6j, 2.1 + 1j, 2], -0.5),
    }
    axes = plt.subplots(1, 3, figsize=(9, 2.7))[1]
    for ax, (title, (pins, turn)) in zip(axes, shapes.items(), strict=True):
        sheet(-0.75 - 0.35j, 2.45 + 1.9j, ax).set_title(title)
        if turn:
            # Turn the first link, and put the next free pin where its two links meet.
            first, near, far = (
                pins[1] * np.exp(1j * turn),
                abs(pins[2] - pins[1]),
                abs(pins[3] - pins[2]),
            )
            gap = abs(pins[3] - first)
            corner = np.arccos((near**2 + gap**2 - far**2) / (2 * near * gap))
            dashed(
                ax, 0, first, first + (pins[3] - first) * near / gap * np.exp(1j * corner), pins[3]
            )
        chain(ax, zip(pins, pins[1:], COLOURS, strict=False), [0, 2])


def four_bar() -> None:
    """The four-bar in absolute angles, with its transmission angle."""
    ax = sheet(-0.6 - 0.75j, 4.1 + 2.75j, width=5.6)
    draw(POSE, ax=ax)
    for start, end, name, colour in (
        (O2, A, "$a$", CRANK),
        (A, B, "$b$", ROD),
        (B, O4, "$c$", ROCKER),
    ):
        beside(ax, start, end, name, color=colour)
    dimension(ax, O2 - 0.45j, O4 - 0.45j, "$d$")
    angle(ax, O2, 0, THETA2, 0.45, r"$\theta_2$")
    angle(ax, A, 0, THETA3, 0.7, r"$\theta_3$")
    angle(ax, O4, 0, THETA4, 0.45, r"$\theta_4$")
    angle(ax, B, THETA3 + np.pi, THETA4 + np.pi, 0.42, r"$\mu$", 11)
    dashed(ax, A, O4)
    beside(ax, A, O4, "$s$", -11)


def cut_four_bar(letters: str = "theta_1 phi_1 phi_2") -> None:
    """The four-bar cut at B, in relative angles, which are given these three Greek names."""
    ax = sheet(-0.7 - 0.75j, 4.5 + 3.3j, width=5.8)
    theta1, phi1, phi2 = 0.45, 0.6, 1.55
    pin = 1.5 * np.exp(1j * theta1)
    left, right = pin + 2.3 * np.exp(1j * (theta1 + phi1)), 3.3 + 2.4 * np.exp(1j * phi2)
    chain(ax, [(0, pin, CRANK), (pin, left, ROD), (3.3, right, ROCKER)], [0, 3.3])
    for start, end, name, colour in (
        (0, pin, "$a$", CRANK),
        (pin, left, "$b$", ROD),
        (right, 3.3, "$c$", ROCKER),
    ):
        beside(ax, start, end, name, color=colour)
    dimension(ax, -0.45j, 3.3 - 0.45j, "$d$")
    crank, coupler, rocker = (rf"$\{letter}$" for letter in letters.split())
    angle(ax, 0, 0, theta1, 0.8, crank)
    angle(ax, pin, theta1, theta1 + phi1, 0.75, coupler)
    angle(ax, 3.3, 0, phi2, 0.5, rocker)
    arrow(ax, right, left, TRACE)
    beside(ax, left, right, r"gap $\Phi$", 18, color=TRACE)
    for place, name, offset in (
        (0, "$O_2$", -20 + 6j),
        (pin, "$A$", -10 + 14j),
        (3.3, "$O_4$", -22 + 6j),
    ):
        text(ax, place, name, offset)


def pin_accelerations(linkage: FourBar, theta2: float, parts: dict[str, ArrayLike]) -> None:
    """One pose, with each named pin's (tangential, centripetal) acceleration and their sum."""
    pose = linkage.exact(theta2)
    arrows = {name: np.asarray(pair) @ np.array([1, 1j]) for name, pair in parts.items()}
    scale = 0.6 * linkage.crank / max(abs(pair.sum()) for pair in arrows.values())
    ax = plt.figure(figsize=(7, 4)).add_subplot()
    draw(pose, ax=ax)
    styles = {"tangential": TRACE, "centripetal": INK, "sum": ARROWS["acceleration"]}
    for name, (along, inward) in arrows.items():
        (tail,) = places(pose, name)
        tips = tail + scale * np.array([along, inward, along + inward])
        dashed(ax, tips[0], tips[2], tips[1], colour=GREY)
        for tip, colour in reversed(list(zip(tips, styles.values(), strict=True))):
            if abs(tip - tail) > 1e-9 * linkage.crank:
                arrow(ax, tail, tip, colour)
    handles = [plt.Line2D([], [], color=colour, label=label) for label, colour in styles.items()]
    ax.legend(handles=handles, loc="center left", bbox_to_anchor=(1, 0.5))


def coupler_point() -> None:
    """The lengths and the angle that place a coupler point."""
    pose = FourBar(1.5, 2.3, 2.4, 3.0, point=(1.9, 0.9)).exact(THETA2)
    (point,) = places(pose, "P")
    ax = sheet(-0.6 - 0.75j, 4.1 + 3.6j, width=4.6)
    draw(pose, ax=ax)
    beside(ax, O2, A, "$a$", color=CRANK)
    beside(ax, A, B, "$b$", -15, color=ROD)
    beside(ax, A, point, "$p$", color=ROD)
    beside(ax, B, O4, "$c$", color=ROCKER)
    dimension(ax, O2 - 0.45j, O4 - 0.45j, "$d$")
    angle(ax, A, THETA3, THETA3 + 0.9, 0.6, r"$\delta$", 11)


def limit_positions() -> None:
    """A crank-rocker at the two ends of its rocker's swing."""
    a, b, c, d = 40, 120, 80, 100
    axes = plt.subplots(1, 2, figsize=(8.6, 2.7))[1]
    for ax, sign, title in zip(axes, (1, -1), ("$O_2B = b + a$", "$O_2B = b - a$"), strict=True):
        theta4 = np.arccos(((b + sign * a) ** 2 - c**2 - d**2) / (2 * c * d))
        pose = FourBar(a, b, c, d).exact(np.angle(sign * (d + c * np.exp(1j * theta4))))
        draw(pose, ax=sheet(-55 - 45j, 170 + 85j, ax), labels=False, title=title)
        names = {"O_2": -16 + 12j, "A": -4 + 15j, "B": 15, "O_4": -26 - 10j}
        for place, (name, offset) in zip(places(pose, "O2 A B O4"), names.items(), strict=True):
            text(ax, place, f"${name}$", offset)
        dashed(ax, 0, d)
        angle(ax, d, 0, theta4, 20, r"$\theta_4$")


def grashof_classes(examples: Sequence[tuple[float, float, float, float]]) -> None:
    """Up to six four-bars, each with its class and the whole paths of its pins."""
    axes = list(plt.subplots(2, 3, figsize=(10, 5.6))[1].flat)
    for ax, sizes in zip(axes, examples, strict=False):
        linkage = FourBar(*sizes)
        low, high = (linkage.crank_limits or [(0.8, 0.8 + 2 * np.pi)])[0]
        angles = np.linspace(low + 1e-6, high - 1e-6, 200)
        pose = 140 if linkage.crank_limits else 0
        draw(linkage.sweep(angles), pose, ax=ax, paths=["A", "B"], labels=False)
        ax.set_title(f"{linkage.grashof.name}\n{sizes}")
        if linkage.crank_limits:  # at a lock-up it can come back on the other branch
            other = FourBar(*sizes, "crossed").sweep(angles)
            ax.plot(*other.point("B").pos.T, color=TRACE, linewidth=1.2, zorder=0)
    for ax in axes[len(examples) :]:
        ax.remove()
