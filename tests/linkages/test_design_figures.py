"""Stroke, time ratio, Grashof class and limits, each against the swept motion or a table."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kinlib as kl

TURN = np.linspace(0, 2 * np.pi, 36_000, endpoint=False)


def time_ratio(velocity):
    forward = np.mean(velocity > 0)
    return max(forward, 1 - forward) / min(forward, 1 - forward)


@pytest.mark.parametrize("offset", [0, 0.06, -0.09])
@pytest.mark.parametrize("branch", ["near", "far"])
def test_stroke_dead_centres_and_time_ratio(offset, branch):
    engine = kl.SliderCrank(0.05, 0.15, offset, branch)
    motion = engine.sweep(TURN)
    assert engine.stroke == pytest.approx(np.ptp(motion.pos["x"]), rel=1e-7)
    assert engine.time_ratio == pytest.approx(time_ratio(motion.vel["x"]), rel=1e-3)
    assert_allclose(engine.sweep(engine.dead_centres).vel["x"], 0, atol=1e-12)
    reach = np.abs(motion.pos["x"])
    assert_allclose(np.abs(engine.exact(engine.dead_centres).pos["x"]), [reach.max(), reach.min()])


@pytest.mark.parametrize("method", ["sweep", "exact"])
def test_the_far_assembly_and_a_tilted_ground(method):
    for branch, x in ("far", -113.856636), ("near", 184.567314):
        pose = getattr(kl.SliderCrank(50, 150, 20, branch=branch), method)(np.pi / 4)
        assert pose.pos["x"] == pytest.approx(x, abs=1e-6)
    linkage = kl.FourBar(40, 120, 80, 100, ground_angle=np.radians(25))
    pose = getattr(linkage, method)(np.radians(65))
    assert_allclose(np.degrees([pose.pos["theta3"], pose.pos["theta4"]]), [45.297883, 82.324880])


@pytest.mark.parametrize("branch", ["open", "crossed"])
@pytest.mark.parametrize("tilt", [0, 0.4])
def test_a_crank_rockers_swing_and_time_ratio(branch, tilt):
    linkage = kl.FourBar(40, 120, 80, 100, branch, ground_angle=tilt)
    motion = linkage.sweep(TURN)
    theta4 = motion.pos["theta4"]
    assert_allclose(linkage.rocker_limits, [(theta4.min(), theta4.max())], atol=1e-7)
    assert linkage.time_ratio == pytest.approx(time_ratio(motion.vel["theta4"]), rel=1e-3)
    assert linkage.limits(0) is None


@pytest.mark.parametrize(
    ("lengths", "name", "crank_turns", "rocker_turns"),
    [
        ((1, 4, 3, 3.5), "crank-rocker", True, False),
        ((4, 1, 3, 3.5), "double-rocker", False, False),
        ((3, 4, 1, 3.5), "rocker-crank", False, True),
        ((3, 4, 3.5, 1), "drag link", True, True),
        ((3, 2, 2.2, 4), "triple-rocker", False, False),
        ((0.1, 0.7, 0.3, 0.5), "change-point crank-rocker", True, False),
        ((0.7, 0.1, 0.3, 0.5), "change-point double-rocker", False, False),
        ((0.3, 0.7, 0.1, 0.5), "change-point rocker-crank", False, True),
        ((0.5, 0.7, 0.3, 0.1), "change-point drag link", True, True),
        ((1, 3, 1, 3), "parallelogram", True, True),
        ((3, 1, 3, 1), "parallelogram", True, True),
        ((1, 1, 3, 3), "kite", True, False),
        ((1, 3, 3, 1), "kite", True, True),
        ((2, 2, 2, 2), "rhombus", True, True),
        ((1, 3, 1.000001, 3), "crank-rocker", True, False),
    ],
)
def test_grashof_class(lengths, name, crank_turns, rocker_turns):
    linkage = kl.FourBar(*lengths)
    grashof = linkage.grashof
    assert (grashof.name, grashof.crank_turns, grashof.rocker_turns) == (
        name,
        crank_turns,
        rocker_turns,
    )
    assert (linkage.crank_limits == ()) == crank_turns


def test_a_double_rocker_has_two_ranges_and_the_solver_finds_each():
    linkage = kl.FourBar(70, 30, 80, 60)
    assert len(linkage.crank_limits) == 2
    for low, high in linkage.crank_limits:
        assert linkage.limits((low + high) / 2) == pytest.approx((low, high), abs=1e-9)


def test_figures_that_do_not_exist_are_refused():
    with pytest.raises(kl.KinematicsError, match="locks in every turn"):
        _ = kl.SliderCrank(0.35, 0.15).stroke
    with pytest.raises(kl.KinematicsError, match="drag link"):
        _ = kl.FourBar(2.1, 1.6, 2.6, 0.9).time_ratio
    with pytest.raises(kl.AssemblyError, match="78.584842°"):
        kl.FourBar(3, 2, 2.5, 4).transmission_angle([0, 2])
