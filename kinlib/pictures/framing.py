"""Panels for the pictures that are not drawn from a Motion."""

import numpy as np

from ..solve.inputs import Array
from ..view.machine_parts import Pen
from ..view.plot_panels import limits
from ..view.scene import AXIS_ROOM, Panel, Places, Readout, Shape, join
from ..view.style import GREY

ROUND = np.exp(2j * np.pi * np.arange(241) / 240)  # a circle that stays smooth when large


def drawing(extent: Places, size: tuple[float, float], margin: float = 12) -> tuple[Panel, Pen]:
    """A panel to scale that holds these places, and the pen that draws on it."""
    spans = np.array([np.ptp(extent.real), np.ptp(extent.imag)])
    pen = Pen(float(max(spans / np.subtract(size, 2 * margin))))
    middle = complex(extent.real.min(), extent.imag.min()) + complex(*spans) / 2
    low, high = (middle + way * complex(*size) * pen.pixel / 2 for way in (-1, 1))
    return Panel(size, (low.real, high.real), (low.imag, high.imag), pen.shapes), pen


def turn_plots(
    degrees: Array, rows: dict[str, list[Readout]], size: tuple[float, float]
) -> list[Panel]:
    """Plots stacked over the driver's angle, by title, with a moving cursor."""
    panels = []
    for title, curves in rows.items():
        low, high = limits(np.array([c.values for c in curves]), np.ones(len(degrees), bool))
        cursor = Shape(join(degrees + 1j * low, degrees + 1j * high), GREY, 1, name="cursor")
        room = size[0], (size[1] - AXIS_ROOM) / len(rows)
        panel = Panel(room, (degrees[0], degrees[-1]), (low, high), [cursor], title=title, xstep=90)
        for curve in curves:
            line = degrees + 1j * curve.values
            panel.shapes += [Shape(line, curve.colour, 2.2), Shape(line[:, None], curve.colour, 9)]
        panel.readouts = curves
        panels.append(panel)
    panel.xlabel, panel.size = "θ₂ (°)", (size[0], panel.size[1] + AXIS_ROOM)
    return panels
