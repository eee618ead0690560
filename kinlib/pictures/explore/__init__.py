"""Explorers: a picture that is solved and drawn again whenever a slider moves."""

from .linkages import four_bar, slider_crank
from .newton_steps import newton
from .speed_map import optimum

__all__ = ["four_bar", "newton", "optimum", "slider_crank"]
