"""Velocity and acceleration polygons: a loop's differentiated terms, laid head to tail."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..solve.inputs import Shaped
from ..solve.motion import Motion
from ..view.label_placing import place_labels
from ..view.machine_parts import Pen, direction
from ..view.motion_ends import track
from ..view.scene import Label, Panel, Places, Shape, join
from ..view.style import COLOURS, CRANK, GREY, INK, ROCKER, ROD

MARGIN, LONGEST_BAR, SHORTEST_NAMED = 52, 120, 12  # in pixels


class Side(NamedTuple):
    """One term. If only its direction is known beforehand, that is the line to rule ``along``."""

    name: str
    vector: Places
    colour: str
    along: Places | None = None
    end: str = ""  # the point whose velocity or acceleration has been reached at its head


Routes = Sequence[Sequence[Side]]  # each from the origin, and all to the same place


def arm(motion: Motion, start: str, end: str) -> Places:
    return track(motion, end)[0] - track(motion, start)[0]


def four_bar_routes(motion: Motion) -> tuple[Routes, Routes]:
    """The two ways to B's velocity, and the two ways to its acceleration."""
    a, b, c = arm(motion, "O2", "A"), arm(motion, "A", "B"), arm(motion, "O4", "B")
    omega2, omega3, omega4 = motion.vel.values()
    alpha2, alpha3, alpha4 = motion.acc.values()
    velocity = [
        [Side("aω₂", 1j * omega2 * a, CRANK, end="A"), Side("bω₃", 1j * omega3 * b, ROD, 1j * b)],
        [Side("cω₄", 1j * omega4 * c, ROCKER, 1j * c, "B")],
    ]
    by_coupler = [
        Side("aω₂²", -(omega2**2) * a, CRANK),
        Side("aα₂", 1j * alpha2 * a, CRANK, end="A"),
        Side("bω₃²", -(omega3**2) * b, ROD),
        Side("bα₃", 1j * alpha3 * b, ROD, 1j * b),
    ]
    by_rocker = [
        Side("cω₄²", -(omega4**2) * c, ROCKER),
        Side("cα₄", 1j * alpha4 * c, ROCKER, 1j * c, "B"),
    ]
    return velocity, [by_coupler, by_rocker]


def slotted_lever_routes(motion: Motion) -> tuple[Routes, Routes]:
    """The same for a crank pin A that slides along a lever: by the crank, and by the lever."""
    r, s = arm(motion, "O2", "A"), arm(motion, "O4", "A")
    omega2, omega4, s_dot = (motion.vel[name] for name in ("theta2", "theta4", "s"))
    alpha2, alpha4, s_ddot = (motion.acc[name] for name in ("theta2", "theta4", "s"))
    e4 = direction(s)
    velocity = [
        [Side("rω₂", 1j * omega2 * r, CRANK, end="A")],
        [Side("sω₄", 1j * omega4 * s, ROCKER, 1j * e4), Side("ṡ", s_dot * e4, ROD, e4)],
    ]
    by_crank = [Side("rω₂²", -(omega2**2) * r, CRANK), Side("rα₂", 1j * alpha2 * r, CRANK, end="A")]
    by_lever = [
        Side("sω₄²", -(omega4**2) * s, ROCKER),
        Side("2ṡω₄", 2j * s_dot * omega4 * e4, COLOURS[7]),
        Side("s̈", s_ddot * e4, ROD, e4),
        Side("sα₄", 1j * alpha4 * s, ROCKER, 1j * e4),
    ]
    return velocity, [by_crank, by_lever]


def polygon_panel(routes: Routes, size: tuple[float, float], heading: str, unit: str) -> Panel:
    """A polygon over a scale bar. Its size varies so much that each frame has its own scale."""
    sides = [side for route in routes for side in route]
    vectors = np.array([side.vector for side in sides])
    heads = np.concatenate([np.cumsum([s.vector for s in route], axis=0) for route in routes])
    tails = heads - vectors
    corners = np.concatenate([heads, tails])
    low = corners.real.min(axis=0) + 1j * corners.imag.min(axis=0)
    span = np.ptp(corners.real, axis=0) + 1j * np.ptp(corners.imag, axis=0)
    room = np.subtract(size, (2 * MARGIN, 2 * MARGIN + 16))
    scale = 1 / np.maximum(span.real / room[0], span.imag / room[1])
    origin = complex(*size) / 2 - (low + span / 2) * scale
    heads, tails = origin + heads * scale, origin + tails * scale

    pen, named = Pen(1), {"0": origin}
    for side, tail, head in zip(sides, tails, heads, strict=True):
        if side.along is not None:
            beyond = 26 * direction(side.along)
            beyond *= np.where(((head - tail) / beyond).real < 0, -1, 1)
            pen.add(Shape(join(tail - beyond, head + beyond), GREY, 1, dashed=True), solid=False)
        named |= {side.end: head} if side.end else {}
    middles: dict[str, Shaped] = {}
    for side, tail, head in zip(sides, tails, heads, strict=True):
        if side.vector.any():
            pen.add(pen.arrow(tail, head - tail, side.colour, "", side.name))
            middles[side.name] = (tail + head) / 2
    pen.add(Shape(origin[:, None], INK, 7, name="origin"))

    labels = place_labels(named | middles, pen.solids, 1)
    for label in labels:
        label.size = 16
        for side in (side for side in sides if side.name == label.text):
            label.colour = side.colour
            # A side too short to see has its name put out of sight.
            label.offset = np.where(abs(side.vector) * scale < SHORTEST_NAMED, 999, label.offset)

    bar = _round_down(LONGEST_BAR / scale.max())
    start = size[0] / 2 - 10 + 12j
    pen.add(Shape(join(start, start + bar * scale), INK, 2.5, name="scale bar"))
    words = f"{bar:.10g} {unit}"
    labels.append(Label(words, start, -8 - 3.8 * len(words), size=13, italic=False))
    labels.append(Label(heading, size[0] / 2 + 1j * (size[1] - 11), size=15, italic=False))
    return Panel(size, (0, size[0]), (0, size[1]), pen.shapes, labels)


def _round_down(value: float) -> float:
    decade = 10.0 ** np.floor(np.log10(value))
    return float(max(step * decade for step in (1, 2, 5) if step * decade <= value * (1 + 1e-9)))
