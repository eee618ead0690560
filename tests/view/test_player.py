"""The scene that a player is given, and what it sends to a notebook."""

import base64

import drawable
import ipywidgets
import numpy as np
import pytest
import sympy as sp

import kinlib as kl
from kinlib.view.to_matplotlib import reading

LINKAGE = kl.FourBar(40, 120, 80, 100)


def open_widgets():
    return len(ipywidgets.widgets.widget._instances)


def shape(scene, name):
    (found,) = [shape for shape in scene.columns[0][0].shapes if shape.name == name]
    return found.places


@pytest.mark.parametrize("make", drawable.ALL)
def test_every_kind_of_mechanism_plays_and_carries_a_small_still(make):
    motion = make()
    player = kl.play(motion)
    drawing = player.scene.columns[0][0]
    for name in drawing.grips:
        x, y = motion.point(name).pos.T
        np.testing.assert_allclose(drawing.grips[name], x + 1j * y)
        assert drawing.xlim[0] < x.min() and x.max() < drawing.xlim[1]
        assert drawing.ylim[0] < y.min() and y.max() < drawing.ylim[1]
    bundle = player._repr_mimebundle_()
    assert set(bundle) == {"text/html", "image/png", "text/plain"}
    png = base64.b64decode(bundle["image/png"])
    assert png.startswith(b"\x89PNG") and 5_000 < len(png) < 33_000
    assert bundle["text/plain"] == repr(kl.play(motion))


def test_a_body_in_world_coordinates_is_drawn_round_its_points():
    scene = kl.play(motion := drawable.bike()).scene
    corners = np.array([motion.point(name).pos @ [1, 1j] for name in "RSE"]).T
    gaps = np.abs(shape(scene, "rocker")[:, :, None] - corners[:, None]).min(axis=2)
    assert gaps.max() < 25  # the origin is ten times as far


def test_a_slot_holds_its_pin_all_the_way():
    scene = kl.play(motion := drawable.yoke()).scene
    (low, high), pin = np.sort(shape(scene, "slot").imag).T, motion.point("A").pos
    assert (low < -1).all() and (high > 1).all()
    np.testing.assert_allclose(shape(scene, "slot").real, pin[:, [0, 0]], atol=1e-9)


def test_pitch_circles_have_the_sizes_of_their_teeth():
    shapes = kl.play(drawable.planetary()).scene.columns[0][0].shapes
    radii = {s.name: np.ptp(s.places[0].real) / 2 for s in shapes if s.name.startswith("gear")}
    assert radii == pytest.approx({"gear sun": 24, "gear planet": 24, "gear ground": 72})


def test_a_title_is_drawn_as_typed():
    assert kl.play(LINKAGE, title="Rod costs $5_$").to_html()
    ax = kl.draw(LINKAGE.sweep(0), title="Rod costs $5_$")
    ax.figure.canvas.draw()
    assert ax.get_title() == "Rod costs $5_$"
    assert kl.draw(LINKAGE.sweep(0), title=r"$\theta_2 = 0$").title.get_parse_math()


def test_labels_stay_off_the_links_in_every_frame():
    scene = kl.play(drawable.jansen()).scene
    drawing = scene.columns[0][0]
    pixel = np.ptp(drawing.xlim) / drawing.size[0]
    links = [shape(scene, name) for name in drawable.jansen().mechanism.sketch.links]
    share = np.linspace(0, 1, 60)[:, None, None]
    along = np.concatenate([z + share * (np.roll(z, 1, axis=1) - z) for z in links], axis=2)
    for label in (label for label in drawing.labels if not label.layer):
        centre = label.place + label.offset * pixel
        assert np.abs(along - centre[:, None]).min() / pixel > 10, label.text


def test_readouts_are_the_reference_values():
    scene = kl.play(drawable.piston_bodies(), show=["theta_rod", "x_piston"]).scene
    words = [reading(panel.readouts[0], 30) for column in scene.columns[1:] for panel in column]
    assert words == [
        *("θ rod = −21.79", "ω rod = −34.62", "α rod = 8514"),
        *("x piston = 0.4", "x\u0307 piston = −23.98", "x\u0308 piston = −970.9"),
    ]


def test_a_points_coordinates_can_be_plotted():
    (panel, *_) = kl.play(drawable.slider_crank(), show=["A.x", "A.y"]).scene.columns[1]
    x, y = (readout.values for readout in panel.readouts)
    np.testing.assert_allclose(x + 1j * y, 0.05 * np.exp(1j * drawable.TURN), atol=1e-9)


@pytest.mark.parametrize(
    "drive, mode",
    [
        (drawable.TURN, "loop"),
        (drawable.TURN[:-1], "loop"),
        (np.arange(0, 2 * np.pi, 0.05), "loop"),
        (-2 * drawable.TURN, "loop"),
        (drawable.TURN[:-8], "rock"),
        (np.linspace(0, 10, 200), "rock"),
        ([0, 0.1], "rock"),
        ([0, 0.1, 0.2], "rock"),
    ],
)
def test_only_a_motion_that_closes_repeats(drive, mode):
    assert kl.play(LINKAGE.sweep(drive)).scene.mode == mode


def test_time_runs_the_way_the_velocities_say():
    assert kl.play(LINKAGE.sweep(drawable.TURN, speed=-2)).scene.forward == -1
    assert kl.play(LINKAGE.sweep(-drawable.TURN, speed=-2)).scene.forward == 1


@pytest.mark.filterwarnings("error")
def test_a_mechanism_that_locks_rocks_between_its_limits():
    scene = kl.play(kl.FourBar(3, 2, 2.5, 4)).scene
    assert scene.mode == "rock"
    assert scene.readouts[0].values[[0, -1]] == pytest.approx([-78.584842, 78.584842])
    _, velocity, acceleration = scene.columns[1]
    assert reading(velocity.readouts[0], 0) == "ω₃ undefined"
    assert np.abs([velocity.ylim, acceleration.ylim]).max() < 100


def test_any_mechanism_finds_its_own_travel():
    assert kl.play(drawable.slotted_lever().mechanism).scene.readouts[0].values[-1] == 360
    period = kl.play(drawable.piston_bodies().mechanism).scene.readouts[0].values[-1]
    assert period == pytest.approx(2 * np.pi / 150)
    reach = np.hypot(0.6, 0.7)  # the cylinder is shortest and longest in line with O and C
    lengths = kl.play(drawable.boom().mechanism).scene.readouts[0].values
    assert lengths[[0, -1]] == pytest.approx([1.4 - reach, 1.4 + reach])
    assert kl.play(kl.FourBar(1, 3, 2, 2)).scene.readouts[0].values[-1] == 720  # a change point


def test_a_mechanism_with_no_natural_travel_asks_for_one():
    s, x = sp.symbols("s x")
    free = kl.Mechanism([x - 2 * s], s, {x: 0}, points={"A": (x, 0)})
    with pytest.raises(kl.KinematicsError, match="mechanism.sweep"):
        kl.play(free)
    assert kl.play(free.sweep([0, 1, 2])).scene.frames == 3


def test_long_motions_are_thinned_but_never_aliased():
    scene = kl.play(LINKAGE.exact(np.linspace(0, 2 * np.pi, 100_001))).scene
    assert 360 < scene.frames <= 722 and scene.readouts[0].values[-1] == pytest.approx(360)
    scene = kl.play(LINKAGE.exact(np.linspace(0, 400 * np.pi, 72_001))).scene
    assert np.diff(scene.readouts[0].values).max() < 7 and "200 turns" in scene.note


def test_a_single_pose_and_a_stopped_crank_are_shown():
    assert len(kl.play(LINKAGE.sweep(1.0)).scene.columns) == 1
    scene = kl.play(LINKAGE.sweep(drawable.TURN, speed=0), arrows="velocity").scene
    assert np.isfinite(shape(scene, "velocity B")).all()


def test_a_player_is_a_widget_only_inside_another():
    before = open_widgets()
    player = kl.play(LINKAGE)
    player.to_html()
    assert open_widgets() == before
    box = ipywidgets.HBox([player])
    assert box.get_state()["children"] == [f"IPY_MODEL_{player.model_id}"]
    assert player.feed.value == player.scene.to_json()


def test_closing_an_explorer_closes_its_parts():
    before = open_widgets()
    kl.explore.four_bar().close()
    assert open_widgets() == before


def test_no_unit_is_claimed_unless_it_is_given():
    motion = drawable.slider_crank()
    for unit, title in (None, "velocity"), ("mm", "velocity (mm/s)"):
        assert kl.play(motion, unit=unit).scene.columns[1][1].title == title
    scene = kl.play(drawable.boom(), arrows="velocity").scene
    words = [reading(readout, 0) for readout in scene.readouts]
    assert words == ["length = 1.1", "speed = 0.1"]
    assert not any("m/s" in label.text for label in scene.columns[0][0].labels)
