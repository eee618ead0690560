"""The velocity and acceleration equations term by term, and what a slip in a term does to them."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial
from itertools import permutations
from typing import NamedTuple

import numpy as np
import sympy as sp

from ...solve.inputs import Array
from ...solve.symbolic import derivative
from ..terms import Term, differences, terms_of
from ..words import Slip, entries, kind_of, rate_of
from .truth import Assembly, Curves

Edit = Callable[[sp.Expr], sp.Expr]
FACTORS = (0, -1, sp.S.Half, 2)  # by which people get a term wrong
FEW = 4  # unknowns; with more, nobody writes the terms out by hand


class Change(NamedTuple):
    slip: Slip
    term: str
    rarity: int
    column: sp.Matrix  # what the slip adds to the right-hand side


class RateEquations:
    """J q̇ = ν if `order` is 1, and J q̈ = γ if it is 2, in the course's names for rates."""

    def __init__(
        self,
        equations: sp.ImmutableMatrix,
        kinds: tuple[tuple[str, str], ...],
        links: tuple[tuple[str, str], ...],
        params: tuple[str, ...],
        order: int,
    ):
        # The judge knows a symbol by its name, so other names are changed while it looks.
        self.names, self.order = [name for name, _ in kinds], order
        alias = {
            name: name
            if re.fullmatch(r"theta\d" if kind == "angle" else "[sx]", name)
            else f"{'theta' if kind == 'angle' else 's'}{900 + i}"
            for i, (name, kind) in enumerate(kinds)
        }
        self.real_names = {f"{900 + i}": name for i, name in enumerate(self.names)}
        self.parts: dict[str, str] = {}
        for name, link in links:
            self.parts[link] = f"{self.parts.get(link, '')} {alias[name]}"
        q = sp.symbols(list(alias.values()))
        v, a = ([sp.Symbol(rate_of(x.name, k)) for x in q] for k in (1, 2))
        self.params = [sp.Symbol(name) for name in params]
        swaps = {x: sp.Symbol(alias.get(x.name, x.name)) for x in equations.free_symbols}
        rows = equations.xreplace(swaps)
        self.unknowns = (v, a)[order - 1][1:]
        for _ in range(order):
            rows = rows.applyfunc(lambda f: derivative(f, dict(zip(q + v, v + a, strict=True))))
        self.jacobian = rows.jacobian(self.unknowns)
        right = -rows.xreplace(dict.fromkeys(self.unknowns, 0))
        self.changes = list(self._changes(right, q, v))
        self.left_changes = list(self._left_changes()) if len(self.unknowns) <= FEW else []
        every = [*self.jacobian, *right, *(x for c in self.changes for x in c.column)]
        self._numbers = sp.lambdify(q + v + a + self.params, every, "numpy", dummify=True)

    def _changes(self, right: sp.Matrix, q: list[sp.Expr], v: list[sp.Expr]) -> Iterator[Change]:
        groups: dict[str, list[tuple[int, Term]]] = {}
        for row, expression in enumerate(right):
            for term in terms_of(expression, self.parts):
                turning = [w for w in v if term.whole.has(w**2)]
                if term.name == "the centripetal term" and turning:  # of a link with no name
                    term = term._replace(name=f"the centripetal term in `{turning[0]}`")
                groups.setdefault(term.name, []).append((row, term))
        few = len(self.unknowns) <= FEW
        lengths = [x for x in self.params if kind_of(x.name) == "length"]
        mixed = [pair for kind in (q, v, lengths) for pair in permutations(kind, 2)] * few
        for name, terms in groups.items():
            for some in [terms] + [[x] for x in terms] * (few and len(terms) > 1):
                whole, used = some is terms, some[0][1].whole.free_symbols
                edits: list[tuple[int, Edit]] = [(0, partial(sp.Mul, k)) for k in FACTORS]
                edits += [(1, replacing(w**2, w)) for w in v if w in used]
                edits += [(1, sin_for_cos)] * few
                pairs = [*mixed, *zip(v, q, strict=True)] * whole
                edits += [(2, replacing(old, new)) for old, new in pairs if old in used]
                for rarity, edit in edits:
                    column = sp.zeros(len(right), 1)
                    for row, term in some:
                        column[row] += edit(term.whole) - term.whole
                    where = "" if whole else entries([[some[0][0]]], [len(right)])
                    if slip := self.worded(edit(some[0][1].whole), some[0][1], where):
                        yield Change(slip, name, rarity + 3 * (not whole), column)

    def _left_changes(self) -> Iterator[tuple[Slip, int, int, int]]:
        for row, column in np.ndindex(self.jacobian.shape):
            terms = terms_of(self.jacobian[row, column] * self.unknowns[column], self.parts)
            for k in (0, -1) if len(terms) == 1 else ():
                where = entries([[row]], [len(self.unknowns)])
                if slip := self.worded(k * terms[0].whole, terms[0], where):
                    yield slip, row, column, k

    def worded(self, wrong: sp.Expr, true: Term, where: str) -> Slip | None:
        slips = [Slip("{} is left out")]
        if wrong != 0:
            slips = differences(terms_of(wrong, self.parts)[0], true) or []
        if len(slips) != 1:
            return None
        clause = slips[0].clause.format(true.name) + where
        for number, name in self.real_names.items():
            clause = re.sub(rf"(?:theta|s){number}(?!\w)", name.replace("\\", ""), clause)
            clause = re.sub(rf"\w+?{number}\w*", f"{name}'s rate".replace("\\", ""), clause)
        return slips[0]._replace(clause=clause)

    def evaluated(self, curves: Curves, params: Mapping[str, float]) -> tuple[Array, Array]:
        """J at each pose; and there the right-hand side, followed by each change to it."""
        state = [curves[name][order] for order in range(3) for name in self.names]
        found = self._numbers(*state, *(params[x.name] for x in self.params))
        every, n = np.array(np.broadcast_arrays(state[0], *found)[1:]), len(self.unknowns)
        return every[: n * n].T.reshape(-1, n, n), every[n * n :].reshape(-1, n, len(state[0]))

    def solved(self, curves: Curves, params: Mapping[str, float]) -> Array:
        """The rates, then what each change adds to them: indexed [which, unknown, pose]."""
        return solutions(*self.evaluated(curves, params))

    def wrong_jacobians(
        self, curves: Curves, params: Mapping[str, float]
    ) -> Iterator[tuple[Slip, Array]]:
        """The rates when one term on the left is lost or negated."""
        jacobian, right = self.evaluated(curves, params)
        for slip, row, column, k in self.left_changes:
            wrong = jacobian.copy()
            wrong[:, row, column] *= k
            yield slip, solutions(wrong, right[:1])[0]


def replacing(old: sp.Expr, new: sp.Expr) -> Edit:
    return lambda term: term.xreplace({old: new})


def sin_for_cos(term: sp.Expr) -> sp.Expr:
    other = {sp.sin: sp.cos, sp.cos: sp.sin}
    return term.xreplace({x: other[x.func](*x.args) for x in term.atoms(sp.sin, sp.cos)})


def solutions(jacobian: Array, right: Array) -> Array:
    """NaN at a singular pose, which is kept from the solver: it may or may not raise."""
    sound = np.isfinite(np.linalg.slogdet(np.nan_to_num(jacobian))[1])
    sound &= np.isfinite(jacobian).all(axis=(1, 2))
    found = np.full(right.T.shape, np.nan)
    found[sound] = np.linalg.solve(jacobian[sound], right.T[sound])
    return found.T


compiled = lru_cache(maxsize=16)(RateEquations)


def rate_equations(assembly: Assembly, order: int) -> RateEquations:
    it = assembly.mechanism
    kinds = tuple((name, assembly.kinds[name]) for name in assembly.names)
    return compiled(it.equations, kinds, tuple(assembly.links.items()), tuple(it.params), order)
