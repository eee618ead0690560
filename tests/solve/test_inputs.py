"""Ordinary spellings work, and everything else gets an error that names its cause."""

import re

import numpy as np
import pytest
import sympy as sp
from models import as_bodies

import kinlib as kl

LINKAGE = kl.FourBar(40, 120, 80, 100)
a, b, d, phi, theta = sp.symbols("a b d phi theta")
ROWS = [a * sp.cos(phi) + b * sp.cos(theta) - d, a * sp.sin(phi) - b * sp.sin(theta)]
PROBLEM_A = {
    "equations": ROWS,
    "driver": phi,
    "guess": {theta: 0, d: 0.3},
    "params": {a: 0.1, b: 0.2},
}
either = pytest.mark.parametrize("solve", [LINKAGE.sweep, LINKAGE.exact])


@pytest.mark.parametrize("bad", [0, -1, np.nan, np.inf, "50 mm", "50", 1j, None, True, [1, 2], a])
def test_a_length_must_be_a_positive_number(bad):
    with pytest.raises(kl.KinematicsError, match=f"rocker .*{re.escape(str(bad))}"):
        kl.FourBar(40, 120, bad, 100)
    with pytest.raises(kl.KinematicsError, match=f"rod .*{re.escape(str(bad))}"):
        kl.SliderCrank(1, bad)


@either
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([],), r"drive.*\[\]"),
        (([[0, 1]],), r"drive.*\(1, 2\)"),
        (([0, np.nan],), "drive.*nan at index 1"),
        (([0, [1, 2]],), "drive"),
        (([0, 1], [1, 2, 3]), r"speed.*2 poses.*\[1, 2, 3\]"),
        ((0, 1, "fast"), "accel.*fast"),
        ((range(10**12),), "limit is 5,000,000"),
    ],
)
def test_a_bad_drive_is_named(solve, arguments, message):
    with pytest.raises(kl.KinematicsError, match=message):
        solve(*arguments)


def test_an_unknown_branch_is_named():
    with pytest.raises(kl.KinematicsError, match="branch.*'up'"):
        kl.FourBar(40, 120, 80, 100, "up")


@pytest.mark.parametrize("method", ["sweep", "exact"])
def test_links_that_do_not_reach(method):
    with pytest.raises(kl.AssemblyError, match="coupler, 780, is longer than the other three"):
        getattr(kl.FourBar(50, 780, 80, 100), method)(0)
    with pytest.raises(kl.AssemblyError, match="78.584842°"):
        getattr(kl.FourBar(3, 2, 2.5, 4), method)(3)
    with pytest.raises(kl.AssemblyError, match="reach only 3"):
        getattr(kl.SliderCrank(1, 2, 5), method)(0)


def test_a_users_model_that_does_not_reach():
    with pytest.raises(kl.AssemblyError, match="phi = 1.5 rad"):
        kl.Mechanism(**PROBLEM_A | {"params": {a: 0.3, b: 0.2}}).sweep(1.5)


@either
def test_ordinary_spellings(solve):
    clean = solve(np.array([0.0, 1.0, 2.0]), 2.0)
    for drive in ([0, 1, 2], (0, 1, 2), range(3), np.arange(3, dtype=np.int8)):
        assert solve(drive, np.float32(2)) == clean
    assert solve(sp.pi / 6).pos == pytest.approx(solve(np.pi / 6).pos)
    assert kl.FourBar(np.int64(40), 120.0, sp.Integer(80), 100, " Open") == LINKAGE


def test_ordinary_spellings_of_equations():
    clean = kl.Mechanism(**PROBLEM_A).sweep(1).acc
    real = sp.Symbol("theta", real=True)
    for change in (
        {"equations": sp.Matrix(ROWS)},
        {"equations": (sp.Eq(ROWS[0] + d, d), ROWS[1])},
        {"equations": [ROWS[0], ROWS[1].subs(theta, real)]},
        {"driver": "phi", "guess": {"theta": 0, "d": sp.Rational(3, 10)}},
    ):
        assert kl.Mechanism(**PROBLEM_A | change).sweep(1).acc == pytest.approx(clean)


@either
@pytest.mark.parametrize("drive", [40, np.arange(361), np.linspace(0, 360, 100)])
def test_degrees_are_solved_as_radians_with_one_warning(solve, drive):
    with pytest.warns(kl.DegreesWarning, match="degrees") as warned:
        motion = solve(drive)
    assert [warning.filename for warning in warned] == [__file__]
    assert np.all(motion.pos["theta2"] == drive)


@pytest.mark.parametrize("drive", [6, np.linspace(0, 10, 201), np.linspace(0, 8 * np.pi, 9)])
def test_radians_raise_no_warning(drive, recwarn):
    LINKAGE.sweep(drive)
    assert not recwarn


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"equations": ROWS[:1]}, "1 equations for 2 unknowns"),
        ({"equations": [*ROWS, d]}, "3 equations for 2 unknowns"),
        ({"equations": [ROWS[0], 2 * ROWS[0]]}, r"equations\[1\].*repeats"),
        ({"equations": [ROWS[0], "a - b"]}, r"equations\[1\] must be a SymPy"),
        ({"equations": [ROWS[0], a == b]}, "not a == b"),
        ({"equations": [ROWS[0], sp.exp(sp.I * theta)]}, "two equations"),
        ({"params": {a: 0.1}}, "uses b with no value"),
        ({"params": {a: 0.1, b: np.nan}}, r"params\[b\]"),
        ({"params": {a: 0.1, b: 0.2, d: 1}}, "d is named twice"),
        ({"guess": [0, 0.3]}, "guess must be a dict"),
        ({"points": {"A": (sp.Symbol("k"), 0)}}, "Point A uses k"),
        ({"points": {"A": (a, 0)}, "links": [("A", "Z")]}, "'Z'"),
    ],
)
def test_a_bad_model_is_explained(change, message):
    with pytest.raises(kl.KinematicsError, match=message):
        kl.Mechanism(**PROBLEM_A | change)


@pytest.mark.parametrize(
    ("guess", "root"),
    [
        ((np.pi / 2, 0.3), 0.25268),
        ((np.pi / 2, -0.1), 2.88891),
        ((1.5, 0.2), 0.25268),
        ((7, 0.3), 6.53587),
    ],
)
def test_a_poor_guess_gets_the_nearest_assembly(guess, root):
    model = kl.Mechanism(**PROBLEM_A | {"guess": dict(zip((theta, d), guess, strict=True))})
    assert model.sweep(np.pi / 6).pos["theta"] == pytest.approx(root, abs=1e-5)


PINS = [kl.Pin("O2"), kl.Pin("A"), kl.Pin("B")]


@pytest.mark.parametrize(
    ("joints", "driver", "message"),
    [
        (PINS, kl.Motor("crank"), "leaves 3 freedoms"),
        ([*PINS[1:], kl.Slider("piston")], kl.Motor("crank"), r"Add Pin\('O2'\)"),
        ([*PINS, kl.Pin("A")], kl.Motor("crank"), "listed twice"),
        ([*PINS, kl.Pin("G")], kl.Motor("crank"), "needs two bodies"),
        ([*PINS, kl.Slider("pistn")], kl.Motor("crank"), "missing body"),
        ([*PINS, kl.Slider("piston", through="A")], kl.Motor("crank"), "ground does not have"),
        ([*PINS, kl.Slider("piston")], kl.Motor("ground"), "other than the ground"),
        ([*PINS, kl.Slider("piston")], kl.Motor("piston"), "repeats or contradicts"),
        ([*PINS, kl.Slider("piston")], "crank", "Motor or a Cylinder"),
    ],
)
def test_a_bad_multibody_is_explained(joints, driver, message):
    bodies = as_bodies(kl.SliderCrank(1, 3), 0).bodies
    with pytest.raises(kl.KinematicsError, match=message):
        kl.Multibody(bodies, joints, driver)
