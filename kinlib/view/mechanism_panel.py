"""A mechanism drawn as a textbook would draw it, from its sketch and its solved poses."""

from collections.abc import Collection, Iterable, Sequence
from itertools import chain, cycle
from typing import Any

import numpy as np

from ..solve.errors import KinematicsError
from ..solve.motion import Motion
from ..solve.sketch import Sketch
from .label_placing import place_labels
from .machine_parts import Pen, direction
from .scene import Label, Panel
from .style import ARROWS, COLOURS, INK, TRACE, lettering
from .travel import clear_of_locks, track

ROLES = {"crank": 0, "rod": 1, "coupler": 1, "rocker": 2, "slider": 2, "piston": 2}
MARGIN, ARROW = 40, 70  # in pixels: round the points, and the longest arrow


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


def mechanism_panel(
    motion: Motion,
    size: tuple[float, float],
    *,
    pose: int | None = None,
    labels: bool = True,
    paths: Iterable[str] | None = None,
    arrows: Sequence[str] = (),
    spare_arrows: Sequence[str] = (),
    unit: str | None = None,
    pixel: float | None = None,
) -> Panel:
    """The mechanism at one pose or, by default, at all of them.

    ``spare_arrows`` are there to be switched on. ``pixel`` is the length that one pixel stands
    for; by default, whatever fits the mechanism into ``size``.
    """
    sketch = motion.mechanism.sketch
    if not sketch.points:
        raise KinematicsError(
            "This mechanism has nothing to draw. Give kl.Mechanism its points and links, such as "
            'points={"O": (0, 0), "A": (a*cos(phi), a*sin(phi))}, links={"crank": ("O", "A")}.'
        )
    shown = slice(None) if pose is None else [pose]
    tracks = {name: track(motion, name) for name in sketch.points}
    points = {name: z[0, shown] for name, z in tracks.items() if not name.startswith("_")}
    moving = {name: z for name, z in points.items() if name not in sketch.fixed}
    traced = names_from("paths", sketch.traces if paths is None else paths, sketch.points)
    guided = [name for name, line in sketch.sliders.items() if not isinstance(line, tuple)]

    # All the arrows of one kind share a scale, on which `longest` is ARROW pixels.
    tipped = [p for p in moving if p in traced or not sketch.bodies.get(p)]
    usual = clear_of_locks(motion) if pose is None else slice(None)
    vectors, longest = {}, {}
    for kind in [kind for kind in ARROWS if tipped and kind in (*arrows, *spare_arrows)]:
        rates = np.array([tracks[p][1 if kind == "velocity" else 2, shown] for p in tipped])
        longest[kind] = float(f"{np.nan_to_num(np.abs(rates[:, usual])).max():.2g}") or 1.0
        vectors[kind] = rates / longest[kind] * ARROW

    extent = np.concatenate([*points.values(), *(tracks[p][0] for p in [*traced, *guided])])
    rough = pixel or _fit(extent, size)
    for vector in vectors.values():  # make room for the part of an arrow beyond the margin
        beyond = direction(vector) * np.maximum(np.abs(vector) - MARGIN + 8, 0) * rough
        tips = (np.array([points[p] for p in tipped]) + beyond)[:, usual]
        extent = np.r_[extent, tips[np.isfinite(tips)]]
    pen = Pen(pixel := pixel or _fit(extent, size))

    blocks = _draw_parts(pen, motion, {name: z[0] for name, z in tracks.items()}, shown, traced)
    for kind, rows in vectors.items():
        for name, vector in zip(tipped, rows, strict=True):
            style: Any = {"name": f"{kind} {name}", "layer": kind, "solid": kind in arrows}
            arrow = pen.arrow(points[name], vector, ARROWS[kind], **style)
            if kind == "velocity":
                arrow.back = 2 * points[name][:, None] - arrow.places
    for name, z in points.items():
        parts = sum(name in part for part in _joined(sketch))
        if name in sketch.bodies:
            if name not in blocks:
                pen.centre(z)
        elif parts + (name in sketch.fixed) + (name in sketch.sliders) > 1:
            pen.pin(z, name)
        else:
            pen.add(z[:, None], INK, 8, name=f"point {name}")
    named = {lettering(name): z for name, z in points.items() if name not in sketch.bodies}
    words = place_labels(named, pen.solids, pixel) if labels else []

    spans = np.array([np.ptp(extent.real), np.ptp(extent.imag)])
    middle = complex(extent.real.min(), extent.imag.min()) + complex(*spans) / 2
    half = complex(*(np.multiply(size, pixel) if pose is None else spans + 2 * MARGIN * pixel)) / 2
    low, high = middle - half, middle + half
    if pose is not None and vectors:
        low -= 22j * pixel * len(vectors)
        high = complex(max(high.real, low.real + 220 * pixel), high.imag)
    for row, kind in enumerate(reversed(vectors)):  # an arrow of known size, as on a map
        tail = low + (6 + 11j + 20j * row) * pixel
        pen.arrow(np.array([tail]), np.array([ARROW]), ARROWS[kind], layer=kind)
        per = "/s" if kind == "velocity" else "/s²"
        text = f"{longest[kind]:g} {unit}{per}" if unit else f"{kind} {longest[kind]:g}"
        text = f"{kind[0]} = {text}" if unit else text
        words.append(Label(text, tail, ARROW + 8 + 3.6 * len(text), ARROWS[kind], 13, False, kind))
    return Panel(
        size, (low.real, high.real), (low.imag, high.imag), pen.shapes, words, grips=moving
    )


def _fit(places: np.ndarray, size: tuple[float, float]) -> float:
    spans = np.array([np.ptp(places.real), np.ptp(places.imag)])
    return float(max(spans / np.maximum(np.subtract(size, 2 * MARGIN), 40))) or 1.0


def _joined(sketch: Sketch) -> list[tuple[str, ...]]:
    return [*sketch.links.values(), *sketch.cylinders, *sketch.bodies.values()]


def _draw_parts(
    pen: Pen, motion: Motion, paths: dict[str, np.ndarray], shown: Any, traced: list[str]
) -> list[str]:
    """Draw from the ground up. Returns the bodies that are no more than a slider's block."""
    sketch = motion.mechanism.sketch
    colours, points = part_colours(sketch), {name: z[shown] for name, z in paths.items()}

    def grip(names: Sequence[str]) -> str:
        return next((p for p in names if p not in sketch.fixed), "")

    for name, line in sketch.sliders.items():
        if not isinstance(line, tuple):
            pen.guide(paths[name], np.exp(1j * line))
    for name in sketch.fixed:
        if any(name in part for part in _joined(sketch)):
            pen.pivot(paths[name][0])
    for name in traced:
        colour = colours[name] if name in sketch.bodies else TRACE
        path = paths[name][:: 1 + len(motion) // 4000]
        pen.add(path, colour, 2, solid=len(points[name]) == 1, name=f"path {name}")
    for base, tip in sketch.cylinders:
        pen.cylinder(points[base], points[tip], np.abs(paths[tip] - paths[base]), tip)
    blocks = []
    for name, rest in sketch.bodies.items():
        reach = max(abs(paths[p][0] - paths[name][0]) for p in (name, *rest))
        if name in sketch.sliders and reach < 10 * pen.pixel:
            blocks.append(name)
        else:
            along = np.exp(1j * np.atleast_1d(motion.pos[f"theta_{name}"])[shown])
            pen.body([points[p] for p in (name, *rest)], along, colours[name], name, grip(rest))
    for name, ends in sorted(sketch.links.items(), key=lambda link: len(link[1]))[::-1]:
        pen.link([points[p] for p in ends], colours[name], name, grip(ends))
    for name, line in sketch.sliders.items():
        if isinstance(line, tuple):
            along = direction(paths[line[1]] - paths[line[0]])
            pen.rail(paths[name], along, list(paths.values()), shown)
            pen.block(points[name], along[shown], colours[name], name)
        else:
            pen.block(points[name], np.exp(1j * line), colours[name], name)
    return blocks
