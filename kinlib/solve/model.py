"""From SymPy equations to plain Python functions, once for each set of equations.

Throughout the solver ``s`` is the driver, ``q`` the unknowns, and ``slope`` and ``bend`` are
dq/ds and d²q/ds². Speeds come in only at the end, by the chain rule.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp

from .errors import KinematicsError

Function = Callable[..., Any]
WAVES = (sp.sin, sp.cos)


def stand_ins(prefix: str, count: int) -> list[sp.Symbol]:
    """Symbols of our own, so that a user's names never reach generated code."""
    return [sp.Symbol(f"{prefix}{i}", real=True) for i in range(count)]


def rename(expression: sp.Expr, symbols: dict[str, sp.Symbol]) -> sp.Expr:
    """Swap symbols by name. Floats gain the two digits that printing them would lose."""
    swaps = {symbol: symbols[symbol.name] for symbol in expression.free_symbols}
    return expression.xreplace(swaps | {x: sp.Float(x, 17) for x in expression.atoms(sp.Float)})


def total_derivative(expression: sp.Expr, rates: dict[sp.Symbol, Any]) -> sp.Expr:
    """The chain rule: each partial derivative times the rate of its variable."""
    present = expression.free_symbols
    return sp.Add(*(expression.diff(x) * rate for x, rate in rates.items() if x in present))


def generate(
    arguments: Sequence[sp.Symbol], results: Any, module: Any = "math", share: bool = False
) -> Function:
    """Lists of expressions as a function. In a flat list, ``share`` reuses repeated parts."""
    return sp.lambdify(arguments, results, [module], cse=share, docstring_limit=0)


def special_parts(expression: sp.Expr) -> Iterable[sp.Expr]:
    """The outermost parts that take more than adding and multiplying: sines, roots and so on."""
    if expression.is_Add or expression.is_Mul:
        for term in expression.args:
            yield from special_parts(term)
    elif expression.is_Pow and expression.exp.is_Integer and expression.exp > 0:
        yield from special_parts(expression.base)
    elif not (expression.is_Symbol or expression.is_Number):
        yield expression


def magnitude(polynomial: sp.Expr) -> sp.Expr:
    """The same sum with nothing cancelling: the size against which its value is judged."""
    if polynomial.args:
        return polynomial.func(*map(magnitude, polynomial.args))
    return abs(polynomial) if polynomial.is_Number else polynomial


def solve_explicit(rows: dict[int, sp.Expr], unknowns: list[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
    """Remove each row that gives an unknown outright, such as ``x - r cos θ``, and return those.

    This is exact, and leaves Newton-Raphson one or two unknowns for each loop. A row with a root
    or a quotient stays, because it may cease to exist somewhere between two poses.
    """
    explicit: dict[sp.Symbol, sp.Expr] = {}

    def next_one() -> tuple[int, sp.Symbol, sp.Expr] | None:
        for index, row in rows.items():
            parts = [part for part in special_parts(row) if part.free_symbols]
            if all(isinstance(part, WAVES) for part in parts):
                plain = row.free_symbols.difference(*(part.free_symbols for part in parts))
                for unknown in reversed(unknowns):
                    if unknown in plain and (factor := row.diff(unknown)).is_number and factor:
                        return index, unknown, -row.xreplace({unknown: sp.S.Zero}) / factor
        return None

    while found := next_one():
        index, unknown, value = found
        del rows[index]
        explicit = {x: known.xreplace({unknown: value}) for x, known in explicit.items()}
        explicit[unknown] = value
        rows.update({i: row.xreplace({unknown: value}) for i, row in rows.items()})
    return explicit


class Model:
    """The functions the solver calls, for any values of the parameters.

    Sines and cosines cost most, so they are worked out once for each pose, into a *table*:
    ``driven(s, *params)`` starts it and ``table(*q, *driven)`` completes it. Every other function
    only adds and multiplies the table's entries, and so serves one pose or an array of poses.
    """

    def __init__(
        self,
        equations: tuple[sp.Expr, ...],
        driver: str,
        unknowns: tuple[str, ...],
        params: tuple[str, ...],
    ):
        (s,), every, p = (
            stand_ins("s", 1),
            stand_ins("q", len(unknowns)),
            stand_ins("p", len(params)),
        )
        symbols = dict(zip((driver, *unknowns, *params), (s, *every, *p), strict=True))
        rows = {i: rename(equation, symbols) for i, equation in enumerate(equations)}
        waves = set().union(*(row.atoms(*WAVES, sp.tan) for row in rows.values()))
        explicit = solve_explicit(rows, every)
        q = [x for x in every if x not in explicit]
        self.iterated = [every.index(x) for x in q]
        self.explicit = [every.index(x) for x in explicit]

        slope, bend = stand_ins("v", len(q)), stand_ins("a", len(q))
        along = {s: 1, **dict(zip(q + slope, slope + bend, strict=True))}
        coasting = {s: 1, **dict(zip(q, slope, strict=True))}
        f = list(rows.values())
        jacobian = [[row.diff(x) for x in q] for row in f]
        push = [-row.diff(s) for row in f]
        gamma = [-total_derivative(total_derivative(row, coasting), coasting) for row in f]
        turning = [[total_derivative(entry, coasting) for entry in row] for row in jacobian]
        given = [list(explicit.values())]
        for _ in range(2):
            given.append([total_derivative(value, along) for value in given[-1]])

        waves = waves.union(*(row.atoms(*WAVES, sp.tan) for row in f + given[0]))
        paces = [list({wave.args[0].diff(x) for wave in waves} - {0}) for x in (*q, s)]
        self.pace_varies = any(pace.has(s) for pace in paces[-1])
        self.angles = {
            name
            for name in (driver, *unknowns)
            if any(
                wave.args[0].diff(symbols[name]).is_Number
                for wave in waves
                if wave.has(symbols[name])
            )
        }

        everything = sp.flatten([f, jacobian, push, gamma, turning, given, paces])
        parts = list(dict.fromkeys(part for e in everything for part in special_parts(e)))
        moving = [part for part in parts if part.has(*q)]
        steady = [part for part in parts if part not in moving]
        entry = dict(zip(moving + steady, stand_ins("t", len(parts)), strict=True))
        driven = [s, *p, *map(entry.get, steady)]
        table = [*q, *map(entry.get, moving), *driven]
        self.is_wave = [isinstance(x, WAVES) for x in (*q, *moving, s, *p, *steady)]

        def tabled(item: Any, then: Function = lambda e: e) -> Any:
            if isinstance(item, list):
                return [tabled(inner, then) for inner in item]
            return then(item.xreplace(entry))

        self.driven = generate([s, *p], [s, *p, *steady])
        self.table = generate(q + driven, [*q, *moving, *driven])
        self.driven_many = generate([s, *p], [s, *p, *steady], np)
        self.table_many = generate(q + driven, [*q, *moving, *driven], np)
        self.loops = generate(table, tabled([f, jacobian]))
        self.push = generate(table, tabled(push))
        self.gamma = generate(table + slope, tabled(gamma), share=True)
        self.turning = generate(table + slope, tabled(turning))
        self.given = generate(table + slope + bend, tabled(given))
        self.sizes = generate(table, tabled([f, jacobian, push, paces], magnitude))
        self._check_independent([(i, equations[i]) for i in rows], len(p))

    def _check_independent(self, rows: list[tuple[int, sp.Expr]], params: int) -> None:
        """Rows that depend on each other at arbitrary values do so at every pose."""
        if not rows:
            return
        s, *arbitrary = 0.5 + np.sqrt(np.arange(2, 3 + params + len(rows)) * 7.3) % 1
        with np.errstate(all="ignore"):
            table = self.table_many(*arbitrary[params:], *self.driven_many(s, *arbitrary[:params]))
            matrix = np.array(self.loops(*table)[1], dtype=float)
        if not np.isfinite(matrix).all():
            return
        for axis in (0, 1):
            matrix /= np.abs(matrix).max(axis, keepdims=True) + 1e-300
        for count, (index, equation) in enumerate(rows, start=1):
            if np.linalg.matrix_rank(matrix[:count], tol=1e-13) < count:
                raise KinematicsError(
                    f"equations[{index}], {equation} = 0, repeats or contradicts the others, so "
                    "one unknown is left free. Replace it with the constraint that is missing."
                )


@lru_cache(maxsize=256)
def compile_model(
    equations: tuple[sp.Expr, ...], driver: str, unknowns: tuple[str, ...], params: tuple[str, ...]
) -> Model:
    """Check a set of equations and compile it. Parameter values play no part in either."""
    if len(equations) != len(unknowns):
        advice = "A constraint is missing" if len(equations) < len(unknowns) else "One is too many"
        raise KinematicsError(
            f"There are {len(equations)} equations for {len(unknowns)} unknowns "
            f"({', '.join(unknowns)}); the counts must match. {advice}, or guess lists the wrong "
            "unknowns."
        )
    names = (driver, *unknowns, *params)
    for name in names:
        if names.count(name) > 1:
            raise KinematicsError(f"{name} is named twice among driver, guess and params.")
    for index, equation in enumerate(equations):
        check_symbols(f"equations[{index}]", equation, names)
    used = {symbol.name for equation in equations for symbol in equation.free_symbols}
    for name in (driver, *unknowns):
        if name not in used:
            role = "driver" if name == driver else "unknown"
            raise KinematicsError(f"The {role} {name} appears in no equation.")
    return Model(equations, driver, unknowns, params)


def check_symbols(where: str, expression: sp.Expr, names: Sequence[str]) -> None:
    """Every symbol needs a value, and everything must be real."""
    if missing := sorted({symbol.name for symbol in expression.free_symbols} - set(names)):
        raise KinematicsError(
            f"{where} uses {', '.join(missing)} with no value. Give a constant in params, "
            "or an unknown in guess."
        )
    if expression.atoms(sp.core.function.AppliedUndef):
        raise KinematicsError(f"{where}, {expression}, holds an undefined function: use Symbols.")
    if expression.has(sp.I, sp.nan, sp.oo, -sp.oo, sp.zoo):
        raise KinematicsError(
            f"{where}, {expression}, is not real and finite. Write a complex loop as two equations."
        )
