"""An answer that was right in a release is right for ever."""

import importlib
import tomllib
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

from kinlib.practice import lesson05

RELEASED = tomllib.loads(Path(__file__).with_name("released_answers.toml").read_text("utf-8"))
NAMES = [(lesson, name) for lesson in RELEASED for name in RELEASED[lesson]]


@pytest.mark.parametrize(("lesson", "name"), NAMES)
def test_a_released_solution_still_passes(lesson, name):
    released = RELEASED[lesson][name]
    names = {"np": np, "sp": sp} | {x: sp.Symbol(x) for x in released.get("symbols", "").split()}
    exec(released["code"], names)
    exercise = getattr(importlib.import_module(f"kinlib.practice.{lesson}"), name)
    verdict = exercise.check(list(names.values())[-1])
    assert verdict.passed, verdict.text


def test_a_bug_in_the_old_letters_counts_as_untouched_and_an_idle_edit_does_not():
    def as_released(q, t, omega, theta0):
        return q[2] - omega * t - theta0

    def edited(q, t, omega, theta0):
        return q[2] - (omega * t + theta0)

    assert lesson05.driver_bug.check(as_released).status == "untouched"
    assert "You have edited it" in lesson05.driver_bug.check(edited).text
