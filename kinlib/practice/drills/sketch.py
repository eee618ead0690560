"""A drill's dimensioned sketch, and the picture of a loop that does not close.

Places here are in pixels, as x + iy.
"""

from cmath import phase, rect
from collections.abc import Iterable, Sequence
from itertools import pairwise, product
from math import degrees, pi

import numpy as np
from matplotlib.colors import to_hex, to_rgb

from ...check.words import kind_of
from ...view.machine_parts import Pen
from ...view.scene import GAP, Label, Panel, Places, Scene, Shape
from ...view.style import COLOURS, GREY, INK, PAPER, lettering, small_png
from ...view.to_matplotlib import Stage
from .kinds import Vector
from .plan import Plan, Walk

ALARM = "#C00000"
SIDES = (1j, -1j)
COMPASS = np.exp(2j * pi * np.arange(16) / 16)


class Sheet(Pen):
    """A drawing that knows where its ink is, so that each new mark can keep clear."""

    def __init__(self) -> None:
        super().__init__(1.0)
        self.labels: list[Label] = []
        self.ink, self.radii = np.zeros(0, complex), np.zeros(0)
        self.boxes: list[tuple[complex, complex]] = []  # each label's centre and half size

    def add(self, shape: Shape, solid: bool = True) -> None:
        super().add(shape, solid)
        dots = dotted([*shape.places[0], *shape.places[0, :1][: bool(shape.fill)]])
        self.ink = np.r_[self.ink, dots]
        self.radii = np.r_[self.radii, np.full(len(dots), shape.width / 2)]

    def line(self, *places: complex, colour: str = GREY, dashed: bool = False) -> None:
        self.add(Shape(places, colour, 1.2, dashed=dashed))

    def head(self, tip: complex, along: complex, colour: str = INK) -> None:
        barbs = np.array([0, -9 + 3j, -9 - 3j]) * along / abs(along)
        self.add(Shape(tip + barbs, colour, 1, colour))

    def crowding(self, places: Sequence[complex]) -> float:
        """How much of a line through these places would lie on what is already drawn."""
        near = abs(dotted(places)[:, None] - self.ink) < 14
        return float((near * self.radii).max(axis=1).sum())

    def write(self, text: str, spots: Iterable[tuple[complex, complex]], colour: str = INK) -> None:
        """Put a label beyond one of these places, in its direction: the first with room enough."""
        half = complex(4.7 * len(text) + 2, 9)
        places, ways = np.array(list(spots)).T
        reach = abs(ways.real) * half.real + abs(ways.imag) * half.imag
        centres = (places + ways * (reach + np.array([[4], [11], [19], [28], [40]]))).ravel()
        room = (outside(self.ink - centres[:, None], half) - self.radii).min(axis=1)
        for centre, size in self.boxes:  # to touch a line is better than to touch a word
            gap = outside(centres - centre, half + size)
            room = np.where(gap < 2, -99, np.minimum(room, gap - 3))
        best = centres[np.minimum(room, 2.5).argmax()]
        self.boxes.append((best, half))
        darker = to_hex(0.8 * np.array(to_rgb(colour)))  # or the paler links' words would be faint
        self.labels.append(Label(text, best, colour=darker, size=16))

    def panel(self) -> Panel:
        corners = [centre + way * half for centre, half in self.boxes for way in (1, -1)]
        seen = np.r_[self.ink, corners]
        xlim, ylim = ((part.min() - 14, part.max() + 14) for part in (seen.real, seen.imag))
        return Panel((xlim[1] - xlim[0], ylim[1] - ylim[0]), xlim, ylim, self.shapes, self.labels)


def dotted(places: Sequence[complex]) -> Places:
    pieces = [(a, b) for a, b in pairwise(places) if np.isfinite(a - b)]
    return np.hstack([places[0], *(np.linspace(a, b, 2 + int(abs(a - b) / 5)) for a, b in pieces)])


def outside(offsets: Places, half: complex) -> np.ndarray:
    """The distance from a box to places given from its centre."""
    x, y = abs(offsets.real) - half.real, abs(offsets.imag) - half.imag
    return np.hypot(x.clip(0), y.clip(0)) + np.maximum(x, y).clip(None, 0)


def png(*panels: Panel, note: str = "") -> bytes:
    return small_png(Stage(Scene([[panel] for panel in panels], note=note)).show(0))


def fitted(places: Iterable[complex], width: float, height: float) -> float:
    """The pixels in a millimetre."""
    z = np.array(list(places))
    return float(min(width / max(np.ptp(z.real), 1), height / max(np.ptp(z.imag), 1)))


def colour_of(plan: Plan, vector: Vector) -> str:
    """As in the player: a link's colour goes by its number, and the ground is grey."""
    if vector.angle:
        return COLOURS[int(vector.angle[-1]) - 2]
    return GREY if vector.length in plan.dimensions else COLOURS[2 if len(plan.walks) < 2 else 5]


def is_bar(plan: Plan, vector: Vector) -> bool:
    return bool(vector.angle) and vector.length in plan.dimensions


def one(place: complex) -> Places:
    return np.array([place], complex)


def machine(plan: Plan, at: dict[str, complex]) -> Sheet:
    """The mechanism as it is built, with its points at these places."""
    sheet, ends = Sheet(), {v: (at[v.tail], at[v.head]) for v in plan.vectors}
    sliding = [v for v in plan.vectors if v.length not in plan.dimensions]
    if k := plan.given.get("k"):
        for axle, share in ("O2", k / (1 + k)), ("O5", 1 / (1 + k)):
            circle = at[axle] + share * abs(at["O5"]) * np.exp(2j * pi * np.arange(73) / 72)
            sheet.add(Shape(circle, "#BBBBBB", 1, GREY, 0.07))
    for v, (tail, head) in ends.items():
        along, colour = (head - tail) / abs(head - tail), colour_of(plan, v)
        if v.part == "cylinder":
            sheet.cylinder(one(tail), one(head), np.array([abs(head - tail)]), "")
        elif v.part == "yoke":
            sheet.guide(one(head + 100 * along), along)
            sheet.link([one(head), one(head + 100 * along)], colour)
            sheet.block(one(head + 100 * along), along, colour, "")
        elif v.part == "slot":
            sheet.slot(np.array([[tail, head + 30 * along]]), one(along), [], colour)
        elif v in sliding and v.angle:
            sheet.link([one(tail), one(head + 55 * along)], colour)
        elif v in sliding:
            rod = next(a + b - 2 * head for w, (a, b) in ends.items() if w.angle and head in (a, b))
            sheet.ground(head, along if (rod / along).imag > 0 else -along, -52, 52, -14.5)
        if not v.angle and v.part != "slot":
            sheet.line(tail, head, dashed=True)
        if v.turn and v.angle:
            other = next(at[w.head] for w in plan.vectors if w.angle == v.angle)
            sheet.link([one(tail), one(other), one(head)], colour)
    for name, place in at.items():
        if name.startswith("O"):
            stand(sheet, place, [a + b - 2 * place for a, b in ends.values() if place in (a, b)])
    for v, (tail, head) in ends.items():
        if is_bar(plan, v):
            sheet.link([one(tail), one(head)], colour_of(plan, v))
    for v in (v for v in sliding if v.part not in ("cylinder", "yoke", "slot")):
        colour = COLOURS[1] if v.angle else colour_of(plan, v)
        sheet.block(one(at[v.head]), rect(1, phase(at[v.head] - at[v.tail])), colour, "")
    if any(v.tail == "B" for v in sliding):  # a square corner, and not a pin
        sides = [z / abs(z) * 16 for z in (at["A"] - at["B"], at["O4"] - at["B"])]
        sheet.line(*(at["B"] + z for z in (sides[0], sum(sides), sides[1])), colour=INK)
        at = {name: z for name, z in at.items() if name != "B"}
    for name in (name for name in at if not name.startswith("_")):
        sheet.pin(one(at[name]), name)
    return sheet


def stand(sheet: Sheet, place: complex, arms: list[complex]) -> None:
    """A fixed pivot, standing on the side that its links leave free."""

    def room(down: complex) -> float:
        return min(1.2, *(abs(phase(arm / down)) for arm in arms))

    along = 1j * max((-1j, 1j, -1, 1), key=room)
    outline = sheet.place(np.array([4j, -11 - 17j, 11 - 17j]), place, along)
    sheet.add(Shape(outline, fill=GREY, opacity=0.25))
    sheet.ground(place, along, -18, 18, -17)


def name_points(sheet: Sheet, at: dict[str, complex]) -> None:
    for name in (name for name in at if not name.startswith("_")):
        sheet.write(lettering(name), [(at[name] + 8 * way, way) for way in np.roll(COMPASS, -4)])


def dimensioned(plan: Plan) -> Sheet:
    """The textbook's sketch: every given with its value, and every unknown by name."""
    pose = plan.poses[0]
    points = plan.points(pose)
    room = (420, 360) if len(plan.walks) == 1 else (600, 520)
    scale = min(room[0] / plan.size, fitted(points.values(), *room))
    at = {name: scale * z for name, z in points.items()}
    sheet = machine(plan, at)

    def words(name: str) -> str:
        if name not in plan.given:
            return lettering(name)
        value = f"{degrees(pose[name]):.0f}°" if kind_of(name) == "angle" else f"{pose[name]:g}"
        return f"{lettering(name)} = {value}"

    notes, marked = [], list[str]()
    for v in sorted(plan.vectors, key=lambda v: not is_bar(plan, v)):
        if v.turn:
            end = plan.directions[v].at(pose)
            start = end - plan.directions[v].angles[v.turn] * pose[v.turn]
            sheet.line(at[v.tail], at[v.tail] + rect(0 if v.angle else 100, start), dashed=True)
            notes.append((words(v.turn), arc(sheet, at[v.tail], start, end, 56, False), INK))
        elif v.angle and v.angle not in marked:
            marked.append(v.angle)
            spots = arc(sheet, at[v.tail], 0, pose[v.angle] % (2 * pi), 31)
            notes.append((words(v.angle), spots, INK))
    for v in sorted(plan.vectors, key=lambda v: pose[v.length]):
        tail, head = at[v.tail], at[v.head]
        across = 1j * (head - tail) / abs(head - tail)
        sides = [across, -across]
        if not is_bar(plan, v):
            shift = dimension(sheet, tail, head, v.length not in plan.dimensions)
            tail, head, sides = tail + shift, head + shift, [shift / abs(shift)]
        shares = (0.5, 0.6, 0.4, 0.7, 0.3)
        spots = [(tail + x * (head - tail) + 3 * way, way) for x in shares for way in sides]
        notes.append((words(v.length), spots, colour_of(plan, v) if is_bar(plan, v) else INK))
    for note in notes:
        sheet.write(*note)
    name_points(sheet, at)
    axes(sheet)
    return sheet


def arc(
    sheet: Sheet, centre: complex, start: float, end: float, radius: float, from_x: bool = True
) -> list[tuple[complex, complex]]:
    """Mark an angle, and return the places for its label."""

    def crowding(radius: float) -> float:
        return sheet.crowding(list(centre + radius * ways)) / radius

    ways = np.exp(1j * np.linspace(start, end, 41))
    radius = min(radius + 22 * (abs(end - start) < 0.7) + np.array([0, 12, 24]), key=crowding)
    sheet.line(*(centre + radius * ways), colour=INK)
    if from_x:
        sheet.line(centre + 7, centre + radius + 12, dashed=True)
        sheet.head(centre + radius * ways[-1] * rect(1, -3 / radius), 1j * ways[-2])
    return [(centre + radius * ways[i], ways[i]) for i in (20, 15, 25, 10, 30, 6, 34, 2, 38)]


def dimension(sheet: Sheet, tail: complex, head: complex, varies: bool) -> complex:
    """A dimension line, set off to the freer side. One that varies points the way it grows."""
    along = (head - tail) / abs(head - tail)
    shifts = [along * side * gap for gap, side in product((34, 52, 72, 96, 120), SIDES)]
    outwards = (tail + head) / 2 - sheet.ink.mean()

    def cost(z: complex) -> float:
        return sheet.crowding([tail + z, head + z]) + abs(z) / 10 + 8 * ((z / outwards).real < 0)

    shift = min(shifts, key=cost)
    out = shift / abs(shift)
    sheet.line(tail + 8 * out, tail + shift + 6 * out, GAP, head + 8 * out, head + shift + 6 * out)
    sheet.line(tail + shift, head + shift, colour=INK)
    sheet.head(head + shift, along)
    if not varies:
        sheet.head(tail + shift, -along)
    return shift


def axes(sheet: Sheet) -> None:
    panel = sheet.panel()
    origin = complex(panel.xlim[0] - 50, panel.ylim[0] + 16)
    for way, name in (1, "x"), (1j, "y"):
        sheet.line(origin, origin + 30 * way)
        sheet.head(origin + 30 * way, way, GREY)
        sheet.write(name, [(origin + 30 * way, way)], GREY)


def open_loop(plan: Plan, walk: Walk, arrows: list[complex]) -> bytes:
    """The real mechanism, and beside it a loop of the student's `arrows`, the first of them wrong.

    The walk starts beyond the wrong one, so that the gap opens where the slip is.
    """
    pose = plan.poses[0]
    points = plan.points(pose)
    corners = points[walk[0][0].head] + np.cumsum([0, *arrows[1:], arrows[0]])
    scale = min(fitted(points.values(), 280, 280), fitted([*points.values(), *corners], 380, 380))
    at = {name: scale * z for name, z in points.items()}
    real, theirs, corners = machine(plan, at), Sheet(), scale * corners
    name_points(real, at)
    for v in plan.vectors:
        theirs.shapes.append(Shape([at[v.tail], at[v.head]], "#E6E6E6", 7))
    theirs.ink, theirs.radii = real.ink[::4], real.radii[::4] - 99  # only to frame both alike
    steps = list(zip([*walk[1:], walk[0]], pairwise(corners), strict=False))
    for (v, _), (start, end) in steps:
        width = 6 if v.angle else 2.5
        theirs.add(Shape([start, end], colour_of(plan, v), width))
    for (v, way), (start, _) in steps:
        if not (name := v.tail if way > 0 else v.head).startswith("_"):
            theirs.pin(one(start), name)
    theirs.add(Shape(corners[[0, -1]], ALARM, 2.5, dashed=True))
    for end in corners[[0, -1]]:
        theirs.add(Shape([[end]], ALARM, 13))
        theirs.add(Shape([[end]], PAPER, 7))
    middle, gap = corners[[0, -1]].mean(), corners[-1] - corners[0]
    ways = [1j * gap / abs(gap), -1j * gap / abs(gap), *COMPASS]
    theirs.write(f"gap {abs(gap) / scale:.0f} mm", [(middle, way) for way in ways], ALARM)
    for (v, _), (start, end) in steps:
        if abs(end - start) > 1:
            spots = [((start + end) / 2, x * (end - start) / abs(end - start)) for x in SIDES]
            theirs.write(v.length, spots, colour_of(plan, v))
    panels = real.panel(), theirs.panel()
    low, high = min(p.ylim[0] for p in panels), max(p.ylim[1] for p in panels) + 26
    for panel, title in zip(panels, ("The mechanism", "Your equations"), strict=True):
        panel.xlim = (panel.xlim[0] - 25, max(panel.xlim[1], panel.xlim[0] + 110) + 25)
        panel.size, panel.ylim = (panel.xlim[1] - panel.xlim[0], high - low), (low, high)
        panel.labels.append(Label(title, complex(np.mean(panel.xlim), high - 14), italic=False))
    return png(*panels)
