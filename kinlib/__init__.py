"""Planar mechanism kinematics: constraint equations, solved by Newton-Raphson."""

from importlib import import_module
from typing import Any

from .linkages.bodies import Body
from .linkages.drivers import Cylinder, Motor, Push
from .linkages.forces import Force, Forces, Torque, forces
from .linkages.four_bar import FourBar
from .linkages.grashof import Grashof
from .linkages.joints import Gear, Pin, Slider, Slot
from .linkages.multibody import Multibody
from .linkages.slider_crank import SliderCrank
from .solve.errors import (
    AssemblyError,
    ConvergenceError,
    DegreesWarning,
    KinematicsError,
    SingularWarning,
)
from .solve.inputs import rpm
from .solve.mechanism import Mechanism
from .solve.motion import LockupError, Motion
from .solve.newton import NewtonResult, newton

__version__ = "0.2.0"

__all__ = [
    "AssemblyError",
    "Body",
    "ConvergenceError",
    "Cylinder",
    "DegreesWarning",
    "Force",
    "Forces",
    "FourBar",
    "Gear",
    "Grashof",
    "KinematicsError",
    "LockupError",
    "Mechanism",
    "Motion",
    "Motor",
    "Multibody",
    "NewtonResult",
    "Pin",
    "Push",
    "SingularWarning",
    "Slider",
    "SliderCrank",
    "Slot",
    "Torque",
    "forces",
    "newton",
    "rpm",
]

# Matplotlib and the widgets are slow to import, so they wait until a picture is asked for.
_PICTURES = {
    "draw": "still_figures",
    "plot_motion": "still_figures",
    "plot_path": "still_figures",
    "use_style": "style",
    "play": "player",
    "save_animation": "gif_and_html",
}
_PICTURE_MODULES = ("diagrams", "explore")


def __getattr__(name: str) -> Any:  # type: ignore[explicit-any]  # whatever was asked for
    if name in _PICTURES:
        return getattr(import_module(f".view.{_PICTURES[name]}", __name__), name)
    if name == "review":
        return import_module(".check.review.reviewing", __name__).review
    if name in _PICTURE_MODULES:
        return import_module(f".pictures.{name}", __name__)
    raise AttributeError(f"module 'kinlib' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_PICTURES, *_PICTURE_MODULES, "review"]
