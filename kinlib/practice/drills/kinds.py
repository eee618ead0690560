"""The kinds of drill. Each is a rough drawing, with places as x + iy in millimetres.

A seed gives the same problem in every release. So add a kind if you like, but change no number
here, nor the order of the picks: a test holds them.
"""

import hashlib
from cmath import rect
from collections.abc import Callable
from math import radians
from typing import NamedTuple


class Vector(NamedTuple):
    """From one point to another, along a part. A point named `_…` is a corner, and not a pin.

    `angle` names the direction of a link's first vector, and with none the x axis stands in. The
    vector is off that line by the fixed angle `turn`, or else along it or square to it.
    """

    tail: str
    head: str
    part: str
    length: str
    angle: str = ""
    turn: str = ""


class Rough(NamedTuple):
    """`unknowns` are in the order of the Jacobian's columns. A `ratio` gears link 5 to link 2."""

    story: str
    points: dict[str, complex]
    vectors: list[Vector]
    unknowns: str
    driver: str = "theta2"
    ratio: float = 0


class Picks:
    """Numbers that look random, and depend on the key alone: not on any library's generator."""

    def __init__(self, key: str):
        self.key, self.count = key, 0

    def __call__(self, low: float, high: float) -> float:
        self.count += 1
        digest = hashlib.sha256(f"{self.key}/{self.count}".encode()).digest()
        return low + (high - low) * int.from_bytes(digest[:6]) / 2**48

    def one_of(self, *options: float) -> float:
        return options[int(self(0, len(options)))]

    def arm(self, short: float, long: float, start: float = 0, end: float = 360) -> complex:
        """A vector of a length in one range, at an angle in degrees in another."""
        return rect(self(short, long), radians(self(start, end)))


CRANK = Vector("O2", "A", "crank", "r", "theta2")
ROD = Vector("A", "B", "rod", "L", "theta3")
FOUR_BAR = [
    Vector("O2", "A", "crank", "a", "theta2"),
    Vector("A", "B", "coupler", "b", "theta3"),
    Vector("O4", "B", "rocker", "c", "theta4"),
]
GROUND = Vector("O2", "O4", "ground", "d")
DYAD = [
    Vector("C", "D", "second coupler", "f", "theta5"),
    Vector("O6", "D", "output", "g", "theta6"),
]


def yoke(pick: Picks) -> Rough:
    a = pick.arm(40, 90, 25, 65)
    slot = Vector("_S", "A", "slot", "u")
    foot = a.real
    if pick(0, 1) < 0.7:
        slot, foot = slot._replace(turn="beta"), foot + a.imag * pick(0.3, 0.9)
    story = "The crank pin $A$ runs in a straight slot in the yoke, which slides and cannot turn."
    vectors = [CRANK, slot, Vector("O2", "_S", "yoke", "s")]
    return Rough(story, {"O2": 0, "A": a, "_S": foot}, vectors, "s u")


def offset_slider_crank(pick: Picks) -> Rough:
    corner = -1j * pick(35, 60)
    points = {"O2": 0, "A": pick.arm(40, 65), "B": corner + pick(100, 170), "_N": corner}
    vectors = [CRANK, ROD, Vector("O2", "_N", "offset", "e"), Vector("_N", "B", "slider", "s")]
    story = "The crank drives the slider $B$, whose guide misses the crank's pivot."
    return Rough(story, points, vectors, "theta3 s")


def inclined_slider_crank(pick: Picks) -> Rough:
    points = {"O2": 0, "A": pick.arm(40, 65), "B": pick.arm(120, 190, 18, 72)}
    story = "The crank drives the slider $B$ along a sloping guide, in line with its pivot."
    return Rough(
        story, points, [CRANK, ROD, Vector("O2", "B", "slider", "s", turn="beta")], "theta3 s"
    )


def trammel(pick: Picks) -> Rough:
    points = {"_O": 0, "A": pick(60, 160), "B": pick.arm(70, 150, 45, 135)}
    vectors = [Vector("_O", "A", "driving slider", "s"), ROD._replace(part="bar")]
    vectors += [Vector("_O", "B", "driven slider", "u", turn="beta")]
    story = "A bar joins two sliders, on guides that cross. Slider $A$ is pushed along its guide."
    return Rough(story, points, vectors, "theta3 u", "s")


def four_bar(pick: Picks) -> Rough:
    pivot = pick.arm(110, 170, 15, 40)
    points = {"O2": 0, "A": pick.arm(40, 65), "B": pivot + pick.arm(85, 130, 85, 165), "O4": pivot}
    story = "The line between this four-bar's two fixed pivots is tilted."
    return Rough(story, points, [*FOUR_BAR, GROUND._replace(turn="beta")], "theta3 theta4")


def slotted_lever(pick: Picks) -> Rough:
    points = {"O2": 0, "A": pick.arm(45, 75), "O4": complex(pick(35, 70), -pick(110, 160))}
    points["_N"] = 1j * points["O4"].imag
    vectors = [CRANK, Vector("O4", "A", "lever", "s", "theta4")]
    vectors += [Vector("O2", "_N", "ground", "d"), Vector("_N", "O4", "ground", "e")]
    story = "A block on the crank pin $A$ slides along the lever, and so rocks it."
    return Rough(story, points, vectors, "theta4 s")


def cylinder(pick: Picks) -> Rough:
    base = complex(pick(50, 120), -pick(90, 160))
    points = {"O2": 0, "A": pick.arm(150, 260, -10, 50), "O3": base, "_N": 1j * base.imag}
    vectors = [Vector("O2", "A", "arm", "b", "theta2")]
    vectors += [Vector("O3", "A", "cylinder", "s", "theta3")]
    vectors += [Vector("O2", "_N", "ground", "d"), Vector("_N", "O3", "ground", "e")]
    story = "A hydraulic cylinder, pivoted at $O_3$, swings the arm."
    return Rough(story, points, vectors, "theta2 theta3", "s")


def inverted_slider_crank(pick: Picks) -> Rough:
    a, pivot, elbow = pick.arm(40, 65), pick(150, 210), pick(40, 70)
    slide = (abs(a - pivot) ** 2 - elbow**2) ** 0.5
    b = pivot + elbow * (a - pivot) / complex(elbow, slide)
    vectors = [CRANK, Vector("B", "A", "slide", "s", "theta4"), GROUND]
    vectors.insert(1, Vector("O4", "B", "rocker", "c", "theta4"))
    story = "The rocker is bent square at $B$. A block on the crank pin $A$ slides along its end."
    return Rough(story, {"O2": 0, "A": a, "B": b, "O4": pivot}, vectors, "theta4 s")


def geared_five_bar(pick: Picks) -> Rough:
    pivot = pick(130, 170)
    points = {"O2": 0, "A": pick.arm(45, 60), "B": complex(pick(50, 110), pick(110, 160))}
    points |= {"C": pivot + pick.arm(45, 60), "O5": pivot}
    vectors = [*FOUR_BAR[:2], Vector("C", "B", "second coupler", "c", "theta4")]
    vectors += [Vector("O5", "C", "second crank", "f", "theta5"), GROUND._replace(head="O5")]
    story = (
        "The two cranks are geared together: $O_5C$ turns $k$ times as far as $O_2A$, the "
        r"opposite way, and $\theta_5 = \phi$ when $\theta_2 = 0$. That is one more equation."
    )
    return Rough(story, points, vectors, "theta3 theta4 theta5", ratio=pick.one_of(0.5, 0.8, 1.5))


def toggle_press(pick: Picks) -> Rough:
    pivot = complex(pick(150, 200), pick(70, 110))
    knee = pivot + pick.arm(90, 130, 215, 250)
    points = {"O2": 0, "A": pick.arm(35, 50), "B": knee, "O4": pivot, "_N": 1j * pivot.imag}
    points["C"] = complex(pivot.real, knee.imag - pick(80, 130))
    vectors = [*FOUR_BAR, Vector("O2", "_N", "ground", "d"), Vector("_N", "O4", "ground", "e")]
    vectors += [Vector("B", "C", "rod", "L", "theta5"), Vector("O4", "C", "ram", "s")]
    story = "The crank works the knee $B$, which drives the ram $C$ along a line through $O_4$."
    return Rough(story, points, vectors, "theta3 theta4 theta5 s")


def shaper(pick: Picks) -> Rough:
    a, pivot = pick.arm(45, 70), -1j * pick(110, 150)
    b = pivot + pick(250, 290) * (a - pivot) / abs(a - pivot)
    guide = 1j * (b.imag + pick(30, 60))
    points = {"O2": 0, "A": a, "O4": pivot, "B": b, "_N": guide}
    points["C"] = guide + max(b.real, 0) + pick(90, 150)
    vectors = [CRANK, Vector("O4", "A", "slide", "s", "theta4"), Vector("O4", "O2", "ground", "d")]
    vectors += [Vector("O4", "B", "lever", "c", "theta4"), Vector("B", "C", "rod", "L", "theta5")]
    vectors += [Vector("O2", "_N", "ground", "e"), Vector("_N", "C", "ram", "u")]
    story = "A block on the crank pin $A$ rocks the lever $O_4B$, which drives the ram $C$."
    return Rough(story, points, vectors, "theta4 s theta5 u")


def watt(pick: Picks) -> Rough:
    pivot = pick(120, 150)
    points = {"O2": 0, "A": pick.arm(45, 60), "B": pivot + pick.arm(90, 125, 95, 135), "O4": pivot}
    points |= {"C": pivot + pick.arm(70, 100, 25, 60), "O6": pivot + pick(150, 190)}
    points["D"] = points["O6"] + pick.arm(130, 170, 95, 125)
    vectors = [*FOUR_BAR, GROUND, Vector("O4", "C", "plate", "p", "theta4", "delta"), *DYAD]
    vectors += [Vector("O4", "O6", "ground", "e")]
    story = "Watt's six-bar. The rocker is a rigid plate, whose corner $C$ drives a second loop."
    return Rough(story, points, vectors, "theta3 theta4 theta5 theta6")


def stephenson(pick: Picks) -> Rough:
    pivot, a = pick(140, 180), pick.arm(45, 60)
    points = {"O2": 0, "A": a, "B": pivot + pick.arm(80, 110, 95, 135), "O4": pivot}
    points |= {"C": a + (points["B"] - a) * pick.arm(0.8, 1.1, 35, 60), "O6": pivot + pick(90, 120)}
    points["D"] = points["O6"] + pick.arm(170, 220, 100, 125)
    vectors = [*FOUR_BAR, GROUND, Vector("A", "C", "plate", "p", "theta3", "delta"), *DYAD]
    vectors += [Vector("O4", "O6", "ground", "e")]
    story = "Stephenson's six-bar. The coupler is a rigid plate, whose corner $C$ drives a loop."
    return Rough(story, points, vectors, "theta3 theta4 theta5 theta6")


KINDS: dict[str, Callable[[Picks], Rough]] = {
    "yoke": yoke,
    "offset slider-crank": offset_slider_crank,
    "inclined slider-crank": inclined_slider_crank,
    "trammel": trammel,
    "four-bar": four_bar,
    "slotted lever": slotted_lever,
    "cylinder": cylinder,
    "inverted slider-crank": inverted_slider_crank,
    "geared five-bar": geared_five_bar,
    "toggle press": toggle_press,
    "shaper": shaper,
    "watt": watt,
    "stephenson": stephenson,
}
DRILLS = tuple(KINDS)  # from easiest to hardest. The last four have two loops.
