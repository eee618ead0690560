"""Which machine part stands where: a mechanism's sketch, put in its solved poses."""

from itertools import chain, cycle
from typing import TypeAlias

import numpy as np

from ..solve.description import Sketch
from ..solve.motion import Motion
from .machine_parts import COMPASS, SQUARE, Pen, direction
from .scene import Places, Shape, join
from .style import COLOURS, GREY, INK, TRACE

ROLES = {"crank": 0, "rod": 1, "coupler": 1, "rocker": 2, "slider": 2, "piston": 2}
Shown: TypeAlias = "slice[None, None, None] | list[int]"  # the poses to draw: all, or just one


def part_colours(sketch: Sketch) -> dict[str, str]:
    """A colour for each link, body and slider block (which goes by its point's name)."""
    parts = list(dict.fromkeys([*sketch.bodies, *sketch.links, *sketch.sliders]))
    colours = {part: COLOURS[ROLES[part]] for part in parts if part in ROLES}
    spare = [c for c in COLOURS if c not in colours.values() and not (c == TRACE and sketch.traces)]
    unused = chain(spare, cycle(COLOURS))
    return colours | {part: next(unused) for part in parts if part not in colours}


class Machine:
    """The geometry that does not depend on the scale, which is chosen from ``extent``.

    Everything is held for all the poses, so that a slot or a guide covers the whole travel.
    """

    def __init__(self, motion: Motion, paths: dict[str, Places]):
        self.sketch = sketch = motion.mechanism.sketch
        self.paths = paths
        self.joined = [*sketch.links.values(), *sketch.cylinders, *sketch.bodies.values()]
        self.joined.append(tuple(groove.pin for groove in sketch.grooves))
        self.blocks: list[str] = []  # the bodies that were drawn as no more than a block
        angles = {name: np.atleast_1d(motion.pos[f"theta_{name}"]) for name in sketch.bodies}
        self.axes = {name: np.exp(1j * angle) for name, angle in angles.items()}
        for name, (first, second, *_) in sketch.links.items():
            self.axes[name] = direction(paths[second] - paths[first])
        self.seats = {name: paths[sketch.seats.get(name, name)] for name in sketch.sliders}
        self.guides = {
            name: direction(paths[line[1]] - paths[line[0]])
            if isinstance(line, tuple)
            else np.full(len(motion), np.exp(1j * line))
            for name, line in sketch.sliders.items()
        }
        self.slots = []
        for pin, (start, end), owner in sketch.grooves:
            along = direction(paths[end] - paths[start])
            run = max((((paths[pin] - paths[p]) / along).real for p in (start, end)), key=np.ptp)
            ends = join(*(paths[pin] + along * (end - run) for end in (run.min(), run.max())))
            self.slots.append((owner, ends, along))
            # A yoke's own block is set off to one side, at the end of a stem, clear of its slot.
            if owner in sketch.seats:
                aside = ((self.seats[owner] - paths[pin]) / along).imag[0]
                if abs(aside) < np.ptp(run) / 4:
                    self.seats[owner] = self.seats[owner] + 0.9 * np.ptp(run) * self.guides[owner]
        self.rims = [
            w.share * np.abs(paths[w.other_axle] - paths[w.axle]) * self.axes.get(w.body, 1)
            for w in sketch.wheels
        ]

        # A frame's origin may be anywhere, so a massless centre shapes only a body with no other.
        self.shaped = {*(w.body for w in sketch.wheels), *(g.owner for g in sketch.grooves)}
        shaped = self.shaped.union(sketch.sliders)
        self.outlines, self.hidden = {}, {name for name in paths if name.startswith("_")}
        for name, own in sketch.bodies.items():
            self.outlines[name] = [paths[p] for p in own]
            if name in sketch.weighty or (len(own) < 2 and name not in shaped):
                self.outlines[name].append(paths[name])
            elif not own or not among(paths[name][0], join(*self.outlines[name])[0]):
                self.hidden |= {name} - {sketch.seats.get(name)}

    def extent(self, shown: Shown) -> list[Places]:
        """What must be in the picture, beside the points."""
        extent = [ends[shown] for _, ends, _ in self.slots]
        for wheel, rim in zip(self.sketch.wheels, self.rims, strict=True):
            extent.append(self.paths[wheel.axle][shown, None] + abs(rim[0]) * SQUARE)
        for name, seat in self.seats.items():  # a fixed guide is drawn for the whole travel
            extent.append(seat[shown] if isinstance(self.sketch.sliders[name], tuple) else seat)
        return extent

    def draw(self, pen: Pen, shown: Shown, traced: tuple[str, ...]) -> None:
        """Draw from the ground up."""
        sketch, paths, colours = self.sketch, self.paths, part_colours(self.sketch)
        for name, line in sketch.sliders.items():
            if not isinstance(line, tuple):
                pen.guide(self.seats[name], self.guides[name][0])
        for name in sketch.fixed:
            if any(name in part for part in self.joined):
                pen.pivot(paths[name][0])
        for name in traced:
            colour, path = colours[name] if name in sketch.bodies else TRACE, paths[name]
            thinned = path[:: 1 + len(path) // 4000]
            pen.add(Shape(thinned, colour, 2, name=f"path {name}"), solid=len(path[shown]) == 1)
        for (body, axle, _, _, ring), rim in zip(sketch.wheels, self.rims, strict=True):
            if abs(rim[0]) > pen.pixel:
                pen.wheel(paths[axle][shown], rim[shown], ring, colours.get(body, GREY), body)
        for base, tip in sketch.cylinders:
            lengths = np.abs(paths[tip] - paths[base])
            pen.cylinder(paths[base][shown], paths[tip][shown], lengths, tip)

        parts = [*sketch.bodies, *sorted(sketch.links, key=lambda n: len(sketch.links[n]))[::-1]]
        for name in dict.fromkeys([*(owner for owner, _, _ in self.slots), *parts]):
            own = sketch.links.get(name) or sketch.bodies.get(name, ())
            grip = next((p for p in own if p not in sketch.fixed), "")
            points = [z[shown] for z in self.outlines.get(name, [paths[p] for p in own])]
            points += [self.seats[name][shown]] if name in sketch.seats else []
            small = all(abs(z[0] - points[-1][0]) < 10 * pen.pixel for z in points)
            if name in sketch.links:
                pen.link(points, colours[name], name, grip)
            elif small and name in sketch.seats:
                self.blocks.append(name)
            elif points and not (small and name in self.shaped):
                pen.body(points, self.axes[name][shown], colours[name], name, grip)
            for owner, ends, along in self.slots:
                if owner == name:
                    pen.slot(ends[shown], along[shown], points, colours.get(name, GREY))
        for name, seat in self.seats.items():
            grip = sketch.seats.get(name, name)
            pen.block(seat[shown], self.guides[name][shown], colours[name], name, grip)

    def draw_points(self, pen: Pen, shown: Shown) -> None:
        sketch, paths = self.sketch, self.paths
        for name in (name for name in paths if name not in self.hidden and name not in self.blocks):
            if name in sketch.bodies:
                pen.centre(paths[name][shown])
            elif sum(name in part for part in (*self.joined, sketch.fixed, sketch.sliders)) > 1:
                pen.pin(paths[name][shown], name)
            else:
                pen.add(Shape(paths[name][shown, None], INK, 8, name=f"point {name}"))


def among(place: complex, points: Places) -> bool:
    """Whether a place is inside the points' outline, and not on one of them."""
    seen = points - place
    hair = 1e-9 * np.abs(seen).max()
    enclosed = ((seen[:, None] / COMPASS).real.max(axis=0) >= -hair).all()
    return bool(enclosed and np.abs(seen).min() > hair)
