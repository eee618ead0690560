"""The lessons' labelled diagrams. They only draw: every method is written out in its lesson."""

from .bodies import engine_forces, free_bodies, jacobian_pattern
from .cams import cam_and_roller, swinging_follower
from .centres import (
    acceleration_polygon,
    instant_centres,
    steering_gear,
    toggle_press,
    v_engine,
    velocity_polygon,
)
from .four_bars import (
    coupler_point,
    cut_four_bar,
    four_bar,
    freedoms,
    grashof_classes,
    limit_positions,
    pin_accelerations,
)
from .gear_trains import (
    compound_train,
    geared_five_bar,
    involute,
    pitch_circles,
    planet_yoke,
    planetary,
)
from .iteration import basins, broken_loops, tangents
from .machines import boom, inversions, pinned_bars, shaper, six_bar
from .slider_cranks import dead_centres, problem_a, slider_crank, triangle, vector_loop

__all__ = [
    "acceleration_polygon",
    "basins",
    "boom",
    "broken_loops",
    "cam_and_roller",
    "compound_train",
    "coupler_point",
    "cut_four_bar",
    "dead_centres",
    "engine_forces",
    "four_bar",
    "free_bodies",
    "freedoms",
    "geared_five_bar",
    "grashof_classes",
    "instant_centres",
    "inversions",
    "involute",
    "jacobian_pattern",
    "limit_positions",
    "pin_accelerations",
    "pinned_bars",
    "pitch_circles",
    "planet_yoke",
    "planetary",
    "problem_a",
    "shaper",
    "six_bar",
    "slider_crank",
    "steering_gear",
    "swinging_follower",
    "tangents",
    "toggle_press",
    "triangle",
    "v_engine",
    "vector_loop",
    "velocity_polygon",
]
