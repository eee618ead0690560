"""Motions on which linkage solvers go wrong, in every formulation and at three length scales."""

import numpy as np
import pytest
import sympy as sp
from models import as_bodies, as_loops, column, two_loops
from numpy.testing import assert_allclose

import kinlib as kl

METHODS = {
    "sweep": lambda preset, start: preset.sweep,
    "exact": lambda preset, start: preset.exact,
    "loops": lambda preset, start: as_loops(preset, start).sweep,
    "bodies": lambda preset, start: as_bodies(preset, start).sweep,
}


@pytest.fixture(params=[1, 1e-6, 1e6])
def scale(request):
    return request.param


@pytest.fixture(params=METHODS)
def solve(request, scale):
    def run(lengths, degrees, **rates):
        kind = kl.FourBar if len(lengths) == 4 else kl.SliderCrank
        drive = np.radians(degrees)
        return METHODS[request.param](kind(*np.multiply(lengths, scale)), drive.flat[0])(
            drive, **rates
        )

    return run


def degrees(motion, name):
    return np.degrees(column(motion.pos, name))


def test_four_poses_a_turn_stay_on_the_branch(solve):
    motion = solve((0.5, 1.2, 0.8, 1.0), [0, 90, 180, 270])
    assert_allclose(degrees(motion, "theta3"), [28.955, 13.618, 32.089, 66.748], atol=1e-3)
    assert_allclose(degrees(motion, "theta4"), [46.567, 78.005, 127.169, 131.135], atol=1e-3)


@pytest.mark.parametrize("start", [0, 77, 200, -135])
def test_coarse_steps_give_the_poses_of_a_fine_sweep(solve, start):
    fine = kl.FourBar(2.1, 1.6, 2.6, 0.9).exact(np.radians(start + np.arange(721)))
    for count in (2, 3, 4, 5, 6, 8, 9, 10, 12):
        motion = solve((2.1, 1.6, 2.6, 0.9), start + np.arange(0, 721, 360 // count))
        for name in ("theta3", "theta4"):
            assert_allclose(column(motion.pos, name), fine.pos[name][:: 360 // count], atol=1e-10)


def test_angles_never_wrap(solve):
    theta4 = degrees(solve((2, 3.5, 4, 1), np.arange(361)), "theta4")
    assert_allclose(theta4[[0, -1]], [-53.576, 306.424], atol=1e-3)
    assert np.abs(np.diff(theta4)).max() < 3


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(("drive", "kept"), [(np.arange(361), 79), (np.array([0, 360]), 1)])
def test_lock_up_is_found_on_or_between_poses(solve, drive, kept, way):
    with pytest.raises(kl.LockupError, match=r"-78\.584842°.*up to.*78\.584842°") as caught:
        solve((3, 2, 2.5, 4), way * drive)
    limit = np.arccos((3**2 + 4**2 - 4.5**2) / (2 * 3 * 4))
    assert caught.value.limit == pytest.approx(way * limit, abs=1e-10)
    assert caught.value.range == pytest.approx((-limit, limit), abs=1e-10)
    assert len(caught.value.motion) == kept


def test_a_rod_shorter_than_the_crank_locks(solve):
    with pytest.raises(kl.LockupError) as caught:
        solve((0.35, 0.15), np.arange(361))
    assert np.degrees(caught.value.limit) == pytest.approx(25.376934, abs=1e-6)


def test_a_hairline_gap_is_a_lock_up(solve):
    with pytest.raises(kl.LockupError) as caught:
        solve((1, 3, 1 - 1e-8, 3), [30, 210])
    assert caught.value.limit == pytest.approx(np.arccos((10 - (4 - 1e-8) ** 2) / 6), abs=1e-8)


def test_a_sweep_from_limit_to_limit_has_no_rates_at_its_ends(solve):
    limit = np.degrees(np.arccos(4.75 / 24))
    with pytest.warns(kl.SingularWarning) as warned:
        motion = solve((3, 2, 2.5, 4), [0, limit, 0, -limit])
    assert len(warned) == 1
    assert motion.singular.tolist() == [False, True, False, True]
    assert np.isnan(column(motion.vel, "theta4")).tolist() == [False, True, False, True]
    assert_allclose((degrees(motion, "theta4") - degrees(motion, "theta3"))[1::2], 180, atol=1e-5)


@pytest.mark.parametrize("start", [0, 30, 30.5, 1e-3, 179.999])
def test_a_parallelogram_stays_one(solve, start):
    drive = start + np.arange(721)
    motion = solve((1, 3, 1, 3), drive)
    for table, theta4 in ((motion.pos, np.radians(drive)), (motion.vel, 1), (motion.acc, 0)):
        assert_allclose(column(table, "theta3"), 0, atol=1e-8)
        assert_allclose(column(table, "theta4"), theta4, atol=1e-8)
    assert motion.singular.tolist() == (drive % 180 == 0).tolist()


def test_an_isosceles_slider_crank_passes_through_the_pivot(solve, scale):
    theta = np.radians(np.arange(361))
    motion = solve((1, 1), np.arange(361))
    assert_allclose(column(motion.pos, "x") / scale, 2 * np.cos(theta), atol=1e-11)
    assert_allclose(column(motion.vel, "x") / scale, -2 * np.sin(theta), atol=1e-9)
    assert_allclose(column(motion.acc, "x") / scale, -2 * np.cos(theta), atol=1e-8)
    assert np.flatnonzero(motion.singular).tolist() == [90, 270]


@pytest.mark.parametrize("rocker", [1.000001, 1 + 1e-10])
def test_nearly_a_change_point_keeps_the_open_branch(solve, rocker):
    motion = solve((1, 3, rocker, 3), 30 + np.arange(361))
    assert (np.sin(column(motion.pos, "theta4") - column(motion.pos, "theta3")) > 0).all()
    assert not motion.singular.any()


@pytest.mark.parametrize("offset", [0, 1e-9, -1e-9])
def test_a_dead_centre_is_not_singular(solve, scale, offset):
    motion = solve((0.1, 0.2, offset), 0)
    assert column(motion.vel, "theta3") == pytest.approx(-0.5)
    assert column(motion.vel, "x") / scale == pytest.approx(0, abs=1e-8)
    assert motion.singular is False


def test_clockwise_stopped_and_reversing(solve):
    lengths = (40, 120, 80, 100)
    backwards = solve(lengths, 40, speed=kl.rpm(-20))
    assert column(backwards.vel, "theta4") == pytest.approx(-0.586262, abs=1e-6)
    assert not any(solve(lengths, 40, speed=0).vel.values())
    there_and_back = degrees(solve(lengths, [40, 300, -500, 300, 40]), "theta4")
    assert_allclose(there_and_back, there_and_back[::-1], atol=1e-10)
    assert there_and_back[2] == pytest.approx(degrees(solve(lengths, 220), "theta4"))


@pytest.mark.parametrize("method", METHODS)
def test_no_call_leaves_a_trace_on_the_next(method):
    run = METHODS[method](kl.FourBar(40, 120, 80, 100), 0.7)
    found = [column(run(np.radians(40), 25, accel).acc, "theta4") for accel in (15, 0, 15)]
    assert_allclose(found, [470.134, 465.935, 470.134], atol=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_an_absurd_drive_is_refused(method):
    with pytest.raises(kl.KinematicsError, match="10,000 turns"):
        METHODS[method](kl.FourBar(40, 120, 80, 100), 0)([0, 1e12])


def test_an_absurd_time_is_refused():
    engine = as_bodies(kl.SliderCrank(1, 3), 0, kl.Motor("crank", speed=150))
    with pytest.raises(kl.KinematicsError, match=r"limit is ±418\.8"):
        engine.sweep([0, 1000])


def test_hundreds_of_turns_lose_nothing():
    linkage, drive = kl.FourBar(1, 3, 1, 3), [0.5, 2000.1]
    assert_allclose(linkage.sweep(drive).pos["theta4"], drive, atol=1e-10)


@pytest.mark.parametrize("start", [0.0, 0.5])
def test_two_loops_pass_their_change_points_together(start):
    # The determinant has a double root here, and never changes sign.
    drive = start + np.linspace(0, 4 * np.pi, 9)
    motion = two_loops((1, 3, 1, 3), (1, 2, 1, 2), (0, start, 0, start)).sweep(drive)
    assert_allclose(motion.pos["theta6"], drive, atol=1e-10)
    assert_allclose(motion.vel["theta6"], 1, atol=1e-8)


def test_two_loops_that_both_nearly_cross_keep_their_branches():
    first, second = (1, 3, 1.000001, 3), (1, 2, 1.000001, 2)
    drive = 0.5 + np.linspace(0, 2 * np.pi, 7)
    motion = two_loops(first, second, (0, 0.5, 0, 0.5)).sweep(drive)
    right = kl.FourBar(*second).exact(kl.FourBar(*first).exact(drive).pos["theta4"])
    assert_allclose(motion.pos["theta6"], right.pos["theta4"], atol=1e-9)


def test_the_second_loop_locks_the_first():
    first, second = (2, 3.5, 4, 1), (3, 2, 2.5, 4)
    with pytest.raises(kl.LockupError) as caught:
        two_loops(first, second, (-1.2, -0.9, 1.5, 3.0)).sweep([0, 2 * np.pi])
    theta4 = kl.FourBar(*first).exact([0, caught.value.limit]).pos["theta4"][1]
    assert theta4 == pytest.approx(np.arccos(4.75 / 24), abs=1e-9)


def test_a_square_root_that_ceases_to_exist_between_poses_locks():
    theta, x = sp.symbols("theta x")
    row = x - 0.35 * sp.cos(theta) - sp.sqrt(0.15**2 - (0.35 * sp.sin(theta)) ** 2)
    with pytest.raises(kl.LockupError) as caught:
        kl.Mechanism([row], theta, {x: 0.5}).sweep([0, np.pi])
    assert caught.value.limit == pytest.approx(np.arcsin(0.15 / 0.35), abs=1e-8)


def test_a_slider_that_runs_off_to_infinity_locks():
    theta, x = sp.symbols("theta x")
    with pytest.raises(kl.LockupError) as caught:
        kl.Mechanism([x * sp.cos(theta) - sp.sin(theta)], theta, {x: 0}).sweep([0, np.pi])
    assert caught.value.limit == pytest.approx(np.pi / 2, abs=1e-8)


def test_a_driver_that_gathers_speed_from_rest():
    t, theta3, theta4 = sp.symbols("t theta3 theta4")
    angle = 40 * t**2
    rows = [
        2.1 * f(angle) + 1.6 * f(theta3) - 2.6 * f(theta4) - ground
        for f, ground in ((sp.cos, 0.9), (sp.sin, 0))
    ]
    times = np.array([0, 0.7, 1.5])
    motion = kl.Mechanism(rows, t, {theta3: 0.8, theta4: 0.4}).sweep(times)
    right = kl.FourBar(2.1, 1.6, 2.6, 0.9, "crossed").exact(40 * times**2 + 1e-13, 80 * times, 80)
    assert_allclose(motion.acc["theta4"], right.acc["theta4"], rtol=1e-9)


def test_a_slider_on_a_turning_link_has_its_coriolis_term(scale):
    phi, psi, s = sp.symbols("phi psi s")
    r, h = 0.1 * scale, 0.25 * scale
    loops = kl.Mechanism(
        [r * sp.cos(phi) - s * sp.cos(psi), h + r * sp.sin(phi) - s * sp.sin(psi)],
        phi,
        {psi: 1.2, s: h},
    )
    bodies = kl.Multibody(
        [
            kl.Body("ground", {"O4": (0, 0), "O2": (0, h)}),
            kl.Body.bar("crank", "O2", "A", r),
            kl.Body.bar("lever", "O4", "C", 2 * h, angle=1.2),
            kl.Body("block", {"A": (0, 0)}, angle=1.2),
        ],
        [kl.Pin("O2"), kl.Pin("A"), kl.Pin("O4"), kl.Slider("block", on="lever")],
        kl.Motor("crank"),
    )
    closed_form = sp.atan2(0.25 + 0.1 * sp.sin(phi), 0.1 * sp.cos(phi))
    drive = np.linspace(0, 2 * np.pi, 13)
    slope, bend = (sp.lambdify(phi, closed_form.diff(phi, n))(drive) for n in (1, 2))
    assert_allclose(loops.sweep(drive, 7, 3).acc["psi"], 49 * bend + 3 * slope, atol=1e-9)
    assert_allclose(bodies.sweep(drive, 7, 3).acc["theta_lever"], 49 * bend + 3 * slope, atol=1e-9)


def test_a_cylinder_drives_a_boom_to_its_limit(scale):
    boom = kl.Multibody(
        [
            kl.Body("ground", {"O": (0, 0), "C": (3 * scale, 0)}),
            kl.Body.bar("boom", "O", "D", 4 * scale, angle=1),
        ],
        [kl.Pin("O")],
        kl.Cylinder("C", "D"),
    )
    lengths = np.array([2.0, 5.0, 6.9])
    angles = boom.sweep(lengths * scale).pos["theta_boom"]
    assert_allclose(angles, np.arccos((25 - lengths**2) / 24), atol=1e-11)
    assert boom.limits(5 * scale) == pytest.approx((scale, 7 * scale), rel=1e-9)
    with pytest.raises(kl.KinematicsError, match="limit"):
        boom.sweep([5 * scale, 1e12 * scale])
