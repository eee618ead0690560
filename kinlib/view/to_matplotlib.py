"""Scenes drawn by matplotlib. Nothing here uses pyplot, so widget callbacks may call it."""

from collections.abc import Collection
from textwrap import wrap

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator, MultipleLocator

from .scene import Panel, Readout, Scene, Shape, at
from .style import INK, PAPER, STYLE

POINTS = 0.72  # in a pixel, at 100 pixels to the inch


def paint(
    panel: Panel, ax: Axes, frame: int = 0, layers: Collection[str] = (), backwards: bool = False
) -> None:
    """Draw one frame of a panel's shapes and labels, in the Axes' data coordinates."""
    for shape in panel.shapes:
        if not shape.layer or shape.layer in layers:
            places = shape.back if backwards and shape.back is not None else shape.places
            _paint_shape(shape, at(places, frame), ax)
    for label in panel.labels:
        if label.layer and label.layer not in layers:
            continue
        place, offset = at(label.place, frame), at(label.offset, frame) * POINTS
        ax.annotate(
            label.text,
            (place.real, place.imag),
            (offset.real, offset.imag),
            textcoords="offset points",
            ha="center",
            va="center_baseline",
            color=label.colour,
            size=label.size * POINTS,
            style="italic" if label.italic else "normal",
            parse_math=False,
            path_effects=[withStroke(linewidth=2.5, foreground=PAPER)],
        )


def _paint_shape(shape: Shape, places: np.ndarray, ax: Axes) -> None:
    width, name = shape.width * POINTS, shape.name or None
    if len(places) == 1:
        ax.plot(places.real, places.imag, "o", ms=width, mew=0, color=shape.colour, gid=name)
        return
    pieces = [p[np.isfinite(p)] for p in np.split(places, np.flatnonzero(np.isnan(places)))]
    closed = bool(shape.fill)
    paths = [
        Path(np.c_[p.real, p.imag][[*range(len(p)), *[0] * closed]], closed=closed)
        for p in pieces
        if len(p) > 1
    ]
    patch = PathPatch(
        Path.make_compound_path(*paths),
        facecolor=(shape.fill, shape.opacity) if shape.fill else "none",
        edgecolor=shape.colour,
        linewidth=width,
        linestyle=(0, (3, 3)) if shape.dashed else "-",
        capstyle="round",
        joinstyle="round",
        path_effects=[withStroke(linewidth=width + 1.8, foreground=PAPER)] if shape.rim else [],
        zorder=2,  # with the dots, so that shapes stack in the order given
        gid=name,
    )
    ax.add_artist(patch)


def reading(readout: Readout, frame: int, backwards: bool = False) -> str:
    """A readout as the player words it."""
    value = float(at(readout.values, frame)) * (-1 if backwards and readout.reverses else 1) + 0.0
    if not np.isfinite(value):
        return f"{readout.name} undefined"
    value = float(f"{value:.4g}")
    number = f"{value:.10g}" if value == 0 or 1e-3 <= abs(value) < 1e6 else f"{value:.2e}"
    return f"{readout.name} = {number.replace('-', '−')}{readout.unit}"


def still(scene: Scene, frame: int = 0, backwards: bool = False) -> Figure:
    """One frame of a whole scene, laid out as the player lays it out."""
    width = sum(column[0].size[0] for column in scene.columns) or 600
    notes = [part for line in scene.note.splitlines() for part in wrap(line, int(width / 7.4))]
    head, foot = 30 * bool(scene.title), 26 * bool(scene.readouts) + 22 * len(notes) + 4
    height = max((sum(p.size[1] for p in c) for c in scene.columns), default=0) + head + foot

    def write(x: float, y: float, text: str, size: float = 14, **style: str) -> None:
        style = {"color": INK, "va": "center"} | style
        figure.text(x / width, 1 - y / height, text, style, size=size * POINTS, parse_math=False)

    with matplotlib.style.context(["default", STYLE]):
        figure = Figure((width / 100, height / 100))
        figure.set_layout_engine("none")
        x = 0.0
        for column in scene.columns:
            y = float(head)
            for panel in column:
                left, top, w, h = panel.box
                ax = figure.add_axes(
                    ((x + left) / width, 1 - (y + top + h) / height, w / width, h / height)
                )
                _axes(panel, ax)
                paint(panel, ax, frame, scene.layers, backwards)
                write(x + 6, y + 13, panel.title, 13)
                for readout, (dx, dy) in zip(panel.readouts, panel.slots, strict=True):
                    write(
                        x + dx, y + dy, reading(readout, frame, backwards), 13, color=readout.colour
                    )
                y += panel.size[1]
            x += column[0].size[0]
        write(width / 2, 15, scene.title, 17, ha="center")
        if scene.readouts:
            words = [reading(readout, frame, backwards) for readout in scene.readouts]
            notes.insert(0, ",   ".join(words + ["backwards"] * (backwards and len(words) == 1)))
        for row, line in enumerate(notes):
            write(8, height - foot + 15 + 22 * row, line)
    return figure


def _axes(panel: Panel, ax: Axes) -> None:
    ax.set(xlim=panel.xlim, ylim=panel.ylim)
    if not panel.title:
        ax.set_axis_off()
        return
    ax.set_xlabel(panel.xlabel, size=13 * POINTS, labelpad=2, parse_math=False)
    ax.tick_params(labelsize=12 * POINTS, length=0, labelbottom=bool(panel.xlabel))
    ax.xaxis.set_major_locator(
        MultipleLocator(panel.xstep) if panel.xstep else _ticks(max(5, int(panel.box[2] / 60)))
    )
    ax.yaxis.set_major_locator(_ticks(max(4, int(panel.box[3] / 40))))
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_formatter(lambda value, _: f"{value:.6g}".replace("-", "−"))


def _ticks(most: int) -> MaxNLocator:
    return MaxNLocator(most, steps=[1, 2, 5, 10])
