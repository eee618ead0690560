"""Slips in Python itself, read from the error that they raise or from the function's names."""

import dis
import inspect
import re
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from types import CodeType
from typing import Any

import numpy as np

from .words import code, listed

ARRAY = "Make it an array first, with `np.array([...])`."
FROM_0 = "Python counts from 0, so the last of `n` entries is `[n - 1]`"
MATLAB = {
    "inv": "np.linalg.inv",
    "norm": "np.linalg.norm",
    "solve": "np.linalg.solve",
    "det": "np.linalg.det",
    "rank": "np.linalg.matrix_rank",
    "length": "len",
    "numel": "len",
    "error": "raise ValueError",
    "NaN": "np.nan",
    "true": "True",
    "false": "False",
    **{f"{name}d": f"np.{name}(np.radians(...))" for name in ("sin", "cos", "tan")},
    **{f"a{name}": f"np.arc{name}" for name in ("sin", "cos", "tan", "tan2")},
}
ERRORS = {
    r"for \^|bitwise_xor": "In Python `^` is not a power. Write `**`, as in `r**2`.",
    r"for [&|]:|bitwise_(and|or)": "`&` and `|` act before a comparison. Write `and` and `or`.",
    r"'(numpy.ndarray|list|tuple|\w*Matrix)' object is not callable": (
        f"Round brackets call a function. An entry of an array takes square ones, and {FROM_0}."
    ),
    r"'(int|float|numpy.float\d+|Symbol)' object is not callable": (
        "A number is followed by a bracket, which Python reads as a call. Is a `*` missing?"
    ),
    r"'(numpy.ufunc|function|builtin_function_or_method|numpy._Array\w+)' object is not subs": (
        "A function is followed by square brackets. Calling it takes round ones."
    ),
    r"^IndexError.*(out of (range|bounds))": f"An index is past the end. {FROM_0}.",
    r"can't multiply sequence|concatenate (list|tuple)|operand type.*'(list|tuple)'"
    r"|list indices.*tuple|'(list|tuple)' object has no attribute '(T|shape|dot)'": (
        f"A list is used as if it were a vector, but lists do no arithmetic. {ARRAY}"
    ),
    r"operand type.*'function'|'function' and|'function' object|0-dimensional array given": (
        "A function stands where its value is needed. Call it, as in `f(x)`."
    ),
    r"Field elements must be|as a data type|array\(\) takes from": (
        "`np.array` takes one list. Put brackets round all its entries, or all its rows."
    ),
    r"Cannot cast ufunc": "An array of whole numbers holds no fraction. Give it `dtype=float`.",
    r"'(int|float)' object is not iterable": "A `for` needs a sequence, such as `range(n)`.",
    r"cannot be interpreted as an integer": "A count must be a whole number.",
    r"truth value of an array": (
        "A test is made on a whole array. Reduce it to one number first, as `np.linalg.norm` does."
    ),
    r"^TypeError.*loop of ufunc|Cannot convert expression to float|dtype\('O'\)": (
        "SymPy and NumPy are mixed. Use `np.sin` and the like on numbers, and `sp.sin` on symbols."
    ),
    r"'NoneType' object has no attribute 'append'": "`append` changes a list, and returns `None`.",
    r"'numpy.ndarray' object has no attribute 'append'": "An array cannot grow. Append to a list.",
    r"values to unpack": "The names left of `=` are not as many as the values.",
    r"return arrays must be of ArrayType": "A function of one number is given two.",
    r"^UnboundLocalError": "A variable is used before the line that first gives it a value.",
}


def read_error(error: BaseException, function: Callable[..., Any], inputs: list[str]) -> str | None:
    """What an error means, if it has one usual cause. `inputs` names the exercise's arguments."""
    try:
        inspect.signature(function).bind(*inputs)
    except TypeError:
        return f"Your function must take these arguments, in this order: {code(', '.join(inputs))}."
    except ValueError:
        pass
    if type(error) in (NameError, AttributeError) and (name := getattr(error, "name", None)):
        known = getattr(getattr(function, "__code__", None), "co_varnames", ())
        if isinstance(error, NameError) or getattr(error, "obj", None) is np:
            if name in MATLAB or (hasattr(np, name) and name not in ("e", "angle")):
                python = MATLAB.get(name, f"np.{name}")
                return f"Python does not know {code(name)} here. Write `{python}`."
            close = [n for n in known if n.lower() == name.lower()] or get_close_matches(
                name, known, 1
            )
            advice = (
                f"Did you mean {code(close[0])}?"
                if close
                else f"Its inputs are {code(', '.join(inputs))}."
            )
            return f"Your function uses {code(name)}, which is not defined. {advice}"
    words = f"{type(error).__name__}: {error}"
    return next((text for form, text in ERRORS.items() if re.search(form, words)), None)


def steps(compiled: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(compiled)
    for inner in compiled.co_consts:
        if isinstance(inner, CodeType):
            yield from steps(inner)


def unused(function: Callable[..., Any]) -> list[int]:
    """The places of the arguments that a function never reads."""
    if not (compiled := getattr(function, "__code__", None)):
        return []
    loads = [
        step.argval
        for step in steps(compiled)
        if "LOAD" in step.opname and "CONST" not in step.opname
    ]
    read = {name for value in loads for name in (value if isinstance(value, tuple) else [value])}
    return [i for i in range(compiled.co_argcount) if compiled.co_varnames[i] not in read]


def ignored_inputs(function: Callable[..., Any], solution: Callable[..., Any]) -> tuple[str, str]:
    """In words, the arguments that it should read and does not, and the outside numbers it does."""
    if not (places := [i for i in unused(function) if i not in unused(solution)]):
        return "", ""
    seen = inspect.getclosurevars(function)
    loaded = {step.argval for step in steps(function.__code__) if step.opname == "LOAD_GLOBAL"}
    outside = {name: function.__globals__.get(name) for name in sorted(loaded)} | dict(
        seen.nonlocals
    )
    numbers = [
        n for n, x in outside.items() if isinstance(x, int | float | np.ndarray) and x is not np.pi
    ]
    names = listed(code(function.__code__.co_varnames[i]) for i in places)
    return names, listed(map(code, numbers)) if numbers else ""


def same_code(one: Callable[..., Any], other: Callable[..., Any]) -> bool:
    """Whether two functions are the same but for layout, comments and their variables' names."""

    def listing(function: Callable[..., Any]) -> list[str]:
        # Only names, constants and operators: a call compiles differently in a notebook.
        kept = (s for s in steps(function.__code__) if re.search("LOAD|_OP|UNARY", s.opname))
        return [
            str(s.arg if "FAST" in s.opname else s.argval)
            for s in kept
            if not isinstance(s.argval, CodeType)
        ]

    return hasattr(one, "__code__") and listing(one) == listing(other)
