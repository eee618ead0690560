"""Break the equations into the smallest groups that can be solved one after another.

In a linkage each group is a loop, or a few loops that lean on each other (an Assur group). Work
that goes group by group grows only in proportion to the mechanism.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import sympy as sp
from sympy.utilities.iterables import strongly_connected_components

from .errors import KinematicsError
from .symbolic import WAVES, derivative, special_parts

LONGEST_ROW = 24  # symbols. Substituting longer rows would make those of a chain grow without end


class Redundant(KinematicsError):
    def __init__(self, row: int):
        super().__init__(
            f"equations[{row}] repeats or contradicts the others, so one unknown is left free. "
            "Replace it with the constraint that is missing."
        )


class Group(NamedTuple):
    rows: dict[int, sp.Expr]  # by their places among the user's equations
    unknowns: list[sp.Symbol]


def in_groups(rows: Mapping[int, sp.Expr], unknowns: Sequence[sp.Symbol]) -> list[Group]:
    """Groups whose rows hold only their own unknowns and those of earlier groups."""
    place = {x: i for i, x in enumerate(unknowns)}
    holds = {i: sorted(place[x] for x in r.free_symbols if x in place) for i, r in rows.items()}
    row_for: dict[int, int] = {}

    def assign(row: int, tried: set[int]) -> bool:
        """Give the row an unknown to determine: a free one, or one whose row can take another."""
        for x in sorted(set(holds[row]) - tried, key=row_for.__contains__):
            tried.add(x)
            if x not in row_for or assign(row_for[x], tried):
                row_for[x] = row
                return True
        return False

    for row in rows:
        if not assign(row, set()):
            raise Redundant(row)
    needs = [(x, other) for x, row in row_for.items() for other in holds[row]]
    groups = []
    for own in map(sorted, strongly_connected_components((sorted(row_for), needs))):
        own_rows = {i: rows[i] for i in sorted(row_for[x] for x in own)}
        groups.append(Group(own_rows, [unknowns[x] for x in own]))
    return groups


def eliminate(
    rows: Mapping[int, sp.Expr], unknowns: Sequence[sp.Symbol], unguessed: Collection[sp.Symbol]
) -> tuple[dict[sp.Symbol, sp.Expr], list[Group]]:
    """The unknowns that some row gives outright, as ``x - r cos θ`` does, and the groups left.

    This is exact, and leaves Newton-Raphson one or two unknowns for each loop. Given a choice, it
    is left those that have a guess.
    """
    outright: dict[sp.Symbol, sp.Expr] = {}
    left: dict[int, sp.Expr] = {}
    for group in in_groups(rows, unknowns):
        own = {i: sp.S(row.xreplace(outright)) for i, row in group.rows.items()}
        candidates = sorted(reversed(group.unknowns), key=lambda x: x not in unguessed)
        while found := next_outright(own, candidates):
            index, unknown, value = found
            del own[index]
            own = {i: row.xreplace({unknown: value}) for i, row in own.items()}
            for x in outright.keys() & group.unknowns:
                outright[x] = outright[x].xreplace({unknown: value})
            outright[unknown] = value
        left |= own
    return outright, in_groups(left, [x for x in unknowns if x not in outright])


def next_outright(
    rows: Mapping[int, sp.Expr], unknowns: Sequence[sp.Symbol]
) -> tuple[int, sp.Symbol, sp.Expr] | None:
    """The shortest row that gives one of the unknowns, that unknown, and its value."""
    for index, row in sorted(rows.items(), key=lambda item: len(item[1].free_symbols)):
        parts = [part for part in special_parts(row) if part.free_symbols]
        # A row with a root or a quotient stays: it may cease to exist between two poses.
        if len(row.free_symbols) <= LONGEST_ROW and all(isinstance(p, WAVES) for p in parts):
            plain = row.free_symbols.difference(*(part.free_symbols for part in parts))
            for x in filter(plain.__contains__, unknowns):
                if (factor := derivative(row, {x: 1})).is_number and factor:
                    return index, x, -row.xreplace({x: sp.S.Zero}) / factor
    return None
