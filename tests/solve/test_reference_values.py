"""Problems A to E of the course, against values computed independently of kinlib."""

import numpy as np
import pytest
import sympy as sp
from models import as_bodies
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize

import kinlib as kl


def test_problem_a():
    a, b, d, phi, theta = sp.symbols("a b d phi theta")
    rows = [a * sp.cos(phi) + b * sp.cos(theta) - d, a * sp.sin(phi) - b * sp.sin(theta)]
    pose = kl.Mechanism(rows, phi, {theta: 0, d: 0}, {a: 0.1, b: 0.2}).sweep(np.pi / 6)
    assert_allclose(
        [[table["theta"], table["d"]] for table in (pose.pos, pose.vel, pose.acc)],
        [[0.25268026, 0.28025171], [0.44721360, -0.07236068], [-0.20655911, -0.11500442]],
        atol=1e-8,
    )


@pytest.mark.parametrize("method", ["sweep", "exact"])
def test_problem_b(method):
    engine, omega = kl.SliderCrank(0.05, 0.15), kl.rpm(3000)
    solve = getattr(engine, method)
    ends = solve([0, np.pi], omega)
    assert 2 * np.pi / omega == pytest.approx(0.02)
    assert_allclose(ends.pos["x"], [0.2, 0.1])
    assert_allclose(ends.acc["x"], [-6579.736, 3289.868], atol=1e-3)
    peak = brentq(lambda angle: solve(angle, omega).acc["x"], 1, 1.5)
    assert np.degrees(peak) == pytest.approx(73.1753, abs=1e-4)
    assert solve(peak, omega).vel["x"] == pytest.approx(-16.56624, abs=1e-5)


@pytest.mark.parametrize("method", ["sweep", "exact"])
def test_problem_c(method):
    linkage = kl.FourBar(2.1, 1.6, 2.6, 0.9, "crossed")
    motion = getattr(linkage, method)([0, 1])
    assert_allclose(
        [[t["theta3"], t["theta4"]] for t in (motion.pos, motion.vel, motion.acc)],
        [
            [[0.768793549, 2.82938811], [0.442121134, 2.08908234]],
            [[1.75, 1.72441321], [1.75, 1.15763016]],
            [[2.77264693, -0.927634897], [1.35682722, -0.939958225]],
        ],
        atol=1e-8,
    )
    assert_allclose(np.degrees(linkage.transmission_limits), [18.717, 87.796], atol=1e-3)
    assert repr(linkage.grashof) == "drag link: shortest + longest = 3.5 < 3.7 = the other two"


def test_problem_d():
    engine = as_bodies(kl.SliderCrank(0.15, 0.35), 0, kl.Motor("crank", speed=150))
    start, later = engine.sweep([0, np.pi / 3 / 150])
    assert engine.jacobian.shape == (12, 12)
    assert_allclose([start.pos[f"x_{b.name}"] for b in engine.bodies], [0, 0.075, 0.325, 0.5])
    assert start.vel["theta_rod"] == pytest.approx(-64.2857143)
    assert_allclose(
        [[t["x_piston"], t["theta_rod"]] for t in (later.pos, later.vel, later.acc)],
        [[0.4, -0.380251207], [-23.982242, -34.6153846], [-970.869367, 8514.40543]],
        rtol=1e-8,
    )


@pytest.mark.parametrize(
    ("ratio", "best"),
    [(2.5, (6.28536214, 15.7134053, 372.483664)), (3, (5.4107097, 16.2321291, 307.099599))],
)
def test_problem_e(ratio, best):
    def pose(design):
        return kl.SliderCrank(*design).sweep(np.radians(40), 70)

    def margins(design):
        return [
            design[1] - ratio * design[0],
            20 - pose(design).pos["x"],
            pose(design).pos["x"] - 10,
        ]

    result = minimize(
        lambda design: pose(design).vel["x"] / 100,
        [3, 12],
        bounds=[(0.5, 10), (2.5, 25)],
        constraints={"type": "ineq", "fun": margins},
        tol=1e-12,
    )
    assert_allclose([*result.x, -100 * result.fun], best, rtol=1e-7)
