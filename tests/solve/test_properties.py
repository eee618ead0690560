"""What must hold for any linkage, tried on seeded random ones."""

import numpy as np
import pytest
from models import as_bodies, as_loops, column
from numpy.testing import assert_allclose
from random_linkages import check, clearance, random_case, run

import kinlib as kl


@pytest.mark.parametrize("first", range(0, 400, 50))
def test_sweep_agrees_with_the_closed_form(first):
    for seed in range(first, first + 50):
        check(*random_case(seed))


def test_the_random_linkages_cover_every_class():
    linkages = [random_case(seed)[0] for seed in range(400)]
    assert len({each.grashof.name for each in linkages if isinstance(each, kl.FourBar)}) == 12


@pytest.mark.parametrize("method", ["sweep", "exact"])
def test_links_keep_their_lengths(method):
    for seed in range(400, 500):
        linkage, scale, arguments = random_case(seed)
        motion = run(getattr(linkage, method), arguments)[0]
        for link, (start, end, *_) in linkage.sketch.links.items():
            spans = np.linalg.norm(motion.point(end).pos - motion.point(start).pos, axis=1)
            assert_allclose(spans, getattr(linkage, link), rtol=1e-8)
        assert motion.residual.max() < 1e-8 * scale


def test_rates_are_the_derivatives_of_positions():
    tried, dt = 0, 1e-4
    for seed in range(500, 600):
        linkage, scale, (drive, speed, accel) = random_case(seed)
        t = np.array([-dt, 0, dt])
        if clearance(linkage, run(linkage.exact, (drive[:1],))[0]) < 0.2:
            continue
        motion = linkage.sweep(drive[0] + speed * t + accel * t**2 / 2, speed + accel * t, accel)
        for name in linkage.sketch.points:
            pos, vel, acc = (x / scale for x in motion.point(name))
            size = 1 + np.abs(acc).max()
            assert_allclose((pos[2] - pos[0]) / (2 * dt), vel[1], atol=1e-5 * size)
            assert_allclose((pos[2] - 2 * pos[1] + pos[0]) / dt**2, acc[1], atol=1e-3 * size)
        tried += 1
    assert tried > 50


@pytest.mark.parametrize("rewrite", [as_loops, as_bodies])
def test_every_formulation_gives_the_same_motion(rewrite):
    tried = 0
    for seed in range(600, 700):
        linkage, scale, arguments = random_case(seed)
        right, right_limit = run(linkage.exact, arguments)
        clear = clearance(linkage, right) > 0.05
        if not clear[0]:  # a guess on a singular pose names no branch
            continue
        motion, limit = run(rewrite(linkage, arguments[0][0]).sweep, arguments)
        assert limit == pytest.approx(right_limit, abs=1e-8)
        for name in list(right.pos)[1:]:
            size = scale if name == "x" else 1
            for got, table in zip(
                (motion.pos, motion.vel, motion.acc), "pos vel acc".split(), strict=True
            ):
                wanted = getattr(right, table)[name][clear] / size
                assert_allclose(column(got, name)[clear] / size, wanted, rtol=1e-8, atol=1e-8)
        tried += 1
    assert tried > 50


def test_the_limits_and_the_class_describe_the_motion():
    for seed in range(700, 900):
        linkage = random_case(seed)[0]
        if not isinstance(linkage, kl.FourBar) or linkage.grashof.change_point:
            continue
        assert linkage.grashof.crank_turns == (not linkage.crank_limits)
        assert linkage.grashof.rocker_turns == (not linkage.rocker_limits)
        low, high = (linkage.crank_limits or [linkage.ground_angle + np.array([0, 2 * np.pi])])[0]
        drive = low + (high - low) * np.linspace(0, 1, 201)
        motion = run(linkage.sweep, (drive,))[0]
        ab, ob = (motion.point("B").pos - motion.point(name).pos for name in ("A", "O4"))
        cosine = (ab * ob).sum(axis=1) / (linkage.coupler * linkage.rocker)
        assert_allclose(np.cos(linkage.transmission_angle(drive)), cosine, atol=1e-8)
        assert_allclose(
            np.cos(linkage.transmission_limits), [cosine.max(), cosine.min()], atol=1e-8
        )
        if linkage.rocker_limits:
            inside = [
                (motion.pos["theta4"] - low + 1e-6) % (2 * np.pi) <= high - low + 2e-6
                for low, high in linkage.rocker_limits
            ]
            assert any(arc.all() for arc in inside)


def test_rates_hold_where_a_short_coupler_magnifies_the_residual():
    check(*random_case(7113))
