"""Assignment 7: what a student's crank-rocker must do, and the check of a design against that."""

from collections.abc import Callable
from math import radians
from typing import Any, NamedTuple

import numpy as np

from ..check.graded import CheckFailed, as_array
from ..check.words import listed
from ..linkages.four_bar import FourBar

SWING_TOLERANCE = 0.25  # degrees. Both are half the step from one student's figure to the next.
RATIO_TOLERANCE = 0.005
SHORTEST, LONGEST = 0.1, 1.5  # of a moving link, in lengths of the ground


class Specification(NamedTuple):
    ground: int  # mm
    swing_deg: float
    time_ratio: float
    least_mu_deg: int
    load: int  # N m, against the rocker's motion
    most_torque: float  # N m, at the crank


def specify(swing_deg: float, time_ratio: float, ground: int, load: int) -> Specification:
    """Add limits that pull against each other, and leave a narrow range of designs between them.

    They are fitted for swings of 50° to 80° and time ratios of 1.08 to 1.2.
    """
    wider, quicker = swing_deg - 55, time_ratio - 1.14
    mu = round(38.4 - 0.335 * wider - 66.6 * quicker - 0.001)  # so that no tie is left to rounding
    advantage = (1.2 + 0.00225 * wider + 1.68 * quicker) * radians(swing_deg) / 2
    return Specification(ground, swing_deg, time_ratio, mu, load, round(load * advantage, 2))


def expect_design(design: Callable[[], Any], wanted: Specification) -> None:
    """Check that `design()` gives a crank, a coupler and a rocker that meet the specification."""
    lengths = as_array(design())
    if lengths.shape == (4,) and np.isclose(lengths[3], wanted.ground):
        lengths = lengths[:3]
    if lengths.shape != (3,):
        raise CheckFailed("Return the three lengths a, b and c.", "It is not three lengths.")
    low, high = SHORTEST * wanted.ground, LONGEST * wanted.ground
    if not ((low - 1e-9 <= lengths) & (lengths <= high + 1e-9)).all():
        text = f"Each length must be from {low:g} to {high:g} mm."
        raise CheckFailed(text, "A link is too short or too long.")
    a, b, c = lengths.tolist()
    if (
        not abs(b - c) + 1e-6 < wanted.ground - a
        or a + wanted.ground >= b + c - 1e-6
        or a >= min(b, c)
    ):
        text = "It is not a crank-rocker."
        raise CheckFailed(f"{text} Try Grashof's criterion on these lengths.", text)

    theta2 = np.linspace(0, 2 * np.pi, 3601)
    motion = FourBar(a, b, c, wanted.ground).exact(theta2)
    theta4, rate = motion.pos["theta4"], motion.vel["theta4"]
    turns = np.flatnonzero((rate[:-1] > 0) != (rate[1:] > 0))
    ends = theta2[turns] + theta2[1] * rate[turns] / (rate[turns] - rate[turns + 1])
    strokes = np.ptp(ends), 2 * np.pi - np.ptp(ends)
    swing, ratio = np.degrees(np.ptp(theta4)), max(strokes) / min(strokes)
    mu = np.degrees(np.arcsin(abs(np.sin(theta4 - motion.pos["theta3"])).min()))
    torque = wanted.load * abs(rate).max()

    demands = {  # what it has, what is asked, and by how much it misses
        "swing": (
            f"{swing:.2f}°, and must be {wanted.swing_deg:g}° ± {SWING_TOLERANCE}°",
            abs(swing - wanted.swing_deg) - SWING_TOLERANCE,
        ),
        "time ratio": (
            f"{ratio:.4f}, and must be {wanted.time_ratio:g} ± {RATIO_TOLERANCE}",
            abs(ratio - wanted.time_ratio) - RATIO_TOLERANCE,
        ),
        "transmission angle": (
            f"{mu:.2f}° at worst, and must be at least {wanted.least_mu_deg}°",
            wanted.least_mu_deg - mu,
        ),
        "peak torque": (
            f"{torque:.3f} N m, and must be at most {wanted.most_torque:g} N m",
            torque - wanted.most_torque,
        ),
    }
    # An optimiser stops on a limit, to within the sampling of its own sweep.
    slack = {"swing": 5e-3, "time ratio": 5e-5, "transmission angle": 5e-3, "peak torque": 5e-3}
    if missed := {name: text for name, (text, by) in demands.items() if by > slack[name]}:
        raise CheckFailed(
            " ".join(f"The {name} is {text}." for name, text in missed.items()),
            f"The design misses the {listed(missed)}.",
        )
