"""What a report says: conventions, approximations, causes, and what it leaves unjudged."""

import machines
import numpy as np
import pytest
import sympy as sp
from numpy import cos, degrees, pi, sin
from student_tables import four_bar, slider

import kinlib as kl

WIPER, ENGINE, SPEED = kl.FourBar(40, 120, 80, 100), kl.SliderCrank(50, 150), kl.rpm(300)
ANGLE = np.arange(0.0, 361, 5)
TURN = np.radians(ANGLE)
T3, T4, W3, W4, A3, A4 = four_bar(40, 120, 80, 100, TURN, SPEED)
_, X, _, V, _, A = slider(50, 150, 0, TURN, SPEED)
ROCKER = {"theta2": ANGLE, "theta4": degrees(T4), "omega4": W4, "alpha4": A4}
PISTON = {"angle": ANGLE, "x": X, "v": V, "a": A}


def review(table, mechanism=WIPER, speed=SPEED, unit="mm", **more):
    return kl.review(table, mechanism, speed=speed, unit=unit, **more)


def test_the_report_gives_the_size_and_the_cause():
    wrong = four_bar(40, 120, 80, 100, TURN, SPEED, slip="middle dropped")[5]
    report = review(ROCKER | {"alpha4": wrong, "torque": 3 * A4})
    share = round(100 * abs(wrong - A4).max() / abs(A4).max())
    assert report.lines == [
        "Positions and velocities are right.",
        f"α₄ is off by up to {share}%; it matches if the coupler's centripetal term is left out.",
    ]
    assert "`theta4`: θ₄, in deg" in report.reading
    assert report.reading[-1] == "Not judged: `torque`."


def test_one_slip_is_reported_once_and_a_second_is_still_found():
    once = four_bar(40, 120, 80, 100, TURN, 300)
    lines = review(ROCKER | {"omega4": once[3], "alpha4": once[5]}).lines
    assert "rpm is used as rad/s" in lines[1]
    assert lines[2:] == ["α₄ is off only as a result, with no new slip."]
    twice = four_bar(40, 120, 80, 100, TURN, 300, slip="middle dropped")
    report = review(ROCKER | {"omega4": twice[3], "alpha4": twice[5]})
    assert report.stage == "velocity" and "centripetal term is left out" in report.lines[2]


@pytest.mark.parametrize(("decimals", "stage"), [(12, "velocity"), (-2, None)])
def test_the_tolerance_is_the_last_figure_printed(decimals, stage):
    slow = (0.997 * V).round(decimals) / 1000
    assert review({"angle": ANGLE, "x": X, "v (m/s)": slow}, ENGINE).stage == stage


def test_a_convention_must_hold_for_the_rates_too():
    turned = {"angle": ANGLE, "x": 200 - X, "v": -V, "a": -A}
    report = review(turned, ENGINE)
    assert report.stage is None
    assert "`x`: x, in mm, in the opposite sense, from the outer dead centre" in report.reading
    assert review(turned | {"v": V, "a": A}, ENGINE).stage == "velocity"
    assert review(turned | {"a": A}, ENGINE).stage == "acceleration"


def test_both_branches_may_be_listed_but_not_mixed():
    crossed = degrees(four_bar(40, 120, 80, 100, TURN, SPEED, side=-1)[1])
    assert review(ROCKER | {"theta4 crossed": crossed}).stage is None
    report = review({"theta2": ANGLE, "theta3": degrees(T3), "theta4": crossed})
    assert report.stage == "position" and "other branch" in report.lines[1]


@pytest.mark.parametrize("unit", ["mm", None])
def test_a_unit_that_the_values_contradict_is_a_fault(unit):
    report = review({"angle": ANGLE, "x (mm)": X, "v (m/s)": V}, ENGINE, unit=unit)
    assert report.stage == "velocity"
    assert report.lines[1] == "ẋ is in mm/s, though the header says m/s."


def test_the_drivers_unit_is_checked_too():
    report = review({"angle (rad)": ANGLE, "x": X}, ENGINE)
    assert report.stage == "position" and "though the header says rad" in report.lines[1]


def test_approximations_are_named_with_their_size():
    series = -50 * SPEED**2 * (cos(TURN) + cos(2 * TURN) / 3)
    report = review(PISTON | {"v": np.gradient(X, TURN / SPEED), "a": series}, ENGINE)
    share = 100 * abs(series - A).max() / abs(A).max()
    assert report.stage is None and report.lines[1].endswith("central differences are used.")
    assert report.lines[2].endswith(f"within {share:.2g}%: the two-term series is used.")


def test_a_rounded_pi_is_an_approximation():
    rough = slider(50, 150, 0, ANGLE * 3.14 / 180, 2 * 3.14 * 5)
    report = review({"angle": ANGLE, "x": rough[1], "a": rough[5]}, ENGINE)
    assert report.stage is None and "π is taken as 3.14." in report.lines[1]


def test_with_no_cause_it_says_where_the_curves_part():
    bump = 200 * ((ANGLE >= 100) & (ANGLE <= 140)) * sin(TURN - 0.5)
    report = review(ROCKER | {"alpha4": A4 + bump})
    assert report.stage == "acceleration" and "matches" not in report.lines[1]
    assert report.lines[1].endswith("first part at θ₂ = 100°, last at 140°, and most at 120°.")


@pytest.mark.slow
def test_one_wrong_row_in_a_long_table_is_found():
    angle = np.arange(20_000) * 0.018
    x = slider(50, 150, 0, np.radians(angle), SPEED)[1]
    x[12_345] += 0.5
    report = review({"angle": angle, "x": x}, ENGINE)
    assert report.stage == "position" and "only at θ₂ = 222.21°" in str(report)


def test_a_hand_calculation_at_one_pose():
    row = {"theta2": 40, "theta3": 20.30, "theta4": 57.32, "omega3": -4.121, "omega4": 6.998}
    assert review(row, speed=25).stage is None
    assert review(row | {"omega4": 7.9}, speed=25).stage == "velocity"


def test_poses_out_of_reach_may_be_blank_but_not_invented():
    with np.errstate(invalid="ignore"):
        rocker = degrees(four_bar(3, 2, 2.5, 4, TURN, 1)[1])
    short = kl.FourBar(3, 2, 2.5, 4)
    for filled in (rocker, np.nan_to_num(rocker)):
        assert review({"theta2": ANGLE, "theta4": filled}, short).stage is None
    report = review({"theta2": ANGLE, "theta4": np.fmax(rocker, 0) + np.isnan(rocker)}, short)
    assert "at θ₂ = 80°, where the links cannot reach" in report.lines[1]


def test_a_crank_that_speeds_up():
    pushed = A4 + W4 / SPEED * 150
    assert review(ROCKER | {"alpha4": pushed}, accel=150).stage is None
    assert "crank's tangential term is left out" in review(ROCKER, accel=150).lines[1]


def test_a_force_is_not_taken_for_a_wrong_acceleration():
    report = review(np.array([ANGLE, X, -0.0008 * A]).T, ENGINE)
    assert report.stage is None and 'columns={3: "x_acc"}' in report.lines[1]
    told = review(np.array([ANGLE, X, -0.0008 * A]).T, ENGINE, columns={3: "x_acc m/s^2"})
    assert told.stage == "acceleration"


def test_it_asks_when_it_can_judge_nothing():
    with pytest.raises(kl.KinematicsError, match=r'Nothing was judged.*columns=\{1: "theta2"'):
        review({"angle": ANGLE, "force": A, "torque": V}, ENGINE)


@pytest.mark.parametrize(
    "columns", [{"FORCE": "a"}, {"x_acc": "force"}, [None, None, "x_acc"], '{3: "x_acc"}', "3=a"]
)
def test_columns_overrule_headers(columns):
    table = {"n": ANGLE * 0, "load": V, "force": A, "angle": ANGLE}
    assert review(table, ENGINE, columns=columns).lines[0].startswith("Accelerations are right.")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"columns": {"omega9": "x"}}, "the columns, counted from 1, are `theta2`"),
        ({"columns": {2: "wobble"}}, "Write time, or one of `theta2`"),
        ({"unit": "furlong"}, "unit must be mm"),
        ({"speed": "300 rpm"}, "speed must be real"),
        ({"mechanism": (40, 120, 80, 100)}, "mechanism must be"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(kl.KinematicsError, match=words):
        review(ROCKER, **arguments)


@pytest.mark.parametrize(
    ("two", "words"), [(2, "are right"), (1, "Coriolis term has lost a factor of 2")]
)
def test_a_mechanism_from_its_own_equations(two, words):
    r, h, s, crank, lever = sp.symbols("r h s q1 q2")
    loop = r * sp.exp(sp.I * crank) + sp.I * h - s * sp.exp(sp.I * lever)
    mechanism = kl.Mechanism([loop], crank, {lever: 1.2, s: 0.3}, {r: 0.1, h: 0.25})
    pin = 0.1 * np.exp(1j * TURN) + 0.25j
    reach, angle = abs(pin), np.angle(pin)
    slide, omega = -0.1 * SPEED * sin(TURN - angle), 0.1 * SPEED * cos(TURN - angle) / reach
    alpha = (-0.1 * SPEED**2 * sin(TURN - angle) - two * slide * omega) / reach
    table = np.array([ANGLE, angle, reach, omega, alpha]).T
    assert words in str(review(table, mechanism, unit="m"))


@pytest.mark.slow
def test_a_mechanism_from_its_drawing_on_its_other_branch():
    rows = four_bar(30, np.hypot(90, 40), np.hypot(10, 70), 100, TURN, SPEED, -1, "middle dropped")
    report = review(dict(zip(ROCKER, [TURN, *rows[1::2]], strict=True)), machines.wiper())
    assert "coupler's centripetal term is left out" in report.lines[1]
    assert "The table is on the other branch throughout." in report.reading


def test_coupler_points_are_judged():
    point = 40 * np.exp(1j * TURN) + 60 * np.exp(1j * (T3 + 0.5))
    table = ROCKER | {"Px": point.real, "Py": point.imag}
    assert review(table, kl.FourBar(40, 120, 80, 100, point=(60, 0.5))).stage is None
    assert review(table, kl.FourBar(40, 120, 80, 100, point=(60, -0.5))).stage == "position"


def test_an_arcsine_is_not_taken_for_a_convention():
    table = ROCKER | {"theta4": degrees(pi - T4)}
    assert review(table | {"omega4": -W4, "alpha4": -A4}).stage is None
    assert "arcsine" in str(review(ROCKER | {"theta4": degrees(np.arcsin(sin(T4)))}))


def test_headers_stay_text_and_the_curves_are_drawn():
    header = "<img src=x id=y> $x^$ `\x1b[31m"
    report = review({"angle": ANGLE, header: X, "v": 1.1 * V}, ENGINE)
    page = report._repr_html_()
    assert page.count("<img") == 1 and "&lt;img src=x" in page
    assert "$" not in page and "\x1b" not in str(report)
    upper, difference = report.figure().axes[1::2]
    assert upper.get_ylabel() == "ẋ (mm/s)"
    assert np.allclose(upper.lines[0].get_ydata(), V)
    assert np.allclose(difference.lines[0].get_ydata(), 0.1 * V)
