"""The same linkages written three ways, for the tests that hold all three to one answer."""

import math

import sympy as sp

import kinlib as kl

a, b, c, d, e, x, theta2, theta3, theta4 = sp.symbols("a:e x theta2:5")
AX, AY = a * sp.cos(theta2) + b * sp.cos(theta3), a * sp.sin(theta2) + b * sp.sin(theta3)


def pivot(four_bar):
    angle = four_bar.ground_angle
    return four_bar.ground * math.cos(angle), four_bar.ground * math.sin(angle)


def as_loops(preset, start):
    """A preset's equations as a user's Mechanism, guessed from its pose at ``start``."""
    pose = preset.exact(start).pos
    if isinstance(preset, kl.SliderCrank):
        params = {a: preset.crank, b: preset.rod, e: preset.offset}
        return kl.Mechanism(
            [AX - x, AY - e], theta2, {theta3: pose["theta3"], x: pose["x"]}, params
        )
    ox, oy = pivot(preset)
    return kl.Mechanism(
        [AX - c * sp.cos(theta4) - d, AY - c * sp.sin(theta4) - e],
        theta2,
        {theta3: pose["theta3"], theta4: pose["theta4"]},
        {a: preset.crank, b: preset.coupler, c: preset.rocker, d: ox, e: oy},
    )


def as_bodies(preset, start, driver=None):
    """A preset as a Multibody, guessed from its pose at ``start``."""
    pose = preset.exact(start).pos
    crank = kl.Body.bar("crank", "O2", "A", preset.crank)
    joints = [kl.Pin("O2"), kl.Pin("A"), kl.Pin("B")]
    if isinstance(preset, kl.SliderCrank):
        ground = kl.Body("ground", {"O2": (0, 0), "G": (0, preset.offset)})
        rest = [
            kl.Body.bar("rod", "A", "B", preset.rod, angle=pose["theta3"]),
            kl.Body("piston", {"B": (0, 0)}),
        ]
        joints.append(kl.Slider("piston", through="G"))
    else:
        ground = kl.Body("ground", {"O2": (0, 0), "O4": pivot(preset)})
        rest = [
            kl.Body.bar("rod", "A", "B", preset.coupler, angle=pose["theta3"]),
            kl.Body.bar("rocker", "O4", "B", preset.rocker, angle=pose["theta4"]),
        ]
        joints.append(kl.Pin("O4"))
    return kl.Multibody([ground, crank, *rest], joints, driver or kl.Motor("crank"))


CARTESIAN_NAMES = {"theta3": "theta_rod", "theta4": "theta_rocker", "x": "x_piston"}


def column(table, name):
    """A loop coordinate, from a motion in either set of coordinates."""
    return table[name if name in table else CARTESIAN_NAMES[name]]


def two_loops(first, second, guess):
    """Two four-bars in series: the first one's rocker is the second one's crank."""
    angles = sp.symbols("theta2:7")
    lengths = sp.symbols("l:8")
    rows = []
    for (i, j, k), (p, q, r, s) in zip(
        (angles[:3], angles[2:]), (lengths[:4], lengths[4:]), strict=True
    ):
        rows.append(p * sp.cos(i) + q * sp.cos(j) - r * sp.cos(k) - s)
        rows.append(p * sp.sin(i) + q * sp.sin(j) - r * sp.sin(k))
    params = dict(zip(lengths, (*first, *second), strict=True))
    return kl.Mechanism(rows, angles[0], dict(zip(angles[1:], guess, strict=True)), params)
