"""The lessons' labelled diagrams. They only draw: every method is written out in its lesson."""

from .bodies import engine_forces, free_bodies, jacobian_pattern
from .four_bars import (
    coupler_point,
    cut_four_bar,
    four_bar,
    freedoms,
    limit_positions,
    pin_accelerations,
)
from .iteration import basins, broken_loops, tangents
from .machines import boom, pinned_bars, shaper, six_bar
from .slider_cranks import dead_centres, problem_a, slider_crank, triangle, vector_loop

__all__ = [
    "basins",
    "boom",
    "broken_loops",
    "coupler_point",
    "cut_four_bar",
    "dead_centres",
    "engine_forces",
    "four_bar",
    "free_bodies",
    "freedoms",
    "jacobian_pattern",
    "limit_positions",
    "pin_accelerations",
    "pinned_bars",
    "problem_a",
    "shaper",
    "six_bar",
    "slider_crank",
    "tangents",
    "triangle",
    "vector_loop",
]
