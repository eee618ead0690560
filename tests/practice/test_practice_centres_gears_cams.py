"""The answers of lessons 10 to 12, each worked by a route that its solution does not take."""

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import brentq, minimize_scalar

import kinlib as kl
from kinlib.practice import lesson10, lesson11, lesson12


def rates(f, x, step=1e-4):
    """The first and second derivatives, by differences."""
    before, here, after = f(x - step), f(x), f(x + step)
    return (after - before) / (2 * step), (before - 2 * here + after) / step**2


def test_the_v_engine_is_a_slider_crank_turned_through_beta():
    beta, theta2 = 1.05, 2.0
    level = kl.SliderCrank(40, 130).exact(theta2 - beta)
    J = lesson10.bank_jacobian.answer(130, level.pos["theta3"] + beta, beta)
    nu = -40 * np.array([-np.sin(theta2), np.cos(theta2)])
    assert np.linalg.solve(J, nu) == pytest.approx([level.vel["theta3"], level.vel["x"]])

    turn = np.array([[np.cos(beta), -np.sin(beta)], [np.sin(beta), np.cos(beta)]])
    x, y = lesson10.piston_centre.answer(*(turn @ level.point(p).pos for p in "AB"), beta)
    assert [-y, x] == pytest.approx(turn @ level.point("B").vel)
    assert lesson10.engine_torque.answer == pytest.approx(360)


def test_the_oscillating_engines_known_sides():
    def rod(t):
        return 70 - 20 * np.exp(1j * (1 + 9 * t))

    s, theta3 = abs(rod(0)), np.angle(rod(0))
    s_dot, s_ddot = rates(lambda t: abs(rod(t)), 0, 1e-5)
    omega3, alpha3 = rates(lambda t: np.angle(rod(t)), 0, 1e-5)
    gamma = lesson10.known_sides.answer(20, s, 1, theta3, 9, omega3, s_dot)
    assert complex(*gamma) == pytest.approx((s_ddot + 1j * s * alpha3) * rod(0) / s, rel=1e-5)


def test_the_tiller():
    start = 0.5 / np.tan(np.radians(55))
    found = rates(lambda t: np.arctan2(0.5, start + 0.2 * t), 0)
    assert lesson10.tiller.answer == pytest.approx(found, rel=1e-5)


def test_the_toggle_press():
    press = kl.Multibody.from_sketch(
        {"O2": (0, 0), "A": (30, 40), "B": (140, 20), "O4": (160, 120), "C": (160, -60)},
        {"ground": "O2 O4", "crank": "O2 A", "rod": "A B", "top": "O4 B", "low": "B C", "ram": "C"},
        kl.Motor("crank"),
        joints=[kl.Slider("ram", angle=np.pi / 2)],
    )
    vel = press.sweep(press.home()).vel
    omega4, speed = vel["theta_top"], vel["y_ram"]
    found = 160 * omega4 / (omega4 - 1), 160 + speed / omega4, 50_000 / abs(speed)
    assert lesson10.press.answer == pytest.approx(found)


def test_contact_ratios_by_walking_along_the_line_of_action():
    phi = np.radians(20)
    along = np.linspace(-20, 20, 400_001)
    line = along * (np.sin(phi) + 1j * np.cos(phi))  # from the pitch point

    def ratio(on_both):
        return np.ptp(along[on_both]) / (2 * np.pi * np.cos(phi))

    rack = (np.abs(line + 18) <= 20) & (line.real >= -2)
    ring = (np.abs(line + 24) <= 26) & (np.abs(line + 72) >= 70)
    assert lesson11.rack_contact.answer(18, 2, phi) == pytest.approx(ratio(rack), abs=1e-4)
    assert lesson11.ring_contact.answer == pytest.approx(ratio(ring), abs=1e-4)


def test_the_trains_by_the_speeds_of_their_pitch_points():
    # A planet rolls about the point where it meets a fixed gear. Radii are in half-modules, and
    # the four axles are in line: 30 + 2 * 18 + 2 * 21 = 108.
    inner, outer, carrier = lesson11.paired_planets.answer(30, 18, 21, 108)
    assert 87 * carrier + 21 * outer == pytest.approx(0, abs=1e-12)
    assert 48 * carrier + 18 * inner == pytest.approx(87 * carrier - 21 * outer)
    assert 48 * carrier - 18 * inner == pytest.approx(30)
    planet = 1300 * 60 / 20
    assert lesson11.two_suns.answer == pytest.approx(planet * (39 - 40) / 39)

    pose = kl.SliderCrank(50, 170).exact(0.8, speed=3)
    values = {"r": 50, "L": 170, "theta2": 0.8, "theta3": pose.pos["theta3"], "omega2": 3}
    omega5 = lesson11.sun_and_planet.answer.subs(values | {"N3": 20, "N5": 30})
    assert float(omega5) == pytest.approx((50 * 3 - 20 * pose.vel["theta3"]) / 30)


def test_the_yoke():
    model = kl.Multibody.from_sketch(
        {"O2": (0, 0), "A": (40, 0), "P": (50, 0)},
        {"ground": "O2", "crank": "O2 A", "planet": "A P"},
        kl.Motor("crank"),
        joints=[kl.Gear("planet", "ground", 20 / 60, carrier="crank")],
    )
    pose = model.sweep(np.radians(50), speed=10)
    pin = pose.point("P")
    assert lesson11.yoke.answer == pytest.approx((pose.vel["theta_planet"], pin.vel[0], pin.acc[0]))


def test_the_polynomial_laws_meet_their_conditions():
    f = np.polynomial.Polynomial([0, 0, 0, 0, *lesson12.hand_over.answer(1.5)])
    assert [f.deriv(k)(1) for k in range(4)] == pytest.approx([1, 1.5, 0, 0], abs=1e-9)

    t, event = sp.Symbol("t"), sp.Rational(150, 360) / 25  # seconds, at 25 turns a second
    c = sp.symbols("c:7")
    lift = sum(c[k] * t**k for k in range(7))
    ends = [lift.diff(t, k).subs(t, end) for k in range(3) for end in (0, event)]
    found = sp.solve([*ends, lift.subs(t, event / 2) - sp.Rational(8, 1000)], c)
    peak = lift.diff(t, 2).subs(found).subs(t, event / 2)
    assert lesson12.valve.answer == pytest.approx(float(peak))


def test_the_swinging_followers_contact_is_on_the_envelope():
    def centre(turn):
        arm = 70 * np.exp(1j * (np.radians(140) - 0.25 * turn))
        return (80 + arm) * np.exp(-1j * (np.radians(30) + turn))

    tangent, _ = rates(centre, 0)
    inside = centre(0) - 10j * tangent / abs(tangent)
    assert complex(*lesson12.swinging_arm.answer) == pytest.approx(inside)


def test_an_offset_follower():
    assert np.hypot(*lesson12.offset_pitch.answer(0.7, 0, 40, 10, 14)) == pytest.approx(50)
    assert lesson12.offset_pitch.answer(0, 7, 40, 10, 14) == pytest.approx((14, 48 + 7))

    theta = np.linspace(0, 2 * np.pi, 20_001)
    s = 10 - 10 * np.cos(theta + 0.4 * (1 - np.cos(theta)))
    y0 = lesson12.least_height.answer(s, np.gradient(s, theta), -3, 0.4)
    pitch = (-3 + 1j * (y0 + s)) * np.exp(-1j * theta)
    tilt = np.angle(np.gradient(pitch) * np.exp(1j * theta))
    assert np.abs(tilt).max() == pytest.approx(0.4, abs=1e-4)


def test_the_stamp_passes_from_its_least_size_to_a_millimetre_more():
    def shoulder(base):
        def pitch(u):
            lift = 10 * u**3 * (10 - 15 * u + 6 * u**2)
            return (base + 20 + lift) * np.exp(1j * u * np.pi / 4)

        def radius(u):
            first, second = rates(pitch, u)
            return abs(first) / (second / first).imag

        return minimize_scalar(radius, bounds=(0.6, 0.95)).fun - 20

    least = brentq(lambda base: shoulder(base) - 5, 20, 50)
    assert f"{least:.1f} mm" in lesson12.stamp.reasoning
    verdicts = [lesson12.stamp.check(least + extra).passed for extra in (-0.2, 0, 0.95, 1.1)]
    assert verdicts == [False, True, True, False]
    assert lesson12.stamp.check(round(least, 1)).passed  # as the solution quotes it
