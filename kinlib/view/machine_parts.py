"""Machine parts, as a textbook draws them. Plain numbers here are lengths in pixels."""

import numpy as np
from numpy.typing import ArrayLike

from ..solve.inputs import Array
from .scene import GAP, Places, Shape, join
from .style import GREY, INK, PAPER

SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])
BLOCK = 21 * SQUARE.real + 13j * SQUARE.imag
COMPASS = np.exp(2j * np.pi * np.arange(24) / 24)
CIRCLE = np.exp(2j * np.pi * np.arange(49) / 48)


def direction(vector: Places) -> Places:
    return np.exp(1j * np.angle(vector))


class Pen:
    """Draws machine parts at a size that suits the screen, whatever the length unit."""

    def __init__(self, pixel: float) -> None:
        self.pixel = pixel
        self.shapes: list[Shape] = []
        self.solids: list[Shape] = []  # what labels must keep off

    def add(self, shape: Shape, solid: bool = True) -> None:
        self.shapes.append(shape)
        self.solids += [shape] * solid

    def place(self, outline: Places, origin: ArrayLike, along: ArrayLike = 1) -> Places:
        """An outline in pixels, turned to point along a direction and moved to an origin."""
        return np.reshape(origin, (-1, 1)) + np.reshape(along, (-1, 1)) * outline * self.pixel

    def ground(self, origin: complex, along: complex, start: float, end: float, y: float) -> None:
        """A line with hatching under it."""
        roots = np.linspace(start + 7, end, min(int((end - start) / 7), 400)) + 1j * y
        hatching = self.place(join(roots, roots - 7 - 8j, GAP).ravel(), origin, along)
        self.add(Shape(hatching, GREY, 1.2, name="hatching"), solid=False)
        line = np.array([start, end]) + 1j * y
        self.add(Shape(self.place(line, origin, along), INK, 1.8), solid=False)
        self.solids.append(Shape(self.place(line - 4j, origin, along), width=10))

    def pivot(self, place: complex) -> None:
        stand = self.place(np.array([4j, -13 - 21j, 13 - 21j]), place)
        self.add(Shape(stand, fill=GREY, opacity=0.25))
        self.ground(place, 1, -21, 21, -21)

    def guide(self, path: Places, along: complex) -> None:
        along = along if along.real > -1e-9 else -along  # the hatching goes underneath
        travel = ((path - path[0]) / along).real / self.pixel
        self.ground(path[0], along, travel.min() - 34, travel.max() + 34, -14.5)

    def slot(self, ends: Places, along: Places, held_at: list[Places], colour: str) -> None:
        """A slot round a pin's whole travel, with a neck to the nearest point of its link."""
        if held_at:
            seen = (join(*held_at)[0] - ends[0, 0]) / along[0]
            feet = seen.real.clip(0, abs(ends[0, 1] - ends[0, 0]))
            nearest = np.abs(seen - feet).argmin()
            self.add(Shape(join(ends[:, 0] + feet[nearest] * along, held_at[nearest]), colour, 9))
        line = self.place(np.array([-12, 12]), 0, along) + ends
        self.add(Shape(line, colour, 21, name="slot"))
        self.add(Shape(line, PAPER, 13), solid=False)

    def wheel(self, axle: Places, rim: Places, ring: bool, colour: str, name: str) -> None:
        """A gear's pitch circle, with spokes to show it turning. ``rim`` is one of its radii."""
        centre = axle[:, None] if np.abs(axle - axle[0]).max() > self.pixel / 100 else axle[0]
        circle, fill = centre + abs(rim[0]) * CIRCLE, None if ring else colour
        self.add(Shape(circle, colour, 4 if ring else 2, fill, 0.12, name=f"gear {name}"))
        inner, outer = (1, 1 + 10 * self.pixel / abs(rim[0])) if ring else (0, 1)
        spokes = join(inner * COMPASS, outer * COMPASS, GAP)[:: 2 if ring else 8].ravel()
        self.add(Shape(axle[:, None] + rim[:, None] * spokes, colour, 2), solid=False)

    def pin(self, place: Places, name: str) -> None:
        self.add(Shape(place[:, None], INK, 12.5, name=f"point {name}"))
        self.add(Shape(place[:, None], PAPER, 8.5), solid=False)

    def centre(self, place: Places) -> None:
        """The quartered circle that marks a centre of mass."""
        self.add(Shape(place[:, None], INK, 12))
        quarter = np.r_[0, 4.8 * COMPASS[:7:2]]
        self.add(Shape(self.place(np.r_[quarter, -quarter], place), INK, 0, PAPER), solid=False)

    def link(self, ends: list[Places], colour: str, name: str = "", grip: str = "") -> None:
        corners = join(*ends)
        if len(ends) == 2:
            return self.add(Shape(corners, colour, 7, name=name, grip=grip))
        corners = corners[:, np.argsort(np.angle(corners[0] - corners[0].mean()))]  # no bow ties
        self.solids += [Shape(join(end, corners.mean(axis=1))) for end in ends]  # its inside
        self.add(Shape(corners, colour, 5, colour, 0.18, name=name, grip=grip))

    def body(self, points: list[Places], along: Places, colour: str, name: str, grip: str) -> None:
        """A bar round points that are in a row, or else a rounded plate."""
        local = (join(*points)[0] - points[0][0]) / self.pixel
        axis = direction(local[np.abs(local).argmax()]) if np.abs(local).max() > 1 else along[0]
        local /= axis
        x = np.where(SQUARE.real < 0, local.real.min() - 11, local.real.max() + 11)
        corners = x + 1j * np.where(SQUARE.imag < 0, local.imag.min() - 10, local.imag.max() + 10)
        if np.ptp(local.imag) > 12:
            corners = local[(local[:, None] / COMPASS).real.argmax(axis=0)] + 12 * COMPASS
        outline = self.place(corners, points[0], along * axis / along[0])
        self.add(Shape(outline, colour, 2, colour, 0.4, name=name, grip=grip))

    def block(
        self, place: Places, along: ArrayLike, colour: str, name: str, grip: str = ""
    ) -> None:
        outline = self.place(BLOCK, place, along)
        self.add(Shape(outline, colour, 2, colour, 0.4, name=f"block {name}", grip=grip))

    def cylinder(self, base: Places, tip: Places, lengths: Array, grip: str) -> None:
        barrel, along = min(0.85 * lengths.min(), 0.62 * lengths.max()), direction(tip - base)
        # The piston runs inside the barrel, on a rod of fixed length wherever one could do it.
        rod = min(lengths.min() - 0.15 * barrel, lengths.max() - barrel / 2)
        piston = base + along * np.minimum(np.abs(tip - base) - rod, 0.95 * barrel)
        outline = self.place(
            barrel / self.pixel * (SQUARE.real > 0) + 9j * SQUARE.imag, base, along
        )
        self.add(Shape(outline, INK, 1.8, GREY, 0.25, name="cylinder", grip=grip))
        self.add(Shape(join(piston, tip), GREY, 5, grip=grip))
        self.add(Shape(self.place(np.array([-6j, 6j]), piston, along), GREY, 5), solid=False)

    def arrow(self, tail: Places, vector: Places, colour: str, layer: str, name: str = "") -> Shape:
        neck = (length := np.abs(vector)) - (head := np.minimum(length, 9))
        outline = join(0, neck, neck + 0.35j * head, length, neck - 0.35j * head, neck)
        line = self.place(outline, tail, direction(vector))
        return Shape(line, colour, 2, colour, rim=True, layer=layer, name=name)
