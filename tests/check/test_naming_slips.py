"""The judge names the slip in an answer to an exercise that lists no mistakes at all."""

import numpy as np
import pytest
import sympy as sp
from numpy import cos, sin

from kinlib.check.kinds import Expression, Function, Number

PARTS = {"crank": "r theta2", "rod": "L theta3"}
PLAIN = {"hints": (), "reasoning": "", "parts": PARTS}
r, L, theta2, theta3, omega2, omega3 = sp.symbols("r L theta2 theta3 omega2 omega3")

formula = Expression(
    code="answer = r * omega2**2 * sp.cos(theta2) + L * omega3**2 * sp.cos(theta3)",
    symbols="r L theta2 theta3 omega2 omega3",
    **PLAIN,
)
function = Function(
    code="""
        def speed(theta2, theta3, omega2, r, L):
            omega3 = -r * omega2 * np.cos(theta2) / (L * np.cos(theta3))
            return -r * omega2 * np.sin(theta2) - L * omega3 * np.sin(theta3)
        """,
    cases=[(0.7, -0.3, 5, 0.1, 0.25), (2.1, -0.2, -3, 0.3, 1.1), (4.0, 0.4, 9, 2, 3.7)],
    **PLAIN,
)
number = Number(
    code="""
        r = 37 / 1000
        omega2 = 2300 * 2 * np.pi / 60
        answer = r * omega2**2 * np.cos(np.radians(25))
        """,
    **PLAIN,
)
CRANK, ROD = r * omega2**2 * sp.cos(theta2), L * omega3**2 * sp.cos(theta3)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (CRANK, "rod's centripetal term is missing"),
        (CRANK - ROD, "sign of the rod's centripetal term"),
        (CRANK * r + ROD, "`r` should not be squared"),
        (CRANK + ROD.subs(omega3, omega2), "`omega2` in place of `omega3`"),
        (CRANK + ROD.replace(sp.cos, sp.sin), "`sin` and `cos` are mixed up in the rod's"),
        (-CRANK + ROD / omega3, "two slips"),
    ],
)
def test_a_slip_in_a_formula(answer, words):
    verdict = formula.check(answer)
    assert verdict.named and words in verdict.text, verdict.text


def caret(theta2, theta3, omega2, r, L):
    return (r * omega2) ^ 2


def wrong_rate(theta2, theta3, omega2, r, L):
    w3 = -r * omega2 * cos(theta2) / (L * cos(theta3))  # noqa: F841
    return -r * omega2 * sin(theta2) - L * omega2 * sin(theta3)


def no_brackets(theta2, theta3, omega2, r, L):
    w3 = -r * omega2 * cos(theta2) / L * cos(theta3)
    return -r * omega2 * sin(theta2) - L * w3 * sin(theta3)


def either_sign(theta2, theta3, omega2, r, L):
    w3 = r * omega2 * cos(theta2) / (L * cos(theta3))
    return -r * omega2 * sin(theta2) - L * w3 * sin(theta3)


SPEED = 5


def outside_speed(theta2, theta3, omega2, r, L):
    return r * SPEED * (cos(theta2) * np.tan(theta3) - sin(theta2))


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (caret, "`^` is not a power"),
        (wrong_rate, "`omega2` is used in place of `w3`"),
        (no_brackets, "denominator"),
        (either_sign, "Two different slips"),
        (outside_speed, "reads `SPEED` from outside"),
    ],
)
def test_a_slip_in_a_function(answer, words):
    verdict = function.check(answer)
    assert verdict.named and words in verdict.text, verdict.text


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (0.037 * 2300**2 * cos(np.radians(25)), "rpm"),
        (37 * (2300 * np.pi / 30) ** 2 * cos(np.radians(25)), "millimetres"),
        (0.037 * (2300 * np.pi / 30) ** 2 * cos(25), "degrees"),
    ],
)
def test_a_slip_in_a_number(answer, words):
    verdict = number.check(answer)
    assert verdict.named and words in verdict.text, verdict.text


def test_what_no_slip_explains_is_not_named():
    for exercise, answer in [(formula, sp.exp(r * L)), (number, 777.123456789)]:
        verdict = exercise.check(answer)
        assert not verdict.passed and not verdict.named, verdict.text


def test_a_hand_calculation_with_a_rounded_pi_passes():
    assert number.check(0.037 * (2300 * 3.142 / 30) ** 2 * 0.9063).passed
