"""Right tables that could pass for wrong ones, and slips that could pass for other slips."""

import numpy as np
import pytest
import sympy as sp
from numpy import cos, degrees, pi, sin
from student_tables import four_bar, slider

import kinlib as kl

WIPER, ENGINE, SPEED = kl.FourBar(40, 120, 80, 100), kl.SliderCrank(50, 150), kl.rpm(300)
ANGLE = np.arange(0.0, 361, 10)
TURN = np.radians(ANGLE)
T3, T4, W3, W4, A3, A4 = four_bar(40, 120, 80, 100, TURN, SPEED)
ROD, X, _, V, _, A = slider(50, 150, 0, TURN, SPEED)
BACKWARDS = four_bar(40, 120, 80, 100, -TURN, -SPEED)
ROCKER, PISTON = {"theta2": ANGLE, "theta4": degrees(T4)}, {"angle": ANGLE, "x": X}


def review(table, mechanism=WIPER, speed=SPEED):
    return kl.review(table, mechanism, speed=speed, unit="mm")


RIGHT = {  # each with words that the report must hold
    "per cent": (ENGINE, PISTON | {"travel (%)": 1.1 * X}, "Not judged: `travel (%)`"),
    "per minute": (ENGINE, PISTON | {"v (m/min)": 0.06 * V}, "Not judged: `v (m/min)`"),
    "another rod": (ENGINE, PISTON | {"x L=120": slider(50, 120, 0, TURN, 1)[1]}, "not tell"),
    "the rod's centre": (ENGINE, PISTON | {"v_G": 0.3 * V - 35 * SPEED * sin(TURN)}, "not tell"),
    "deceleration": (ENGINE, PISTON | {"deceleration": -A}, "not tell"),
    "d for distance": (ENGINE, {"angle": ANGLE, "d": X, "d_dot": V}, "`d`: x, in mm"),
    "pins lettered from B": (ENGINE, PISTON | {"yB": 50 * sin(TURN)}, "`yB`: A's y position"),
    "obliquity": (ENGINE, PISTON | {"rod angle": abs(ROD)}, "θ₃, in rad, without its sign"),
    "revolutions": (ENGINE, {"angle (rev)": ANGLE / 360, "x": X}, "θ₂, in rev"),
    "multiples of pi": (ENGINE, {"theta/pi": ANGLE / 180, "x": X}, "one turn in even steps"),
    "rate of the speed": (
        ENGINE,
        PISTON | {"speed": abs(V), "a": np.where(ANGLE < 180, -A, A)},
        "as the rate of the speed",
    ),
    "two speeds": (
        ENGINE,
        {"angle": [*ANGLE, *ANGLE], "v": [*(2 * V), *V]},
        "rows 1–37 do not match",
    ),
    "d for degrees": (WIPER, {"th2d": ANGLE, "th4d": degrees(T4)}, "`th4d`: θ₄, in deg"),
    "a signed speed": (WIPER, ROCKER | {"vB": 80 * W4}, "`vB`: B's speed"),
    "a tangential part": (WIPER, ROCKER | {"aBt": 66 * A4}, "not tell"),
    "primes": (WIPER, ROCKER | {"theta4'": W4 / SPEED}, "not tell"),
    "angles that fall": (
        WIPER,
        {"theta2": -ANGLE, "theta4": BACKWARDS[1], "omega4": BACKWARDS[3]},
        "which is down",
    ),
    "an empty column": (WIPER, ROCKER | {"alpha4": np.nan * A4}, "no numbers in `alpha4`"),
}
WRONG = {
    "metres": (ENGINE, {"angle": ANGLE, "x": slider(0.05, 150, 0, TURN, 1)[1]}, "crank is in m"),
    "no index": (WIPER, ROCKER | {"omega4": 0 * W4 + W4[-1]}, "holds the last row's value"),
    "MATLAB's names": (
        ENGINE,
        {"Var1": ANGLE, "Var2": X, "Var3": 1.1 * A},
        "ẍ is off by up to 10%",
    ),
    "one cell in two turns": (
        ENGINE,
        {"angle": [*ANGLE, *ANGLE], "x": [*X, *(X + (ANGLE == 90))]},
        "only at θ₂ = 90°",
    ),
    "Excel's ATAN2": (
        WIPER,
        {
            "theta2": ANGLE,
            "theta4": 90 - degrees(T4),
            "omega4": SPEED / 2 * sin(TURN - T3) / sin(pi / 2 - T4 - T3),
        },
        "arguments are swapped",
    ),
}


@pytest.mark.parametrize("habit", RIGHT)
def test_a_habit_is_no_fault(habit):
    mechanism, table, words = RIGHT[habit]
    report = review(table, mechanism)
    assert report.stage is None and words in str(report), report


@pytest.mark.parametrize("slip", WRONG)
def test_a_slip_is_not_taken_for_a_habit(slip):
    mechanism, table, words = WRONG[slip]
    report = review(table, mechanism)
    assert report.stage and words in str(report), report


def test_a_clockwise_crank_whose_angle_is_measured_clockwise():
    table = {"theta2": ANGLE, "theta4": BACKWARDS[1], "omega4": BACKWARDS[3]}
    assert review(table, speed=-SPEED).stage is None
    assert review(ROCKER | {"omega4": W4}, speed=-SPEED).stage == "velocity"


def test_the_argument_to_add_names_the_likeliest_quantity():
    report = review(np.array([ANGLE, X, A + 35 * SPEED**2 * sin(TURN)]).T, ENGINE)
    assert report.stage is None and 'columns={3: "x_acc"}' in report.lines[1]


def test_a_term_of_a_link_with_no_name():
    r, h, s, crank, lever = sp.symbols("r h s theta2 theta4")
    loop = r * sp.exp(sp.I * crank) + sp.I * h - s * sp.exp(sp.I * lever)
    shaper = kl.Mechanism([loop], crank, {lever: 1.2, s: 300}, {r: 100, h: 250})
    pin = 100 * np.exp(1j * TURN) + 250j
    table = {"theta2": ANGLE, "s": abs(pin), "s_ddot": -100 * SPEED**2 * cos(TURN - np.angle(pin))}
    assert "centripetal term in `omega4` is left out" in review(table, shaper).lines[1]


def test_a_slide_that_starts_at_an_unknown_place_is_asked_about():
    x, y, angle = sp.symbols("x y theta")
    ladder = kl.Mechanism([x - 100 * sp.cos(angle), y - 100 * sp.sin(angle)], x, {angle: 1, y: 80})
    time = np.arange(17) / 4
    table = {"t": time, "y": np.sqrt(100**2 - (10 + 20 * time) ** 2)}
    with pytest.raises(kl.KinematicsError, match="which column is the driver"):
        review(table, ladder, 20)
    assert review(table | {"x": 10 + 20 * time}, ladder, 20).stage is None
