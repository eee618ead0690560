"""Assignment 6: each student's two-loop mechanism. It is drawn as a drill is, but is none of them.

A first loop carries the point C, which drives a second. Change no number here, nor the order of
the picks: that would give every class now running other mechanisms.
"""

from collections.abc import Callable
from functools import cache
from itertools import count, product
from math import degrees
from typing import NamedTuple

import numpy as np

from ..check.message import show
from ..check.words import kind_of
from .drills.kinds import CRANK, DYAD, FOUR_BAR, GROUND, ROD, Picks, Rough, Vector
from .drills.plan import Plan
from .drills.sketch import dimensioned, png

LEAST_SINE = 0.3  # of the angle by which each loop stays clear of a singular pose


def _corner(tail: complex, head: complex, arm: complex) -> complex:
    """A plate's third corner, with `arm` measured from the line of the other two."""
    return tail + arm * (head - tail) / abs(head - tail)


def _four_bar(pick: Picks) -> Rough:
    pivot = pick(130, 150)
    points = {
        "O2": 0,
        "A": pick.arm(62, 72, 50, 165),
        "B": pivot + pick.arm(115, 140, 100, 130),
        "O4": pivot,
    }
    return Rough("", points, [*FOUR_BAR, GROUND], "theta3 theta4")


def rocker_plate(pick: Picks) -> Rough:
    story, points, vectors, unknowns, *_ = _four_bar(pick)
    points["C"] = _corner(points["O4"], points["B"], pick.arm(95, 120, -70, -40))
    vectors.append(Vector("O4", "C", "rocker's arm", "p", "theta4", "delta"))
    story = "The crank drives a four-bar, whose rocker is the rigid plate $O_4BC$."
    return Rough(story, points, vectors, unknowns)


def coupler_plate(pick: Picks) -> Rough:
    story, points, vectors, unknowns, *_ = _four_bar(pick)
    points["C"] = _corner(points["A"], points["B"], pick.arm(90, 130, 35, 70))
    vectors.append(Vector("A", "C", "coupler's arm", "p", "theta3", "delta"))
    story = "The crank drives a four-bar, whose coupler is the rigid plate $ABC$."
    return Rough(story, points, vectors, unknowns)


def rod_plate(pick: Picks) -> Rough:
    a, b = pick.arm(50, 65), pick(150, 210)
    points = {"O2": 0, "A": a, "B": b, "C": _corner(a, b, pick.arm(100, 140, 35, 70))}
    vectors = [CRANK, ROD, Vector("O2", "B", "slider", "s")]
    vectors.append(Vector("A", "C", "rod's arm", "p", "theta3", "delta"))
    story = "The crank drives the slider $B$ through a rod, which is the rigid plate $ABC$."
    return Rough(story, points, vectors, "theta3 s")


def slotted_lever(pick: Picks) -> Rough:
    a, pivot = pick.arm(45, 60), -1j * pick(130, 150)
    tip = pivot + pick(240, 270) * (a - pivot) / abs(a - pivot)
    vectors = [CRANK, Vector("O4", "A", "slide", "s", "theta4"), Vector("O4", "O2", "ground", "d")]
    vectors.append(Vector("O4", "C", "lever", "c", "theta4"))
    story = "A block on the crank pin $A$ slides along the lever $O_4C$, and so rocks it."
    return Rough(story, {"O2": 0, "A": a, "O4": pivot, "C": tip}, vectors, "theta4 s")


def _placed(first: Rough, name: str, place: complex, part: str, length: str) -> Rough:
    """A point located from the first loop's last pivot: up by h, and then across by `length`."""
    base = "O4" if GROUND in first.vectors else "O2"
    points = {"_M": complex(first.points[base].real, place.imag), name: place}
    vectors = [Vector(base, "_M", "ground", "h"), Vector("_M", name, part, length)]
    return Rough("", points, vectors, "")


def pinned(pick: Picks, first: Rough) -> Rough:
    d = first.points["C"] + pick.arm(110, 160, -40, 70)
    _, points, ground, *_ = _placed(first, "O6", d + pick.arm(110, 150, -130, 130), "ground", "e")
    story = "The link $CD$ swings the output link about $O_6$."
    return Rough(story, points | {"D": d}, [*DYAD, *ground], "theta5 theta6")


def ram(pick: Picks, first: Rough) -> Rough:
    d = first.points["C"] + pick.arm(110, 180, -45, 45)
    _, points, guide, *_ = _placed(first, "D", d, "ram", "u")
    story = "The link $CD$ drives the ram $D$ along a fixed guide."
    return Rough(story, points, [DYAD[0], *guide], "theta5 u")


def slotted_output(pick: Picks, first: Rough) -> Rough:
    pivot = first.points["C"] + pick.arm(110, 160, -90, 90)
    _, points, ground, *_ = _placed(first, "O6", pivot, "ground", "e")
    story = "A block on the pin $C$ slides along the output link, and swings it about $O_6$."
    return Rough(story, points, [Vector("O6", "C", "output", "u", "theta6"), *ground], "theta6 u")


FIRST: list[Callable[[Picks], Rough]] = [rocker_plate, coupler_plate, rod_plate, slotted_lever]
DRILLED = [(rocker_plate, pinned), (coupler_plate, pinned), (slotted_lever, ram)]
CRAMPED = [(coupler_plate, ram)]  # few of these can turn fully
KINDS = [
    kind for kind in product(FIRST, (pinned, ram, slotted_output)) if kind not in DRILLED + CRAMPED
]


class Sample(NamedTuple):
    """For the visible checks: the results at one trial q and q_dot, and the sketch's motion."""

    q: np.ndarray
    q_dot: np.ndarray
    Phi: np.ndarray
    J: np.ndarray
    nu: np.ndarray
    gamma: np.ndarray
    motion: np.ndarray


class TwoLoops(NamedTuple):
    """Millimetres, radians and seconds. `guess` is the sketch's pose, as a ruler would give it."""

    unknowns: tuple[str, ...]
    dimensions: tuple[float, ...]
    theta2: float
    omega2: float
    alpha2: float
    guess: tuple[float, ...]
    sample: Sample
    number: int

    def show(self) -> None:
        """Show the dimensioned sketch, the loops to walk, and the order of the symbols."""
        _show(_plan(self.number))

    def __repr__(self) -> str:
        return "<your mechanism: see it with mine.show()>"


@cache
def _plan(seed: int) -> Plan:
    first, second = KINDS[seed % len(KINDS)]
    for attempt in count():
        one = first(pick := Picks(f"two loops/{seed}/{attempt}"))
        two = second(pick, one)
        points, vectors = one.points | two.points, one.vectors + two.vectors
        story, unknowns = f"{one.story} {two.story}", f"{one.unknowns} {two.unknowns}"
        plan = Plan(Rough(story, points, vectors, unknowns), pick)
        if plan.is_fair() and _turns_fully(plan):
            break
    return plan


def _turns_fully(plan: Plan) -> bool:
    pose = plan.poses[0]
    for theta2 in pose["theta2"] + np.radians(np.arange(10, 361, 10)):
        *_, pose = plan.steps(theta2, plan.q(pose))
        slopes = plan.slopes(pose)
        blocks = [slopes[i : i + 2, i : i + 2] for i in (0, 2)]
        sines = [abs(np.linalg.det(x / np.linalg.norm(x, axis=0))) for x in blocks]
        slides = [pose[x] for x in plan.unknowns if kind_of(x) == "length"]
        if abs(plan.gaps(pose)).max() > 1e-10 or min(sines) < LEAST_SINE:
            return False
        if min(slides, default=plan.size) < plan.size / 8:  # a block would run into its pivot
            return False
    return True


def mechanism(seed: int) -> TwoLoops:
    plan = _plan(seed)
    theta2, omega2, alpha2 = (plan.given[name] for name in ("theta2", "omega2", "alpha2"))
    step = np.where(plan.units == 1, 0.05, 5)
    guess = np.round(np.round(plan.q(plan.poses[0]) / step) * step, 2)
    q, q_dot = guess + 4 * step * [1, -1, -1, 1], 20 * step * [2, -3, 4, 1.5]

    def Phi(q: np.ndarray, theta2: float) -> np.ndarray:
        values = plan.given | dict(zip(plan.unknowns, q, strict=True), theta2=theta2)
        return plan.size * plan.gaps(values)

    def equations(q: np.ndarray, q_dot: np.ndarray) -> list[np.ndarray]:
        """J, nu and gamma by differences, since the formulas are the student's to find."""
        J = [_rates(lambda t, dq=dq: Phi(q + t * dq, theta2))[0] for dq in np.eye(4)]
        nu = -_rates(lambda t: Phi(q, theta2 + t * omega2))[0]
        gamma = -_rates(lambda t: Phi(q + t * q_dot, theta2 + t * omega2 + t**2 * alpha2 / 2))[1]
        return [np.transpose(J), nu, gamma]

    pose = plan.q(plan.poses[0])
    speeds = np.linalg.solve(*equations(pose, q_dot)[:2])
    J, _, gamma = equations(pose, speeds)
    motion = np.array([pose, speeds, np.linalg.solve(J, gamma)])
    J, nu, gamma = equations(q, q_dot)
    sample = Sample(q, q_dot, Phi(q, theta2), J, nu, gamma, motion)
    dimensions, crank = tuple(plan.dimensions.values()), (theta2, omega2, alpha2)
    return TwoLoops(plan.unknowns, dimensions, *crank, tuple(guess.tolist()), sample, seed)


def _rates(path: Callable[..., np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """A path's first two derivatives at 0, from the polynomial through nine of its points."""
    step = 0.004
    terms = np.polynomial.polynomial.polyfit(
        range(-4, 5), [path(n * step) for n in range(-4, 5)], 8
    )
    return terms[1] / step, 2 * terms[2] / step**2


def _show(plan: Plan) -> None:
    from IPython.display import Image, display

    def route(walk: list[tuple[Vector, int]]) -> str:
        points = [vector.tail if way > 0 else vector.head for vector, way in walk]
        named = [point for point in points if not point.startswith("_")]
        return r" \to ".join(point.replace("O", "O_") for point in [*named, named[0]])

    display(Image(png(dimensioned(plan).panel())))
    given = plan.given
    show(
        f"{plan.story} Lengths are in millimetres. As drawn, "
        rf"$\theta_2 = {degrees(given['theta2']):.0f}°$, "
        rf"$\omega_2 = {given['omega2']:g}$ rad/s and "
        rf"$\alpha_2 = {given['alpha2']:g}$ rad/s²."
        f"\n\nYour first loop is ${route(plan.walks[0])}$, and your second "
        f"${route(plan.walks[1])}$. Begin your functions with these lines:\n\n"
        f"```python\n{', '.join(plan.unknowns)} = q\n{', '.join(plan.dimensions)} = dimensions\n```"
    )
