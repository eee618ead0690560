"""The explorers, driven from Python. A callback that raises would be missed in a notebook."""

import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

import kinlib as kl
from kinlib.pictures.explore.speed_map import best_design
from kinlib.view.to_matplotlib import reading

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


def move(explorer, **values):
    for name, value in values.items():
        explorer.controls[name].value = value
    assert explorer.player.feed.value == explorer.player.scene.to_json()
    return explorer.player.scene


def places(panel, name):
    return next(shape.places for shape in panel.shapes if shape.name == name)


@pytest.mark.parametrize("name", kl.explore.__all__)
def test_every_corner_of_the_sliders_gives_a_picture_or_a_reason(name):
    explorer = getattr(kl.explore, name)()
    assert len(explorer._repr_mimebundle_()["image/png"]) < 45_000
    ends = [getattr(c, "options", None) or (c.min, c.max) for c in explorer.controls.values()]
    for corner in itertools.product(*ends):
        before = explorer.player.scene
        scene = move(explorer, **dict(zip(explorer.controls, corner, strict=True)))
        assert scene is not before and scene.note and "nan" not in scene.note
        for panel in itertools.chain(*scene.columns):
            assert 0 < np.ptp(panel.xlim) < np.inf and 0 < np.ptp(panel.ylim) < np.inf


def test_the_engine_takes_mm_and_rpm():
    explorer = kl.explore.slider_crank()
    scene = explorer.player.scene
    assert scene.columns[1][2].readouts[0].values[0] == pytest.approx(-6579.736)
    assert "stroke 100 mm" in scene.note and "period 20 ms" in scene.note
    assert move(explorer, rpm=1500).columns[1][2].readouts[0].values[0] == pytest.approx(-1644.934)
    scene = move(explorer, rod=40)
    assert scene.mode == "rock" and "longer than 50 mm" in scene.note
    scene = move(explorer, offset=100)
    assert not scene.columns and "reach only 90" in scene.note


def test_starting_values_are_never_clamped_or_rounded():
    crank = kl.explore.slider_crank(crank=612.25, rod=2000).controls["crank"]
    assert crank.value == 612.25 and (crank.value - crank.min) / crank.step % 1 < 1e-6
    with pytest.raises(kl.KinematicsError, match="crank must be greater than zero"):
        kl.explore.four_bar(crank=-1)


def test_the_four_bar_reports_its_class_and_transmission_angle():
    explorer = kl.explore.four_bar(2.1, 1.6, 2.6, 0.9, "crossed", None)
    scene = explorer.player.scene
    assert scene.note.startswith("Drag link") and "from 18.7° to 87.8°" in scene.note
    mu = scene.columns[1][2].readouts[0].values
    assert (mu.min(), mu.max()) == pytest.approx((18.717, 87.796), abs=1e-3)
    assert reading(scene.columns[1][0].readouts[0], 0) == "θ₃ = 44.05"
    assert reading(move(explorer, branch="open").columns[1][0].readouts[0], 0) == "θ₃ = −44.05"


def test_lengths_that_cannot_assemble_give_the_reason_and_no_stale_picture():
    explorer = kl.explore.four_bar()
    scene = move(explorer, coupler=250)
    assert not scene.columns and "longer than the other three" in scene.note
    assert explorer._repr_mimebundle_()["image/png"]
    assert "rocks from" in move(explorer, coupler=200).note


def test_newton_closes_the_loop_or_says_what_went_wrong():
    explorer = kl.explore.newton()
    scene = explorer.player.scene
    _, theta, d, residual = (readout.values for readout in scene.readouts)
    assert (theta[-1], d[-1]) == pytest.approx((-0.25268026, 0.28025171))
    gap = np.abs(np.diff(places(scene.columns[0][0], "gap")))[:, 0]
    np.testing.assert_allclose(gap, residual, atol=1e-15)
    assert "x = −0.1070 m: the mirror assembly." in move(explorer, theta=3, d=0).note
    assert "whole turn" in move(explorer, theta=-1.5).note
    assert "No root" in move(explorer, theta=np.pi / 2).note


def test_the_basins_do_not_depend_on_the_guess_of_d():
    explorer = kl.explore.newton()
    for theta in np.linspace(-3, 3, 13):
        assert len({move(explorer, theta=theta, d=d).note[15:] for d in (-0.4, 0.2, 1.1)}) == 1


def test_a_click_on_a_map_sets_two_sliders():
    explorer = kl.explore.optimum()
    explorer.player.picked = [5.3004, 16.2996]
    assert "Speed 299.2" in explorer.player.scene.note
    assert "r = 6.285, L = 15.713, with speed 372.5" in explorer.player.scene.note
    note = move(explorer, r=7, rod=16).note
    assert "not feasible" in note and "✗ L ≥ 2.5 r" in note and "✗ x ≤ 20" in note
    assert "r = 5.411, L = 16.232, with speed 307.1" in move(explorer, ratio=3).note


def slider_x(r, rod, theta):
    return r * np.cos(theta) + np.sqrt(np.abs(rod**2 - (r * np.sin(theta)) ** 2))


def speed(r, rod, theta):
    return 70 * (slider_x(r, rod, theta - 1e-5) - slider_x(r, rod, theta + 1e-5)) / 2e-5


@pytest.mark.parametrize("degrees", [10, 40, 65, 89])
@pytest.mark.parametrize("ratio", [1.5, 2.5, 5])
def test_the_optimum_agrees_with_scipy(degrees, ratio):
    theta = np.radians(degrees)

    def slack(v):
        return [v[1] - ratio * v[0], slider_x(*v, theta) - 10, 20 - slider_x(*v, theta)]

    found = minimize(
        lambda v: -speed(*v, theta) / 100,
        (2, 14),
        bounds=[(0.5, 10), (2.5, 25)],
        constraints={"type": "ineq", "fun": slack},
        options={"ftol": 1e-10, "eps": 1e-4},
    )
    assert best_design(theta, ratio) == pytest.approx(tuple(found.x), abs=1e-3)


def test_the_map_shows_true_contours_and_a_true_feasible_region():
    plane, theta = kl.explore.optimum().player.scene.columns[0][0], np.radians(40)
    line = places(plane, "speed 300")[0, 30:]
    np.testing.assert_allclose(speed(line.real, line.imag, theta), 300, rtol=1e-4)
    edge = places(plane, "feasible")[0]
    x = slider_x(edge.real, edge.imag, theta)
    assert (x.min(), x.max(), (edge.imag / edge.real).min()) == pytest.approx((10, 20, 2.5))
