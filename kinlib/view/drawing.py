"""A mechanism drawn as a textbook would draw it, from its sketch and its solved poses."""

from collections.abc import Collection, Iterable, Sequence
from itertools import chain, cycle
from typing import Any

import numpy as np

from ..solve.errors import KinematicsError
from ..solve.motion import Motion
from ..solve.sketch import Sketch
from .labels import place_labels
from .scene import GAP, Label, Panel, Shape, join
from .style import ARROWS, COLOURS, GREY, INK, PAPER, TRACE, lettering

ROLES = {"crank": 0, "rod": 1, "coupler": 1, "rocker": 2, "slider": 2, "piston": 2}
SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])
BLOCK = 21 * SQUARE.real + 13j * SQUARE.imag  # lengths here are in pixels
MARGIN, ARROW = 40, 62


def track(motion: Motion, name: str, order: str = "pos") -> np.ndarray:
    """A point's position (or "vel" or "acc") at every pose, as complex numbers."""
    xy = np.atleast_2d(getattr(motion.point(name), order))
    return xy[:, 0] + 1j * xy[:, 1]


def direction(vector: Any) -> np.ndarray:
    return np.exp(1j * np.angle(vector))


def part_colours(sketch: Sketch) -> dict[str, str]:
    """A colour for each link, body and slider block (which goes by its point's name)."""
    parts = list(dict.fromkeys([*sketch.bodies, *sketch.links, *sketch.sliders]))
    colours = {part: COLOURS[ROLES[part]] for part in parts if part in ROLES}
    spare = [c for c in COLOURS if c not in colours.values() and not (c == TRACE and sketch.traces)]
    unused = chain(spare, cycle(COLOURS))
    return colours | {part: next(unused) for part in parts if part not in colours}


def names_from(argument: str, given: Any, known: Collection[str]) -> list[str]:
    """The name or names that a user gave, as a list, refusing any that is not known."""
    several = np.iterable(given) and not isinstance(given, str)
    names = [str(name) for name in (given if several else [given])]
    for name in names:
        if name not in known:
            raise KinematicsError(f"{argument} has {name!r}; choose from {', '.join(known)}.")
    return names


def away_from_ends(motion: Motion) -> np.ndarray:
    """The poses clear of the ends of the travel, where a lock-up makes rates grow without bound."""
    drive = np.atleast_1d(next(iter(motion.pos.values())))
    inner = np.abs(drive - (drive.min() + drive.max()) / 2) <= 0.44 * np.ptp(drive)
    return inner if inner.sum() > 2 else np.ones_like(inner)


def mechanism_panel(
    motion: Motion,
    size: tuple[float, float],
    *,
    pose: int | None = None,
    labels: bool = True,
    paths: Iterable[str] | None = None,
    arrows: Sequence[str] = (),
    unit: str | None = None,
    pixel: float | None = None,
) -> Panel:
    """The mechanism at one pose or, by default, all; `pixel` is the length that one stands for."""
    sketch = motion.mechanism.sketch
    if not sketch.points:
        raise KinematicsError(
            "This mechanism has nothing to draw. Give kl.Mechanism its points and links, such as "
            'points={"O": (0, 0), "A": (a*cos(phi), a*sin(phi))}, links={"crank": ("O", "A")}.'
        )
    shown = slice(None) if pose is None else [pose]
    whole = {name: track(motion, name) for name in sketch.points}
    points = {name: z[shown] for name, z in whole.items() if not name.startswith("_")}
    traced = names_from("paths", sketch.traces if paths is None else paths, sketch.points)
    guides = {p: np.exp(1j * a) for p, a in sketch.sliders.items() if not isinstance(a, tuple)}
    extent = np.concatenate([*points.values(), *(whole[p] for p in [*traced, *guides])])
    margin = ARROW + 4 if arrows else MARGIN
    spans = np.array([np.ptp(extent.real), np.ptp(extent.imag)])
    pixel = pixel or float(max(spans / np.maximum(np.subtract(size, 2 * margin), 40))) or 1.0
    pen = Pen(pixel)
    colours = part_colours(sketch)

    for name, along in guides.items():
        pen.guide(whole[name], along)
    joined = [*sketch.links.values(), *sketch.cylinders, *sketch.bodies.values()]
    pivots = [p for p in sketch.fixed if any(p in part for part in joined)]
    for name in pivots:
        pen.pivot(whole[name][0])
    for name in traced:
        colour = colours[name] if name in sketch.bodies else TRACE
        pen.add(whole[name], colour, 2, solid=pose is not None, name=f"path {name}")
    for base, tip in sketch.cylinders:
        pen.cylinder(points[base], points[tip], np.abs(whole[tip] - whole[base]), tip)

    def grip(names: Sequence[str]) -> str:
        return next((p for p in names if p not in sketch.fixed), "")

    blocks = [  # the bodies that are no more than a slider's block
        name
        for name in sketch.sliders.keys() & sketch.bodies.keys()
        if all(abs(whole[p] - whole[name])[0] < 10 * pixel for p in sketch.bodies[name])
    ]
    for name, rest in sketch.bodies.items():
        if name not in blocks:
            along = np.exp(1j * np.atleast_1d(motion.pos[f"theta_{name}"])[shown])
            pen.body([points[p] for p in (name, *rest)], along, colours[name], name, grip(rest))
    for name, ends in sorted(sketch.links.items(), key=lambda link: len(link[1]))[::-1]:
        pen.link([points[p] for p in ends], colours[name], name, grip(ends))
    for name, line in sketch.sliders.items():
        if isinstance(line, tuple):
            along = direction(whole[line[1]] - whole[line[0]])
            pen.rail(whole[name], along, [whole[p] for p in points], shown)
            pen.block(points[name], along[shown], colours[name], name)
        else:
            pen.block(points[name], guides[name], colours[name], name)

    moving = [name for name in points if name not in sketch.fixed]
    tipped = [p for p in moving if p not in sketch.bodies or p in traced or not sketch.bodies[p]]
    keys = {kind: _arrows(pen, motion, tipped, shown, kind, unit) for kind in arrows}
    named = {}
    for name, z in points.items():
        if name in sketch.bodies:
            if name not in blocks:
                pen.centre(z)
            continue
        is_pin = name in (*pivots, *sketch.sliders) or sum(name in part for part in joined) > 1
        pen.pin(z, name) if is_pin else pen.add(z[:, None], INK, 8, name=f"point {name}")
        named[lettering(name)] = z

    middle = complex(extent.real.min(), extent.imag.min()) + complex(*spans) / 2
    half = complex(*(np.multiply(size, pixel) if pose is None else spans + 2 * margin * pixel)) / 2
    low, high = middle - half, middle + half
    if pose is not None and arrows:
        low -= 24j * pixel
    legend = []
    for column, (kind, text) in enumerate(keys.items()):  # an arrow of known size, as on a map
        tail = low + (6 + 215 * column + 11j) * pixel
        key = pen.arrow(np.array([tail]), np.array([ARROW]))
        pen.add(key, ARROWS[kind], 2, fill=ARROWS[kind], layer=kind)
        offset = ARROW + 8 + 3.6 * len(text)
        legend.append(Label(text, tail, offset, ARROWS[kind], 13, italic=False, layer=kind))
        if pose is not None:
            high = complex(max(high.real, tail.real + (2 * offset - ARROW) * pixel), high.imag)
    return Panel(
        size,
        (low.real, high.real),
        (low.imag, high.imag),
        pen.shapes,
        legend + (place_labels(named, pen.solids, pixel) if labels else []),
        grips={name: points[name] for name in moving},
    )


def _arrows(
    pen: "Pen", motion: Motion, names: list[str], shown: Any, kind: str, unit: str | None
) -> str:
    """Draw velocities or accelerations to one scale, and say what an arrow ARROW long means."""
    rates = {name: track(motion, name, kind[:3]) for name in names}
    usual = [
        np.abs(z[away_from_ends(motion) if shown == slice(None) else shown]) for z in rates.values()
    ]
    longest = float(f"{np.nanmax(np.concatenate([[0.0], *usual])):.2g}") or 1.0
    for name, rate in rates.items():
        tail, vector = track(motion, name)[shown], rate[shown] / longest * ARROW
        line = pen.arrow(tail, vector)
        style = {"back": 2 * tail[:, None] - line if kind == "velocity" else None, "layer": kind}
        pen.add(line, PAPER, 4.5, solid=False, **style)  # a rim, so that it shows over a link
        colour, alone = ARROWS[kind], len(tail) == 1
        pen.add(line, colour, 2, fill=colour, solid=alone, name=f"{kind} {name}", **style)
    per = "/s" if kind == "velocity" else "/s²"
    return f"{kind[0]} = {longest:g} {unit}{per}" if unit else f"{kind} {longest:g}"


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
        self.add(corners, colour, 5, fill=colour, opacity=0.18, name=name, grip=grip)

    def body(
        self, points: list[np.ndarray], along: np.ndarray, colour: str, name: str, grip: str
    ) -> None:
        local = (join(*points)[0] - points[0][0]) / along[0] / self.pixel
        x = np.where(SQUARE.real < 0, local.real.min() - 11, local.real.max() + 11)
        y = np.where(SQUARE.imag < 0, local.imag.min() - 10, local.imag.max() + 10)
        outline = self.place(x + 1j * y, points[0], along)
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

    def arrow(self, tail: np.ndarray, vector: np.ndarray) -> np.ndarray:
        length = np.abs(vector)
        head = np.minimum(length, 9)
        neck = length - head
        outline = join(0, neck, neck + 0.35j * head, length, neck - 0.35j * head, neck)
        return self.place(outline, tail, direction(vector))
