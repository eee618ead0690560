"""Two involute gears in mesh, whole and close up."""

import numpy as np

from ...solve import inputs
from ...solve.errors import KinematicsError
from ...view.machine_parts import SQUARE
from ...view.scene import GAP, Label, Readout, Scene, Shape
from ...view.style import CRANK, GREY, INK, ROCKER, ROD
from ..framing import ROUND, drawing
from ..teeth import Mesh, Toothed
from .explorer import Explorer, slider

HEIGHT = 315  # pixels: less than other explorers', to fit a slide with two lines of note
POSES = 25  # for one tooth's passing, after which the picture repeats


def gear_pair(
    pinion: int = 18, wheel: int = 27, pressure_angle: float = 20, gap: float = 0
) -> Explorer:
    """Explore two gears of module 2 mm: their teeth, pressure angle in degrees, and gap in mm."""
    return Explorer(
        _scene,
        pinion=slider("pinion's teeth", inputs.length("pinion", pinion), 10, 30, 1),
        wheel=slider("wheel's teeth", inputs.length("wheel", wheel), 10, 50, 1),
        degrees=slider(
            "φ as cut (°)", inputs.length("pressure_angle", pressure_angle), 14.5, 25, 0.5
        ),
        gap=slider("gap (mm)", inputs.number("gap", gap), 0, 2, 0.1),
    )


def _mesh(pinion: float, wheel: float, degrees: float, gap: float) -> Mesh:
    """The mesh, or the reason why these gears would not run smoothly."""
    if pinion % 1 or wheel % 1 or gap < 0 or degrees > 30:
        raise KinematicsError(
            "Gears need whole numbers of teeth, a pressure angle of 30° at most, and a gap of 0 "
            "or more."
        )
    one, other = (Toothed(int(n), pressure_angle=np.radians(degrees)) for n in (pinion, wheel))
    mesh = Mesh(one, other, gap)
    start, end = mesh.path
    if start < 0 or end > mesh.length:
        raise KinematicsError(
            "Interference: the tips of one gear would meet the other inside its base circle, where "
            "it has no involute. Give the smaller gear more teeth, or raise the pressure angle."
        )
    if end - start < mesh.base_pitch:
        raise KinematicsError(
            "The contact ratio is below 1: each pair of teeth would leave the line of action "
            "before the next pair arrived, and the gears would clatter. Close the gap."
        )
    return mesh


def _scene(pinion: float, wheel: float, degrees: float, gap: float) -> Scene:
    mesh = _mesh(pinion, wheel, degrees, gap)
    start, end = mesh.path
    along = start + mesh.base_pitch * np.linspace(0, 1, POSES)
    gears = list(zip((mesh.pinion, mesh.wheel), (0, mesh.distance), (CRANK, ROD), strict=True))
    theta2, theta3 = mesh.angles(along)
    pitch_point = mesh.place(mesh.pinion.base * np.tan(mesh.pressure_angle))

    shapes = []
    for (gear, axle, colour), angle in zip(gears, (theta2, theta3), strict=True):
        shapes.append(Shape(gear.outline(axle, angle), colour, 1.2, colour, 0.25, name="gear"))
        shapes.append(Shape(axle + gear.base * ROUND, GREY, 1, dashed=True))
    shapes.append(Shape(mesh.place(np.array([0, mesh.length])), INK, 1, name="line of action"))
    shapes.append(Shape(mesh.place(np.array([start, end])), ROCKER, 2.5, name="path of contact"))
    pairs = along + mesh.base_pitch * np.arange(np.ceil((end - start) / mesh.base_pitch))[:, None]
    contacts = np.where(pairs <= end, mesh.place(pairs), GAP)

    extent = np.concatenate([axle + gear.outer * SQUARE for gear, axle, _ in gears])
    whole, pen = drawing(extent, (480, HEIGHT))
    whole.shapes += shapes
    for gear, axle, colour in gears:
        pen.pivot(axle)
        pen.pin(np.array([axle]), "")
        whole.labels.append(Label(f"{gear.teeth} teeth", axle, 20j, colour, 14, False))
    close, _ = drawing(pitch_point + 4.2 * mesh.pinion.module * SQUARE, (360, HEIGHT), 0)
    close.shapes += shapes
    for panel, size in (whole, 6), (close, 10):
        panel.shapes += [Shape(dot[:, None], INK, size, name="contact") for dot in contacts]
    close.shapes.append(Shape(pitch_point + 0.3 * np.array([-1, 1, GAP, -1j, 1j]), INK, 1.5))
    close.grips = {"contact": contacts[0]}
    return Scene(
        [[whole], [close]],
        frames=POSES,
        seconds=2,
        readouts=[Readout("pairs touching", np.sum(pairs <= end, axis=0).astype(float))],
        note=f"ω₃/ω₂ = −{mesh.pinion.base / mesh.wheel.base:.4f}, working pressure angle "
        f"{np.degrees(mesh.pressure_angle):.1f}°, contact ratio "
        f"{(end - start) / mesh.base_pitch:.3f}.\n"
        "Dots: where teeth touch. Cross: the pitch point. Dashed: the base circles.",
        first=POSES // 4,
    )
