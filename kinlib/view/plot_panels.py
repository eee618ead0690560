"""A motion's coordinates as curves: their values, units, colours and plot limits."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..solve.inputs import Array, Flags, names_from
from ..solve.motion import Motion
from .machine import part_colours
from .motion_ends import clear_of_locks, track
from .scene import AXIS_ROOM, Panel, Readout, Shape, join
from .style import COLOURS, CRANK, GREY, TRACE, lettering

ORDERS = ("pos", "vel", "acc")


@dataclass
class Curve:
    """One coordinate's position, velocity and acceleration, in the units shown."""

    name: str
    kind: str
    values: Array  # shape (3, poses)
    units: tuple[str, str, str]  # empty, for a length in a unit that was not given
    colour: str = GREY
    dashed: bool = False

    def symbol(self, order: int) -> str:
        """The name of its position, velocity or acceleration: θ₃, ω₃, α₃; or x, ẋ, ẍ."""
        if self.name[1:2].islower() and self.name[1].isalpha():  # a word
            return self.name + ("", "′", "″")[order]
        if self.name[0] == "θ" and self.name[1:]:
            return "θωα"[order] + self.name[1:]
        return self.name[0] + ("", "\u0307", "\u0308")[order] + self.name[1:]

    def title(self, order: int, words: str = "") -> str:
        """The name of an axis that shows it: these words, or else what it is."""
        first = "angle" if self.kind == "angle" else "position"
        words = words or (first, "velocity", "acceleration")[order]
        return f"{words} ({self.units[order]})" if self.units[order] else words


def curve(motion: Motion, name: str, unit: str | None, degrees: bool = True) -> Curve:
    """The curve of a coordinate such as "theta4", or of a point's "P.x" or "P.y"."""
    if name in motion.pos:
        kind = motion.mechanism.kind(name)
        values = np.array([np.atleast_1d(getattr(motion, order)[name]) for order in ORDERS])
    else:
        kind, z = "length", track(motion, name[:-2])
        values = z.real if name.endswith("x") else z.imag
        name = f"{name[-1]}({lettering(name[:-2])})"

    # Round-off about zero would be magnified into a curve that is not there.
    driver = next(iter(motion.pos))
    pace = np.abs(motion.vel[driver]).max() / (np.ptp(motion.pos[driver]) or np.inf)
    size = 1.0 if kind == "angle" else np.abs(values[0]).max()
    values = np.where(np.abs(values) < 1e-9 * size * pace ** np.arange(3)[:, None], 0.0, values)

    unit = {"angle": "rad", "time": "s"}.get(kind, unit)
    units = (unit, f"{unit}/s", f"{unit}/s²") if unit else ("", "", "")
    if kind == "angle" and degrees:
        values[0], units = np.degrees(values[0]), ("°", *units[1:])
    return Curve(lettering(name), kind, values, units)


def columns(
    motion: Motion, names: Iterable[str] | None, unit: str | None, degrees: bool = True
) -> list[list[Curve]]:
    """The curves asked for, coloured like their links, with a column for each kind."""
    points = [p for p in motion.mechanism.sketch.points if not p.startswith("_")]
    known = [*motion.pos, *(f"{p}.{xy}" for p in points for xy in "xy")]
    kinds: dict[str, list[Curve]] = {}
    for name in names_from("The list to plot", telling(motion) if names is None else names, known):
        new = curve(motion, name, unit, degrees)
        taken = [old.colour for old in kinds.setdefault(new.kind, [])]
        new.colour = _link_colour(motion, name) or min(COLOURS[3:], key=taken.count)
        new.dashed = new.colour in taken
        kinds[new.kind].append(new)
    return list(kinds.values())


def telling(motion: Motion) -> list[str]:
    """The coordinates worth plotting: the unknowns or, of bodies, those that turn or slide."""
    names, sketch = list(motion.pos)[1:], motion.mechanism.sketch
    if not sketch.bodies:
        return names
    chosen = []
    for body in sketch.bodies:
        x, y, theta = (f"{axis}_{body}" for axis in ("x", "y", "theta"))
        if np.ptp(motion.pos[theta]) < 1e-9:
            chosen.append(max(x, y, key=lambda name: np.ptp(motion.pos[name])))
        elif not np.allclose(motion.vel[theta], np.mean(motion.vel[theta]), atol=0):
            chosen.append(theta)
    return chosen or [f"theta_{body}" for body in sketch.bodies]


def _link_colour(motion: Motion, name: str) -> str | None:
    """The colour of the part that a coordinate measures, found by seeing which moves with it."""
    sketch = motion.mechanism.sketch
    colours = part_colours(sketch)
    if name not in motion.pos:
        return colours.get(name[:-2], TRACE if name[:-2] in sketch.traces else None)
    if sketch.bodies:
        return colours.get(name.partition("_")[2], CRANK if name == "angle" else None)
    change = np.atleast_1d(motion.pos[name]) - np.ravel(motion.pos[name])[0]
    if motion.mechanism.kind(name) == "angle":
        links = list(sketch.links.items())
        if name != next(iter(motion.pos)):  # a parallelogram's rocker moves like its crank too
            links = links[1:] + links[:1]
        for link, (p, q, *_) in links:
            along = np.angle(track(motion, q)[0] - track(motion, p)[0])
            if any(np.abs(np.sin(along - along[0] + s * change)).max() < 1e-6 for s in (1, -1)):
                return colours[link]
        return None
    for point, line in sketch.sliders.items():
        z = track(motion, point)[0]
        slid = np.abs(z - track(motion, line[0])[0]) if isinstance(line, tuple) else z
        if np.allclose(np.abs(slid - slid[0]), np.abs(change), atol=1e-6 * np.ptp(change)):
            return colours[point]
    return None


def limits(values: Array, inner: Flags) -> tuple[float, float]:
    """Limits for curves of shape (curves, poses) that leave out only a blow-up outside `inner`."""
    every, usual = (v[np.isfinite(v)] for v in (values, values[:, inner]))
    if not usual.size:
        return -1.0, 1.0
    low, high = every.min(), every.max()
    if high - low > 3 * np.ptp(usual) > 0:
        low, high = np.clip(
            [low, high], usual.min() - np.ptp(usual) / 2, usual.max() + np.ptp(usual) / 2
        )
    flat = high - low <= 1e-6 * abs(high)
    room = (abs(high) / 2 or 1.0) if flat else 0.07 * (high - low)
    return float(low - room), float(high + room)


def degree_step(x: Curve) -> float | None:
    """The gap between ticks on an axis of degrees."""
    span = np.ptp(x.values[0])
    steps = [step for step in (30, 45, 90, 180, 360) if 2.9 <= span / step <= 6]
    return steps[0] if steps and x.units[0] == "°" else None


def plot_panels(
    motion: Motion,
    x: Curve,
    rows: list[tuple[list[Curve], int]],
    size: tuple[float, float],
    rocks: bool,
) -> list[Panel]:
    """Plots stacked over one x axis, each of some curves at one order, with a moving cursor."""
    drive, clear, panels = x.values[0], clear_of_locks(motion), []
    for curves, order in rows:
        values = np.array([c.values[order] for c in curves])
        both_ways = np.r_[values, -values] if rocks and order == 1 else values
        low, high = limits(both_ways, clear | (order == 0))
        panel = Panel(
            (size[0], (size[1] - AXIS_ROOM) / len(rows)),
            (drive.min(), drive.max()) if np.ptp(drive) else (drive[0] - 1, drive[0] + 1),
            (low, high),
            [Shape(join(drive + 1j * low, drive + 1j * high), GREY, 1, name="cursor")],
            title=curves[0].title(order),
            xstep=degree_step(x),
        )
        for c, y in zip(curves, values, strict=True):
            line = drive + 1j * y
            for places, width in (line[None], 2.2), (line[:, None], 9):
                back = places.conj() if rocks and order == 1 else None
                panel.shapes.append(Shape(places, c.colour, width, dashed=c.dashed, back=back))
            panel.readouts.append(Readout(c.symbol(order), y, c.colour, reverses=order == 1))
        panels.append(panel)
    panel.xlabel, panel.size = x.title(0, x.name), (size[0], panel.size[1] + AXIS_ROOM)
    return panels
