"""Forces, held to Newton's laws body by body, to the power balance and to closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from models import as_bodies

import kinlib as kl

TURN = np.linspace(0, 2 * np.pi, 73)
BAR, G = kl.Body.bar, np.array([1.5, -9.81])


def shaper():
    bodies = [
        kl.Body("ground", {"O": (0, 0), "Q": (0, -0.25), "G": (0, 0.22)}),
        BAR("crank", "O", "A", 0.1),
        kl.Body("block", {"A": (0.01, 0.02)}, angle=1.2),
        kl.Body("lever", {"Q": (-0.2, 0.01), "B": (0.25, -0.02)}, angle=1.2),
        BAR("link", "B", "C", 0.15),
        kl.Body("ram", {"C": (0.02, -0.01)}),
    ]
    sliders = [kl.Slider("block", "lever", "Q", 0.05), kl.Slider("ram", through="G", angle=0.1)]
    return bodies, [*map(kl.Pin, "OAQBC"), *sliders], kl.Motor("crank"), TURN


def three_on_a_pin():
    bodies = [
        BAR("crank", "O", "A", 0.05),
        BAR("rod", "A", "B", 0.15),
        kl.Body("piston", {"B": (0, 0)}),
        kl.Body("ground", {"O": (0, 0)}),
        BAR("other", "A", "C", 0.2, angle=1.8),
        kl.Body("upper", {"C": (0, 0)}, angle=np.pi / 2),
    ]
    sliders = [kl.Slider("piston"), kl.Slider("upper", angle=np.pi / 2)]
    return bodies, [*map(kl.Pin, "OABC"), *sliders], kl.Motor("crank"), TURN


def boom():
    bodies = [
        kl.Body("ground", {"O": (0, 0), "C": (0.3, -0.4)}),
        kl.Body("boom", {"O": (-1.5, 0), "D": (-0.3, -0.1), "T": (1.5, 0)}),
    ]
    return bodies, [kl.Pin("O")], kl.Cylinder("C", "D"), np.linspace(0.9, 1.5, 73)


def motor_between_links():
    linkage = as_bodies(kl.FourBar(1, 3, 2.5, 3.2), 0.0)
    joints = [kl.Pin(point) for point in ("O2", "A", "B", "O4")]
    return linkage.bodies, joints, kl.Motor("rod", on="crank"), 0.9 + TURN


def cross(a, b):
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def state(table, body):
    return np.column_stack([table[f"{x}_{body.name}"] for x in ("x", "y", "theta")])


@pytest.fixture(params=[shaper, three_on_a_pin, boom, motor_between_links])
def loaded(request):
    """A machine with random masses, speeds and loads, and the outside loads on each body."""
    bodies, joints, driver, drive = request.param()
    random = np.random.default_rng(8)
    bodies = [replace(b, mass=random.uniform(1, 5), inertia=random.uniform(0, 0.1)) for b in bodies]
    motion = kl.Multibody(bodies, joints, driver).sweep(drive, *random.uniform(-9, 9, (2, 73)))
    loads, outside = [], {}
    for body in bodies:
        point, (x, y, torque) = list(body.points)[-1], random.uniform(-50, 50, (3, 73))
        loads += [kl.Force(point, x, y, on=body.name), kl.Torque(body.name, torque)]
        arm = motion.point(point).pos - state(motion.pos, body)[:, :2]
        force = np.column_stack([x, y])
        outside[body.name] = np.column_stack([force + body.mass * G, torque + cross(arm, force)])
    return motion, joints, driver, outside, kl.forces(motion, loads, gravity=G)


def test_the_driver_supplies_the_power_that_the_loads_do_not(loaded):
    motion, _, _, outside, found = loaded
    supplied = found.drive * next(iter(motion.vel.values()))
    needed = 0
    for body in motion.mechanism.bodies:
        inertia = state(motion.acc, body) * [body.mass, body.mass, body.inertia]
        needed += np.sum((inertia - outside[body.name]) * state(motion.vel, body), axis=1)
    assert np.abs(supplied - needed).max() < 1e-9 * np.abs(needed).max()


def test_every_free_body_obeys_newtons_laws(loaded):
    motion, joints, driver, total, found = loaded
    bodies = {body.name: body for body in motion.mechanism.bodies}

    def act(name, place, force, torque=0):
        arm = place - state(motion.pos, bodies[name])[:, :2]
        total[name] += np.column_stack([force, torque + cross(arm, force)])

    for joint in joints:
        if isinstance(joint, kl.Pin):
            for name in motion.mechanism.carriers(joint.point):
                act(name, motion.point(joint.point).pos, found.pin(joint.point, on=name))
        else:
            force, torque = found.slider(joint.body)
            act(joint.body, motion.point(joint.body).pos, force, torque)
            act(joint.on, motion.point(joint.body).pos, -force, -torque)
    if isinstance(driver, kl.Motor):
        total[driver.body][:, 2] += found.drive
        total[driver.on][:, 2] -= found.drive
    else:
        base, tip = motion.point("C").pos, motion.point("D").pos
        push = (found.drive / motion.pos["length"])[:, None] * (tip - base)
        act("boom", tip, push)
        act("ground", base, -push)
    total["ground"] -= np.column_stack(found.shaking)
    for name, body in bodies.items():
        inertia = state(motion.acc, body) * [body.mass, body.mass, body.inertia]
        assert total[name] == pytest.approx(inertia, abs=1e-8), name


def test_a_pendulum_needs_the_textbook_torque_and_pin_force():
    rod = BAR("rod", "O", "A", 2.0, mass=3.0, inertia=1.0)
    model = kl.Multibody([kl.Body("ground", {"O": (0, 0)}), rod], [kl.Pin("O")], kl.Motor("rod"))
    found = kl.forces(model.sweep(0.0, speed=2, accel=5), kl.Force("rod", x=7), gravity=10)
    assert isinstance(found.drive, float) and found.drive == pytest.approx(4 * 5 + 30)
    assert found.pin("O", on="rod") == pytest.approx([-12 - 7, 15 + 30])
    assert found.pin("O", on="ground") == pytest.approx(found.shaking.force)


@pytest.mark.parametrize("scale", [1e-6, 1.0, 1e6])
def test_mechanical_advantage_is_the_ratio_of_speeds_at_any_scale(scale):
    linkage = kl.FourBar(*scale * np.array([40, 120, 80, 100]))
    crank = np.linspace(0, 2 * np.pi, 5000)  # more than one batch
    found = kl.forces(as_bodies(linkage, 0.0).sweep(crank), [kl.Torque("rocker", -1)])
    assert found.drive == pytest.approx(linkage.exact(crank).vel["theta4"], abs=1e-9)


def test_forces_are_not_determined_at_a_change_point():
    motion = as_bodies(kl.FourBar(1, 3, 1, 3), 1.0).sweep([1.0, np.pi, 4.0])
    with pytest.warns(kl.SingularWarning, match="180°.* do not determine.* 1 of 3") as caught:
        found = kl.forces(motion, [kl.Torque("rocker", -1)])
    assert len(caught) == 1
    assert found.drive == pytest.approx([1, np.nan, 1], nan_ok=True)
    assert np.isnan(found.pin("B", on="rod")[1]).all()


def test_forces_are_not_determined_at_a_lock_up():
    linkage = kl.FourBar(3, 2, 2.5, 4)
    with pytest.warns(kl.SingularWarning):
        motion = as_bodies(linkage, 0.0).sweep([0, linkage.crank_limits[0][1]])
    with pytest.warns(kl.SingularWarning, match="1 of 1"):
        assert np.isnan(kl.forces(motion[1], gravity=9.81).drive)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda m: kl.forces(kl.SliderCrank(1, 3).sweep(0)), "motion of a Multibody"),
        (lambda m: kl.forces(m.mechanism), "motion of a Multibody"),
        (lambda m: kl.forces(m, gravity=-9.81), "gravity is a size.*-9.81"),
        (lambda m: kl.forces(m, gravity=(0, 0, -9.81)), "gravity must be two"),
        (lambda m: kl.forces(m, [(1, 2)]), "loads takes Force and Torque"),
        (lambda m: kl.forces(m, [kl.Force("Z", 1)]), "'Z', which is no point"),
        (lambda m: kl.forces(m, [kl.Force("B", 1)]), "which body.*'rod', 'piston'"),
        (lambda m: kl.forces(m, [kl.Force("B", 1, on="crank")]), "which body.*'crank'"),
        (lambda m: kl.forces(m, [kl.Force("piston", (1, 2))]), "x must be one number.* 73"),
        (lambda m: kl.forces(m, [kl.Force("piston", y=np.nan)]), "y must be finite"),
        (lambda m: kl.forces(m, [kl.Torque("wheel", 1)]), "'wheel'; choose from"),
        (lambda m: kl.forces(m).pin("Z", on="rod"), r"no Pin\('Z'\).*'O2', 'A', 'B'"),
        (lambda m: kl.forces(m).pin("A", on="piston"), "joins.*'crank', 'rod'"),
        (lambda m: kl.forces(m).slider("rod"), r"no Slider\('rod'\).*'piston'"),
    ],
)
def test_bad_input_names_its_cause(call, words):
    with pytest.raises(kl.KinematicsError, match=words):
        call(as_bodies(kl.SliderCrank(1, 3), 0.0).sweep(TURN))
