"""From SymPy equations to the functions that the solver calls, once for each set of equations.

Throughout the solver ``s`` is the driver, ``q`` the unknowns that Newton-Raphson iterates on, and
``slope`` and ``bend`` are dq/ds and d²q/ds². Speeds come in only at the end, by the chain rule.
"""

from collections.abc import Callable, Collection
from functools import lru_cache
from itertools import accumulate, pairwise
from random import Random
from typing import NamedTuple

import numpy as np
import sympy as sp

from .equations import Rows, check_names
from .groups import Group, Redundant, eliminate
from .symbolic import (
    SPIKE,
    WAVES,
    Generated,
    derivative,
    generate,
    rename,
    special_parts,
    stand_ins,
)

PERIODS = {sp.atan2: 2 * sp.pi, sp.atan: sp.pi}  # by which these functions jump


class Alone(NamedTuple):
    loops: Generated  # a group's f and its own block of J, for arrays
    taken: list[int]  # which of (*q, s, *params) that function takes
    wavy: list[bool]  # which of the group's unknowns are inside a sine in its rows


class Model:
    """The equations as functions, for any values of the parameters.

    Sines and cosines cost most, so they are worked out once for each pose, into a *table*:
    ``driven(s, *params)`` starts it and ``table(*q, *driven)`` completes it. The other functions
    only add and multiply the table's entries, and so serve one pose or an array of poses:

    - ``loops``: the residuals f, and the Jacobian J in the form that ``linear.solve`` takes
    - ``push`` and ``gamma``: the right-hand sides of J slope = push and J bend = gamma
    - ``turning``: dJ/ds for each group, which tells how near a singular pose is
    - ``outright``: the unknowns that need no iterating, with their slopes and bends
    - ``sizes``: the terms' sizes, from which ``System`` takes its scales
    """

    def __init__(
        self,
        equations: Rows,
        names: tuple[str, ...],
        params: tuple[str, ...],
        unguessed: Collection[str],
    ):
        check_names(equations, names, params)
        # The groups, in symbols of our own.
        (s, *unknowns), p = stand_ins("q", len(names)), stand_ins("p", len(params))
        symbols = dict(zip(names + params, (s, *unknowns, *p), strict=True))
        rows = {i: rename(equation, symbols) for i, equation in enumerate(equations)}
        outright, self.groups = eliminate(rows, unknowns, {symbols[name] for name in unguessed})
        q = [x for group in self.groups for x in group.unknowns]
        self.symbols = [*q, s, *p]
        place = {x: i for i, x in enumerate(unknowns)}
        # Where each of q, and each outright unknown, stands among the user's unknowns.
        self.iterated, self.eliminated = [place[x] for x in q], [place[x] for x in outright]
        ends = accumulate((len(group.unknowns) for group in self.groups), initial=0)
        self.slices = [slice(*pair) for pair in pairwise(ends)]  # each group's share of q and f

        # The derivatives. "Coasting" ones leave out the bends, which is what defines gamma.
        slope, bend = stand_ins("v", len(q)), stand_ins("a", len(q))
        along = {s: 1, **dict(zip(q + slope, slope + bend, strict=True))}
        coasting = {s: 1, **dict(zip(q, slope, strict=True))}
        f = [row for group in self.groups for row in group.rows.values()]
        jacobian = [[own_block(group), ties(group, q)] for group in self.groups]
        push = [-derivative(row, {s: 1}) for row in f]
        gamma = each(f, lambda row: -derivative(derivative(row, coasting), coasting))
        turning = each([own for own, _ in jacobian], lambda entry: derivative(entry, coasting))
        given: list[object] = [list(outright.values())]
        for _ in range(2):
            given.append(each(given[-1], lambda value: derivative(value, along)))
        unwrapped = list(map(without_jumps, f))
        self.wraps = unwrapped != f

        # A symbol's paces: how fast it turns the angle inside each sine, or an arctangent.
        waves = sp.Tuple(*rows.values(), *f, *outright.values()).atoms(*WAVES, sp.tan)
        turned = [wave.args[0] for wave in waves]
        turned += [row / weight for row in f for weight, _ in arctangents(row)]
        paces: dict[sp.Symbol, set[sp.Expr]] = {x: set() for x in symbols.values()}
        for angle in set(turned):
            for x in angle.free_symbols:
                paces[x].add(derivative(angle, {x: 1}))
        fixed = {name: {abs(k) for k in paces[x] if k.is_Number} for name, x in symbols.items()}
        self.angles = {name for name in fixed if fixed[name]}
        self.geared = {name for name in fixed if any(float(k) != 1 for k in fixed[name])}
        self.pace_varies = any(pace.has(s) for pace in paces[s])
        pacing = [[k.xreplace(outright) for k in paces[x]] for x in (*q, s)]

        # The table, and the functions of it.
        everything = sp.flatten([unwrapped, jacobian, push, gamma, turning, given, pacing])
        parts = dict.fromkeys(part for e in everything for part in special_parts(sp.S(e)))
        self.kinks = any(part.has(SPIKE) for part in parts)
        moving = [part for part in parts if not part.free_symbols.isdisjoint(q)]
        steady = [part for part in parts if part.free_symbols.isdisjoint(q)]
        entry = dict(zip(moving + steady, stand_ins("t", len(parts)), strict=True))
        driven = [s, *p, *map(entry.get, steady)]
        table = [*q, *map(entry.get, moving), *driven]
        self.is_wave = [isinstance(x, WAVES) for x in (*q, *moving, s, *p, *steady)]

        def tabled(results: object) -> object:
            return each(results, lambda e: e.xreplace(entry))

        self.driven = generate([s, *p], [s, *p, *steady])
        self.table = generate(q + driven, [*q, *moving, *driven])
        self.driven_many = generate([s, *p], [s, *p, *steady], arrays=True)
        self.table_many = generate(q + driven, [*q, *moving, *driven], arrays=True)
        self.loops = generate(table, tabled([unwrapped, jacobian]))
        self.push = generate(table, tabled(push))
        self.gamma = generate(table + slope, tabled(gamma))
        self.turning = generate(table + slope, tabled(turning))
        self.outright = generate(table + slope + bend, tabled(given))
        self.sizes = generate(table, each(tabled([f, jacobian, push, pacing]), magnitude))
        self._check_independent()

    @lru_cache(maxsize=1024)  # noqa: B019 (models are kept anyway)
    def alone(self, index: int) -> Alone:
        """One group by itself, for the search for the first pose."""
        group = self.groups[index]
        rows = sp.Tuple(*group.rows.values())
        used, waves = rows.free_symbols, sp.Tuple(*rows.atoms(*WAVES, sp.tan)).free_symbols
        taken = [i for i, x in enumerate(self.symbols) if x in used]
        arguments = [self.symbols[i] for i in taken]
        loops = generate(arguments, [list(rows), own_block(group)], arrays=True)
        return Alone(loops, taken, [x in waves for x in group.unknowns])

    def _check_independent(self) -> None:
        """Rows that depend on each other at arbitrary values do so at every pose."""
        count, random = len(self.iterated), Random(0)  # NumPy's takes a while to import
        arbitrary = np.array([random.uniform(0.5, 1.5) for _ in self.symbols])
        with np.errstate(all="ignore"):
            table = self.table_many(*arbitrary[:count], *self.driven_many(*arbitrary[count:]))
            blocks = [np.array(own, float) for own, _ in self.loops(*table)[1]]
        for group, matrix in zip(self.groups, blocks, strict=True):
            if np.isfinite(matrix).all() and not self.kinks:  # past a kink, a row may well be flat
                for axis in (0, 1):
                    matrix /= np.abs(matrix).max(axis, keepdims=True) + 1e-300
                for count, index in enumerate(group.rows, start=1):
                    if np.linalg.matrix_rank(matrix[:count], tol=1e-13) < count:
                        raise Redundant(index)


compile_model = lru_cache(maxsize=256)(Model)  # the parameters' values play no part


def own_block(group: Group) -> list[list[sp.Expr]]:
    return [[derivative(row, {x: 1}) for x in group.unknowns] for row in group.rows.values()]


def ties(group: Group, q: list[sp.Symbol]) -> list[list[int | sp.Expr]]:
    """The group's other entries of J, each with its row in the group and its column in q."""
    return [
        [i, j, derivative(row, {q[j]: 1})]
        for i, row in enumerate(group.rows.values())
        for j in sorted(map(q.index, row.free_symbols.intersection(q).difference(group.unknowns)))
    ]


def arctangents(row: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """For each arctangent that is a term of the row: its factor, and the size of its jump."""
    terms = [(row.coeff(x), PERIODS[x.func]) for x in sp.ordered(row.atoms(*PERIODS))]
    return [(factor, factor * period) for factor, period in terms if factor.is_number and factor]


def without_jumps(row: sp.Expr) -> sp.Expr:
    """The row less the whole turns by which its arctangent wraps, so that angles run smoothly."""
    for _, jump in arctangents(row)[:1]:
        return row - jump * sp.floor(row / jump + sp.S.Half)
    return row


def each(nested: object, change: Callable[[sp.Expr], sp.Expr]) -> object:
    """Nested lists with every expression in them changed."""
    if isinstance(nested, list):
        return [each(inner, change) for inner in nested]
    return change(nested) if isinstance(nested, sp.Expr) else nested


def magnitude(polynomial: sp.Expr) -> sp.Expr:
    """The same sum with nothing cancelling: the size against which its value is judged."""
    if polynomial.args:
        return polynomial.func(*map(magnitude, polynomial.args))
    return abs(polynomial) if polynomial.is_Number else polynomial
