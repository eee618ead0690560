"""Mathematics as a lecturer writes it: terms in the order of the loop, and no idle brackets."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import sympy as sp

from ...check.words import kind_of


def symbol(name: str) -> str:
    return re.sub(r"_\{(\d)\}", r"_\1", sp.latex(sp.Symbol(name.lstrip("_"))))


def typeset(expression: sp.Expr, order: Sequence[str]) -> str:
    """A sum, with its terms in the order in which their symbols come in `order`."""

    def place(term: sp.Expr) -> tuple[int, str]:
        names = [x.name for x in term.free_symbols]
        return min([order.index(x) for x in names if x in order], default=len(order)), str(term)

    terms = sorted(sp.Add.make_args(sp.S(expression)), key=place)
    return " ".join(product(term, order) for term in terms).removeprefix("+ ")


def product(term: sp.Expr, order: Sequence[str]) -> str:
    def rank(factor: sp.Expr) -> tuple[int, str]:
        base = factor.as_base_exp()[0]
        kinds = ["length", "angle", "rate", "acceleration"]
        return kinds.index(kind_of(base.name)) if base.is_Symbol else len(kinds), str(factor)

    size, rest = term.as_coeff_Mul()
    words = [f"{float(abs(size)):.4g}"] * (abs(size) != 1 or rest == 1)
    for factor in sorted(sp.Mul.make_args(rest), key=rank) if rest != 1 else ():
        if isinstance(factor, sp.sin | sp.cos):
            angle = typeset(factor.args[0], [x for x in order if x.startswith("theta")])
            words.append(rf"\{factor.func} {angle if factor.args[0].is_Symbol else f'({angle})'}")
        else:
            inside = re.sub(r"_\{(\d)\}", r"_\1", sp.latex(factor)).replace("^{2}", "^2")
            words.append(f"({inside})" if factor.is_Add else inside)
    return f"{'-' if size < 0 else '+'} {' '.join(words)}"


def bracketed(rows: Iterable[Iterable[str]]) -> str:
    return r"\begin{bmatrix} " + r" \\ ".join(map(" & ".join, rows)) + r" \end{bmatrix}"


def matrix(entries: sp.Matrix, order: Sequence[str]) -> str:
    return bracketed([typeset(entry, order) for entry in row] for row in entries.tolist())


def figure(value: float) -> str:
    """Four significant figures, and never an exponent."""
    return np.format_float_positional(float(f"{round(value, 9) + 0.0:.4g}"), trim="-")


def numeric(values: np.ndarray) -> str:
    return bracketed(map(figure, row) for row in values.reshape(len(values), -1))
