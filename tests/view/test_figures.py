"""Still figures: what is drawn is where the geometry says, and can be read."""

import io
import subprocess
import sys

import drawable
import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
import sympy as sp
from matplotlib.colors import to_hex
from nbclient import NotebookClient
from PIL import Image

import kinlib as kl
from kinlib.view.style import COLOURS, small_png


@pytest.fixture(autouse=True)
def tidy():
    with plt.rc_context():
        yield
    plt.close("all")


def part(ax, name):
    (found,) = [artist for artist in ax.get_children() if artist.get_gid() == name]
    return found


def corners(ax, name):
    return part(ax, name).get_path().vertices


def test_links_are_drawn_where_the_triangle_puts_them():
    ax = kl.draw(kl.SliderCrank(3, 5).sweep(np.pi / 2))
    np.testing.assert_allclose(corners(ax, "crank"), [(0, 0), (0, 3)], atol=1e-9)
    np.testing.assert_allclose(corners(ax, "rod"), [(0, 3), (4, 0)], atol=1e-9)
    np.testing.assert_allclose(corners(ax, "block B")[:4].mean(axis=0), (4, 0), atol=1e-9)
    assert ax.get_aspect() == 1 and not ax.axison
    assert [text.get_text() for text in ax.texts] == ["O₂", "A", "B"]


def test_a_block_turns_with_the_link_it_slides_on():
    for motion, block in (drawable.slotted_lever(), "A"), (drawable.lever_bodies(), "block"):
        first, second = corners(kl.draw(motion, 0), f"block {block}")[:2]
        assert np.arctan2(*(second - first)[::-1]) == pytest.approx(np.arctan2(0.25, 0.1))


def test_arrows_share_the_scale_in_their_key():
    ax = kl.draw(kl.SliderCrank(3, 5).sweep(np.pi / 2, speed=2), arrows="velocity", unit="m")
    for name in "AB":  # at this pose the rod translates, at 3 m × 2 rad/s to the left
        outline = corners(ax, f"velocity {name}")
        key = [p for p in ax.patches if p.get_gid() is None][-1].get_path().vertices
        np.testing.assert_allclose(outline[3] - outline[0], key[0] - key[3], atol=1e-9)
    assert "v = 6 m/s" in [text.get_text() for text in ax.texts]
    assert ax.get_xlabel() == "x (m)"


@pytest.mark.parametrize("make", drawable.ALL)
def test_labels_stay_off_the_links_and_inside_the_figure(make):
    motion = make()
    sketch = motion.mechanism.sketch
    not_bars = {*sketch.sliders, *(wheel.body for wheel in sketch.wheels)}
    for pose in np.linspace(0, len(motion) - 2, 5).astype(int):
        ax = kl.draw(motion, pose)
        ax.figure.draw_without_rendering()
        boxes = [text.get_window_extent().padded(-2) for text in ax.texts]
        assert len(boxes) >= 2
        for i, box in enumerate(boxes):
            assert ax.figure.bbox.contains(*box.p0) and ax.figure.bbox.contains(*box.p1)
            assert not box.count_overlaps(boxes[:i])
            for link in [*sketch.links, *(sketch.bodies.keys() - not_bars)]:
                outline = ax.transData.transform_path(part(ax, link).get_path())
                assert not outline.intersects_bbox(box, filled=False), (pose, link, ax.texts[i])
        plt.close(ax.figure)


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_the_picture_does_not_depend_on_the_length_unit(scale):
    plain, scaled = (
        np.asarray(Image.open(io.BytesIO(small_png(ax.figure))).convert("L"), float)
        for ax in (kl.plot_path(drawable.four_bar()), kl.plot_path(drawable.four_bar(scale)))
    )
    assert plain.std() > 10 and np.abs(plain - scaled).mean() < 0.5


def test_drawing_keeps_the_limits_of_the_callers_axes():
    _, ax = plt.subplots()
    ax.set(xlim=(-100, 300), ylim=(-50, 150))
    assert kl.plot_path(drawable.four_bar(), ax=ax) is ax
    assert (ax.get_xlim(), ax.get_ylim()) == ((-100, 300), (-50, 150))
    np.testing.assert_allclose(corners(ax, "path P"), drawable.four_bar().point("P").pos)
    assert len(plt.get_fignums()) == 1


def test_plots_hold_the_engines_known_values():
    motion = kl.SliderCrank(0.05, 0.15).sweep(drawable.TURN, speed=kl.rpm(3000))
    axes = kl.plot_motion(motion, time=drawable.TURN / kl.rpm(3000), unit="m")
    assert axes.shape == (3, 2)
    time, acceleration = axes[2, 1].lines[0].get_data()
    assert (time[-1], acceleration[0]) == pytest.approx((0.02, -6579.736))
    assert axes[0, 0].lines[0].get_ydata().max() == pytest.approx(np.degrees(np.arcsin(1 / 3)))
    assert axes[2, 1].get_ylabel() == "acceleration\n(m/s²)"
    assert kl.plot_motion(motion)[2, 1].get_ylabel() == "acceleration"
    radians = kl.plot_motion(motion, "theta3", degrees=False)[0, 0].lines[0]
    assert radians.get_ydata().max() == pytest.approx(np.arcsin(1 / 3))


@pytest.mark.parametrize(
    "make, name, link, index",
    [
        (drawable.four_bar, "theta2", "crank", 0),
        (drawable.four_bar, "theta3", "coupler", 1),
        (drawable.four_bar, "theta4", "rocker", 2),
        (drawable.slider_crank, "x", "block B", 2),
        (drawable.slotted_lever, "theta", "lever", 1),
        (drawable.slotted_lever, "s", "block A", 2),
        (drawable.piston_bodies, "theta_rod", "rod", 1),
        (drawable.piston_bodies, "x_piston", "block piston", 2),
    ],
)
def test_a_curve_has_the_colour_of_its_link(make, name, link, index):
    motion = make()
    kl.use_style()
    curve = kl.plot_motion(motion, [name])[0, 0].lines[0].get_color()
    assert to_hex(curve) == to_hex(part(kl.draw(motion), link).get_edgecolor())
    assert to_hex(curve) == to_hex(f"C{index}")


def test_a_lock_up_does_not_flatten_the_plots_and_round_off_is_not_magnified():
    linkage = kl.FourBar(3, 2, 2.5, 4)
    low, high = linkage.crank_limits[0]
    motion = linkage.sweep(np.linspace(low + 1e-6, high - 1e-6, 200))
    assert np.abs(motion.acc["theta4"]).max() > 1e6
    assert np.abs(kl.plot_motion(motion)[2, 0].get_ylim()).max() < 100
    level = kl.plot_motion(kl.FourBar(1, 3, 1, 3).sweep(np.linspace(0.3, 3, 50)), ["theta3"])
    assert all(not ax.lines[0].get_ydata().any() for ax in level[:, 0])


def test_a_true_peak_at_the_end_of_a_turn_is_never_cut_off():
    motion = kl.FourBar(0.95, 2, 2.01, 1).sweep(drawable.TURN)
    for ax, table in zip(kl.plot_motion(motion)[1:, 0], (motion.vel, motion.acc), strict=True):
        low, high = ax.get_ylim()
        assert low < table["theta4"].min() and table["theta4"].max() < high


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda m: kl.draw(m, 500), "from 0 to 180"),
        (lambda m: kl.draw(m, 0.5), "whole number"),
        (lambda m: kl.draw(m.mechanism), "mechanism.sweep"),
        (lambda m: kl.draw(m, arrows=["speed"]), "'speed'; choose from velocity, acceleration"),
        (lambda m: kl.draw(m, paths=["Q"]), "'Q'; choose from O2, A"),
        (lambda m: kl.plot_path(m, "Q"), "no point 'Q'"),
        (lambda m: kl.plot_motion(m, ["theta5"]), "'theta5'; choose from theta2"),
        (lambda m: kl.plot_motion(m, time=[0, 1]), "each of 181 poses"),
        (lambda m: kl.plot_motion(m[0]), "two poses"),
    ],
)
def test_bad_input_is_named_and_leaves_no_empty_figure(call, words):
    with pytest.raises(kl.KinematicsError, match=words):
        call(drawable.four_bar())
    assert not plt.get_fignums()


def test_a_mechanism_without_points_can_be_plotted_but_not_drawn():
    phi, x = sp.symbols("phi x")
    motion = kl.Mechanism([x - sp.cos(phi)], phi, {x: 1}).sweep(drawable.TURN)
    speed = kl.plot_motion(motion)[1, 0].lines[0].get_ydata()
    np.testing.assert_allclose(speed, -np.sin(drawable.TURN), atol=1e-9)
    with pytest.raises(kl.KinematicsError, match="points and links"):
        kl.draw(motion)


def test_only_use_style_changes_the_users_settings():
    script = """
import matplotlib, kinlib as kl
matplotlib.use("agg")
before = matplotlib.rcParams.copy()
motion = kl.SliderCrank(1, 3).sweep([0, 1, 2])
kl.draw(motion), kl.plot_motion(motion), kl.play(motion).to_html()
assert matplotlib.rcParams == before
kl.use_style()
assert matplotlib.rcParams != before
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_small_pngs_keep_the_paper_and_the_links_exact():
    image = Image.open(io.BytesIO(small_png(kl.draw(drawable.four_bar(), 20).figure)))
    found = {to_hex(np.divide(rgb, 255)) for _, rgb in image.convert("RGB").getcolors()}
    assert found >= {"#ffffff", *(colour.lower() for colour in COLOURS[:3])}


def test_a_cells_last_line_shows_one_small_picture_and_no_text(monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    setup = "import kinlib as kl; m = kl.FourBar(4, 12, 8, 10, point=(6, 1)).sweep(range(6))"
    cells = [
        f"{setup}\nkl.draw(m)",
        "kl.use_style()\nkl.plot_motion(m)",
        "kl.plot_path(m)",
        "import matplotlib.pyplot as plt\nfig, ax = plt.subplots()\nkl.draw(m, ax=ax)",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in cells])
    for cell in NotebookClient(notebook, kernel_name="python3").execute().cells:
        (output,) = cell.outputs
        assert output.output_type == "display_data" and len(output.data["image/png"]) < 45_000
