"""The description of a picture, which matplotlib and the browser both draw.

A place in the plane is a complex number x + iy in its panel's coordinates. An array's first axis
is the frame, of length 1 for something that never moves. Widths and offsets are in pixels.
"""

import base64
import json
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..solve.inputs import Array, Shaped
from .style import INK

Places = NDArray[np.complex128]
GAP = complex(np.nan, np.nan)  # lifts the pen
MARGINS = (54, 26, 16, 6)  # round a plot: left, top, right, bottom
AXIS_ROOM = 36  # below a plot, for the numbers and the name of its x axis


@dataclass
class Shape:
    """A line through places, of shape (frames, places). One place alone is a dot."""

    places: Shaped
    colour: str = INK
    width: float = 1.5
    fill: str | None = None  # closes the line
    opacity: float = 1.0  # of the fill
    dashed: bool = False
    rim: bool = False  # a margin of paper, so that it shows over a link
    name: str = ""
    layer: str = ""  # "velocity" or "acceleration": drawn only when switched on
    back: Places | None = None  # its places when the motion runs backwards, if they differ
    grip: str = ""  # the point that follows the hand when this shape is dragged

    def __post_init__(self) -> None:
        self.places = np.atleast_2d(np.asarray(self.places, complex))


@dataclass
class Label:
    """Text centred at an offset from a place."""

    text: str
    place: Shaped
    offset: Shaped = 0j
    colour: str = INK
    size: float = 18
    italic: bool = True
    layer: str = ""

    def __post_init__(self) -> None:
        self.place = np.atleast_1d(np.asarray(self.place, complex))
        self.offset = np.atleast_1d(np.asarray(self.offset, complex))


@dataclass
class Readout:
    """A number that changes with the frame."""

    name: str
    values: Array
    colour: str = INK
    unit: str = ""
    reverses: bool = False  # a velocity: it changes sign when the motion runs backwards

    def __post_init__(self) -> None:
        self.unit = self.unit if self.unit in ("", "°") else f" {self.unit.strip()}"


@dataclass
class Panel:
    """A drawing to scale or, if it has a title, a plot with axes."""

    size: tuple[float, float]
    xlim: tuple[float, float]
    ylim: tuple[float, float]
    shapes: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    readouts: list[Readout] = field(default_factory=list)
    title: str = ""  # of the y axis
    xlabel: str = ""
    xstep: float | None = None  # between ticks, where round numbers would not do
    grips: dict[str, Places] = field(default_factory=dict)  # the points one can drag
    pickable: bool = False  # a click on it is reported to Python

    @property
    def slots(self) -> list[tuple[float, float]]:
        """Where each readout starts: after the title, on more lines if need be."""
        slots, x, y = [], 22 + 6.3 * len(self.title), 13.0
        for readout in self.readouts:
            width = 6.5 * len(readout.name) + 98
            x = max(x, 150.0)
            if x + width > self.size[0] + 6:
                x, y = 150 if width < self.size[0] - 144 else MARGINS[0], y + 16
            slots.append((x, y))
            x += width
        return slots

    @property
    def box(self) -> tuple[float, float, float, float]:
        """Where the limits lie in the panel: left, top, width and height in pixels."""
        left, top, right, bottom = MARGINS if self.title else (0, 0, 0, 0)
        top += int(self.slots[-1][1]) - 13 if self.readouts else 0
        bottom += AXIS_ROOM if self.xlabel else 0
        return left, top, self.size[0] - left - right, self.size[1] - top - bottom


@dataclass
class Scene:
    """Columns of panels, and how their frames follow one another."""

    columns: list[list[Panel]]
    frames: int = 1
    mode: str = "loop"  # or "rock", to and fro; or "step", one at a time
    forward: int = 1  # -1 if time runs from the last frame to the first
    seconds: float = 4.0  # to pass through the frames once
    readouts: list[Readout] = field(default_factory=list)  # the driver first
    layers: tuple[str, ...] = ()  # the arrows switched on at first
    title: str = ""
    note: str = ""
    first: int = 0  # the frame that it opens on, and that its still shows

    def to_json(self) -> str:
        """Two lines: the distinct arrays as float32 bytes, then the scene that refers to them."""
        arrays: dict[bytes, int] = {}

        def encode(value: object) -> object:
            if isinstance(value, np.ndarray):
                packed = value.astype("<c8" if np.iscomplexobj(value) else "<f4").tobytes()
                return {"frames": len(value), "array": arrays.setdefault(packed, len(arrays))}
            if isinstance(value, Panel):
                return vars(value) | {"box": value.box, "slots": value.slots}
            return value.item() if isinstance(value, np.generic) else vars(value)

        scene = json.dumps(self, default=encode, allow_nan=False, separators=(",", ":"))
        return b" ".join(map(base64.b64encode, arrays)).decode() + "\n" + scene


def join(*places: ArrayLike) -> Places:
    """The line through these places, frame by frame."""
    return np.stack(np.broadcast_arrays(*places), axis=-1)
