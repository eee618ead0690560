"""Each student's numbers, and the check that the assignments run on an answer."""

import math
import sys

import numpy as np
import pytest
import sympy as sp
from scipy import optimize

import kinlib as kl
from kinlib.practice import coursework, two_loops
from kinlib.practice.coursework import CheckFailed, expect, expect_to_give_up
from kinlib.practice.drills.plan import plan_for
from kinlib.practice.specification import Specification

PINNED = {
    coursework.engine: (49.0, 186.5, 1800),
    coursework.newton: (0.144, 0.273, 34, 1.2),
    coursework.four_bar: (31.0, 95.5, 82.0, 95.5, 8.5),
    coursework.cartesian: (0.178, 0.477, 108, 33),
    coursework.optimization: (42, 64, 2.2, 9.0, 22.5),
    coursework.design: (200, 57.5, 1.13, 38, 41, 24.46),
}
IDS = [f"s{number:04}" for number in range(1000)]


def everyone(numbers):
    return [numbers(student, "me201") for student in IDS]


@pytest.mark.parametrize("numbers", PINNED)
def test_numbers_never_change(numbers):
    """If this fails, a class that upgrades kinlib in mid-term is graded on other numbers."""
    assert numbers("ab1234", "me201") == PINNED[numbers]


@pytest.mark.parametrize("numbers", PINNED)
def test_numbers_ignore_case_spaces_and_how_an_accent_is_typed(numbers):
    assert numbers(" \tAB1234\u00a0\n", "me201") == PINNED[numbers]
    assert numbers("Zo\u00eb", "me201") == numbers("zoe\u0308", "me201")


@pytest.mark.parametrize("numbers", PINNED)
def test_numbers_differ_between_students_and_between_courses(numbers):
    assert len(set(everyone(numbers))) > 980
    assert numbers("ab1234", "me202") != PINNED[numbers]


@pytest.mark.parametrize("student", ["", "  ", None, 1234])
def test_a_missing_id_says_what_to_type(student, monkeypatch):
    monkeypatch.delenv("KINLIB_STUDENT_ID", raising=False)
    with pytest.raises(ValueError, match="Type your student id between quotes"):
        coursework.engine(student, "me201")


def test_on_the_hub_a_blank_id_is_the_login_and_a_typed_one_stands(monkeypatch):
    monkeypatch.setenv("KINLIB_STUDENT_ID", "ab1234")
    assert coursework.engine("", "me201") == PINNED[coursework.engine]
    assert coursework.engine("cd5678", "me201") != PINNED[coursework.engine]


def test_a_students_mechanism_never_changes():
    found = [two_loops.mechanism(number) for number in range(len(two_loops.KINDS))]
    assert [round(sum(mine.dimensions) + mine.theta2, 3) for mine in found] == [
        837.618,
        938.054,
        806.458,
        831.222,
        538.316,
        674.8,
        800.436,
        767.531,
    ]
    assert coursework.your_mechanism(" AB1234", "me201").number == 56933586


def test_no_students_mechanism_is_a_drills_even_with_other_dimensions():
    def links(plan):
        return {vector[:2] + (vector.angle,) for vector in plan.vectors if vector.angle}

    drills = [plan_for(kind, 0) for kind in ("toggle press", "shaper", "watt", "stephenson")]
    for number in range(len(two_loops.KINDS)):
        assert links(two_loops._plan(number)) not in map(links, drills)


def test_the_visible_checks_motion_is_what_the_solver_finds():
    mine, plan = two_loops.mechanism(1), two_loops._plan(1)
    guess = dict(zip(sp.symbols(mine.unknowns), mine.guess, strict=True))
    params = {sp.Symbol(name): value for name, value in plan.dimensions.items()}
    solver = kl.Mechanism(plan.loops, driver=sp.Symbol("theta2"), guess=guess, params=params)
    motion = solver.sweep(mine.theta2, speed=mine.omega2, accel=mine.alpha2)
    rows = [[row[name] for name in mine.unknowns] for row in (motion.pos, motion.vel, motion.acc)]
    assert mine.sample.motion == pytest.approx(np.array(rows), rel=1e-6)


# The four-bar 40, 120, 80, 100 by the cosine rule: swing 73.782°, ratio 1.3556, worst mu 26.38°.
BRIEF = Specification(100, 73.8, 1.356, 26, 10, 9.6)


@pytest.mark.parametrize(
    "design", [(40, 120, 80), [40.0, 120, 80, 100], np.array([40.05, 120, 80])]
)
def test_any_design_that_meets_the_specification_passes(design):
    coursework.expect_design(lambda: design, BRIEF._replace(most_torque=9.62))


@pytest.mark.parametrize(
    "design, change, slip",
    [
        ((40, 120, 80), {"swing_deg": 73.5}, "misses the swing."),
        ((40, 120, 80), {"time_ratio": 1.35}, "misses the time ratio."),
        ((40, 120, 80), {"least_mu_deg": 27, "most_torque": 9.5}, "angle and peak torque."),
        ((80, 120, 40), {}, "not a crank-rocker"),
        ((40, 140, 80), {}, "not a crank-rocker"),
        ((40, 160, 80), {}, "too long"),
        ((np.nan, 120, 80), {}, "too long"),
        ((40, 120), {}, "three lengths"),
    ],
)
def test_a_design_that_misses_is_told_where(design, change, slip):
    with pytest.raises(CheckFailed) as failed:
        coursework.expect_design(lambda: design, BRIEF._replace(**change))
    assert slip in failed.value.slip


def test_a_blank_course_key_is_refused():
    with pytest.raises(ValueError, match="course key"):
        coursework.engine("ab1234", " ")


def test_every_slider_crank_turns_fully_with_room_to_spare():
    for numbers in (coursework.engine, coursework.newton, coursework.cartesian):
        for crank, rod, *others in everyone(numbers):
            assert 0 < 1.5 * crank < rod < 4.5 * crank
            assert min(others) > 0


def test_every_four_bar_is_a_crank_rocker_with_a_sound_transmission_angle():
    for a, b, c, d, _ in everyone(coursework.four_bar):
        assert a < min(b, c, d) and a + max(b, c, d) < b + c + d - max(b, c, d)
        for diagonal in (d - a, d + a):
            assert 30 < math.degrees(math.acos((b**2 + c**2 - diagonal**2) / (2 * b * c))) < 150


def test_every_design_brief_is_best_at_its_corner_and_clear_of_the_bounds():
    r, L = np.meshgrid(np.linspace(0.5, 10, 60), np.linspace(2.5, 25, 60))
    for degrees, _, k, x_min, x_max in everyone(coursework.optimization):
        s, c = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
        reach = np.sqrt(np.maximum(L**2 - (r * s) ** 2, 1e-9))
        allowed = (L >= k * r) & (x_min <= r * c + reach) & (r * c + reach <= x_max)
        best_r = x_max / (c + math.sqrt(k**2 - s**2))
        assert 1 < best_r < 9.5 and 3 < k * best_r < 24
        assert allowed.sum() > 100
        speeds = (r * s * (1 + r * c / reach))[allowed]
        assert speeds.max() <= s * x_max / math.sqrt(k**2 - s**2) + 1e-9


@pytest.mark.parametrize(
    "answer",
    [[1, 0.5], (1.0, 0.5), np.array([[1], [0.5]]), sp.Matrix([1, sp.S.Half]), [1 + 0j, 0.5]],
)
def test_any_form_of_the_right_numbers_passes(answer):
    expect(lambda: answer, (), [1, 0.5])
    with pytest.raises(CheckFailed, match=r"gave 0.5 at index \[1\]; it should be 0.6"):
        expect(lambda: answer, (), [1, 0.6])


@pytest.mark.parametrize(
    "answer, message",
    [
        (None, "`return` missing"),
        (1.0, r"one number; it should give shape \(2,\)"),
        ([1, np.nan], "gave nan"),
        ([1, 0.5 + 1j], "complex"),
        ([1, [2, 3]], "should give numbers"),
        ([1, sp.Symbol("r")], "should give numbers"),
    ],
)
def test_a_malformed_answer_is_explained(answer, message):
    with pytest.raises(CheckFailed, match=message):
        expect(lambda: answer, (), [1, 0.5])


def test_whole_turns_are_forgiven_only_in_angles():
    expect(lambda: [[1 + 2 * np.pi, 2], [3 - 4 * np.pi, 4]], (), [[1, 2], [3, 4]], angles=(0,))
    with pytest.raises(CheckFailed):
        expect(lambda: [1, 2 + 2 * np.pi], (), [1, 2], angles=(0,))


def test_an_answer_cannot_alter_the_inputs_of_the_next_check():
    x = np.ones(2)
    expect(lambda x: np.add(x, 1, out=x), (x,), [2, 2])
    assert x.tolist() == [1, 1]


def test_giving_up_means_raising_on_purpose():
    def blank():
        raise NotImplementedError

    expect_to_give_up(lambda: np.linalg.inv(np.zeros((2, 2))), ())
    with pytest.raises(CheckFailed, match="raise RuntimeError"):
        expect_to_give_up(lambda: 1.0, ())
    with pytest.raises(CheckFailed, match="no answer so far"):
        coursework.check(lambda: expect_to_give_up(blank, ()))


def test_kinlib_is_noticed_however_it_is_reached():
    engine = kl.SliderCrank(1, 3)
    made_earlier, renamed = engine.exact, kl.newton

    def swallows_errors():
        try:
            return engine.sweep(0.0).pos["x"]
        except BaseException:
            return 4.0

    before = sys.getprofile()
    for answer in (
        lambda: __import__("kinlib").SliderCrank(1, 3).sweep(0.0).pos["x"],
        lambda: made_earlier(0.0).pos["x"],
        lambda: renamed(lambda x: x - 4, 0.0).x,
        swallows_errors,
    ):
        assert answer() == pytest.approx(4)
        with pytest.raises(CheckFailed, match="runs kinlib's"):
            expect(answer, (), 4)
    assert sys.getprofile() is before


def test_scipy_and_the_rpm_conversion_are_allowed():
    expect(lambda: kl.rpm(30), (), np.pi)
    expect(lambda: optimize.brentq(np.sin, 3, 4), (), np.pi)
