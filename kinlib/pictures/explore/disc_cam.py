"""A disc cam turning under its follower."""

import ipywidgets as widgets
import numpy as np

from ...solve import inputs
from ...solve.errors import KinematicsError
from ...view.machine_parts import SQUARE, Pen
from ...view.motion_scene import COMPACT_HEIGHT
from ...view.scene import GAP, Places, Readout, Scene, Shape, join
from ...view.style import CRANK, GREY, INK, ROCKER, ROD, TRACE
from ..cam_shape import LAWS, cut, envelope, holds_up, lift
from ..framing import ROUND, drawing, turn_plots
from .explorer import Explorer, slider

LIFT = 20  # mm
FINE = np.linspace(0, 2 * np.pi, 1081)
FRAME, DRAWN = 9, 6  # how many fine steps make a frame, and a side of the cam as it is drawn


def cam(
    base: float = 40,
    roller: float = 10,
    rise: float = 120,
    law: str = "cycloidal",
    follower: str = "roller",
) -> Explorer:
    """Explore a cam that lifts a "roller" or a "flat" follower by 20 mm in ``rise`` degrees."""
    (law,) = inputs.names_from("law", [law], LAWS)
    follower = inputs.one_of("follower", follower, "roller", "flat")
    explorer = Explorer(
        _scene,
        base=slider("base (mm)", inputs.length("base", base), 4, 70, 0.5),
        roller=slider("roller (mm)", inputs.length("roller", roller), 2, 30, 0.5),
        rise=slider("rise in (°)", inputs.length("rise", rise), 45, 180, 5),
        law=widgets.Dropdown(options=list(LAWS), value=law, description="law"),
        follower=widgets.Dropdown(
            options=["roller", "flat"], value=follower, description="follower"
        ),
    )
    kind, size = explorer.controls["follower"], explorer.controls["roller"]
    widgets.dlink((kind, "value"), (size, "disabled"), lambda name: name == "flat")
    return explorer


def _draw_follower(pen: Pen, seat: Places, roller: float | None, width: float, top: float) -> None:
    """The follower at each height, with a guide that starts at ``top``."""
    stem = top - seat.imag.min() + 22 * pen.pixel
    for side in 1, -1:
        pen.ground(1j * top, side * 1j, min(0, 22 * side), max(0, 22 * side), -5)
    if roller is None:
        face = width * SQUARE.real + 6j * pen.pixel * (SQUARE.imag > 0)
        pen.add(Shape(seat[:, None] + face, ROCKER, 1, ROCKER, 0.5, name="follower"))
    else:
        pen.add(Shape(seat[:, None] + roller * ROUND[::4], ROD, 1.2, ROD, 0.3, name="follower"))
    pen.add(Shape(join(seat + 5j * pen.pixel, seat + 1j * stem), ROCKER, 7))
    if roller is not None:
        pen.pin(seat, "B")


def _scene(base: float, roller: float, rise: float, law: str, follower: str) -> Scene:
    if rise > 180:
        raise KinematicsError("The rise and the fall must each fit in half a turn.")
    radius = roller if follower == "roller" else None
    lowest = base + (radius or 0)
    s, slope = lift(FINE, law, LIFT, np.radians(rise))
    wanted = envelope(FINE, lowest + s, slope, radius)
    outline, kept = cut(FINE, lowest + s, wanted, radius)

    # The follower is dropped on the cam as cut, so that it touches even where that is undercut.
    turned = np.exp(1j * FINE[::FRAME])[:, None]
    stops = holds_up(turned * outline, radius)
    seat, contact = 1j * stops.max(axis=1), turned[:, 0] * outline[stops.argmax(axis=1)]
    normal = np.full(len(seat), 1j) if radius is None else (seat - contact) / radius
    risen = (seat.imag - lowest).round(9)
    lost = (s[::FRAME] - risen).round(6)

    reach, top = np.abs(wanted).max(), base + LIFT + 2 * (radius or 0) + 6
    panel, pen = drawing(np.r_[reach * SQUARE, 1j * (top + LIFT + 8)], (440, COMPACT_HEIGHT), 10)
    drawn = (np.arange(len(FINE)) % DRAWN == 0) & kept | ~kept & np.roll(kept, 1)
    pen.add(Shape(turned * outline[drawn], CRANK, 1.2, CRANK, 0.25, name="cam", grip="nose"))
    pen.add(Shape(base * ROUND, GREY, 1, dashed=True))
    _draw_follower(pen, seat, radius, np.abs(slope).max() + 3, top)
    if not kept.all():
        loops = np.where(np.convolve(~kept, np.ones(5), "same"), wanted, GAP)[::2]
        loops = loops[np.isfinite(loops) | np.isfinite(np.roll(loops, 1))]
        pen.add(Shape(turned * loops, TRACE, 2, name="undercut"))
        for corner in outline[~kept & np.roll(kept, 1)]:  # a loop is too small to see at first
            pen.add(Shape(turned * corner, TRACE, 7, name="corner"))
    pen.add(
        Shape(join(contact - 18 * pen.pixel * normal, contact + 18 * pen.pixel * normal), INK, 1)
    )
    pen.add(Shape(contact[:, None], INK, 6, name="contact"))
    pen.pin(np.zeros(1, complex), "O2")
    panel.grips = {"nose": turned[:, 0] * -1j * (base + LIFT)}

    pressure = np.degrees(np.angle(normal / 1j))
    rows = {
        "lift (mm)": [Readout("s", risen, ROCKER)],
        "pressure angle (°)": [Readout("φ", pressure, ROD)],
        "lift lost (mm)": [Readout("lost", lost, TRACE)],
    }
    if not kept.all():
        note = "Undercut: a loop is cut away at each pink corner, and the follower falls short."
    elif radius is None:
        note = f"The cam can be cut. The face must reach {slope.max():.1f} mm to each side."
    else:
        steepest = np.degrees(np.arctan(slope / (lowest + s))).max()
        note = f"The cam can be cut. Its pressure angle peaks at {steepest:.1f}°."
    degrees = np.degrees(FINE[::FRAME])
    return Scene(
        [[panel], turn_plots(degrees, rows, (380, COMPACT_HEIGHT))],
        frames=len(seat),
        seconds=6,
        readouts=[Readout("θ₂", degrees, unit="°")],
        note=note,
        first=int(np.searchsorted(degrees, rise / 2)),
    )
