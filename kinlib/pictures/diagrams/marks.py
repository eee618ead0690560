"""A draughtsman's marks. Places are complex numbers, and offsets are in points."""

from collections.abc import Iterable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ...solve.motion import Motion
from ...view.machine_parts import Pen
from ...view.scene import Panel
from ...view.style import GREY, INK
from ...view.to_matplotlib import paint


def sheet(low: complex, high: complex, ax: Axes | None = None, width: float = 7.0) -> Axes:
    """Blank Axes, to scale, between two corners."""
    size = high - low
    if ax is None:
        ax = plt.figure(figsize=(width, width * size.imag / size.real)).add_subplot()
    ax.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag), aspect="equal")
    ax.set_axis_off()
    return ax


def places(pose: Motion, names: str) -> list[complex]:
    return [complex(*pose.point(name).pos) for name in names.split()]


def text(ax: Axes, place: complex, words: str, offset: complex = 0, **style: Any) -> None:
    style = {"color": INK, "size": 15, "ha": "center", "va": "center", **style}
    shift = offset.real, offset.imag
    ax.annotate(words, (place.real, place.imag), shift, textcoords="offset points", **style)


def beside(
    ax: Axes, start: complex, end: complex, words: str, gap: float = 15, **style: Any
) -> None:
    """A label by the middle of a line: to its left, or to its right if the gap is negative."""
    text(ax, (start + end) / 2, words, gap * 1j * (end - start) / abs(end - start), **style)


def dashed(ax: Axes, *points: complex, colour: str = GREY) -> None:
    ax.plot(np.real(points), np.imag(points), "--", color=colour, lw=1.1, zorder=1)


def arrow(
    ax: Axes, start: complex, end: complex, colour: str = INK, head: str = "-|>", lw: float = 2
) -> None:
    style = {"arrowstyle": head, "color": colour, "lw": lw, "shrinkA": 0, "shrinkB": 0}
    style["mutation_scale"] = 9 + 4 * lw
    ax.annotate("", (end.real, end.imag), (start.real, start.imag), arrowprops=style)


def dimension(ax: Axes, start: complex, end: complex, words: str, gap: float = -12) -> None:
    arrow(ax, start, end, head="<|-|>", lw=1)
    beside(ax, start, end, words, gap)


def angle(
    ax: Axes, centre: complex, start: float, end: float, radius: float, words: str, gap: float = 14
) -> None:
    """An arc from one direction to another, with a dashed line along the first."""
    arc = centre + radius * np.exp(1j * np.linspace(start, end, 41))
    dashed(ax, centre, centre + 1.35 * (arc[0] - centre))
    ax.plot(arc.real, arc.imag, color=INK, lw=1)
    arrow(ax, arc[-3], arc[-1], lw=1)
    text(ax, arc[20], words, gap * (arc[20] - centre) / radius)


def pen_for(ax: Axes) -> Pen:
    return Pen(float(np.ptp(ax.get_xlim())) * ax.figure.dpi / 100 / ax.bbox.width)


def chain(
    ax: Axes,
    links: Iterable[tuple[complex, complex, str]],
    pivots: Iterable[complex] = (),
    pins: Iterable[complex] = (),
    pen: Pen | None = None,
) -> None:
    """Pinned bars in any position, closed loop or not, on top of what ``pen`` has drawn."""
    pen, links = pen or pen_for(ax), list(links)
    for pivot in pivots:
        pen.pivot(pivot)
    for start, end, colour in links:
        pen.link([np.array([start]), np.array([end])], colour, "", "")
    for place in (*(end for link in links for end in link[:2]), *pins):
        pen.pin(np.array([place]), "")
    paint(Panel((0, 0), ax.get_xlim(), ax.get_ylim(), shapes=pen.shapes), ax)
