"""Read an answer in whatever form it comes, and quote it back."""

import re
import reprlib
import traceback
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from .message import Wrong
from .words import code, listed, rate_of

_SPELLINGS = {"θ": "theta", "ω": "omega", "α": "alpha", "φ": "phi", "β": "beta", "δ": "delta"}
_SPELLINGS |= dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))


def is_blank(value: Any) -> bool:
    """Whether `value` is `...`, or holds one."""
    if isinstance(value, np.ndarray):
        value = value.tolist() if value.dtype == object else None
    if isinstance(value, sp.MatrixBase):
        value = value.tolist()
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple | set):
        return any(map(is_blank, value))
    return value is ...


def numbers(
    value: Any, symbols: Mapping[str, float] | None = None, ragged: bool = False
) -> np.ndarray:
    """`value` as an array with no axis of length one, and with `symbols` put in by name.

    With `ragged`, a vector and a number, such as a force and its moment, are read as one list.
    """
    if isinstance(value, float):
        return np.array(value)
    if isinstance(value, Mapping) and len(value) == 1:  # as sp.solve returns it
        value = list(value.values())
    if isinstance(value, sp.Equality):
        value = value.rhs
    if isinstance(value, sp.MatrixExpr):
        value = value.as_explicit()
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        return np.array(value, float).squeeze()
    if hasattr(value, "tolist"):  # other arrays, and matrices
        value = value.tolist()
    if isinstance(value, Sequence | sp.Tuple) and not isinstance(value, str | bytes):
        entries = [numbers(entry, symbols) for entry in value]
        if len({entry.shape for entry in entries}) > 1:
            if ragged and sorted({entry.ndim for entry in entries}) == [0, 1]:
                return np.hstack(entries)
            raise Wrong("The entries of your answer are not all the same size.", named=False)
        return np.array(entries).squeeze()
    if value is None:
        raise Wrong("Your answer is `None`, or holds one. Is a `return` missing?")
    if isinstance(value, str):
        raise Wrong("Your answer is text. Write it without quotation marks, and without units.")
    if value is sp.true or value is sp.false:
        value = bool(value)
    if isinstance(value, sp.Expr):
        value = _substitute(value, symbols or {})
    try:
        number = complex(value)
    except (TypeError, ValueError, OverflowError):
        wanted = "a SymPy expression" if symbols else "a number"
        text = f"Your answer could not be read where {wanted} was expected."
        raise Wrong(text, named=False) from None
    return np.array(number if abs(number.imag) > 1e-12 * abs(number.real) else number.real)


def _substitute(expression: sp.Expr, symbols: Mapping[str, float]) -> sp.Expr:
    value = plain_symbols(expression)
    value = value.xreplace(
        {x: sp.Float(symbols[x.name]) for x in value.free_symbols if x.name in symbols}
    )
    if value.free_symbols:
        advice = (
            f"Use only {listed(map(code, symbols))}." if symbols else "Give each symbol a value."
        )
        left = sorted(map(str, value.free_symbols))
        text = (
            f"Your answer holds {listed(map(code, left[:4]))}, which should not be there. {advice}"
        )
        raise Wrong(text, clip(", ".join(left)))
    return value


@lru_cache(maxsize=1024)
def plain_symbols(expression: sp.Expr) -> sp.Expr:
    """The expression in the course's own symbols, however its author spelt them."""
    expression = expression.doit()
    leaves = expression.atoms(sp.Derivative, AppliedUndef) | expression.free_symbols
    return expression.xreplace({leaf: sp.Symbol(_name(leaf)) for leaf in leaves})


def _name(leaf: sp.Expr) -> str:
    """One name for theta2, \\theta_{2}, θ2 and theta2(t), and one for omega2 and theta2_dot."""
    if isinstance(leaf, sp.Derivative):
        return (
            rate_of(_name(leaf.expr), order) if (order := leaf.derivative_count) < 3 else str(leaf)
        )
    name = "".join(_SPELLINGS.get(x, x) for x in re.sub(r"[\\_{}]", "", getattr(leaf, "name", "")))
    if dotted := re.fullmatch(r"theta(\d*)(d?)dot(\d*)", name):
        return rate_of(f"theta{dotted[1]}{dotted[3]}", 1 + len(dotted[2]))
    return name or str(leaf)


def expressions(value: Any) -> np.ndarray:
    """An answer that `numbers` can read, as an array of SymPy expressions of the same shape."""
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, sp.Equality):
        value = value.rhs
    if isinstance(value, sp.MatrixExpr):
        value = value.as_explicit()
    value = getattr(value, "tolist", lambda: value)()
    if isinstance(value, Sequence | sp.Tuple) and not isinstance(value, str | bytes):
        return np.array([expressions(entry).tolist() for entry in value], object).squeeze()
    return np.array(plain_symbols(sp.sympify(value, strict=True)), object)


def clip(text: str, lines: int = 8) -> str:
    """The start of `text`, short enough to read."""
    kept = "\n".join(text.splitlines()[:lines])[:500]
    return kept if kept == text.rstrip("\n") else kept + " …"


def quote(value: Any) -> str:
    """A short description of an input, a result or an error."""
    if isinstance(value, BaseException):
        return clip(traceback.format_exception_only(value)[-1].strip())
    if isinstance(value, np.ndarray | np.generic) and np.ndim(value) == 0:
        value = value.item()
    if isinstance(value, float | complex):
        return f"{value:.7g}"
    if isinstance(value, np.ndarray) and value.dtype != object:
        return quote(value.tolist())
    if isinstance(value, list | tuple):
        entries = value if len(value) <= 12 else [*value[:2], ..., value[-1]]
        inside = ", ".join("…" if entry is ... else quote(entry) for entry in entries)
        return clip(f"[{inside}]" if isinstance(value, list) else f"({inside})")
    if isinstance(value, sp.Basic | sp.MatrixBase):
        return clip(str(value))
    return reprlib.repr(value)
