"""The slider-crank and the four-bar, with a slider for each dimension."""

import math

import ipywidgets as widgets
import numpy as np

from ...linkages.four_bar import FourBar
from ...linkages.slider_crank import SliderCrank
from ...linkages.travel import whole_travel
from ...solve import inputs
from ...solve.errors import KinematicsError
from ...view.machine_parts import direction
from ...view.motion_ends import track
from ...view.motion_scene import COMPACT_HEIGHT, animate
from ...view.plot_panels import Curve, columns, curve, plot_panels
from ...view.scene import Scene, Shape
from ...view.style import COLOURS, GREY
from .explorer import Explorer, slider

POSES = 121


def slider_crank(
    crank: float = 50, rod: float = 150, offset: float = 0, rpm: float = 3000
) -> Explorer:
    """Explore an engine. Lengths are entered in mm and speed in rpm; results are in SI units."""
    engine = SliderCrank(crank, rod, offset)
    return Explorer(
        _slider_crank_scene,
        crank=slider("crank (mm)", engine.crank, 5, 150, 0.5),
        rod=slider("rod (mm)", engine.rod, 20, 400, 0.5),
        offset=slider("offset (mm)", engine.offset, -100, 100, 0.5),
        rpm=slider("speed (rpm)", inputs.number("rpm", rpm), 0, 9000, 10),
    )


def _slider_crank_scene(crank: float, rod: float, offset: float, rpm: float) -> Scene:
    in_mm = SliderCrank(crank, rod, offset)
    locks = in_mm.crank_limits  # any complaint about the lengths is then in the sliders' unit
    engine = SliderCrank(crank / 1000, rod / 1000, offset / 1000)
    motion = whole_travel(engine, inputs.rpm(rpm), POSES)
    scene = animate(motion, show=["x"], unit="m", compact=True)
    try:
        facts = f"stroke {in_mm.stroke:.4g} mm, time ratio {in_mm.time_ratio:.3f}"
        facts += f", period {60_000 / abs(rpm):.4g} ms" if rpm else ""
    except KinematicsError:
        facts = "the crank locks" if locks else "it passes a change point"
        facts += f": a plain full turn needs a rod longer than {crank + abs(offset):g} mm"
    scene.note = f"r/L = {crank / rod:.3f}, {facts}."
    return scene


def four_bar(
    crank: float = 40,
    coupler: float = 120,
    rocker: float = 80,
    ground: float = 100,
    branch: str = "open",
    point: tuple[float, float] | None = (60, 0.5),
) -> Explorer:
    """Explore a four-bar's Grashof class, transmission angle and coupler curve."""
    linkage = FourBar(crank, coupler, rocker, ground, branch, point)
    lengths = {name: getattr(linkage, name) for name in ("crank", "coupler", "rocker", "ground")}
    step = 10.0 ** math.floor(math.log10(max(lengths.values()) / 50))
    top = step * 100 * math.ceil(2 * max(lengths.values()) / step / 100)
    controls = {name: slider(name, x, 5 * step, top, step) for name, x in lengths.items()}
    if linkage.point:
        controls["distance"] = slider("P from A", linkage.point[0], 0, top, step)
        controls["angle"] = slider("P angle (rad)", linkage.point[1], -3.14, 3.14, 0.01)
    controls["branch"] = widgets.Dropdown(
        options=["open", "crossed"], value=linkage.branch, description="branch"
    )
    return Explorer(_four_bar_scene, **controls)


def _four_bar_scene(
    branch: str, distance: float | None = None, angle: float = 0, **lengths: float
) -> Scene:
    point = None if distance is None else (distance, angle)
    linkage = FourBar(**lengths, branch=branch, point=point)
    motion = whole_travel(linkage, poses=POSES)
    scene = animate(motion, show=[], compact=True)

    a, b, o4 = (track(motion, name)[0] for name in ("A", "B", "O4"))
    turn = np.angle((o4 - b) / (a - b))  # the transmission angle, with a sign
    drawing, colour = scene.columns[0][0], COLOURS[7]
    radius = 26 * np.ptp(drawing.xlim) / drawing.size[0]
    arc = radius * direction(a - b)[:, None] * np.exp(1j * np.outer(turn, np.linspace(0, 1, 7)))
    wedge = Shape(b[:, None] + np.c_[0 * b, arc], colour, 1, colour, 0.25, name="transmission")
    drawing.shapes.insert(0, wedge)

    mu = Curve("μ", "angle", np.degrees(np.abs(turn))[None], ("°", "", ""), colour)
    x, (angles,) = curve(motion, "theta2", None), columns(motion, ["theta3", "theta4"], None)
    rows = [(angles, 0), (angles, 1), ([mu], 0)]
    plots = plot_panels(motion, x, rows, (380, COMPACT_HEIGHT), scene.mode == "rock")
    plots[2].title, plots[2].ylim = "transmission angle (°)", (-5, 185)
    left, right = plots[2].xlim
    plots[2].shapes[0].places.imag = plots[2].ylim  # the cursor
    band = [left + 40j, right + 40j, right + 140j, left + 140j]
    plots[2].shapes.insert(0, Shape(band, GREY, 0, GREY, 0.14))
    scene.columns.append(plots)

    least, most = np.degrees(linkage.transmission_limits)
    grashof, (start, end) = str(linkage.grashof), x.values[0, [0, -1]]
    travel = f"rocks from {start:.1f}° to {end:.1f}°" if linkage.crank_limits else "turns fully"
    if linkage.grashof.name == "crank-rocker":
        travel += f", and the rocker swings {np.degrees(np.ptp(linkage.rocker_limits[0])):.1f}°"
    scene.note = (
        f"{grashof[0].upper()}{grashof[1:]}.\nThe crank {travel.replace('-', '−')}. "
        f"μ runs from {least:.1f}° to {most:.1f}° (shaded: 40° to 140°)."
    )
    return scene
