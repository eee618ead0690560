"""A quantity's symbol and unit, as a textbook prints them."""

import re

from ...view.style import lettering
from ..words import code
from .headings import Target

STAGES = ("position", "velocity", "acceleration")


def symbol(target: Target) -> str:
    """θ₄, ω₄ and α₄; x, ẋ and ẍ; and words for the rest."""
    name, order = target
    if re.fullmatch(r"theta\d+", name):
        return "θωα"[order] + lettering(name)[1:]
    if name == "x":
        return "xẋẍ"[order]
    point, dot, part = name.rpartition(".")
    if point == "transmission":
        return "the transmission angle" + ("", "'s rate", "'s second rate")[order]
    if dot:
        point = point if point.isalnum() else code(point)
        size = ("distance from the origin", "speed", "total acceleration")[order]
        return f"{point}'s {size if part == 'size' else f'{part} {STAGES[order]}'}"
    if body := re.fullmatch(r"(theta|x|y)_([^\W_]{3,})", name):
        turning = ("angle", "angular velocity", "angular acceleration")[order]
        return f"the {body[2]}'s {turning if body[1] == 'theta' else f'{body[1]} {STAGES[order]}'}"
    return code(name) + ("", "'s velocity", "'s acceleration")[order]


def unit_of(unit: str, order: int) -> str:
    if unit in ("rpm", "g"):
        return unit
    if unit.startswith("thousand"):
        return f"{unit} of the lengths' unit" + ("", " per s", " per s²")[order]
    return unit and unit + ("", "/s", "/s²")[order]
