"""Grashof's classification of four-bars: which links can turn fully."""

from dataclasses import dataclass

from .closed_form import total

BY_SHORTEST = ("crank-rocker", "double-rocker", "rocker-crank", "drag link")


@dataclass(frozen=True, repr=False)
class Grashof:
    """The class of a four-bar, with the two sums that decide it."""

    name: str
    extremes: float  # shortest + longest
    others: float
    change_point: bool
    crank_turns: bool
    rocker_turns: bool

    def __repr__(self) -> str:
        sign = "=" if self.change_point else "<" if self.extremes < self.others else ">"
        digits = 6 if self.change_point or f"{self.extremes:g}" != f"{self.others:g}" else 16
        return (
            f"{self.name}: shortest + longest = {self.extremes:.{digits}g} {sign} "
            f"{self.others:.{digits}g} = the other two"
        )


def classify(crank: float, coupler: float, rocker: float, ground: float) -> Grashof:
    """When shortest + longest ≤ the other two, the shortest link turns fully against all others."""
    lengths = (crank, coupler, rocker, ground)
    shortest, second, third, longest = sorted(lengths)
    excess = total(shortest, longest, -second, -third)
    spins = [excess <= 0 and total(length, -shortest) == 0 for length in lengths]
    if excess > 0:
        name = "triple-rocker"
    elif all(spins):
        name = "rhombus"
    elif sum(spins) == 2:
        name = "parallelogram" if spins[0] == spins[2] else "kite"
    else:
        name = ("change-point " if excess == 0 else "") + BY_SHORTEST[spins.index(True)]
    turns = spins[0] or spins[3], spins[2] or spins[3]
    return Grashof(name, shortest + longest, second + third, excess == 0, *turns)
