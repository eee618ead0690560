"""A linkage beside its velocity and acceleration polygons."""

from functools import partial

import numpy as np
import sympy as sp

from ...linkages.four_bar import FourBar
from ...solve import inputs
from ...solve.errors import KinematicsError
from ...solve.mechanism import Mechanism
from ...view.mechanism_panel import mechanism_panel
from ...view.motion_scene import COMPACT_HEIGHT
from ...view.scene import Readout, Scene
from ..polygon import four_bar_routes, polygon_panel, slotted_lever_routes
from .explorer import Explorer, slider

TURN = np.linspace(0, 2 * np.pi, 181)


def polygons(linkage: str = "four-bar", omega2: float = 10, alpha2: float = 0) -> Explorer:
    """Explore the velocity and acceleration polygons of a "four-bar" or a "slotted lever"."""
    four_bar = inputs.one_of("linkage", linkage, "four-bar", "slotted lever") == "four-bar"
    return Explorer(
        partial(_scene, FourBar(40, 120, 80, 100) if four_bar else _slotted_lever()),
        omega2=slider("ω₂ (rad/s)", inputs.number("omega2", omega2), -20, 20, 1),
        alpha2=slider("α₂ (rad/s²)", inputs.number("alpha2", alpha2), -200, 200, 10),
    )


def _slotted_lever() -> Mechanism:
    s, theta2, theta4 = sp.symbols("s theta2 theta4")
    pin, pivot = 100 * sp.Matrix([sp.cos(theta2), sp.sin(theta2)]), sp.Matrix([0, -250])
    along = sp.Matrix([sp.cos(theta4), sp.sin(theta4)])
    return Mechanism(
        pin - pivot - s * along,
        driver=theta2,
        guess={theta4: 1.2, s: 300},
        points={"O2": (0, 0), "A": pin, "O4": pivot, "B": pivot + 420 * along},
        links={"crank": ("O2", "A"), "rocker": ("O4", "B")},
        sliders={"A": ("O4", "B")},
    )


def _scene(linkage: Mechanism, omega2: float, alpha2: float) -> Scene:
    if not omega2:
        raise KinematicsError("With the crank at rest, the velocity polygon is a single point.")
    motion = linkage.sweep(TURN, speed=omega2, accel=alpha2)
    routes = four_bar_routes if isinstance(linkage, FourBar) else slotted_lever_routes
    velocity, acceleration = routes(motion)
    size = (310, COMPACT_HEIGHT)
    return Scene(
        [
            [mechanism_panel(motion, size)],
            [polygon_panel(velocity, size, "velocity", "mm/s")],
            [polygon_panel(acceleration, size, "acceleration", "mm/s²")],
        ],
        frames=len(TURN),
        forward=1 if omega2 > 0 else -1,
        seconds=10,
        readouts=[
            Readout("θ₂", np.degrees(TURN), unit="°"),
            # With units, this line would wrap. Unrounded, a zero would read as 2e-31.
            Readout("ω₄", motion.vel["theta4"].round(9)),
            Readout("α₄", motion.acc["theta4"].round(9)),
        ],
        note="Each polygon is scaled to fit. Unknown sides lie on dashed lines. "
        "ω₄ is in rad/s, and α₄ in rad/s².",
        first=20 if isinstance(linkage, FourBar) else 15,
    )
