"""The solutions against independent working, and mistakes written as a student would write them."""

import math

import numpy as np
import pytest
import sympy as sp
from numpy import cos, pi, sin
from scipy.optimize import brentq, fsolve, minimize

import kinlib as kl
from kinlib.practice import lesson01, lesson02, lesson03, lesson04, lesson05, lesson06, mistakes


def test_the_derivations_agree_with_sympy():
    t, r, h, s, u, v, H, k = sp.symbols("t r h s u v H k", positive=True)
    theta2, theta4 = sp.symbols("theta2 theta4")
    theta, omega = sp.symbols("theta omega")

    assert lesson01.yoke_acceleration.check(
        (r * sp.cos(sp.Function("theta2")(t))).diff(t, 2)
    ).passed

    def along(angle):
        return sp.Matrix([sp.cos(angle), sp.sin(angle)])

    lever = sp.Matrix([0, h]) + r * along(theta2) - s * along(theta4)
    assert lesson01.lever_jacobian.check(lever.jacobian([theta4, s])).passed

    arm, q, rates = s * along(theta), [s, theta], sp.Matrix(sp.symbols("sdot omega"))
    assert lesson04.quadratic_term.check((arm.jacobian(q) * rates).jacobian(q) * rates).passed

    pin = u * along(theta) + v * along(theta + sp.pi / 2)
    assert lesson05.pin_gamma.check(-pin.diff(theta, 2) * omega**2).passed

    by_the_cosine_rule = sp.solve(r**2 + H**2 - 2 * r * H * sp.cos(theta2) - (k * r) ** 2, r)
    assert sum(lesson06.corner.check(root).passed for root in by_the_cosine_rule) == 1


def test_the_functions_agree_with_other_working():
    def position(degrees, r, L):
        return kl.SliderCrank(r, L).sweep(math.radians(degrees)).pos["x"]

    def rates(phi, theta, omega, a, b):
        motion = kl.SliderCrank(a, b).exact(phi, speed=omega)
        return [-motion.vel["theta3"], motion.vel["x"]]

    def speed(r, L, theta2, omega):
        try:
            return -kl.SliderCrank(r, L).exact(theta2, speed=omega).vel["x"]
        except kl.KinematicsError:
            return math.nan

    def transmission(theta1, a, b, c, d):
        return math.acos((b * b + c * c - abs(a * np.exp(1j * theta1) - d) ** 2) / (2 * b * c))

    def coupler_point(theta1, phi1, a, p, delta):
        z = np.exp(1j * theta1) * (a + p * np.exp(1j * phi1) * np.exp(1j * delta))
        return np.array([[z.real], [z.imag]])

    def body_point(x, y, theta, u, v):
        return sp.Matrix([x, y]) + sp.rot_ccw_axis3(theta)[:2, :2] * sp.Matrix([u, v])

    def feasible(r, L):
        low, high = (
            math.dist((x, 0), (r * cos(2 * pi / 9), r * sin(2 * pi / 9))) for x in (10, 20)
        )
        return np.all([0.5 <= r <= 10, max(2.5, 2.5 * r, low) <= L <= min(25, high)])

    for exercise, answer in [
        (lesson01.piston_position, position),
        (lesson03.rod_and_piston_rates, rates),
        (lesson03.to_si, lambda r, L, n: [r * 1e-3, L * 1e-3, n * 3.1416 / 30, 60 / n]),
        (lesson04.transmission_bug, transmission),
        (lesson04.coupler_point, coupler_point),
        (lesson05.body_point, body_point),
        (lesson05.driver_bug, lambda q, t, omega, theta0: q[5] - q[2] - (theta0 + omega * t)),
        (lesson05.driver_bug, lambda q, t, omega, theta0: theta0 + omega * t - q[5]),
        (lesson06.speed_bug, speed),
        (lesson06.feasible, feasible),
    ]:
        verdict = exercise.check(answer)
        assert verdict.passed, verdict.evidence


def test_the_numbers_and_designs_agree_with_the_solver():
    assert lesson02.one_step.check(0.8 - (0.05 - 0.1435) / -0.1393).passed  # by hand
    engine = kl.SliderCrank(0.032, 0.110).sweep(0, speed=kl.rpm(9000))
    assert lesson03.peak_acceleration.answer == pytest.approx(engine.acc["x"])
    offset = brentq(lambda e: kl.SliderCrank(50, 150, e).time_ratio - 1.2, 1, 99)
    assert lesson03.quick_return.answer == pytest.approx(offset)
    assert lesson03.quick_return.check(-offset).passed
    assert lesson04.grashof_class.check(kl.FourBar(70, 30, 80, 60).grashof.name).passed


def test_the_raised_slide_and_the_wipers_tip_agree_with_the_solver():
    pose = kl.SliderCrank(0.15, 0.35, 0.05).sweep(pi / 3, speed=150)
    piston = [pose.pos["x"], pose.vel["x"], pose.acc["x"]]
    assert lesson05.raised_slide.answer == pytest.approx(piston)
    arm = kl.SliderCrank(0.45, 2).sweep(2 * pi / 3, speed=-3, accel=8)
    assert lesson04.tip_acceleration.answer == pytest.approx(arm.point("A").acc)


def test_the_slots_row_is_the_pins_place_in_the_slotted_bodys_own_axes():
    x2, y2, theta2, x3, y3, theta3, u = sp.symbols("x2 y2 theta2 x3 y3 theta3 u")
    pin = sp.Matrix([x2 + u * sp.cos(theta2) - x3, y2 + u * sp.sin(theta2) - y3, 0])
    along, across, _ = sp.rot_ccw_axis3(-theta3) * pin
    assert lesson05.slot_row.check(across).passed and lesson05.slot_row.check(-across).passed
    assert not lesson05.slot_row.check(along).passed


def test_the_faulty_row_can_go_without_loss_of_rank():
    without = np.delete(lesson05.FAULTY_JACOBIAN, lesson05.faulty_row.answer, axis=0)
    assert np.linalg.matrix_rank(without) == np.linalg.matrix_rank(lesson05.FAULTY_JACOBIAN) == 11


def test_a_wiper_passes_exactly_when_its_simulated_motion_meets_the_specification():
    random, outcomes = np.random.default_rng(0), set()
    for _ in range(150):
        c = random.uniform(40, 120)
        lengths = (c * random.uniform(0.45, 0.51), random.uniform(60, 120), c)
        linkage, meets = kl.FourBar(*lengths, 100), False
        if linkage.grashof.name == "crank-rocker":
            pos = linkage.exact(np.linspace(0, 2 * pi, 721)).pos
            swing = np.degrees(np.ptp(pos["theta4"]))
            push = abs(sin(pos["theta4"] - pos["theta3"])).min()
            meets = abs(swing - 60) <= 1 and push >= sin(np.radians(40))
        assert lesson04.wiper.check(lengths).passed == meets
        outcomes.add(meets)
    assert outcomes == {True, False}


def optimum(degrees, k, H):
    s, c = sin(math.radians(degrees)), cos(math.radians(degrees))

    def root(p):
        return np.sqrt(p[1] ** 2 - (p[0] * s) ** 2)

    def margins(p):
        return [p[1] - k * p[0], p[0] * c + root(p) - 10, H - p[0] * c - root(p)]

    best = minimize(
        lambda p: -p[0] * s * (1 + p[0] * c / root(p)),
        (3, 14),
        bounds=[(0.5, 10), (2.5, 25)],
        constraints={"type": "ineq", "fun": margins},
        tol=1e-10,
    )
    return best.x, -70 * best.fun


def test_the_optima_agree_with_scipy():
    gain = optimum(40, 2.5, 20.5)[1] - optimum(40, 2.5, 20)[1]
    assert lesson06.price.answer == pytest.approx(gain, rel=1e-4)
    design, speed = optimum(60, 3.5, 20)
    assert lesson06.redesign.answer == pytest.approx(design, rel=1e-6)
    assert f"{speed:.1f}" in lesson06.redesign.worked


def uncapped(f, J, x, tol, max_iter):
    while np.linalg.norm(f(x)) >= tol:
        x = x + np.linalg.inv(J(x)) @ -f(x)
    return x


def frozen_jacobian(f, J, x, tol, max_iter):
    inverse, steps = np.linalg.inv(J(x)), 0
    while np.linalg.norm(f(x)) >= tol and steps < max_iter:
        x, steps = x - inverse @ f(x), steps + 1
    return x


def uphill(f, J, x, tol, max_iter):
    for _ in range(max_iter):
        if np.linalg.norm(f(x)) >= tol:
            x += np.linalg.inv(J(x)) @ f(x)
    return x


def transposed_rates(phi, theta, omega, a, b):
    J = [[-b * sin(theta), -b * cos(theta)], [-1, 0]]
    return np.linalg.solve(J, [a * omega * sin(phi), -a * omega * cos(phi)])


def one_better_guess(angles, solve, guess):
    better = solve(angles[0], guess)
    return [solve(phi, better) for phi in angles]


def clipped_speed(r, L, theta2, omega):
    root = math.sqrt(abs(L**2 - r**2 * sin(theta2) ** 2))
    return omega * r * sin(theta2) + omega * r**2 * sin(2 * theta2) / (2 * root)


r, L, theta2, theta3, theta, omega, u, v = sp.symbols("r L theta2 theta3 theta omega u v")
ARM = sp.Matrix([u * sp.cos(theta) - v * sp.sin(theta), u * sp.sin(theta) + v * sp.cos(theta)])


@pytest.mark.parametrize(
    ("exercise", "answer", "words"),
    [
        (
            lesson01.piston_position,
            lambda t, r, L: r * cos(t) + (L * L - r * r * sin(t) ** 2) ** 0.5,
            "degrees",
        ),
        (lesson02.one_step, 1.036, "degrees"),
        (lesson03.to_si, lambda r, L, n: (r / 1000, L / 1000, n, 60 / n), "between rpm and rad/s"),
        (lesson03.peak_acceleration, -3.346e6, "rpm is used as if it were in rad/s"),
        (lesson03.peak_acceleration, -3.669e7, "millimetres"),
        (lesson01.rod_rate, -r / L * theta2 * sp.cos(theta2) / sp.cos(theta3), "chain rule"),
        (lesson05.pin_gamma, omega * ARM, "`omega` is not squared"),
        (lesson02.jacobian_bug, lambda x, b: [[b * sin(x[0]), -1], [-b * cos(x[0]), 0]], "sign"),
        (lesson03.rod_and_piston_rates, transposed_rates, "transposed"),
        (lesson02.my_newton, frozen_jacobian, "in place of the latest iterate"),
        (lesson02.my_newton, uncapped, "no cap"),
        (lesson02.my_newton, uphill, "sign of"),
        (lesson03.sweep_bug, one_better_guess, "reused for the whole sweep"),
        (
            lesson04.coupler_point,
            lambda t, f, a, p, d: [a * cos(t) + p * cos(f + d), a * sin(t) + p * sin(f + d)],
            "Relative and absolute",
        ),
        (lesson05.driver_bug, lambda q, t, w, start: q[2] - (w * t - start), "bug is still there"),
        (lesson06.speed_bug, clipped_speed, mistakes.IMAGINARY),
        (lesson06.redesign, (4.5, 18.2), "one constraint only, $x = 20$"),
        (lesson06.redesign, (4.6, 16.1), "one constraint only, $L = 3.5r$"),
        (lesson06.redesign, (5.1, 18), "right corner"),
        (lesson06.redesign, (3, 14), "no constraint"),
        (lesson06.redesign, (6, 15), "not feasible"),
        (lesson06.redesign, (5, 22), "not feasible"),
        (lesson06.redesign, (0, 0), "bounds"),
        (lesson02.other_assembly, (1, 1), "usual assembly"),
        (lesson02.other_assembly, (pi / 2, 0.3), "singular"),
        (lesson02.other_assembly, (3, -0.1), "$x > 0$"),
        (lesson02.other_assembly, (3, 0.1), "pointing forwards"),
        (lesson02.other_assembly, (170, 0.1), "degrees"),
        (lesson03.quick_return, 30, "larger"),
        (lesson03.quick_return, 100, "cannot turn"),
        (lesson04.wiper, (0.03, 0.085, 0.06), "cannot close"),
        (lesson04.wiper, (60, 85, 30), "shortest link"),
    ],
)
def test_a_students_mistake_is_recognised(exercise, answer, words):
    verdict = exercise.check(answer)
    assert not verdict.passed
    assert words in verdict.text


def test_newton_on_the_linear_velocity_problem_passes_with_a_remark():
    def iterated(phi, theta, omega, a, b):
        J = np.array([[-b * sin(theta), -1], [-b * cos(theta), 0]])
        return fsolve(lambda x: J @ x + a * omega * np.array([-sin(phi), cos(phi)]), [0, 0])

    exercise = lesson03.rod_and_piston_rates
    verdict = exercise.check(iterated)
    assert verdict.passed and "linear in the rates" in verdict.text
    assert exercise.check(exercise.answer).text == ""
