"""Diagrams of the slider-crank."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ...linkages.slider_crank import SliderCrank
from ...view.still_figures import draw
from ...view.style import CRANK, GREY, ROCKER, ROD
from .marks import angle, arrow, beside, chain, dashed, dimension, pen_for, places, sheet, text

POSE = SliderCrank(1.0, 2.3).exact(0.95)
O2, A, B = places(POSE, "O2 A B")
THETA2, THETA3 = POSE.pos["theta2"], POSE.pos["theta3"]


def _machine(crank: str, rod: str, slide: str) -> Axes:
    ax = sheet(-0.45 - 0.62j, 3.3 + 1.12j)
    draw(POSE, ax=ax, labels=False)
    beside(ax, O2, A, crank, color=CRANK)
    beside(ax, A, B, rod, -15, color=ROD)
    for end in (O2, B):
        dashed(ax, end - 0.2j, end - 0.48j)
    dimension(ax, O2 - 0.4j, B - 0.4j, slide)
    for place, name, offset in ((O2, "$O_2$", -20 + 6j), (A, "$A$", 16j), (B, "$B$", 8 + 22j)):
        text(ax, place, name, offset)
    return ax


def slider_crank() -> None:
    """The slider-crank in the course's letters."""
    ax = _machine("$r$", "$L$", "$x$")
    angle(ax, O2, 0, THETA2, 0.38, r"$\theta_2$")
    angle(ax, A, 0, THETA3, 0.85, r"$\theta_3 < 0$", 30)


def problem_a() -> None:
    """The slider-crank in other letters, with the rod's angle measured below the axis."""
    ax = _machine("$a$", "$b$", "$d$")
    angle(ax, O2, 0, THETA2, 0.38, r"$\phi$")
    angle(ax, A, 0, THETA3, 0.85, r"$\theta$")


def vector_loop() -> None:
    """The links as vectors, head to tail."""
    ax = sheet(-0.45 - 0.3j, 3.3 + 1.12j)
    for start, end, colour, name, gap in (
        (O2, A, CRANK, r"$\mathbf{r}_2$", 16),
        (A, B, ROD, r"$\mathbf{r}_3$", 16),
        (O2, B, GREY, r"$\mathbf{r}_1$", -16),
    ):
        arrow(ax, start, end, colour, lw=3)
        beside(ax, start, end, name, gap, color=colour)
    for place, name, offset in ((O2, "$O_2$", -16), (A, "$A$", 14j), (B, "$B$", 14)):
        text(ax, place, name, offset)


def triangle(
    crank: float = 1.0, rod: float = 2.3, theta2: float = 0.95, values: bool = False
) -> None:
    """The two right triangles under the crank pin, to scale, with letters or with values."""
    origin, pin, slider = places(pose := SliderCrank(crank, rod).exact(theta2), "O2 A B")
    span, foot = slider.real, complex(pin.real)
    ax = sheet(span * (-0.15 - 0.2j), span * 1.15 + 1j * (pin.imag + 0.09 * span))
    draw(pose, ax=ax, labels=False)
    beside(
        ax,
        origin,
        pin,
        f"$r$ = {crank:.4g}" if values else "$r$",
        38 if values else 15,
        color=CRANK,
    )
    beside(
        ax, pin, slider, f"$L$ = {rod:.4g}" if values else "$L$", 22 if values else 15, color=ROD
    )
    angle(
        ax,
        origin,
        0,
        theta2,
        0.11 * span,
        f"{np.degrees(theta2):.3g}°" if values else r"$\theta_2$",
        20,
    )
    below = -0.12j * span
    if values:
        dimension(ax, origin + below, slider + below, f"$x$ = {span:.4g}")
        return
    dashed(ax, pin, foot + below)
    dashed(ax, origin, slider)
    beside(ax, foot, pin, r"$r\sin\theta_2$", -32)
    dimension(ax, origin + below, foot + below, r"$r\cos\theta_2$", -16)
    dimension(ax, foot + below, slider + below, r"$\sqrt{L^2 - r^2\sin^2\theta_2}$", -19)


def dead_centres(engine: SliderCrank) -> None:
    """An offset slider-crank at the two ends of its stroke, where crank and rod are in line."""
    r, reach, height = engine.crank, engine.crank + engine.rod, 1j * engine.offset
    ax = sheet(-1.2 * r * (1 + 1j), 1.2 * reach + height + 0.75j * r, width=7.6)
    ends = [places(engine.exact(theta2), "A B") for theta2 in engine.dead_centres]
    pen = pen_for(ax)
    for _, slider in ends:
        pen.block(np.array([slider]), 1, ROCKER, "")
    links = [(pin, slider, ROD) for pin, slider in ends] + [(0, pin, CRANK) for pin, _ in ends]
    chain(ax, links, [0], pen=pen)
    ax.add_patch(plt.Circle((0, 0), r, fill=False, ls=":", color=GREY))
    for level in (0, height):
        dashed(ax, level, level + 1.15 * reach)
    (_, far), (_, near) = ends
    dimension(ax, 1.1 * reach, 1.1 * reach + height, "$e$", -10)
    dimension(ax, near + 0.35j * r, far + 0.35j * r, "stroke", 11)
    angle(ax, 0, np.angle(far), np.angle(near), 1.4 * r, r"$\beta$", 11)
    text(ax, near, "folded\n$O_2B = L - r$", -70 + 20j, size=13)
    text(ax, far, "stretched\n$O_2B = L + r$", -25 - 50j, size=13)
    text(ax, 0, "$O_2$", -12 + 16j)
