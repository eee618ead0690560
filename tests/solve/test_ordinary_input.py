"""Models as people really write them. The right values were computed independently."""

import warnings

import numpy as np
import pytest
import sympy as sp
from sympy import I, cos, exp, sin
from sympy.physics.mechanics import dynamicsymbols

import kinlib as kl

pytestmark = pytest.mark.filterwarnings("error")
a, b, u, x, t2, t3, t4 = sp.symbols("a b u x t2:5")


def loop(t2, t3, t4, crank=40, coupler=120, rocker=80, ground=100):
    return [
        crank * cos(t2) + coupler * cos(t3) - rocker * cos(t4) - ground,
        crank * sin(t2) + coupler * sin(t3) - rocker * sin(t4),
    ]


def degrees_warnings(action):
    with warnings.catch_warnings(record=True, action="always") as caught:
        action()
    assert all(w.category is kl.DegreesWarning and w.filename == __file__ for w in caught)
    return len(caught)


def crank_and_block(*extra, **lever):
    bodies = [
        kl.Body("ground", {"O2": (0, 0), "O4": (2.5, 0)}),
        kl.Body.bar("crank", "O2", "A", 1),
        kl.Body("lever", {"O4": (0, 0)}, **lever),
        kl.Body("block", {"A": (0, 0)}),
    ]
    joints = [*map(kl.Pin, ["O2", "O4", "A"]), kl.Slider("block", on="lever")]
    return kl.Multibody(bodies, joints, kl.Motor("crank"))


@pytest.mark.parametrize("guess, right", [(np.pi, np.pi), (2.2, np.pi), (0.3, 0), (-2.9, -np.pi)])
def test_a_body_with_no_angle_has_no_opinion(guess, right):
    assert crank_and_block(angle=guess).sweep(0).pos["theta_lever"] == pytest.approx(right)


@pytest.mark.parametrize("start, end", [(0, 1), (np.pi, 2), (-1, 7)])
def test_two_change_points_at_once(start, end):
    rough = start + np.sign(end - start) * 0.5
    bodies = [kl.Body("ground", {"O1": (0, 0), "O2": (3, 0), "O3": (5, 0)})]
    bodies += [kl.Body.bar(f"crank{i}", f"O{i}", f"A{i}", 1, angle=rough) for i in (1, 2, 3)]
    bodies += [kl.Body.bar("first", "A1", "A2", 3), kl.Body.bar("second", "A2", "A3", 2)]
    joints = [kl.Pin(f"{letter}{i}") for letter in "OA" for i in (1, 2, 3)]
    motion = kl.Multibody(bodies, joints, kl.Motor("crank1")).sweep(np.linspace(start, end, 5))
    angles = [motion.pos[f"theta_{name}"][-1] for name in ("crank2", "crank3", "first", "second")]
    assert angles == pytest.approx([end, end, 0, 0], abs=1e-9)


def test_a_guess_in_degrees_is_warned_of_once():
    rows = loop(t2, t3, t4, 1, 5, 2.032, 4.2)
    assert degrees_warnings(lambda: kl.Mechanism(rows, t2, {t3: 10, t4: 30}).sweep(0)) == 1
    pose = kl.Mechanism(rows, t2, {t3: np.radians(10), t4: np.radians(30)}).sweep(0)
    assert pose.pos["t4"] == pytest.approx(0.613799, abs=1e-6)


@pytest.mark.parametrize(
    "action, count",
    [
        (lambda: kl.Mechanism(loop(t2, t3, t4), t2, {t3: 0.3, t4: 1}).sweep(np.arange(361)), 1),
        (lambda: crank_and_block().sweep(np.arange(361)), 1),
        (lambda: crank_and_block().sweep(45), 1),
        (lambda: kl.Slider("piston", angle=90), 1),
        (lambda: kl.Slot("A", "yoke", angle=90), 1),
        (lambda: kl.Body("lever", angle=45), 1),
        (lambda: kl.Motor("crank", 1, start=30), 1),
        (lambda: kl.FourBar(40, 120, 80, 100, point=(60, 26.565)), 1),
        (lambda: kl.FourBar(40, 120, 80, 100, ground_angle=25), 1),
        (lambda: kl.Mechanism([x - 2 * u], u, {x: 90}).sweep(np.arange(361)), 0),
        (lambda: kl.Mechanism([x - sin(sp.Symbol("t"))], "t", {x: 0}).sweep(np.arange(361)), 0),
        (lambda: kl.Mechanism([x - sin(a / 30)], a, {x: 0}).sweep(np.arange(100)), 0),
        (lambda: crank_and_block().sweep(np.linspace(0, 20 * np.pi, 361)), 0),
    ],
)
def test_degrees_are_noticed_wherever_an_angle_goes_and_nowhere_else(action, count):
    assert degrees_warnings(action) == count


def test_each_unknown_has_a_rate_symbol_of_its_own():
    names = sp.symbols("theta^1 theta^2 theta^3")
    mechanism = kl.Mechanism(loop(*names), names[0], {names[1]: 0.3, names[2]: 1})
    rates = {symbol.name for symbol in mechanism.gamma.free_symbols - set(names)}
    assert rates == {"thetadot^1", "thetaddot^1", "thetadot^2", "thetadot^3"}


@pytest.mark.parametrize(
    "row, at, right",
    [
        (sp.sqrt(x**2) - u, 1.6, (1.6, 1, 0)),
        (x - sp.Abs(u) ** 3, 2, (8, 12, 12)),
        (x - sp.Abs(u) ** 3, -2, (8, -12, 12)),
        (x - sp.Max(u, 1) ** 2, 3, (9, 6, 2)),
        (x - sp.Heaviside(u) * u**2, 3, (9, 6, 2)),
        (x - sp.sign(u) * u**2, -3, (-9, 6, -2)),
    ],
)
def test_equations_with_a_kink_are_solved_away_from_it(row, at, right):
    pose = kl.Mechanism([row], u, {x: 1}).sweep(at)
    assert (pose.pos["x"], pose.vel["x"], pose.acc["x"]) == pytest.approx(right)


@pytest.mark.parametrize("row", [x - sp.Abs(u), x - sp.Max(u, 0), x - sp.sign(u)])
@pytest.mark.parametrize("drive", [[-1, 1], [-1, 0]])
def test_a_real_kink_is_refused_and_placed(row, drive):
    with pytest.raises(kl.KinematicsError, match="driver value -?0: the equations jump or kink"):
        kl.Mechanism([row], u, {x: 1}).sweep(drive)


def test_a_cylinder_can_push_a_body_along_its_own_guide():
    bodies = [kl.Body("ground", {"O": (0, 0)}), kl.Body("ram", {"R": (0, 0)})]
    pose = kl.Multibody(bodies, [kl.Slider("ram")], kl.Cylinder("O", "R")).sweep(1.6)
    assert (pose.pos["x_ram"], pose.vel["x_ram"], pose.acc["x_ram"]) == pytest.approx((1.6, 1, 0))


q1, q2, q3 = dynamicsymbols("q1:4")
COMPLEX = 40 * exp(I * t2) + 120 * exp(I * t3) - 80 * exp(I * t4) - 100


@pytest.mark.parametrize(
    "rows, names",
    [
        (loop(q1, q2, q3), (q1, q2, q3)),
        ([COMPLEX], (t2, t3, t4)),
        (COMPLEX, (t2, t3, t4)),
        (sp.Eq(sp.Matrix(loop(t2, t3, t4, ground=0)), sp.Matrix([100, 0])), (t2, t3, t4)),
    ],
)
def test_other_spellings_give_the_textbooks_pose(rows, names):
    driver, coupler, rocker = names
    column = np.radians([[40], [41]])
    motion = kl.Mechanism(rows, driver, {coupler: 0.3, rocker: 1}).sweep(column)
    assert motion.pos.get(rocker) is motion.pos[rocker.name]
    assert list(motion.pos) == [name.name for name in names]
    angles = np.degrees([motion.pos[coupler][0], motion.pos[rocker.name][0]])
    assert angles == pytest.approx([20.298, 57.325], abs=1e-3)


def test_an_arctangent_runs_smoothly_through_a_turn():
    turn = np.linspace(0, 2 * np.pi, 73)
    motion = kl.Mechanism([b - sp.atan2(sin(a), cos(a) - 0.4)], a, {b: 0}).sweep(turn)
    np.testing.assert_allclose(motion.pos[b], np.unwrap(np.angle(np.exp(1j * turn) - 0.4)), 0, 1e-9)
    assert motion.pos[b][-1] == pytest.approx(2 * np.pi)


@pytest.mark.parametrize(
    "rows, guess, words",
    [
        (loop(t2, t3, t4), [0.3, 1], r"guess=\{t3: \.\.\., t4: \.\.\.\}"),
        (["x - cos(t2)"], {x: 0}, "no quotation marks"),
        ([x + u - t2, 2 * x + 2 * u - 2 * t2], {x: 0, u: 0}, r"equations\[1\] repeats"),
        ([*loop(t2, t3, t4), t3 - t4], {t3: 0, t4: 1}, "Leave out"),
    ],
)
def test_what_stays_refused_says_what_to_write(rows, guess, words):
    with pytest.raises(kl.KinematicsError, match=words):
        kl.Mechanism(rows, t2, guess)
