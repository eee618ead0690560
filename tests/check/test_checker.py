"""The checker as a student meets it: odd answers, runaway code, and what appears on the page."""

import math
import os
import subprocess
import sys
import threading

import mistune
import nbformat
import numpy as np
import pytest
import sympy as sp
from nbclient import NotebookClient

from kinlib.check import guard
from kinlib.check.functions import ENDLESS
from kinlib.check.kinds import Number
from kinlib.check.message import plain
from kinlib.practice import lesson01, lesson02, lesson03, lesson04, lesson05


def spins(*_):
    while True:
        pass


def spins_on_one_line(*_):
    while True: pass  # fmt: skip  # noqa: E701


def prints(*_):
    while True:
        print("still going")


def swallows_everything(*_):
    while True:
        try:
            np.linalg.inv(np.eye(2))
        except:  # noqa: E722
            continue


def spins_in_a_helper(*_):
    return [spins() for _ in range(3)]


@pytest.mark.parametrize(
    "answer", [spins, spins_on_one_line, prints, swallows_everything, spins_in_a_helper]
)
def test_an_endless_answer_is_stopped_off_the_main_thread(answer, monkeypatch, capsys):
    monkeypatch.setattr(guard, "SECONDS", 0.2)
    verdicts, before = [], set(threading.enumerate())
    worker = threading.Thread(
        target=lambda: verdicts.append(lesson01.piston_position.check(answer)), daemon=True
    )
    worker.start()
    worker.join(60)
    assert [verdict.text for verdict in verdicts] == [ENDLESS]
    assert set(threading.enumerate()) <= before
    assert len(capsys.readouterr().out.splitlines()) < 20


def test_a_debugger_is_put_back_after_an_endless_answer(monkeypatch):
    def debugger(*_):
        return None

    monkeypatch.setattr(guard, "SECONDS", 0.2)
    before = sys.gettrace()
    sys.settrace(debugger)
    try:
        assert lesson01.piston_position.check(spins).text == ENDLESS
        assert sys.gettrace() is debugger
    finally:
        sys.settrace(before)


def test_an_error_is_shown_with_the_input_the_line_and_what_was_printed():
    def position(degrees, r, L):
        print("got this far")
        return np.linalg.inv(np.zeros((2, 2)))

    evidence = lesson01.piston_position.check(position).evidence
    for part in ["degrees = 30, r = 0.05", "Singular matrix", "np.zeros((2, 2))", "got this far"]:
        assert part in evidence


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda *_: None, "`return` missing"),
        (lambda *_: math.nan, "NaN"),
        (lambda *_: (1, 2), "Expected one value, but your answer has 2 values"),
        (lambda *_: sys.exit(), "raised an error"),
        (lambda *_: sp.Symbol("x"), "symbol"),
        (0.19, "function itself"),
    ],
)
def test_an_unusable_result_is_named(answer, words):
    assert words in lesson01.piston_position.check(answer).text


def test_runaway_recursion_is_an_ordinary_error():
    def position(*args):
        return position(*args)

    assert "RecursionError" in lesson01.piston_position.check(position).evidence


def test_an_unknown_mistake_names_the_entry_and_keeps_the_answer_back(capsys):
    verdict = lesson03.to_si.check(lambda r, L, n: (r / 1000, L / 1000, 7, 60 / n))
    assert "Entry 3" in verdict.text
    shown = capsys.readouterr().out
    assert "rpm = 3000" in shown and "314" not in shown


def test_a_function_that_changes_its_inputs_spoils_nothing():
    def in_place(f, x, J, tol, max_iter):
        for _ in range(max_iter):
            if max(abs(f(x))) < tol:
                return x
            x -= np.linalg.inv(J(x)) @ f(x)
        return x

    before = [case[1].copy() for case in lesson02.my_newton.cases]
    assert lesson02.my_newton.check(in_place).passed
    for case, guess in zip(lesson02.my_newton.cases, before, strict=True):
        assert case[1].tolist() == guess.tolist()


def test_a_pose_whole_turns_away_passes_but_a_length_does_not():
    def shifted(by):
        return lambda *args: lesson03.sweep_bug.answer(*args) + by

    assert lesson03.sweep_bug.check(shifted([4 * np.pi, 0])).passed
    assert not lesson03.sweep_bug.check(shifted([0, 2 * np.pi])).passed


def test_symbols_are_matched_by_name():
    r, L, t = sp.symbols("r L t", positive=True)
    theta2, theta3, omega2, omega3 = sp.symbols(r"\theta_2 θ3 omega_{2} omega3", real=True)
    rate = r * omega2 * sp.cos(theta2) + L * omega3 * sp.cos(theta3)
    eliminated = sp.asin(-r * sp.sin(theta2) / L).diff(theta2) * omega2
    moving = sp.asin(-r * sp.sin(sp.Function("theta2")(t)) / L)
    for answer in [
        sp.solve(rate, omega3),
        sp.solve(rate, omega3, dict=True),
        sp.Eq(omega3, eliminated),
        moving.diff(t),
        sp.Derivative(moving, t),
    ]:
        assert lesson01.rod_rate.check(answer).passed
    assert "not expected: omega3" in lesson01.rod_rate.check(rate).evidence


def test_a_tiny_answer_is_not_confused_with_zero():
    assert not lesson02.next_error.check(0).passed
    assert not lesson02.next_error.check(7e-12).passed


def test_a_pair_may_be_passed_without_its_brackets():
    assert lesson05.count.check(18, sp.Integer(1)).passed


@pytest.mark.parametrize("name", ["Double Rocker", "double_rocker", "a Grashof double-rocker."])
def test_a_name_may_be_spelt_in_any_reasonable_way(name):
    assert lesson04.grashof_class.check(name).passed


def test_each_call_gives_one_more_hint_and_then_stays(capsys):
    exercise = Number(code="answer = 1", reasoning="Because.", hints=["First.", "Second."])
    shown = []
    for _ in range(3):
        exercise.hint()
        shown.append(capsys.readouterr().out)
    assert "First." in shown[0] and "Second." not in shown[0]
    assert "Second." in shown[1] and shown[2] == shown[1]


def test_maths_is_spelt_out_for_a_terminal():
    text = r"**So** $\omega_3 = \frac{r\cos\theta_2}{\sqrt{L^2}}$" + "\n```python\nr**2\n```"
    assert plain(text) == "So ω3 = (r cos θ2)/(√(L²))\nr**2"


def test_a_console_without_greek_letters_still_gets_the_message():
    code = "from kinlib.practice import lesson01 as p; p.mobility.check(2); p.rod_rate.solution()"
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    output = subprocess.check_output([sys.executable, "-c", code], env=environment)
    assert b"Correct" in output and b"Solution" in output


def test_in_a_notebook_each_call_shows_one_message_and_the_students_text_stays_text():
    sources = [
        "from kinlib.check import guard\nfrom kinlib.practice import lesson01 as practice",
        "practice.mobility.check(2)",
        "practice.mobility.hint()",
        "practice.mobility.solution()",
        "practice.mobility.check(map(abs, []))",
        "def f(*_):\n    raise ValueError('a\\n```\\n<b>bold</b> **b**')\n"
        "practice.piston_position.check(f)",
        "guard.SECONDS = 0.3\ndef f(*_):\n    while True:\n        print(1); display(2)\n"
        "practice.piston_position.check(f)",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(s) for s in sources])
    NotebookClient(notebook, timeout=120).execute()
    messages = []
    for cell in notebook.cells[1:]:
        (output,) = cell.outputs
        assert set(output.data) == {"text/markdown", "text/plain"}
        assert "0x" not in output.data["text/plain"]
        messages.append(mistune.html(output.data["text/markdown"]))
    assert "&lt;b&gt;bold&lt;/b&gt; **b**" in messages[-2]
    assert "stopped" in messages[-1]
