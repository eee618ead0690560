"""Teeth mesh, pins fit and followers touch, measured on the outlines that are drawn."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.patches import Polygon
from matplotlib.path import Path

import kinlib as kl

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
HAIR = 0.02  # mm: an outline is a polygon, whose sides cut its curves by about this much


def drawn(scene, name):
    return [shape.places for shape in scene.columns[0][0].shapes if shape.name == name]


def clearance(points, outline):
    """Each point's distance from a closed outline: negative inside it."""
    sides = np.roll(outline, -1) - outline
    start, sides = outline[sides != 0], sides[sides != 0]
    seen = np.atleast_1d(points)[:, None] - start
    distance = np.abs(seen - (seen / sides).real.clip(0, 1) * sides).min(axis=1)
    inside = Path(np.c_[outline.real, outline.imag]).contains_points(
        np.c_[np.real(points), np.imag(points)]
    )
    return np.where(inside, -distance, distance)


def plotted(scene, row):
    return scene.columns[1][row].readouts[0].values


@pytest.mark.parametrize(
    "design",
    [(18, 27, 20, 0), (18, 27, 20, 1), (15, 27, 20, 0), (11, 50, 25, 0), (30, 24, 14.5, 0.3)],
    ids=str,
)
def test_teeth_touch_at_the_dots_and_never_overlap(design):
    scene = kl.explore.gear_pair(*design).player.scene
    pinion, wheel = drawn(scene, "gear")
    pitch_point = design[0]
    for one, other, dots in zip(pinion, wheel, np.hstack(drawn(scene, "contact")), strict=True):
        dots = dots[np.isfinite(dots)]
        assert len(dots) >= 1
        for gear, mate in (one, other), (other, one):
            assert np.abs(clearance(dots, gear)).max() < HAIR
            assert clearance(mate[np.abs(mate - pitch_point) < 14], gear).min() > -HAIR

    # Each gear turns steadily by one tooth, so that the last frame leads on to the first.
    for gear, teeth in (pinion, design[0]), (wheel, -design[1]):
        radius = gear[:, 0] - gear[0].mean()
        assert np.angle(radius / radius[0]) == pytest.approx(
            np.linspace(0, 2 * np.pi / teeth, scene.frames), abs=1e-9
        )


def outlines(diagram):
    """A still diagram's toothed shapes, in the order drawn."""
    diagram()
    found = [patch.get_xy() @ [1, 1j] for patch in plt.gca().patches if isinstance(patch, Polygon)]
    plt.close()
    return list({shape.tobytes(): shape for shape in found if len(shape) > 250}.values())


def test_the_trains_in_the_diagrams_are_in_mesh():
    first, large, small, last = outlines(kl.diagrams.compound_train)
    ring, sun, *planets = outlines(kl.diagrams.planetary)
    assert len(planets) == 3
    for gear, mate in (first, large), (small, last), *((planet, sun) for planet in planets):
        assert abs(clearance(gear, mate).min()) < HAIR
    for planet in planets:
        assert abs(clearance(planet, ring).max()) < HAIR


def test_the_contact_ratio_is_the_textbooks_and_is_what_the_dots_show():
    scene = kl.explore.gear_pair(20, 40).player.scene
    assert "contact ratio 1.635" in scene.note
    assert np.isfinite(drawn(scene, "contact")).sum() / scene.frames == pytest.approx(1.635, 0.03)


@pytest.mark.parametrize(
    ("design", "reason"),
    [
        ((12, 40, 20, 0), "Interference"),
        ((30, 12, 20, 0), "Interference"),
        ((18, 27, 20, 1.5), "below 1"),
        ((18.5, 27, 20, 0), "whole numbers"),
    ],
)
def test_gears_that_would_not_run_give_the_reason(design, reason):
    scene = kl.explore.gear_pair(*design).player.scene
    assert reason in scene.note and not scene.columns


@pytest.mark.parametrize("slots", range(3, 9))
def test_a_geneva_wheel_is_always_held_by_its_pin_or_its_disc(slots):
    scene = kl.explore.geneva(slots).player.scene
    (wheels,), (discs,), (pins,) = (drawn(scene, name) for name in ("wheel", "disc", "point A"))
    for wheel, disc, pin, speed in zip(wheels, discs, pins, plotted(scene, 1), strict=True):
        centre = pin[:-1].mean()
        pin_gap = clearance(centre, wheel)[0] - abs(pin[0] - centre)
        disc_gap = min(clearance(wheel, disc).min(), clearance(disc, wheel).min())
        # The long arcs are drawn in few sides, which are out by half a pixel.
        assert pin_gap > -0.15 and disc_gap > -0.25
        assert (pin_gap if speed else disc_gap) < 0.01


def test_the_geneva_plots_are_the_rates_of_a_pin_in_a_slot():
    scene = kl.explore.geneva(4).player.scene
    model = kl.Multibody.from_sketch(
        {"O2": (0, 0), "A": (100 / np.sqrt(2), 0), "O3": (100, 0), "T": (40, 0)},
        {"ground": "O2 O3", "crank": "O2 A", "wheel": "O3 T"},
        kl.Motor("crank"),
        joints=[kl.Slot("A", on="wheel", through="O3")],
    )
    theta2 = scene.readouts[0].values
    engaged = np.abs(theta2) < 45
    motion = model.sweep(np.radians(theta2[engaged]))
    assert plotted(scene, 0)[engaged] == pytest.approx(np.degrees(motion.pos["theta_wheel"]))
    assert plotted(scene, 1)[engaged] == pytest.approx(motion.vel["theta_wheel"])
    assert plotted(scene, 2)[engaged] == pytest.approx(motion.acc["theta_wheel"], abs=1e-9)
    assert plotted(scene, 1).min() == pytest.approx(-2.414214)
    assert plotted(scene, 2).max() == pytest.approx(5.406981, rel=2e-3)


CAMS = [
    (40, 10, 120, "cycloidal", "roller"),
    (22, 25, 60, "cycloidal", "roller"),
    (6, 25, 60, "cycloidal", "roller"),
    (4, 30, 45, "harmonic", "roller"),
    (4, 2, 45, "3-4-5", "roller"),
    (70, 30, 180, "3-4-5", "roller"),
    (12, 10, 120, "cycloidal", "flat"),
    (10, 10, 90, "cycloidal", "flat"),
    (4, 10, 45, "harmonic", "flat"),
    (70, 10, 45, "3-4-5", "flat"),
]


@pytest.mark.parametrize("design", CAMS, ids=str)
def test_a_follower_touches_its_cam_and_never_digs_in(design):
    scene = kl.explore.cam(*design).player.scene
    (cams,), (followers,), (dots,) = (drawn(scene, n) for n in ("cam", "follower", "contact"))
    for cam, follower, dot in zip(cams, followers, dots, strict=True):
        if design[-1] == "flat":
            gap = follower.imag.min() - cam.imag.max()
            assert abs(dot.real) < follower.real.max()
        else:
            gap = clearance(follower[:-1].mean(), cam)[0] - design[1]
        assert abs(gap) < 0.1 and abs(clearance(dot, cam)) < 0.1  # a third of a pixel
    assert plotted(scene, 2).min() >= 0
    assert (plotted(scene, 2).max() > 0) == scene.note.startswith("Undercut")


def test_the_packing_machines_cam_has_its_reference_values():
    scene = kl.explore.cam().player.scene
    u = np.interp(scene.readouts[0].values, [0, 120, 180, 300, 360], [0, 1, 1, 0, 0])
    assert plotted(scene, 0) == pytest.approx(
        20 * (u - np.sin(2 * np.pi * u) / 2 / np.pi), abs=1e-6
    )
    assert plotted(scene, 1).max() == pytest.approx(17.8466, abs=0.02)
    assert "17.8°" in scene.note


@pytest.mark.parametrize(
    ("undercut", "sound", "design"),
    [(10.5, 11, {"follower": "flat"}), (21.5, 22, {"roller": 25, "rise": 60})],
)
def test_undercutting_starts_where_the_curvature_says(undercut, sound, design):
    scene = kl.explore.cam(undercut, **design).player.scene
    assert scene.note.startswith("Undercut") and len(drawn(scene, "corner")) == 2
    assert kl.explore.cam(sound, **design).player.scene.note.startswith("The cam can be cut")


def test_a_flat_follower_has_a_face_to_size_and_no_roller():
    explorer = kl.explore.cam(follower="flat")
    assert "19.1 mm to each side" in explorer.player.scene.note  # 2h/β
    controls = explorer.controls
    assert controls["roller"].disabled
    controls["follower"].value = "roller"
    assert not controls["roller"].disabled
