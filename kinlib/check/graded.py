"""The checks in a graded assignment, which raise an error where an exercise gives a verdict."""

import copy
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .comparing import Tolerance
from .message import Wrong
from .reading import numbers, quote

CHECKER = ("kinlib.check.", "kinlib.practice.coursework")  # an answer may use these freely


class CheckFailed(AssertionError):
    """An answer is missing or wrong. `slip` names the fault, if that takes no search."""

    def __init__(self, message: str, slip: str = "") -> None:
        super().__init__(message)
        self.slip = slip

    def _render_traceback_(self) -> list[str]:
        # IPython shows these lines in place of a traceback through the checking code.
        return [f"Not yet. {self}"]


def as_array(answer: Any) -> NDArray[np.float64]:
    """A list, tuple, column or SymPy Matrix as a plain array of floats."""
    return _as_numbers(answer, "Your code")


def check(part: Callable[[], None]) -> None:
    """Run a part's checks at once. As a function's body they leave no variables behind."""
    try:
        part()
    except NotImplementedError:
        text = "This part, or one that it calls, has no answer so far."
        raise CheckFailed(text, "It is not answered.") from None
    print(f"{part.__name__.replace('_', ' ').capitalize()}: these checks pass.")


def expect(
    function: Callable[..., Any],
    args: tuple[Any, ...],
    expected: ArrayLike,
    tol: float = 1e-6,
    angles: tuple[int, ...] = (),
) -> None:
    """Check that `function(*args)` gives `expected`, as a list, tuple, array or Matrix.

    Each entry may be off by `tol` times its size, or by `tol` if it is smaller than 1.
    The columns listed in `angles` may also be whole turns away.
    """
    call, wanted = _describe(function, args), as_array(expected)
    got = _as_numbers(_call_unaided(function, args), call)
    if got.shape != wanted.shape:
        raise CheckFailed(f"{call} gave {_shape(got)}; it should give {_shape(wanted)}.")
    right = Tolerance(tol, tol, angles).matches(got, wanted)
    if not right.all():
        index = tuple(np.argwhere(~right)[0].tolist())
        where = f" at index {list(index)}" if index else ""
        raise CheckFailed(f"{call} gave {got[index]:.8g}{where}; it should be {wanted[index]:.8g}.")


def expect_to_give_up(function: Callable[..., Any], args: tuple[Any, ...]) -> None:
    """Check that `function(*args)` raises RuntimeError, or meets a singular matrix."""
    try:
        _call_unaided(function, args)
    except (NotImplementedError, RecursionError):  # both are kinds of RuntimeError
        raise
    except (RuntimeError, np.linalg.LinAlgError):
        return
    raise CheckFailed(
        f"{_describe(function, args)} cannot converge: raise RuntimeError.",
        "It returns a result where it should give up.",
    )


def _call_unaided(function: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    """Call an answer, and fail it if kinlib does the work.

    This watches what runs, not what is written, so it sees through any import or alias and
    takes no notice of the notebook's other cells.
    """
    borrowed: list[str] = []

    def watch(frame: FrameType, event: str, arg: Any) -> None:
        if event == "call" and _in_kinlib(frame) and not _in_kinlib(frame.f_back):
            if frame.f_code.co_name != "rpm":  # converting a unit solves nothing
                borrowed.append(frame.f_code.co_qualname.removesuffix(".__init__"))

    args, previous = copy.deepcopy(args), sys.getprofile()  # an answer may alter its arguments
    sys.setprofile(watch)
    try:
        return function(*args)
    finally:
        sys.setprofile(previous)
        if borrowed:
            raise CheckFailed(
                f"This answer runs kinlib's {borrowed[0]}, so it earns nothing. Write the step "
                "yourself, and compare with kinlib outside your function.",
                "It gets its result from kinlib.",
            )


def _in_kinlib(frame: FrameType | None) -> bool:
    module = str(frame.f_globals.get("__name__")) if frame else ""
    return module.startswith("kinlib.") and not module.startswith(CHECKER)


def _as_numbers(answer: Any, call: str) -> NDArray[np.float64]:
    try:
        values = numbers(answer)
    except Wrong as wrong:
        raise CheckFailed(f"{call} should give numbers. {wrong}") from None
    if np.iscomplexobj(values):
        raise CheckFailed(f"{call} gave a complex number, which no real mechanism has.")
    return values


def _shape(values: NDArray[np.float64]) -> str:
    return f"shape {values.shape}" if values.ndim else "one number"


def _describe(function: Callable[..., Any], args: tuple[Any, ...]) -> str:
    words = [
        getattr(x, "__name__", "function") if callable(x) else quote(x) for x in (function, *args)
    ]
    return f"{words[0]}({', '.join(words[1:])})"
