"""Textbook machines, each modelled in the shortest way."""

import numpy as np

import kinlib as kl

from_sketch = kl.Multibody.from_sketch


def wiper(**more):
    points = {"O2": (0, 0), "A": (0, 30), "B": (90, 70), "O4": (100, 0)}
    links = {"ground": "O2 O4", "crank": "O2 A", "coupler": "A B", "rocker": "O4 B"}
    return from_sketch(points, links, kl.Motor("crank"), **more)


BIKE = {"M": (-8, 47), "R": (27, 250), "F": (52, 91), "H": (-383, 14), "S": (-79, 262)}
BIKE["E"] = (74, 296)


def bike():
    links = {"ground": "M R F", "chainstay": "M H", "seatstay": "H S", "rocker": "R S E"}
    return from_sketch(BIKE, links, kl.Cylinder("F", "E"))


def bike_as_bodies():
    """With every point in world coordinates, so that every angle is 0 as drawn."""
    links = {"ground": "MRF", "chainstay": "MH", "seatstay": "HS", "rocker": "RSE"}
    bodies = [kl.Body(name, {p: BIKE[p] for p in own}) for name, own in links.items()]
    return kl.Multibody(bodies, map(kl.Pin, "MHSR"), kl.Cylinder("F", "E"))


def klann():
    points = {"O": (0, 0), "P": (-26.6, -5.7), "Q": (-26.6, 27.4), "A": (11.9, 0)}
    points |= {"B": (-15.6, 5.8), "C": (-37.5, 15.3), "D": (-36, 43), "F": (-68, -25)}
    links = {"ground": "O P Q", "crank": "O A", "coupler": "A B C", "lower": "P B"}
    return from_sketch(points, links | {"upper": "Q D", "leg": "D C F"}, kl.Motor("crank"))


def pushed_slider_crank(**more):
    points = {"O": (0, 0), "A": (0.5, 0.9), "B": (2.5, 0)}
    links = {"ground": "O", "crank": "O A", "rod": "A B", "piston": "B"}
    joints, lengths = [kl.Slider("piston")], {"O A": 1, "A B": 2.2}
    return from_sketch(points, links, kl.Push("piston"), joints, lengths, **more)


def yoke(**more):
    """A Scotch yoke with a crank of 1."""
    bodies = [
        kl.Body("ground", {"O": (0, 0)}),
        kl.Body.bar("crank", "O", "A", 1),
        kl.Body("yoke", **more),
    ]
    joints = [kl.Pin("O"), kl.Slider("yoke"), kl.Slot("A", "yoke", angle=np.pi / 2)]
    return kl.Multibody(bodies, joints, kl.Motor("crank"))


def shaper(**more):
    points = {"O2": (0, 25), "O4": (0, 0), "A": (10, 25), "C": (18, 45), "D": (-2, 52)}
    links = {"ground": "O2 O4", "crank": "O2 A", "lever": "O4 C", "rod": "C D", "ram": "D"}
    joints = [kl.Slot("A", "lever", "O4"), kl.Slider("ram")]
    return from_sketch(points, links, kl.Motor("crank"), joints, **more)


def geneva(**more):
    """Four slots: the crank's pin enters the wheel 45° from the line of centres."""
    bodies = [
        kl.Body("ground", {"O": (0, 0), "W": (2**0.5, 0)}),
        kl.Body.bar("crank", "O", "P", 1),
        kl.Body("wheel", {"W": (0, 0)}, angle=2.4, **more),
    ]
    joints = [kl.Pin("O"), kl.Pin("W"), kl.Slot("P", "wheel")]
    return kl.Multibody(bodies, joints, kl.Motor("crank"))


def geared_five_bar():
    bodies = [
        kl.Body("ground", {"O2": (0, 0), "O5": (5, 0)}),
        kl.Body.bar("crank", "O2", "A", 2),
        kl.Body.bar("left", "A", "B", 6, angle=0.7),
        kl.Body.bar("right", "C", "B", 7, angle=1.5),
        kl.Body.bar("second", "O5", "C", 1.5),
    ]
    gear = kl.Gear("crank", "second", -2, phase=np.radians(20))
    return kl.Multibody(bodies, [*map(kl.Pin, "O2 A B C O5".split()), gear], kl.Motor("crank"))


def planetary(**more):
    """A sun and a planet of 24 teeth, in a fixed ring of 72."""
    links = {"ground": "O", "sun": "O", "arm": "O P", "planet": "P"}
    joints = [kl.Gear("sun", "planet", -1, "arm"), kl.Gear("planet", "ground", 24 / 72, "arm")]
    return from_sketch({"O": (0, 0), "P": (48, 0)}, links, kl.Motor("sun"), joints, **more)


def two_motors(**more):
    points = {"O": (0, 0), "Q": (2, 0), "A": (0, 1), "C": (2, 1), "P": (1, 4)}
    links = {"ground": "O Q", "left": "O A", "right": "Q C", "upper": "A P", "other": "C P"}
    motors = [kl.Motor("left", speed=1, start=2), kl.Motor("right", speed=-0.5, start=1)]
    return from_sketch(points, links, motors, lengths={"A P": 3, "C P": 3}, **more)


def chain(loops):
    """Four-bars in series, each rocker driving the next: 2 + 2 * loops bodies."""
    points = {f"O{i}": (4 * i, 0) for i in range(loops + 1)}
    bodies = [kl.Body("ground", points), kl.Body.bar("link0", "O0", "A0", 1)]
    for i in range(1, loops + 1):
        bodies.append(kl.Body.bar(f"coupler{i}", f"A{i - 1}", f"A{i}", 4.1, angle=0.1))
        bodies.append(kl.Body.bar(f"link{i}", f"O{i}", f"A{i}", 2, angle=1.5))
    joints = [kl.Pin(f"{letter}{i}") for i in range(loops + 1) for letter in "OA"]
    return kl.Multibody(bodies, joints, kl.Motor("link0"))
