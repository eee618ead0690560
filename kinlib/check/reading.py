"""Read an answer in whatever form it comes, and quote it back."""

import re
import reprlib
import traceback
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from .message import Wrong

_SPELLINGS = {"θ": "theta", "ω": "omega", "α": "alpha", "φ": "phi", "₂": "2", "₃": "3", "₄": "4"}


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


def numbers(value: Any, symbols: Mapping[str, float] | None = None) -> np.ndarray:
    """`value` as an array with no axis of length one, and with `symbols` put in by name."""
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
            raise Wrong("The entries of your answer are not all the same size.")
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
        raise Wrong(f"Your answer could not be read where {wanted} was expected.") from None
    return np.array(number if abs(number.imag) > 1e-12 * abs(number.real) else number.real)


def _substitute(expression: sp.Expr, symbols: Mapping[str, float]) -> sp.Expr:
    expression = expression.doit()
    leaves = expression.atoms(sp.Derivative, AppliedUndef) | expression.free_symbols
    known = {leaf: sp.Float(symbols[_name(leaf)]) for leaf in leaves if _name(leaf) in symbols}
    # A rate that we have no value for must not be evaluated as the derivative of a constant.
    unknown = {leaf: sp.Symbol(str(leaf)) for leaf in leaves if leaf not in known}
    value = expression.xreplace(known | unknown)
    if value.free_symbols:
        names = ", ".join(f"`{name}`" for name in symbols)
        advice = f"Use only {names}." if symbols else "Give each symbol its value."
        left = ", ".join(sorted(map(str, value.free_symbols)))
        raise Wrong(f"Your answer holds a symbol that should not be there. {advice}", clip(left))
    return value


def _name(leaf: sp.Expr) -> str:
    """One name for theta2, \\theta_{2}, θ2 and theta2(t); their rates are omega2 and alpha2."""
    if isinstance(leaf, sp.Derivative):
        name, rate = _name(leaf.expr), {1: "omega", 2: "alpha"}.get(leaf.derivative_count)
        return name.replace("theta", rate) if rate and name.startswith("theta") else ""
    name = re.sub(r"[\\_{}]", "", getattr(leaf, "name", ""))
    return "".join(_SPELLINGS.get(letter, letter) for letter in name)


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
