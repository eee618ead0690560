"""The lessons' labelled diagrams. They only draw: every method is written out in its lesson."""

from .bodies import free_bodies, jacobian_pattern
from .four_bars import cut_four_bar, four_bar, freedoms, pin_accelerations
from .iteration import basins, broken_loops, tangents
from .slider_cranks import dead_centres, problem_a, slider_crank, triangle, vector_loop

__all__ = [
    "basins",
    "broken_loops",
    "cut_four_bar",
    "dead_centres",
    "four_bar",
    "free_bodies",
    "freedoms",
    "jacobian_pattern",
    "pin_accelerations",
    "problem_a",
    "slider_crank",
    "tangents",
    "triangle",
    "vector_loop",
]
