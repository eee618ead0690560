"""Read a user's SymPy: equations, symbols and their values. Text is never evaluated."""

from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from .errors import KinematicsError
from .inputs import name_of, number

Rows = tuple[sp.Expr, ...]


def read_equations(equations: object) -> Rows:
    """Real expressions that equal zero, from any nesting of lists, matrices and ``Eq``."""

    def entries(item: object) -> Iterator[object]:
        if isinstance(item, sp.Eq):
            item = item.lhs - item.rhs
        if isinstance(item, list | tuple | sp.MatrixBase | np.ndarray):
            for inner in item:
                yield from entries(inner)
        else:
            yield item

    given = [expression(f"equations[{i}]", row) for i, row in enumerate(entries(equations))]
    return tuple(part for row in given for part in real_parts(row) if part != 0 or row == 0)


def expression(where: str, value: object) -> sp.Expr:
    if isinstance(value, sp.Expr) and not value.is_Matrix:
        return value
    if isinstance(value, bool | sp.logic.boolalg.BooleanAtom):
        raise KinematicsError(
            f"{where} is just {value}. Write a - b or sympy.Eq(a, b), not a == b."
        )
    if isinstance(value, int | float | np.number):
        return sp.Float(number(where, value)) if value else sp.S.Zero
    raise KinematicsError(
        f'{where} must be a SymPy expression; got {value!r}. Write r, x = sympy.symbols("r x"), '
        "and then x - r * sympy.cos(...), with no quotation marks."
    )


@lru_cache(maxsize=4096)
def real_parts(value: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The x and y parts of a complex number, with any function of time q(t) as a plain symbol."""
    if value.has(sp.Derivative, sp.nan, sp.oo, -sp.oo, sp.zoo):
        raise KinematicsError(f"{value} must be finite, and hold positions but no rates.")
    timed = [q for q in value.atoms(AppliedUndef) if list(map(str, q.args)) in (["t"], ["time"])]
    value = value.xreplace({q: sp.Symbol(q.name) for q in timed})
    if value.atoms(AppliedUndef):
        raise KinematicsError(f"{value} holds an undefined function: use Symbols.")
    if not value.has(sp.I):
        return value, sp.S.Zero
    real = {x: sp.Dummy(real=True) for x in value.free_symbols}
    x, y = value.xreplace(real).as_real_imag()
    back = {dummy: symbol for symbol, dummy in real.items()}
    return x.xreplace(back), y.xreplace(back)


def values_by_name(argument: str, given: object, rows: Rows, taken: set[str]) -> dict[str, float]:
    """Read ``guess`` or ``params``. ``taken`` names the symbols that have another role."""
    if not isinstance(given, Mapping):
        example = ", ".join(f"{name}: ..." for name in sorted(names_in(*rows) - taken))
        raise KinematicsError(
            f"{argument} must be a dict from symbol to number, as in {argument}={{{example}}}; "
            f"got {given!r}."
        )
    return {name_of(x): number(f"{argument}[{name_of(x)}]", value) for x, value in given.items()}


def names_in(*expressions: sp.Expr) -> set[str]:
    return {symbol.name for part in expressions for symbol in part.free_symbols}


def check_symbols(where: str, used: set[str], known: Collection[str]) -> None:
    if missing := sorted(used.difference(known)):
        raise KinematicsError(
            f"{where} uses {', '.join(missing)} with no value. Give a constant in params, "
            "or an unknown in guess."
        )


def check_names(rows: Rows, coordinates: tuple[str, ...], params: tuple[str, ...]) -> None:
    """There must be a row for each unknown, and one role for each symbol."""
    driver, *unknowns = coordinates
    if len(rows) != len(unknowns):
        advice = (
            "One is missing" if len(rows) < len(unknowns) else "Leave out any that repeat others"
        )
        raise KinematicsError(
            f"There are {len(rows)} equations for {len(unknowns)} unknowns ({', '.join(unknowns)});"
            f" the counts must match. {advice}, or guess lists the wrong unknowns. (A complex loop "
            "counts as two equations.)"
        )
    for name in coordinates:
        if name in params or coordinates.count(name) > 1:
            raise KinematicsError(f"{name} is named twice among driver, guess and params.")
    known, used = {*coordinates, *params}, names_in(*rows)
    for index, row in enumerate(rows):
        check_symbols(f"equations[{index}]", names_in(row), known)
    for name in coordinates:
        if name not in used:
            role = "driver" if name == driver else "unknown"
            raise KinematicsError(f"The {role} {name} appears in no equation.")
