"""Exercises that explain the mistake: one module for each lesson, and endless drills.

    from kinlib.practice import lesson01 as practice

    practice.mobility.check(3)
    practice.mobility.hint()
    practice.mobility.solution()

To add an exercise, assign one of the classes in `check.kinds` to a name in a `lessonNN` module,
where the tests will find it. `check.exercise.Exercise` describes the fields that they share.
"""

from .drills.kinds import DRILLS
from .drills.problem import drill

__all__ = ["DRILLS", "drill"]
