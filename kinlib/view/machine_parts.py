"""Machine parts, as a textbook draws them. Plain numbers here are lengths in pixels."""

from typing import Any

import numpy as np

from .scene import GAP, Shape, join
from .style import GREY, INK, PAPER

SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])
BLOCK = 21 * SQUARE.real + 13j * SQUARE.imag


def direction(vector: Any) -> np.ndarray:
    return np.exp(1j * np.angle(vector))


class Pen:
    """Draws machine parts at a size that suits the screen, whatever the length unit."""

    def __init__(self, pixel: float) -> None:
        self.pixel = pixel
        self.shapes: list[Shape] = []
        self.solids: list[Shape] = []  # what labels must keep off

    def add(self, *line: Any, solid: bool = True, **style: Any) -> Shape:
        self.shapes.append(shape := Shape(*line, **style))
        if solid:
            self.solids.append(shape)
        return shape

    def place(self, outline: Any, origin: Any, along: Any = 1) -> np.ndarray:
        """An outline in pixels, turned to point along a direction and moved to an origin."""
        return np.reshape(origin, (-1, 1)) + np.reshape(along, (-1, 1)) * outline * self.pixel

    def ground(self, origin: complex, along: complex, start: float, end: float, y: float) -> None:
        """A line with hatching under it."""
        roots = np.linspace(start + 7, end, min(int((end - start) / 7), 400)) + 1j * y
        hatching = join(roots, roots - 7 - 8j, GAP).ravel()
        self.add(self.place(hatching, origin, along), GREY, 1.2, solid=False, name="hatching")
        line = np.array([start, end]) + 1j * y
        self.add(self.place(line, origin, along), INK, 1.8, solid=False)
        self.solids.append(Shape(self.place(line - 4j, origin, along), width=10))

    def pivot(self, place: complex) -> None:
        self.add(self.place(np.array([4j, -13 - 21j, 13 - 21j]), place), fill=GREY, opacity=0.25)
        self.ground(place, 1, -21, 21, -21)

    def guide(self, path: np.ndarray, along: complex) -> None:
        along = along if along.real > -1e-9 else -along  # the hatching goes underneath
        travel = ((path - path[0]) / along).real / self.pixel
        self.ground(path[0], along, travel.min() - 34, travel.max() + 34, -14.5)

    def rail(self, path: np.ndarray, along: np.ndarray, points: list[Any], shown: Any) -> None:
        """The slot that a block travels in a moving link."""
        # Seen from the block, a point of that link runs to and fro on a straight line.
        seen = [(point - path) / along / self.pixel for point in points]
        runs = [z.real for z in seen if np.ptp(z.imag) < 1e-3 < np.ptp(z.real)]
        run = runs[0] if runs else np.zeros(len(path))
        ends = join(run - run.max() - 28, run - run.min() + 28)
        slot = self.place(ends, path, along)[shown]
        self.add(slot, INK, 4.5, name="slot")
        self.add(slot, PAPER, 2.5, solid=False)

    def pin(self, place: np.ndarray, name: str) -> None:
        self.add(place[:, None], INK, 12.5, name=f"point {name}")
        self.add(place[:, None], PAPER, 8.5, solid=False)

    def centre(self, place: np.ndarray) -> None:
        """The quartered circle that marks a centre of mass."""
        self.add(place[:, None], INK, 12)
        quarter = np.r_[0, 4.8 * np.exp(0.5j * np.pi * np.linspace(0, 1, 4))]
        self.add(self.place(np.r_[quarter, -quarter], place), INK, 0, solid=False, fill=PAPER)

    def link(self, ends: list[np.ndarray], colour: str, name: str, grip: str) -> None:
        if len(ends) == 2:
            self.add(join(*ends), colour, 7, name=name, grip=grip)
            return
        corners = join(*ends)
        corners = corners[:, np.argsort(np.angle(corners[0] - corners[0].mean()))]  # no bow ties
        self.solids += [Shape(join(end, sum(ends) / len(ends))) for end in ends]  # its inside
        self.add(corners, colour, 5, fill=colour, opacity=0.18, name=name, grip=grip)

    def body(
        self, points: list[np.ndarray], along: np.ndarray, colour: str, name: str, grip: str
    ) -> None:
        local = (join(*points)[0] - points[0][0]) / along[0] / self.pixel
        x = np.where(SQUARE.real < 0, local.real.min() - 11, local.real.max() + 11)
        y = np.where(SQUARE.imag < 0, local.imag.min() - 10, local.imag.max() + 10)
        corners = x + 1j * y
        if min(np.ptp(local.real), np.ptp(local.imag)) > 12:  # not in a row: a rounded plate
            compass = np.exp(2j * np.pi * np.arange(24) / 24)
            corners = local[(local[:, None] / compass).real.argmax(axis=0)] + 12 * compass
        outline = self.place(corners, points[0], along)
        self.add(outline, colour, 2, fill=colour, opacity=0.4, name=name, grip=grip)

    def block(self, place: np.ndarray, along: Any, colour: str, name: str) -> None:
        outline = self.place(BLOCK, place, along)
        self.add(outline, colour, 2, fill=colour, opacity=0.4, name=f"block {name}", grip=name)

    def cylinder(self, base: np.ndarray, tip: np.ndarray, lengths: np.ndarray, grip: str) -> None:
        barrel = min(0.85 * lengths.min(), 0.62 * lengths.max()) / self.pixel
        along = direction(tip - base)
        # The piston runs inside the barrel, on a rod of fixed length wherever one could do it.
        inside = np.abs(tip - base) / self.pixel
        inside -= min(
            lengths.min() / self.pixel - 0.15 * barrel, lengths.max() / self.pixel - barrel / 2
        )
        piston = base + along * np.minimum(inside, 0.95 * barrel) * self.pixel
        outline = self.place(barrel * (SQUARE.real > 0) + 9j * SQUARE.imag, base, along)
        self.add(outline, INK, 1.8, fill=GREY, opacity=0.25, name="cylinder", grip=grip)
        self.add(join(piston, tip), GREY, 5, grip=grip)
        self.add(self.place(np.array([-6j, 6j]), piston, along), GREY, 5, solid=False)

    def arrow(self, tail: np.ndarray, vector: np.ndarray, colour: str, **style: Any) -> Shape:
        length = np.abs(vector)
        head = np.minimum(length, 9)
        neck = length - head
        outline = join(0, neck, neck + 0.35j * head, length, neck - 0.35j * head, neck)
        line = self.place(outline, tail, direction(vector))
        return self.add(line, colour, 2, fill=colour, rim=True, **style)
