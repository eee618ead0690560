"""The solutions of lessons 07 to 09 against the solver, which none of them calls."""

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import brentq, fsolve

import kinlib as kl
from kinlib.practice import lesson07, lesson08, lesson09


def engine(r, L, piston, rod=0.0, crank=0.0, offset=0.0):
    bodies = [
        kl.Body("ground", {"O": (0, 0)}),
        kl.Body("crank", {"O": (offset, 0), "A": (offset + r, 0)}, mass=crank),
        kl.Body.bar("rod", "A", "B", L, mass=rod),
        kl.Body("piston", {"B": (0, 0)}, mass=piston),
    ]
    return kl.Multibody(bodies, [*map(kl.Pin, "OAB"), kl.Slider("piston")], kl.Motor("crank"))


def slotted_lever(h):
    theta2, theta4, s = sp.symbols("theta2 theta4 s")
    loop = [
        0.1 * sp.cos(theta2) - s * sp.cos(theta4),
        h + 0.1 * sp.sin(theta2) - s * sp.sin(theta4),
    ]
    return kl.Mechanism(loop, theta2, {theta4: 1.5, s: h})


def test_the_slide_accelerates_as_the_solver_says():
    pose = slotted_lever(0.25).sweep(0.7, speed=3)
    values = {**pose.pos, "r": 0.1, "omega2": 3, "omega4": pose.vel["theta4"]}
    assert float(lesson07.slide_acceleration.answer.subs(values)) == pytest.approx(pose.acc["s"])


def test_the_gentler_shaper_has_its_time_ratio():
    rate = slotted_lever(lesson07.time_ratio.answer).sweep(np.arange(10_000) * np.pi / 5000).vel
    assert np.sum(rate["theta4"] > 0) / np.sum(rate["theta4"] < 0) == pytest.approx(1.5, abs=1e-3)


def test_the_second_loop_closes_on_a_four_bar():
    _, theta5, theta6 = kl.FourBar(100, 60, 40, 60).exact(1.6 - 1.0).pos.values()
    assert lesson07.second_loop.answer(1.6, theta5, theta6, 1.0) == pytest.approx([0, 0], abs=1e-9)


def test_the_legs_joints_leave_one_freedom():
    pins = "OQ OA AB QB AC QC BD QD DE CE EF CF"
    total = (3 * (len(pins.split()) - 1) - 1) / 2
    assert lesson07.leg_joints.check(pins.count("A") - 1, pins.count("C") - 1, total).passed


def test_the_boom_turns_as_the_solver_says():
    bodies = [kl.Body("ground", {"O": (0, 0), "G": (0, -0.5)}), kl.Body.bar("boom", "O", "A", 1.2)]
    pose = kl.Multibody(bodies, [kl.Pin("O")], kl.Cylinder("G", "A")).sweep(1.5, speed=0.08)
    assert lesson07.boom_rate.check(pose.vel["theta_boom"]).passed


def test_the_piston_pin_carries_what_the_multipliers_say():
    found = kl.forces(engine(0.04, 0.14, 0.25).sweep(0, speed=kl.rpm(6000)))
    assert lesson08.piston_pin.check(found.pin("B", on="piston")[0]).passed


def test_a_load_is_the_pins_rows_transposed():
    def by_virtual_work(theta, u, v, Fx, Fy):
        q = x, y, t = sp.symbols("x y t")
        point = sp.Matrix([x, y]) + sp.rot_ccw_axis3(t)[:2, :2] * sp.Matrix([u, v])
        return point.jacobian(q).subs(t, theta).T * sp.Matrix([Fx, Fy])

    assert lesson08.load_on_body.check(by_virtual_work).passed


@pytest.mark.parametrize("k", [0.3, 0.57, 0.6, 0.63, 0.66, 1.2])
def test_the_counterweight_is_judged_by_the_lessons_engine(k):
    model = engine(0.05, 0.15, 0.4, 0.5, 2.0, offset=(0.25 + k * 0.65) * 0.05 / 2)
    motion = model.sweep(np.linspace(0, 2 * np.pi, 721), speed=kl.rpm(3000))
    peak = np.hypot(*kl.forces(motion).shaking.force.T).max()
    verdict = lesson08.counterweight.check(k)
    assert verdict.passed == (peak < 2400)
    assert verdict.passed or f"{peak:.0f} N" in verdict.text


def test_the_clamp_holds_what_its_speeds_say():
    def angles(design):
        theta2, theta3, theta4 = kl.FourBar(30, 90, 60, design[0]).exact(design[1]).pos.values()
        return np.degrees([theta2 - theta3, theta4 - theta3]) - [2, 70]

    ground, theta2 = fsolve(angles, [115, 0.55])
    rate = kl.FourBar(30, 90, 60, ground).sweep(theta2).vel["theta4"]
    assert lesson08.clamp.check(5 / rate).passed


def test_the_chebyshev_points_are_the_polynomials_zeros():
    polynomial = np.polynomial.Chebyshev.basis(4, domain=[0, 10])
    assert lesson09.four_points.check(polynomial.roots()).passed


def test_lengths_come_back_from_their_ratios():
    def by_search(K1, K2, K3, d):
        a, c = d / K1, d / K2
        return a, brentq(lambda b: (a * a - b * b + c * c + d * d) / (2 * a * c) - K3, 0, 9 * d), c

    assert lesson09.lengths_from.check(by_search).passed


@pytest.mark.parametrize("branch", ["open", "crossed"])
def test_the_branch_sine_is_the_solvers(branch):
    theta2, theta3, theta4 = kl.FourBar(2.1, 1.6, 2.6, 0.9, branch).sweep(1.0).pos.values()
    sine = lesson09.branch_sine.answer(theta2, theta4, 2.1, 2.6, 0.9)
    assert sine == pytest.approx(np.sin(theta4 - theta3))


def test_a_flap_is_judged_by_running_it():
    assert lesson09.flap.check(62.61, 87.70, 83.08).passed
    assert "your flap is at" in lesson09.flap.check(60, 90, 80).text
    assert "does not run" in lesson09.flap.check(10, 20, 30).text


def test_the_rocking_cylinder_swings_as_the_solver_says():
    theta2, theta4, s = sp.symbols("theta2 theta4 s")
    loop = [
        80 * sp.cos(theta2) - 250 + s * sp.cos(theta4),
        80 * sp.sin(theta2) + s * sp.sin(theta4),
    ]
    motion = kl.Mechanism(loop, theta2, {theta4: 0, s: 170}).sweep(np.linspace(0, 2 * np.pi, 3601))
    assert lesson07.rocking_cylinder.check(np.degrees(np.ptp(motion.pos["theta4"]))).passed


def test_the_yokes_torque_is_the_multipliers():
    bodies = [
        kl.Body("ground", {"O": (0, 0)}),
        kl.Body("crank", {"O": (0, 0), "A": (0.05, 0)}),
        kl.Body("yoke", {"Y": (0, 0)}, mass=2),
    ]
    joints = [kl.Pin("O"), kl.Slider("yoke"), kl.Slot("A", on="yoke", angle=np.pi / 2)]
    pose = kl.Multibody(bodies, joints, kl.Motor("crank")).sweep(np.pi / 6, speed=60)
    assert lesson08.yoke_torque.check(kl.forces(pose).drive).passed


def test_the_moving_pin_stays_one_distance_from_its_pivot():
    places = np.array([72.60661 + 62.40120j, 54.72064 + 81.35678j, 11.12195 + 78.00523j])
    turns = np.exp(1j * np.radians([25.64455, 18.19531, 23.48073]))
    reach = abs(places + complex(*lesson09.moving_pin.answer) * turns - (20 - 10j))
    assert reach == pytest.approx([reach[0]] * 3)
