"""Scenes drawn by matplotlib. Nothing here uses pyplot, so widget callbacks may call it."""

from collections.abc import Collection
from functools import cache
from textwrap import wrap

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator, MultipleLocator
from PIL import Image, ImageDraw, ImageFont

from .scene import Label, Panel, Places, Readout, Scene, Shape
from .style import INK, PAPER, STYLE

POINTS = 0.72  # in a pixel, at 100 pixels to the inch


def paint(
    panel: Panel, ax: Axes, frame: int = 0, layers: Collection[str] = (), backwards: bool = False
) -> list[Artist]:
    """Draw one frame of a panel's shapes and labels, in the Axes' data coordinates."""
    artists = []
    for shape in panel.shapes:
        if shape.layer in ("", *layers):
            places = shape.back if backwards and shape.back is not None else shape.places
            artists.append(ax.add_artist(_shape(shape, places[frame % len(places)])))
    return artists + [_label(x, frame, ax) for x in panel.labels if x.layer in ("", *layers)]


def _label(label: Label, frame: int, ax: Axes) -> Artist:
    place, offset = (z[frame % len(z)] for z in (label.place, label.offset * POINTS))
    return ax.annotate(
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


def _shape(shape: Shape, places: Places) -> Artist:
    width, name = shape.width * POINTS, shape.name or None
    if len(places) == 1:
        x, y = places.real, places.imag
        return Line2D(x, y, marker="o", ms=width, mew=0, color=shape.colour, gid=name)
    pieces = [p[np.isfinite(p)] for p in np.split(places, np.flatnonzero(np.isnan(places)))]
    closed = bool(shape.fill)
    paths = [
        Path(np.c_[p.real, p.imag][[*range(len(p)), *[0] * closed]], closed=closed)
        for p in pieces
        if len(p) > 1
    ]
    return PathPatch(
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


def reading(readout: Readout, frame: int, backwards: bool = False) -> str:
    """A readout as the player words it."""
    value = float(readout.values[frame]) * (-1 if backwards and readout.reverses else 1) + 0.0
    if not np.isfinite(value):
        return f"{readout.name} undefined"
    value = float(f"{value:.4g}")
    number = f"{value:.10g}" if value == 0 or 1e-3 <= abs(value) < 1e6 else f"{value:.2e}"
    return f"{readout.name} = {number.replace('-', '−')}{readout.unit}"


class Stage:
    """A whole scene, laid out as the player lays it out.

    For a GIF's sake the axes are drawn only once, and Pillow writes the words that change.
    """

    def __init__(self, scene: Scene):
        width = sum(column[0].size[0] for column in scene.columns) or 600
        notes = [part for line in scene.note.splitlines() for part in wrap(line, int(width / 7.4))]
        head, foot = 30 * bool(scene.title), 26 * bool(scene.readouts) + 22 * len(notes) + 4
        height = max((sum(p.size[1] for p in c) for c in scene.columns), default=0) + head + foot
        self.scene, self.status_y = scene, height - foot + 15
        self.panels: list[tuple[Panel, Axes, float, float]] = []

        def write(x: float, y: float, text: str, size: float, align: str = "left") -> None:
            style = {"color": INK, "ha": align, "va": "center", "size": size * POINTS}
            figure.text(x / width, 1 - y / height, text, style, parse_math=False)

        with matplotlib.style.context(["default", STYLE]):
            self.canvas = FigureCanvasAgg(figure := Figure((width / 100, height / 100)))
            figure.set_layout_engine("none")
            x = 0.0
            for column in scene.columns:
                y = float(head)
                for panel in column:
                    left, top, w, h = panel.box
                    box = (x + left) / width, 1 - (y + top + h) / height, w / width, h / height
                    _axes(panel, ax := figure.add_axes(box))
                    self.panels.append((panel, ax, x, y))
                    write(x + 6, y + 13, panel.title, 13)
                    y += panel.size[1]
                x += column[0].size[0]
            write(width / 2, 15, scene.title, 17, "center")
            for row, line in enumerate(notes, start=bool(scene.readouts)):
                write(8, self.status_y + 22 * row, line, 14)
            self.canvas.draw()
        self.backdrop = self.canvas.copy_from_bbox(figure.bbox)

    def show(self, frame: int, backwards: bool = False) -> Image.Image:
        self.canvas.restore_region(self.backdrop)
        with matplotlib.rc_context({"font.family": "DejaVu Sans", "path.sketch": None}):
            for panel, ax, _, _ in self.panels:
                for artist in paint(panel, ax, frame, self.scene.layers, backwards):
                    ax.draw_artist(artist)
                    artist.remove()
        image = Image.fromarray(np.asarray(self.canvas.buffer_rgba())).convert("RGB")
        write = ImageDraw.Draw(image).text
        for panel, _, x, y in self.panels:
            for readout, (dx, dy) in zip(panel.readouts, panel.slots, strict=True):
                text = reading(readout, frame, backwards)
                write((x + dx, y + dy), text, readout.colour, _font(13), "lm")
        words = [reading(readout, frame, backwards) for readout in self.scene.readouts]
        words += ["backwards"] * (backwards and len(words) == 1)  # a clock has no speed to show it
        write((8, self.status_y), ",   ".join(words), INK, _font(14), "lm")
        return image


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(findfont("DejaVu Sans"), size)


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
