"""Right work on a drill passes in any form, and each slip in it is named."""

import numpy as np
import pytest
import sympy as sp
from sympy import cos, sin

from kinlib.practice import DRILLS, drill

a, b, c, d, e, r, L, s, u, k, phi = sp.symbols("a b c d e r L s u k phi")
theta2, theta3, theta4, theta5 = sp.symbols("theta2:6")
omega2, omega3, omega4, omega5, alpha2, sdot = sp.symbols("omega2:6 alpha2 sdot")
every_kind = pytest.mark.parametrize("kind", DRILLS)


@every_kind
def test_later_steps_follow_the_students_own_combination_of_loops(kind):
    problem = drill(kind, 8)
    n = len(problem.unknowns)
    mix = -sp.eye(n)[::-1, :]
    mix[0, 0] += 1
    assert problem.loops.check(mix * problem.loops.answer).passed
    for step in problem.jacobian, problem.velocity, problem.acceleration:
        assert step.check(mix * step.answer).passed
        verdict = step.check(step.answer)
        assert not verdict.passed and "could not be read" not in verdict.text
    rounded = [[float(f"{x:.4g}") for x in row] for row in problem.numbers.answer]
    assert problem.numbers.check(rounded).passed
    assert not problem.numbers.check(problem.numbers.answer * [[1], [1], [1.01]]).passed


@pytest.mark.parametrize("kind", ["offset slider-crank", "inverted slider-crank", "stephenson"])
def test_each_term_lost_negated_or_doubled_is_named(kind):
    problem = drill(kind, 9)
    for step in problem.loops, problem.velocity, problem.acceleration:
        row = max(range(len(step.answer)), key=lambda i: len(sp.Add.make_args(step.answer[i])))
        for term in sp.Add.make_args(step.answer[row])[:3]:
            for factor, words in (0, "is missing"), (-1, "sign of"), (2, "factor of 2"):
                wrong = step.answer
                wrong[row] += (factor - 1) * term
                verdict = step.check(wrong)
                assert verdict.named and words in verdict.text, (wrong, verdict.text)
                assert f"(row {row + 1})" in verdict.text


def shaper():
    """Seed 1, with its loops as a student would write them from the sketch."""
    problem = drill("shaper", 1)
    first = [d + r * cos(theta2) - s * cos(theta4), r * sin(theta2) - s * sin(theta4)]
    second = [c * cos(theta4) + L * cos(theta5) - d - e, c * sin(theta4) + L * sin(theta5) - u]
    return problem, first, second


def test_loops_pass_in_any_form():
    problem, first, second = shaper()
    numeric = [x.subs({r: 70, d: 120, c: 265, L: 100, e: 160}) for x in first + second]
    complex_loop = d + r * sp.exp(sp.I * theta2) - s * sp.exp(sp.I * theta4)
    spelt = sp.Matrix(first + second).subs(theta4, sp.Symbol(r"\theta_4", real=True))
    equations = [sp.Eq(s * cos(theta4), d + r * cos(theta2)), first[1], *second]
    cosine_rule = [s**2 - r**2 - d**2 - 2 * r * d * cos(theta2), first[1], *second]
    spare = [*first, *second, first[0] + second[0]]
    nested = [sp.Matrix(second), sp.Matrix(first)]
    for rows in numeric, [complex_loop, *second], spelt, equations, cosine_rule, spare, nested:
        assert problem.loops.check(rows).passed, rows


def test_true_loops_that_are_too_few_do_not_pass():
    problem, first, second = shaper()
    assert "No row holds `theta5` and `u`" in problem.loops.check(first).text
    assert "repeat" in problem.loops.check([*first, second[0] + second[1], -first[0]]).text
    assert not problem.loops.check([0, 0, 0, 0]).passed
    assert not problem.loops.check([x**2 for x in first + second]).passed


def test_a_wrong_loop_is_named_and_drawn():
    problem, first, second = shaper()
    verdict = problem.loops.check([*first, second[0] + e, second[1]])
    assert "the ground's term in `e` is missing (row 3)" in verdict.text.lower()
    assert "160" in verdict.evidence and problem.loops.picture.startswith(b"\x89PNG")
    swapped = [x.subs(theta5, sp.pi / 2 - theta5).subs(L, 100) for x in second]
    assert "mixed up in the rod's term" in problem.loops.check(first + swapped).text
    in_degrees = [x.subs(theta5, theta5 + 180) for x in second]
    assert "angle in degrees" in problem.loops.check(first + in_degrees).text
    assert problem.loops.check(first + second).passed and problem.loops.picture is None


def test_the_gears_row_may_be_used_up():
    problem = drill("geared five-bar", 1)
    assert "gears' equation" in problem.loops.check(problem.loops.answer[:2]).text
    rows = problem.loops.answer[:2, :].subs(theta5, phi - k * theta2)
    assert problem.loops.check(rows).passed
    assert problem.jacobian.check(rows.jacobian([theta3, theta4])).passed
    assert problem.velocity.check(-rows.diff(theta2) * omega2).passed


def test_slips_of_method_are_named():
    problem, first, second = shaper()
    problem.loops.check(first + second)
    J, nu, gamma = (x.answer for x in (problem.jacobian, problem.velocity, problem.acceleration))
    by_the_driver = problem.loops.answer.jacobian([theta2, s, theta5, u])
    for step, answer, words in [
        (problem.jacobian, J.T, "transposed"),
        (problem.jacobian, by_the_driver, "by `theta2`, and none by `theta4`"),
        (problem.jacobian, J * omega4, "no rates"),
        (problem.jacobian, J[:, :3], "a column for each unknown"),
        (problem.velocity, nu / omega2, "lost a factor `omega2`"),
        (problem.velocity, J * sp.Matrix([omega4, sdot, omega5, 0]), "stay on the left"),
        (problem.acceleration, -gamma, "whole answer"),
        (problem.acceleration, gamma.subs(sdot, sdot / 2), "Coriolis term has lost a factor of 2"),
        (problem.acceleration, gamma.subs(omega5, 0), "rod's centripetal term is missing"),
        (problem.acceleration, gamma.subs(alpha2, 0), "crank's tangential term is missing"),
    ]:
        verdict = step.check(answer)
        assert verdict.named and words in verdict.text, verdict.text


def test_a_slip_is_found_from_the_numbers_alone():
    problem, _, _ = shaper()
    q, rates, right = problem.numbers.answer
    known = problem.given | dict(zip(map(str, problem.unknowns), q, strict=True))
    known |= dict(zip(["omega4", "sdot", "omega5"], rates, strict=False))
    J, gamma = problem.jacobian.answer.subs(known), problem.acceleration.answer

    def solved(side):
        return [float(f"{x:.4g}") for x in J.solve(side.subs(known))]

    other = [q[0], q[1], -q[2], q[3] - 200 * np.sin(q[2])]
    for rows, words in [
        ([q, rates, solved(gamma.subs(sdot, sdot / 2))], "Coriolis term has lost a factor of 2"),
        ([q, rates, solved(gamma.subs({omega5: 0, sdot: 0}))], "rod's centripetal term is missing"),
        ([q, -rates, right], "The positions are right"),
        ([q * [180 / np.pi, 1, 180 / np.pi, 1], rates, right], "degrees"),
        ([other, rates, right], "another assembly"),
    ]:
        verdict = problem.numbers.check(rows)
        assert verdict.named and words in verdict.text, verdict.text
    assert problem.numbers.check([q + [2 * np.pi, 0, 0, 0], rates, right]).passed
    assert "Now add the accelerations" in problem.numbers.check([q, rates, ...]).text
    assert not problem.numbers.check([q, rates, right * 1.37]).named


def test_nonsense_gets_a_calm_message():
    problem = drill("four-bar", 1)
    nonsense = [None, np.nan, "text", [], [[1, 2], [3]], [0.0] * 17, 3j, {}, u, object(), True]
    for name in "loops", "jacobian", "velocity", "acceleration", "numbers":
        for answer in nonsense:
            verdict = getattr(problem, name).check(answer)
            assert verdict.status == "wrong"
            assert verdict.text != "Your answer could not be read.", (name, verdict.evidence)
