"""Differentiate SymPy expressions, and turn them into plain Python functions."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from sympy.printing.numpy import NumPyPrinter
from sympy.printing.pycode import PythonCodePrinter

Generated = Callable[..., Any]  # type: ignore[explicit-any]  # it returns what it was made from
WAVES = (sp.sin, sp.cos)
SPIKE = sp.Float(1e100)  # stands for the infinite rate exactly on a kink, and vanishes if times 0


def stand_ins(prefix: str, count: int) -> list[sp.Symbol]:
    """Symbols of our own, so that a user's names never reach generated code."""
    return [sp.Symbol(f"{prefix}{i}", real=True) for i in range(count)]


def rename(expression: sp.Expr, symbols: Mapping[str, sp.Symbol]) -> sp.Expr:
    """Swap symbols by name. Floats gain the two digits that printing them would lose."""
    swaps = {symbol: symbols[symbol.name] for symbol in expression.free_symbols}
    return expression.xreplace(swaps | {x: sp.Float(x, 17) for x in expression.atoms(sp.Float)})


def derivative(expression: sp.Expr, rates: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The rate of an expression whose symbols change at these rates; the others are constant.

    Sums and products are taken apart here, which is several times quicker than in ``diff``.
    """
    parts = expression.args
    if expression.is_Add:
        return sp.Add(*(derivative(term, rates) for term in parts))
    if expression.is_Mul:
        changes = [(i, derivative(factor, rates)) for i, factor in enumerate(parts)]
        return sp.Add(*(sp.Mul(*parts[:i], d, *parts[i + 1 :]) for i, d in changes if d != 0))
    return sp.Add(
        *(partial(expression, x) * rates[x] for x in expression.free_symbols if x in rates)
    )


@lru_cache(maxsize=4096)
def partial(expression: sp.Expr, x: sp.Symbol) -> sp.Expr:
    spike = lambda at, *_: sp.Piecewise((SPIKE, sp.Eq(at, 0)), (0, True))  # noqa: E731
    return expression.diff(x).replace(sp.DiracDelta, spike)


def special_parts(expression: sp.Expr) -> Iterator[sp.Expr]:
    """The outermost parts that take more than adding and multiplying: sines, roots and so on."""
    if expression.is_Add or expression.is_Mul:
        for term in expression.args:
            yield from special_parts(term)
    elif expression.is_Pow and expression.exp.is_Integer and expression.exp > 0:
        yield from special_parts(expression.base)
    elif not (expression.is_Symbol or expression.is_Number):
        yield expression


def generate(arguments: Sequence[sp.Symbol], results: object, arrays: bool = False) -> Generated:
    """Nested lists of expressions as a function of numbers or, more slowly, of ``arrays``."""
    settings = {"fully_qualified_modules": False, "allow_unknown_functions": True, "order": "none"}
    printer = (NumPyPrinter if arrays else PythonCodePrinter)(settings)
    module = np if arrays else "math"  # given "numpy", SymPy would import every part of it
    function: Generated = sp.lambdify(arguments, results, module, printer, False, docstring_limit=0)
    return function


@lru_cache(maxsize=4096)
def compile_rates(
    expressions: tuple[sp.Expr, ...], coordinates: tuple[str, ...], params: tuple[str, ...]
) -> Generated:
    """A function of (*pos, *vel, *acc, *params) for the expressions and their two derivatives."""
    pos, vel, acc = (stand_ins(prefix, len(coordinates)) for prefix in "qva")
    constants = stand_ins("p", len(params))
    symbols = dict(zip(coordinates + params, pos + constants, strict=True))
    rates = dict(zip(pos + vel, vel + acc, strict=True))
    rows = [[rename(part, symbols) for part in expressions]]
    for _ in range(2):
        rows.append([derivative(part, rates) for part in rows[-1]])
    return generate(pos + vel + acc + constants, rows, arrays=True)
