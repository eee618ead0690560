"""Explorers: a picture that is solved and drawn again whenever a slider moves."""

from .disc_cam import cam
from .geneva_wheel import geneva
from .linkages import four_bar, slider_crank
from .meshing import gear_pair
from .newton_steps import newton
from .polygon_pair import polygons
from .rolling_centrodes import centrodes
from .speed_map import optimum

__all__ = [
    "cam",
    "centrodes",
    "four_bar",
    "gear_pair",
    "geneva",
    "newton",
    "optimum",
    "polygons",
    "slider_crank",
]
