"""What the graded assignments import: each student's numbers, and the check of an answer.

Students have this file, so it holds no solutions. The numbers come from SHA-256 and integer
arithmetic alone. Changing a label or a range here changes them for every class now running.
"""

import copy
import hashlib
import json
import sys
import unicodedata
from collections.abc import Callable
from types import FrameType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Engine(NamedTuple):
    crank_mm: float
    rod_mm: float
    rpm: int


class Newton(NamedTuple):
    a: float  # m
    b: float  # m
    phi0_deg: int
    omega: float  # rad/s


class FourBar(NamedTuple):
    a: float  # mm, as are b, c and d
    b: float
    c: float
    d: float
    omega: float  # rad/s


class Cartesian(NamedTuple):
    r: float  # m
    L: float  # m
    omega: int  # rad/s
    theta0_deg: int


class Optimization(NamedTuple):
    theta2_deg: int
    omega: int  # rad/s
    k: float  # least L / r
    x_min: float  # cm
    x_max: float  # cm


def plain_id(student_id: str) -> str:
    """An id without its letter case or surrounding spaces."""
    return unicodedata.normalize("NFKC", student_id).strip().casefold()


def _picker(assignment: str, student_id: str, course_key: str) -> Callable[[str, int, int], int]:
    """A function that gives this student's whole number for a label, from low to high inclusive."""
    if not isinstance(student_id, str) or not plain_id(student_id):
        raise ValueError(
            'Type your student id between quotes, as in STUDENT_ID = "ab1234", and run that '
            f"cell again. It is now {student_id!r}."
        )
    if not isinstance(course_key, str) or not course_key.strip():
        raise ValueError(f'The course key must be text, such as "me201-2027", not {course_key!r}.')

    def pick(label: str, low: int, high: int) -> int:
        text = json.dumps([course_key, plain_id(student_id), assignment, label])
        return low + int(hashlib.sha256(text.encode()).hexdigest(), 16) % (high - low + 1)

    return pick


def engine(student_id: str, course_key: str) -> Engine:
    """Assignment 1: an engine whose rod is 2.8 to 4.2 cranks long."""
    pick = _picker("engine", student_id, course_key)
    crank = pick("crank", 60, 120)
    rod = crank * pick("ratio", 280, 420) // 100
    return Engine(crank / 2, rod / 2, 50 * pick("rpm", 30, 120))


def newton(student_id: str, course_key: str) -> Newton:
    """Assignment 2: a slider-crank whose rod is 1.6 to 3 cranks long."""
    pick = _picker("newton", student_id, course_key)
    a = pick("a", 80, 150)
    b = a * pick("ratio", 160, 300) // 100
    return Newton(a / 1000, b / 1000, pick("phi0", 20, 70), pick("omega", 7, 20) / 10)


def four_bar(student_id: str, course_key: str) -> FourBar:
    """Assignment 3: a four-bar whose crank turns fully, well clear of any singular pose."""
    pick = _picker("four_bar", student_id, course_key)
    a, b, c, d = pick("a", 50, 70), pick("b", 180, 210), pick("c", 140, 170), pick("d", 190, 220)
    return FourBar(a / 2, b / 2, c / 2, d / 2, pick("omega", 10, 30) / 2)


def cartesian(student_id: str, course_key: str) -> Cartesian:
    """Assignment 4: a piston-crank whose rod is 2.2 to 3.5 cranks long."""
    pick = _picker("cartesian", student_id, course_key)
    r = pick("r", 100, 180)
    L = r * pick("ratio", 220, 350) // 100
    return Cartesian(r / 1000, L / 1000, pick("omega", 100, 200), pick("theta0", 10, 80))


def optimization(student_id: str, course_key: str) -> Optimization:
    """Assignment 5: a design brief with one best design, clear of the bounds on r and L."""
    pick = _picker("optimization", student_id, course_key)
    theta2, omega, k = pick("theta2", 30, 60), pick("omega", 50, 90), pick("k", 22, 32) / 10
    return Optimization(theta2, omega, k, pick("x_min", 16, 24) / 2, pick("x_max", 34, 46) / 2)


class CheckFailed(AssertionError):
    """An answer is missing or wrong."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows these lines in place of a traceback through the checking code.
        return [f"Not yet. {self}"]


def as_array(answer: Any) -> NDArray[np.float64]:
    """A list, tuple, column or SymPy Matrix as a plain array of floats."""
    return np.squeeze(np.array(answer, dtype=float))


def check(part: Callable[[], None]) -> None:
    """Run a part's checks at once. As a function's body they leave no variables behind."""
    try:
        part()
    except NotImplementedError:
        raise CheckFailed("This part, or one that it calls, has no answer so far.") from None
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
    error = got - wanted
    for column in angles:
        error[..., column] = (error[..., column] + np.pi) % (2 * np.pi) - np.pi
    right = (abs(error) <= tol * np.maximum(abs(wanted), 1)) | (np.isnan(got) & np.isnan(wanted))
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
    raise CheckFailed(f"{_describe(function, args)} cannot converge: raise RuntimeError.")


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
                "yourself, and compare with kinlib outside your function."
            )


def _in_kinlib(frame: FrameType | None) -> bool:
    module = str(frame.f_globals.get("__name__")) if frame else ""
    return module.startswith("kinlib.") and module != __name__


def _as_numbers(answer: Any, call: str) -> NDArray[np.float64]:
    if answer is None:
        raise CheckFailed(f"{call} gave None. Is a `return` missing?")
    try:
        values = np.squeeze(np.array(answer, dtype=complex))
    except (TypeError, ValueError):
        raise CheckFailed(f"{call} should give numbers, in rows of equal length.") from None
    if np.any(abs(values.imag) > 0):
        raise CheckFailed(f"{call} gave a complex number, which no real mechanism has.")
    return values.real


def _shape(values: NDArray[np.float64]) -> str:
    return f"shape {values.shape}" if values.ndim else "one number"


def _describe(function: Callable[..., Any], args: tuple[Any, ...]) -> str:
    def show(value: Any) -> str:
        if callable(value):
            return getattr(value, "__name__", "function")
        if np.ndim(value) == 0:
            return f"{value:.6g}"
        entries = [show(entry) for entry in value]
        return f"[{', '.join(entries if len(entries) <= 12 else [*entries[:3], '...'])}]"

    return f"{show(function)}({', '.join(map(show, args))})"
