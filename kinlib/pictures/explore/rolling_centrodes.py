"""A four-bar with its coupler's instant centre, and the two curves that the centre traces."""

import ipywidgets as widgets
import numpy as np

from ...linkages.four_bar import FourBar
from ...linkages.travel import whole_travel
from ...solve.inputs import Array
from ...solve.motion import Motion
from ...view.label_placing import place_labels
from ...view.machine import Machine
from ...view.motion_ends import closes, track
from ...view.motion_scene import COMPACT_HEIGHT
from ...view.scene import GAP, Places, Readout, Scene, Shape, join
from ...view.style import GREY, INK, ROD, TRACE, lettering
from ..framing import drawing
from .explorer import Explorer, slider

POSES = 121


def centrodes(
    crank: float = 100,
    coupler: float = 70,
    rocker: float = 100,
    ground: float = 70,
    branch: str = "crossed",
) -> Explorer:
    """Explore a four-bar's instant centre I₁₃, and the centrodes that roll on each other there."""
    linkage = FourBar(crank, coupler, rocker, ground, branch)
    return Explorer(
        _scene,
        crank=slider("crank", linkage.crank, 10, 200, 1),
        coupler=slider("coupler", linkage.coupler, 10, 200, 1),
        rocker=slider("rocker", linkage.rocker, 10, 200, 1),
        ground=slider("ground", linkage.ground, 10, 200, 1),
        branch=widgets.Dropdown(
            options=["open", "crossed"], value=linkage.branch, description="branch"
        ),
    )


def _centre(motion: Motion) -> Places:
    """The coupler's point of no velocity. At a lock-up the crank rests, and that point is A."""
    a, velocity, _ = track(motion, "A")
    with np.errstate(all="ignore"):
        return np.where(np.isnan(motion.vel["theta3"]), a, a + 1j * velocity / motion.vel["theta3"])


def _broken(curve: Places, omega3: Array) -> Places:
    """The curve with the pen lifted wherever the coupler stops turning: at infinity."""
    return np.insert(curve, 1 + np.flatnonzero(omega3[1:] * omega3[:-1] < 0), GAP, axis=-1)


def _scene(branch: str, **lengths: float) -> Scene:
    motion = whole_travel(FourBar(**lengths, branch=branch, point=None), poses=POSES)
    pins = {name: track(motion, name)[0] for name in ("O2", "A", "B", "O4")}
    reach = max(lengths.values())
    centre, omega3 = _centre(motion), motion.vel["theta3"]
    centre = np.where(np.abs(centre) < 1e4 * reach, centre, GAP)
    coupler = np.exp(1j * motion.pos["theta3"])
    moving = pins["A"][:, None] + coupler[:, None] * ((centre - pins["A"]) / coupler)

    extent = np.concatenate(list(pins.values()))
    if (np.abs(moving) < 2.5 * reach).all():
        extent = np.r_[extent, moving.ravel()]
    else:
        extent = np.r_[extent, centre[np.abs(centre - extent.mean()) < 1.6 * reach]]
    panel, pen = drawing(extent, (760, COMPACT_HEIGHT + 20), 24)
    pen.add(Shape(_broken(centre, omega3), GREY, 2.5, name="fixed centrode"), solid=False)
    pen.add(Shape(_broken(moving, omega3), ROD, 2, name="moving centrode"), solid=False)
    for pivot, pin in ("O2", "A"), ("O4", "B"):
        # Of fixed length, or it would swing across the picture as the centre passes infinity.
        along = 6 * reach * np.exp(1j * np.angle(pins[pin] - pins[pivot]))
        line = join(pins[pivot] - along, pins[pivot] + along)
        pen.add(Shape(line, GREY, 1, dashed=True), solid=False)
    machine = Machine(motion, pins)
    machine.draw(pen, slice(None), ())
    machine.draw_points(pen, slice(None))
    seen = np.where(np.abs(centre) < 5 * reach, centre, GAP)
    pen.add(Shape(seen[:, None], INK, 13), solid=False)
    pen.add(Shape(seen[:, None], TRACE, 10, name="point I13"), solid=False)
    named = pins | {"I13": np.nan_to_num(seen, nan=9 * reach)}  # or far out of sight
    panel.labels = place_labels({lettering(n): z for n, z in named.items()}, pen.solids, pen.pixel)
    panel.grips = {name: pins[name] for name in ("A", "B")}
    return Scene(
        [[panel]],
        frames=len(motion),
        mode="loop" if closes(motion) else "rock",
        seconds=8 * len(motion) / POSES,
        readouts=[Readout("θ₂", np.degrees(motion.pos["theta2"]), unit="°")],
        note="The grey centrode is fixed to the ground, and the orange one to the coupler.",
        first=POSES // 6,
    )
