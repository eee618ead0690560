"""A mechanism's panel: the machine fitted to its size, with its labels and arrows."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..solve.errors import KinematicsError
from ..solve.inputs import names_from
from ..solve.motion import Motion
from .label_placing import place_labels
from .machine import Machine, Shown
from .machine_parts import Pen, direction
from .motion_ends import clear_of_locks, track
from .scene import Label, Panel, Places
from .style import ARROWS, lettering

MARGIN, ARROW = 40, 70  # in pixels: round the points, and the longest arrow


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
    shown: Shown = slice(None) if pose is None else [pose]
    tracks = {name: track(motion, name) for name in sketch.points}
    machine = Machine(motion, {name: z[0] for name, z in tracks.items()})
    points = {name: z[0, shown] for name, z in tracks.items() if name not in machine.hidden}
    moving = {name: z for name, z in points.items() if name not in sketch.fixed}
    traced = names_from("paths", sketch.traces if paths is None else paths, sketch.points)

    # All the arrows of one kind share a scale, on which `longest` is ARROW pixels.
    tipped = [p for p in moving if p in traced or not sketch.bodies.get(p)]
    usual = clear_of_locks(motion) if pose is None else slice(None)
    vectors, longest = {}, {}
    for kind in [kind for kind in ARROWS if tipped and kind in (*arrows, *spare_arrows)]:
        rates = np.array([tracks[p][1 if kind == "velocity" else 2, shown] for p in tipped])
        longest[kind] = float(f"{np.nan_to_num(np.abs(rates[:, usual])).max():.2g}") or 1.0
        vectors[kind] = rates / longest[kind] * ARROW

    seen = [*points.values(), *(tracks[p][0] for p in traced), *machine.extent(shown)]
    rough = pixel or fit(np.concatenate(seen, axis=None), size)
    for vector in vectors.values():  # make room for the part of an arrow beyond the margin
        beyond = direction(vector) * np.maximum(np.abs(vector) - MARGIN + 8, 0) * rough
        tips = (np.array([points[p] for p in tipped]) + beyond)[:, usual]
        seen.append(tips[np.isfinite(tips)])
    extent = np.concatenate(seen, axis=None)
    pen = Pen(pixel := pixel or fit(extent, size))

    machine.draw(pen, shown, traced)
    for kind, rows in vectors.items():
        for name, vector in zip(tipped, rows, strict=True):
            arrow = pen.arrow(points[name], vector, ARROWS[kind], kind, f"{kind} {name}")
            arrow.back = 2 * points[name][:, None] - arrow.places if kind == "velocity" else None
            pen.add(arrow, solid=kind in arrows)
    machine.draw_points(pen, shown)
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
        tail = np.array([low + (6 + 11j + 20j * row) * pixel])
        pen.add(pen.arrow(tail, np.array([ARROW]), ARROWS[kind], kind))
        per = "/s" if kind == "velocity" else "/s²"
        text = f"{kind[0]} = {longest[kind]:g} {unit}{per}" if unit else f"{kind} {longest[kind]:g}"
        words.append(Label(text, tail, ARROW + 8 + 3.6 * len(text), ARROWS[kind], 13, False, kind))
    limits = (low.real, high.real), (low.imag, high.imag)
    return Panel(size, *limits, pen.shapes, words, grips=moving)


def fit(places: Places, size: tuple[float, float]) -> float:
    spans = np.array([np.ptp(places.real), np.ptp(places.imag)])
    return float(max(spans / np.maximum(np.subtract(size, 2 * MARGIN), 40))) or 1.0
