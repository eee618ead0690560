"""Every exercise of every lesson module, tested alike."""

import ast
import importlib
import json
import pkgutil
import re
from pathlib import Path

import pytest
import sympy as sp

import kinlib.practice
from kinlib.check.exercise import Exercise, exercises
from kinlib.check.kinds import Choice, Expression, Function, Number
from kinlib.check.message import plain
from kinlib.check.reading import numbers

LESSONS = {
    module.name[-2:]: importlib.import_module(f"kinlib.practice.{module.name}")
    for module in pkgutil.iter_modules(kinlib.practice.__path__)
    if re.fullmatch(r"lesson\d\d", module.name)
}
EXERCISES = {
    f"{number}-{name}": exercise
    for number, lesson in LESSONS.items()
    for name, exercise in exercises(lesson).items()
}
NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9][0-9]_*.ipynb"))

every_exercise = pytest.mark.parametrize("exercise", EXERCISES.values(), ids=EXERCISES)


@every_exercise
def test_the_code_shown_in_the_solution_passes(exercise):
    code = re.findall(r"```python\n(.*?)\n```", exercise.worked, flags=re.S)[-1]
    assert exercise.check(exercise.evaluate(code)).passed


@every_exercise
def test_an_untouched_answer_does_not_pass(exercise):
    blanks = [..., (..., ...), [[..., 1], [2, 3]]]
    if isinstance(exercise, Function):
        blanks += [lambda *_: ..., lambda *_: (..., ...), lambda *_: 2 * ...]
    for blank in blanks:
        assert exercise.check(blank).status == "untouched"
    if exercise.given:
        verdict = exercise.check(exercise.evaluate(exercise.given))
        assert verdict.status == "untouched"
        assert "still there" in verdict.text and verdict.evidence


@every_exercise
def test_each_known_mistake_gets_its_own_diagnosis(exercise):
    diagnoses = [mistake.diagnosis for mistake in exercise.mistakes]
    assert len(set(diagnoses)) == len(diagnoses)
    for diagnosis, answer in exercise.wrong_answers():
        verdict = exercise.check(answer)
        assert (verdict.status, verdict.text) == ("wrong", diagnosis)


@every_exercise
def test_nonsense_gets_one_calm_message(exercise, capsys):
    nonsense = [None, float("nan"), "text", [], [[1, 2], [3]], [0.0] * 17, 3j, {}, sp.Symbol("zz")]
    if isinstance(exercise, Function):
        nonsense = [lambda *_, value=value: value for value in nonsense] + [lambda: 0, 7]
    for answer in [*nonsense, object()]:
        verdict = exercise.check(answer)
        assert verdict.status == "wrong"
        assert verdict.text != "Your answer could not be read.", verdict.evidence
        assert capsys.readouterr().out.count("Not yet.") == 1


@every_exercise
def test_other_forms_of_the_right_answer_pass(exercise):
    right = exercise.answer
    if isinstance(exercise, Function):
        forms = [lambda *args: numbers(right(*args)).tolist()]
    elif isinstance(exercise, Expression):
        matrix = sp.Matrix([right]) if isinstance(right, sp.Expr) else sp.Matrix(right)
        own = {symbol: sp.Symbol(symbol.name, real=True) for symbol in matrix.free_symbols}
        forms = [matrix.xreplace(own), matrix.expand(trig=True).tolist()]
    elif isinstance(exercise, Choice):
        forms = [f" {right.upper()} "]
    else:
        assert isinstance(exercise, Number)
        rounded = [float(f"{x:.4g}") for x in numbers(right).flat]
        forms = [rounded, tuple(rounded), sp.Matrix(rounded)]
    for form in forms:
        assert exercise.check(form).passed


@every_exercise
def test_the_prose_renders_everywhere(exercise):
    assert len(exercise.hints) >= 2
    diagnoses = [mistake.diagnosis for mistake in exercise.mistakes]
    for text in [*exercise.hints, *diagnoses, exercise.worked, exercise.symptom, exercise.praise]:
        assert text.count("$") % 2 == 0
        assert text.replace("\n", "").isprintable()  # as when \theta loses its raw string
        assert not re.search(r"[$\\]|```", plain(text))


@pytest.mark.parametrize("name", [name for name, x in EXERCISES.items() if type(x) is Number])
def test_the_reasoning_arrives_at_the_number_that_the_code_gives(name):
    exercise = EXERCISES[name]
    prose = re.sub(r"\\,|\{,\}", "", exercise.reasoning)
    prose = re.sub(r" ?\\times ?10\^\{?(-?\d+)\}?", r"e\1", prose)
    stated = [float(x) for x in re.findall(r"\d+\.?\d*(?:e-?\d+)?", prose)]
    for value in abs(numbers(exercise.answer)).flat:
        assert any(x == pytest.approx(value, rel=4e-3) for x in stated), value


@pytest.mark.parametrize("number", LESSONS)
def test_each_lesson_module_has_four_exercises(number):
    assert len(exercises(LESSONS[number])) >= 4


class Names(dict):
    """The notebook's imports, and a SymPy symbol for any name an earlier cell would define."""

    def __missing__(self, name):
        return self["__builtins__"].get(name) or sp.Symbol(name)


@pytest.mark.parametrize("path", [p for p in NOTEBOOKS if p.name[:2] != "00"], ids=lambda p: p.stem)
def test_a_lesson_sets_all_its_exercises_and_none_is_answered(path, monkeypatch):
    checks, check = [], Exercise.check
    monkeypatch.setattr(Exercise, "check", lambda *args: checks.append((args[0], check(*args))))
    names, answer_cells = Names(), 0
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] != "code":
            continue
        source = re.sub(r"(?m)^%.*", "", "".join(cell["source"]))
        is_answer = "exercise" in cell["metadata"].get("tags", [])
        answer_cells += is_answer
        for statement in ast.parse(source).body:
            is_check = re.match(r"practice\.\w+\.check\(|problem = drill", ast.unparse(statement))
            if is_answer or is_check or isinstance(statement, ast.Import | ast.ImportFrom):
                exec(ast.unparse(statement), names)
    assert answer_cells >= 4
    for name, exercise in exercises(LESSONS[path.name[:2]]).items():
        statuses = {verdict.status for checked, verdict in checks if checked is exercise}
        assert statuses == {"untouched"}, name
    assert {verdict.status for _, verdict in checks} == {"untouched"}  # a drill's steps too
