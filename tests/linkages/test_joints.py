"""Slots, gears, pushes and several drivers, against independent values and the balance of power."""

import machines
import numpy as np
import pytest

import kinlib as kl
from kinlib.linkages.travel import whole_travel

pytestmark = pytest.mark.filterwarnings("error")
TURN = np.linspace(0, 2 * np.pi, 73)


def state(pose, name):
    return pose.pos[name], pose.vel[name], pose.acc[name]


def test_a_slider_crank_driven_by_its_slider():
    pose = machines.pushed_slider_crank().sweep(2.5)
    assert state(pose, "theta_crank") == pytest.approx((1.067860, -0.921281, -0.186427), abs=1e-6)
    assert pose.mechanism.limits(2.5) == pytest.approx((1.2, 3.2))


def test_a_yoke_moves_harmonically_and_its_slot_carries_its_inertia():
    motion = machines.yoke(mass=2).sweep(TURN, speed=3)
    np.testing.assert_allclose(motion.acc["x_yoke"], -9 * np.cos(TURN), atol=1e-9)
    result, push = kl.forces(motion), np.c_[-18 * np.cos(TURN), 0 * TURN]
    np.testing.assert_allclose(result.pin("A", on="yoke"), push, atol=1e-9)
    np.testing.assert_allclose(result.pin("A", on="crank"), -push, atol=1e-9)
    np.testing.assert_allclose(result.drive, 9 * np.sin(2 * TURN), atol=1e-9)
    # The pin pushes above the yoke's centre, and the guide stops it turning.
    np.testing.assert_allclose(result.slider("yoke").torque, push[:, 0] * np.sin(TURN), atol=1e-9)


def test_the_geneva_wheels_peaks():
    angles = np.radians(np.linspace(-45, 45, 90_001))
    motion = machines.geneva().sweep(angles[::-1])
    assert np.abs(motion.vel["theta_wheel"]).max() == pytest.approx(2.414214, abs=1e-6)
    peak = motion[int(np.abs(motion.acc["theta_wheel"]).argmax())]
    assert abs(peak.acc["theta_wheel"]) == pytest.approx(5.406981, abs=1e-6)
    assert abs(np.degrees(peak.pos["angle"])) == pytest.approx(11.464, abs=1e-3)


def test_a_geared_five_bar():
    pose = machines.geared_five_bar().sweep(np.radians(50))
    left, right = np.radians([41.441667, 85.716157])
    assert state(pose, "theta_left") == pytest.approx((left, -0.455457, 1.630576), abs=1e-6)
    assert state(pose, "theta_right") == pytest.approx((right, -0.462867, 1.080151), abs=1e-6)


def test_a_planetary_train_gives_its_torque_and_refuses_its_pin_forces():
    pose = machines.planetary().sweep(40.0)  # many turns of a gear are no sign of degrees
    assert (pose.vel["theta_arm"], pose.vel["theta_planet"]) == pytest.approx((0.25, -0.5))
    result = kl.forces(pose, [kl.Torque("arm", -8)])
    assert result.drive == pytest.approx(2)
    assert result.shaking.torque == pytest.approx(-8)  # the motor's and the ring's, together
    with pytest.raises(kl.KinematicsError, match="pressure angle"):
        result.pin("P", on="planet")


def test_a_geared_motion_plays_until_it_repeats():
    assert whole_travel(machines.planetary()).pos["angle"][-1] == pytest.approx(8 * np.pi)


def test_two_motors():
    pin = machines.two_motors().sweep(0.4).point("P")
    right = (0.949650, 3.156166), (-0.423553, -0.908710), (0.159561, -0.319910)
    np.testing.assert_allclose(pin, right, atol=1e-6)


@pytest.mark.parametrize(
    "make, links, drive, speeds",
    [
        (machines.wiper, "crank coupler rocker", TURN, [3]),
        (machines.shaper, "crank lever rod ram", TURN, [3]),
        (machines.pushed_slider_crank, "crank rod piston", np.linspace(1.5, 3, 9), [3]),
        (machines.planetary, "sun arm planet", TURN, [3]),
        (machines.two_motors, "left right upper other", TURN / 3, [3, -1.5]),
    ],
)
def test_the_drivers_power_goes_into_energy_and_the_ground_takes_the_momentum(
    make, links, drive, speeds
):
    masses = {name: 1.0 + i for i, name in enumerate(links.split())}
    motion = make(masses=masses, inertias=masses).sweep(drive, speed=3)
    result, power, force, moment = kl.forces(motion, gravity=10), 0, 0, 0
    for name, mass in masses.items():
        (x, y), v, (ax, ay) = (part.T for part in motion.point(name))
        _, omega, alpha = state(motion, f"theta_{name}")
        power += mass * (v[0] * ax + v[1] * (ay + 10) + omega * alpha)
        force += mass * np.c_[ax, ay + 10]
        moment += mass * (x * (ay + 10) - y * ax + alpha)
    np.testing.assert_allclose(result.drive.reshape(len(drive), -1) @ speeds, power, atol=1e-6)
    np.testing.assert_allclose(result.shaking.force, -force, atol=1e-6)
    np.testing.assert_allclose(result.shaking.torque, -moment, atol=1e-6)


def test_a_centre_moves_the_mass_and_no_point():
    def pendulum(arm):
        bodies = [kl.Body("ground", {"O": (0, 0)}), arm]
        return kl.Multibody(bodies, [kl.Pin("O")], kl.Motor("arm")).sweep(0.3)

    pose = pendulum(kl.Body("arm", {"O": (0, 0), "T": (5, 0)}, mass=2, centre=(3, 0)))
    assert pose.point("T").pos == pytest.approx(5 * np.array([np.cos(0.3), np.sin(0.3)]))
    assert kl.forces(pose, gravity=10).drive == pytest.approx(60 * np.cos(0.3))


def four_bar(*more, without=(), joints=()):
    bodies = [
        kl.Body("ground", {"O2": (0, 0), "O4": (4, 0), "O5": (2, -1)}),
        kl.Body.bar("crank", "O2", "A", 1),
        kl.Body("coupler", {"A": (0, 0), "B": (4, 0), "C": (2, 1)}),
        kl.Body.bar("rocker", "O4", "B", 3),
    ]
    pins = [kl.Pin(p) for p in ("O2", "A", "B", "O4") if p not in without]
    return kl.Multibody([*bodies, *more], [*pins, *joints], kl.Motor("crank"))


@pytest.mark.parametrize(
    "make, words, innocent",
    [
        (
            lambda: four_bar(kl.Body.bar("flap", "C", "D", 1), joints=[kl.Pin("C")]),
            "still: flap\\.",
            "rocker",
        ),
        (lambda: four_bar(kl.Body("spare")), "still: spare\\.", "crank"),
        (lambda: four_bar(without=["B"]), r"Add Pin\('B'\)", "O4"),
        (
            lambda: four_bar(joints=[kl.Gear("crank", "rocker", 2)]),
            "Of .*Gear.*contradicts",
            "Loose",
        ),
        (
            lambda: four_bar(
                kl.Body.bar("flap", "C", "D", 1), joints=[kl.Pin("C"), kl.Slot("B", "ground")]
            ),
            r"still: flap\..*Slot",
            r"Pin\(point='C'\)",
        ),
    ],
)
def test_the_wrong_number_of_freedoms_names_the_parts_at_fault(make, words, innocent):
    with pytest.raises(kl.KinematicsError, match=words) as caught:
        make()
    with pytest.raises(AssertionError):
        caught.match(innocent)


def test_a_long_chain_is_each_four_bar_in_turn():
    pose, angle = machines.chain(12).sweep(1.2), 1.2
    for i in range(1, 13):
        angle = kl.FourBar(1 if i == 1 else 2, 4.1, 2, 4).exact(angle).pos["theta4"]
        assert pose.pos[f"theta_link{i}"] == pytest.approx(angle)
