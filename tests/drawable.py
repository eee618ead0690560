"""Mechanisms of every kind that the pictures must cope with."""

import machines
import numpy as np
import sympy as sp
from sympy import cos, sin

import kinlib as kl
from kinlib.linkages.travel import whole_travel

TURN = np.linspace(0, 2 * np.pi, 181)


def four_bar(scale=1.0):
    lengths = np.array([40, 120, 80, 100]) * scale
    return kl.FourBar(*lengths, point=(60 * scale, 0.5)).sweep(TURN, speed=2)


def slider_crank():
    return kl.SliderCrank(0.05, 0.15, 0.02).sweep(TURN, speed=kl.rpm(3000))


def locked():
    try:
        kl.FourBar(3, 2, 2.5, 4).sweep(TURN)
    except kl.LockupError as error:
        return error.motion


def slotted_lever():
    phi, theta, s = sp.symbols("phi theta s")
    return kl.Mechanism(
        [0.1 * cos(phi) - s * cos(theta), 0.25 + 0.1 * sin(phi) - s * sin(theta)],
        driver=phi,
        guess={theta: 1.2, s: 0.27},
        points={
            "O2": (0, 0.25),
            "O4": (0, 0),
            "A": (0.1 * cos(phi), 0.25 + 0.1 * sin(phi)),
            "C": (0.45 * cos(theta), 0.45 * sin(theta)),
        },
        links={"crank": ("O2", "A"), "lever": ("O4", "C")},
        sliders={"A": ("O4", "C")},
        traces=["C"],
    ).sweep(TURN)


def piston_bodies():
    return kl.Multibody(
        bodies=[
            kl.Body("ground", {"O": (0, 0)}),
            kl.Body.bar("crank", "O", "A", 0.15),
            kl.Body.bar("rod", "A", "B", 0.35),
            kl.Body("piston", {"B": (0, 0)}),
        ],
        joints=[kl.Pin("O"), kl.Pin("A"), kl.Pin("B"), kl.Slider("piston", through="O")],
        driver=kl.Motor("crank", speed=150),
    ).sweep(TURN / 150)


def lever_bodies():
    return kl.Multibody(
        bodies=[
            kl.Body("ground", {"O2": (0, 0.25), "O4": (0, 0)}),
            kl.Body.bar("crank", "O2", "A", 0.1),
            kl.Body.bar("lever", "O4", "C", 0.45, angle=1.2),
            kl.Body("block", {"A": (0, 0)}, angle=1.2),
        ],
        joints=[kl.Pin("O2"), kl.Pin("O4"), kl.Pin("A"), kl.Slider("block", on="lever")],
        driver=kl.Motor("crank"),
    ).sweep(TURN)


def boom():
    return kl.Multibody(
        bodies=[
            kl.Body("ground", {"O": (0, 0), "C": (0.6, -0.7)}),
            kl.Body("boom", {"O": (-1.5, 0), "D": (-0.1, 0), "tip": (1.5, 0)}, angle=0.3),
        ],
        joints=[kl.Pin("O")],
        driver=kl.Cylinder("C", "D"),
    ).sweep(np.linspace(1.1, 1.8, 100), speed=0.1)


def jansen():
    phi = sp.Symbol("phi")
    at = {name: sp.Matrix(sp.symbols(f"x{name} y{name}")) for name in "BCDEF"}
    rough = {"B": (-24, 31), "C": (-27, -45), "D": (-75, 8), "E": (-59, -28), "F": (-43, -92)}
    guess = {x: value for name in at for x, value in zip(at[name], rough[name], strict=True)}
    at |= {"O": sp.Matrix([0, 0]), "Q": sp.Matrix([-38, -7.8])}
    at["A"] = 15 * sp.Matrix([cos(phi), sin(phi)])
    bars = dict(
        AB=50, AC=61.9, QB=41.5, QC=39.3, QD=40.1, BD=55.8, DE=39.4, CE=36.7, CF=49, EF=65.7
    )
    return kl.Mechanism(
        [(at[p] - at[q]).dot(at[p] - at[q]) - length**2 for (p, q), length in bars.items()],
        driver=phi,
        guess=guess,
        points=at,
        links=[tuple(link) for link in ("OA", "AB", "AC", "QBD", "QC", "DE", "CEF")],
        traces=["F"],
    ).sweep(TURN)


def yoke():
    return whole_travel(machines.yoke(), poses=91)


def planetary():
    return whole_travel(machines.planetary(), poses=91)


def bike():
    return whole_travel(machines.bike_as_bodies(), poses=91)


ALL = [four_bar, slider_crank, locked, slotted_lever, piston_bodies, lever_bodies, boom, jansen]
ALL += [yoke, planetary, bike]
