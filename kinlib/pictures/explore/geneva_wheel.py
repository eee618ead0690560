"""A Geneva wheel, with the disc that locks it between steps."""

import numpy as np

from ...solve import inputs
from ...solve.errors import KinematicsError
from ...view.machine_parts import SQUARE
from ...view.motion_scene import COMPACT_HEIGHT
from ...view.scene import Label, Places, Readout, Scene, Shape
from ...view.style import CRANK, INK, ROD
from ..framing import ROUND, drawing, turn_plots
from .explorer import Explorer, slider

DISTANCE, PIN, TIP = 100, 4, 4  # between the axles; the pin's radius; the land beside a slot
TURN = np.linspace(-np.pi, np.pi, 181)


def geneva(slots: int = 4) -> Explorer:
    """Explore a Geneva wheel, whose crank turns at 1 rad/s."""
    return Explorer(_scene, slots=slider("slots", inputs.length("slots", slots), 3, 8, 1))


def _wheel(slots: int, crank: float, lock: float) -> Places:
    """The wheel's outline, with a slot along +x."""
    mouth, half_step = DISTANCE * np.cos(np.pi / slots), np.pi / slots
    bottom = DISTANCE - crank + PIN * np.exp(1j * np.linspace(-np.pi / 2, -3 * np.pi / 2, 7))
    sweep = np.linspace(-np.pi / 2, 2 * half_step - 3 * np.pi / 2, 13)
    hollow = DISTANCE * np.exp(1j * half_step) + lock * np.exp(1j * sweep)
    sector = np.r_[mouth - 1j * PIN, bottom, mouth + 1j * PIN, hollow]
    return np.outer(np.exp(2j * half_step * np.arange(slots)), sector).ravel()


def _disc(engaged: float, lock: float, relief: float) -> Places:
    """The locking disc, with the crank along +x. It is cut away there for the wheel to pass."""
    rim = lock * np.exp(1j * np.linspace(engaged, 2 * np.pi - engaged, 41))
    across = np.linspace(-1, 1, 11)
    return np.r_[rim, relief + (rim[0].real - relief) * across**2 + 1j * rim[0].imag * across]


def _scene(slots: float) -> Scene:
    if slots % 1 or not 3 <= slots <= 12:
        raise KinematicsError("This Geneva wheel needs a whole number of slots, from 3 to 12.")
    crank, engaged = DISTANCE * np.sin(np.pi / slots), np.pi / 2 - np.pi / slots
    lock, moving = crank - PIN - TIP, np.abs(TURN) < engaged

    # The slot points at the pin, so its angle is the imaginary part of a logarithm.
    arm = crank * np.exp(1j * TURN.clip(-engaged, engaged))
    share = arm / (arm - DISTANCE)
    theta3 = np.pi + np.angle(DISTANCE - arm)
    omega3, alpha3 = moving * share.real, moving * (share**2 - share).imag

    outline = _wheel(int(slots), crank, lock)
    reach, turned = np.abs(outline).max(), np.exp(1j * TURN)[:, None]
    extent = np.r_[(crank + PIN) * SQUARE, DISTANCE + reach * SQUARE]
    panel, pen = drawing(extent, (500, COMPACT_HEIGHT))
    for axle in 0, DISTANCE:
        pen.pivot(axle)
    disc = turned * _disc(engaged, lock, DISTANCE - reach - PIN)
    pen.add(Shape(disc, CRANK, 1.5, CRANK, 0.2, name="disc", grip="A"))
    pen.add(Shape(turned * [0, crank], CRANK, 6, grip="A"))
    wheel = DISTANCE + np.exp(1j * theta3)[:, None] * outline
    pen.add(Shape(wheel, ROD, 1.5, ROD, 0.3, name="wheel"))
    pen.add(Shape(turned * (crank + PIN * ROUND[::15]), INK, 1, INK, name="point A"))
    for axle, name in (0, "O2"), (DISTANCE, "O3"):
        pen.pin(np.array([axle]), name)
    panel.labels = [Label("O₂", 0, -20 + 10j), Label("O₃", DISTANCE, 20 + 10j)]
    panel.grips = {"A": crank * turned[:, 0]}
    rows = {
        "angle (°)": [Readout("θ₃", np.degrees(theta3), ROD)],
        "velocity (rad/s)": [Readout("ω₃", omega3, ROD)],
        "acceleration (rad/s²)": [Readout("α₃", alpha3, ROD)],
    }
    return Scene(
        [[panel], turn_plots(np.degrees(TURN), rows, (380, COMPACT_HEIGHT))],
        frames=len(TURN),
        seconds=6,
        readouts=[Readout("θ₂", np.degrees(TURN), unit="°")],
        note=f"The wheel steps {360 / slots:.4g}° while the crank turns "
        f"{np.degrees(2 * engaged):.4g}°, and is locked for the rest of the turn.",
        first=int(np.searchsorted(TURN, -0.6 * engaged)),
    )
