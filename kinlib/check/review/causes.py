"""Every account of a column that is not right, from the likeliest.

The first tier in which any account fits has the last word, so a slip with a fitted number in it
is never preferred to one without.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ...solve.inputs import Array
from .approximations import differences, rounded_constants, series, wrong_differences
from .case import Case, altered, solved
from .fitted import fitted_factor, fitted_input
from .slips import (
    factors,
    other_branch,
    other_columns,
    pairs_of_terms,
    parts_of_the_turn,
    terms,
    wrong_inputs,
)
from .trial import Guess, World


def carried(case: Case) -> Iterator[Guess]:
    """No new slip: the equations are right, and were given wrong numbers."""
    order = case.target.order
    if any(x.verdict == "wrong" for x in case.trial.before(order)):
        for world in case.inherited:
            for onward in (world, altered(world, order, solved(world, order)[0])):
                yield Guess((), case.of(onward), "follows", onward)


def from_own_columns(case: Case) -> Iterator[Guess]:
    """The same, with the numbers that they printed for the earlier stages."""
    trial, order = case.trial, case.target.order
    earlier = [x for x in trial.before(order) if x.target.name in trial.assembly.names[1:]]
    earlier = [x for x in earlier if x.reading.sign]

    def onward(nudged: object) -> Array:
        curves = {name: curve.copy() for name, curve in trial.truth.curves.items()}
        for x in earlier:
            values = x.sample.values + x.sample.last_place * (x is nudged)
            curves[x.target.name][x.target.order] = x.reading.standard(values)
        world = World(curves, trial.assembly)
        return case.of(altered(world, order, solved(world, order)[0]))

    if earlier and len(earlier) <= 8:
        curve = onward(None)
        slack = sum(np.abs(onward(x) - curve) for x in earlier)
        if any(x.verdict == "wrong" for x in earlier):
            yield Guess((), curve, "follows", slack=slack)
        else:  # worked by hand, from rounded numbers
            yield Guess((), curve, "approximate", slack=slack)


Cause = Callable[[Case], Iterator[Guess]]
TIERS: list[list[Cause]] = [
    [carried],
    [series, rounded_constants],
    [differences],
    [factors, other_branch],
    [terms, parts_of_the_turn, wrong_inputs, other_columns],
    [wrong_differences, pairs_of_terms],
    [fitted_input, fitted_factor],
    [from_own_columns],
]
HARMLESS: list[list[Cause]] = [[series, other_branch], [differences]]
