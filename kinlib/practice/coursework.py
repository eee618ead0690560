"""What the graded assignments import: each student's numbers, and the check of an answer.

Students have this file, so it holds no solutions. The numbers come from SHA-256 and integer
arithmetic alone. Changing a label or a range here changes them for every class now running.
"""

import hashlib
import json
import os
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from ..check.graded import CheckFailed as CheckFailed
from ..check.graded import as_array as as_array
from ..check.graded import check as check
from ..check.graded import expect as expect
from ..check.graded import expect_to_give_up as expect_to_give_up
from . import two_loops
from .specification import Specification, specify
from .specification import expect_design as expect_design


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
    if student_id == "":  # the course's JupyterHub sets this to the login
        student_id = os.environ.get("KINLIB_STUDENT_ID", "")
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


def your_mechanism(student_id: str, course_key: str) -> two_loops.TwoLoops:
    """Assignment 6: a mechanism with two loops, whose crank turns fully."""
    pick = _picker("your_mechanism", student_id, course_key)
    return two_loops.mechanism(pick("number", 0, 10**9))


def design(student_id: str, course_key: str) -> Specification:
    """Assignment 7: what a crank-rocker must do. Some design does it, whatever the id."""
    pick = _picker("design", student_id, course_key)
    swing, ratio = pick("swing", 100, 160) / 2, pick("ratio", 108, 120) / 100
    return specify(swing, ratio, ground=pick("ground", 80, 200), load=pick("load", 20, 60))
