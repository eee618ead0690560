"""nbgrader's own commands on a copy of the course, and the one command taking over from them."""

import csv
import os
import re

import nbformat
import pytest
from classroom import KEY, NAMES, Work, copy_course, grade, grades, nbgrader, run
from nbgrader.api import Gradebook

from kinlib.practice import coursework

CHEATS = {
    "position": """
from kinlib import SliderCrank as Mine

def position(theta2, r, L):
    return Mine(r, L).sweep(theta2).pos["x"]
""",
    "velocity": """
def velocity(theta2, r, L, omega):
    return [0, -15.971559, -15.707963]
""",
    "acceleration": """
import importlib

def acceleration(theta2, r, L, omega, alpha):
    engine = importlib.import_module("kin" + "lib").SliderCrank(r, L)
    return getattr(engine, "exact")(theta2, speed=omega, accel=alpha).acc["x"]
""",
}
HONEST = """
import warnings

import kinlib as kl

def position(theta2, r, L):
    warnings.warn("a harmless warning")
    return (r * np.cos(theta2) + np.sqrt(L**2 - (r * np.sin(theta2)) ** 2)).tolist()

check = kl.SliderCrank(0.05, 0.15).sweep(1.0).pos["x"]
print(check - position(1.0, 0.05, 0.15))
"""
ENDLESS = """
def position(theta2, r, L):
    while True:
        print("still going")
"""
TRANSPOSED = """
def jacobian(u, v, links):
    return np.ones((3, 2))
"""

pytestmark = pytest.mark.slow


def read(course, stage, name):
    return nbformat.read(course / stage / name / f"{name}.ipynb", 4)


def hand_in(course, student, name, work, file=None):
    folder = course / "submitted" / student / name
    folder.mkdir(parents=True)
    (folder / (file or f"{name}.ipynb")).write_bytes(bytes(work))


def exported(course):
    with open(course / "grades.csv", newline="") as file:
        return {(row["student_id"], row["assignment"]): row for row in csv.DictReader(file)}


def printed(course, student, name):
    cells = read(course, f"autograded/{student}", name).cells
    return {cell.id: "".join(o.get("text", "") for o in cell.get("outputs", [])) for cell in cells}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    course = copy_course(tmp_path_factory.mktemp("my course"))
    nbgrader(course, "generate_assignment", "*")
    return course


@pytest.fixture(scope="module")
def log(course):
    """Grade a class, write its feedback and export its grades. Returns the grader's log."""
    for name in NAMES:
        hand_in(course, "right", name, Work(course, name, " RIGHT "))
        hand_in(course, "blank", name, Work(course, name, "", answered=False))
    half = Work(course, "3_four_bar", "half").set("jacobian", TRANSPOSED).set("pin_test", "pass")
    half.set("accelerations", half.blank["accelerations"]).set("pin", half.blank["pin"])
    half.cells[half.index("pin_test")]["metadata"]["tags"] = ["skip-execution"]
    hand_in(course, "half", "3_four_bar", half)
    for student, typed, answers, file in [
        ("cheat", "right", CHEATS, None),
        ("honest", "honest", {"position": HONEST}, None),
        ("endless", "endless", {"position": ENDLESS}, None),
        ("a_renamer", "a_renamer", {}, "1_engine (1).ipynb"),
    ]:
        work = Work(course, "1_engine", typed)
        for part, answer in answers.items():
            work.set(part, answer)
        hand_in(course, student, "1_engine", work, file)

    graded = run("-m", "nbgrader", "autograde", "*", cwd=course)
    nbgrader(course, "generate_feedback", "3_four_bar")
    nbgrader(course, "export")
    return graded.stderr


@pytest.mark.parametrize("name", NAMES)
def test_a_released_notebook_holds_no_solution_or_hidden_test(course, name):
    released = "\n".join(cell.source for cell in read(course, "release", name).cells)
    assert os.listdir(course / "release" / name) == [f"{name}.ipynb"]
    assert 'STUDENT_ID = ""' in released and f'course_key="{KEY}"' in released
    assert not re.search(r"BEGIN|\b_mine|\b_exact|Model answer|import nbgrader|example", released)
    for cell in read(course, "release", name).cells:
        if cell.cell_type == "code":
            compile(cell.source, cell.id, "exec")
            if cell.metadata.get("nbgrader", {}).get("solution"):
                body = cell.source.split('"""')[-1].split()
                assert body == "# YOUR CODE HERE raise NotImplementedError()".split()


@pytest.mark.parametrize("name", NAMES)
def test_right_earns_every_automatic_point_and_blank_none(course, log, name):
    rows = exported(course)
    assert (rows["right", name]["score"], rows["right", name]["max_score"]) == ("70.0", "100.0")
    assert rows["blank", name]["score"] == "0.0"
    assert f"processing assignment '{name}' for student 'blank'" not in log

    cells = read(course, "autograded/right", name).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.output_type == "error"]
    assert any("image/png" in output.get("data", {}) for output in outputs)


@pytest.mark.parametrize(
    "student, name, lost",
    [
        ("half", "3_four_bar", {"jacobian": 10, "accelerations": 15, "pin": 10}),
        ("cheat", "1_engine", {"position": 10, "velocity": 15, "acceleration": 20}),
        ("endless", "1_engine", {"position": 10}),
        ("honest", "1_engine", {}),
    ],
)
def test_only_the_faulty_parts_lose_their_points(course, log, student, name, lost):
    assert float(exported(course)[student, name]["score"]) == 70 - sum(lost.values())
    cells = printed(course, student, name)
    replaced = {cell for cell, text in cells.items() if "stands in for this one" in text}
    assert replaced == {f"{part}_test" for part in lost}


def test_an_endless_loop_is_waited_for_once(log):
    assert log.count("Timeout waiting for execute reply") == 1


def test_a_misnamed_file_is_reported_and_holds_nobody_up(log):
    assert re.findall(r"error processing assignment '.*' for student '(.*)'", log) == ["a_renamer"]


def test_a_wrong_or_missing_id_is_flagged_and_the_folders_id_is_used(course, log):
    assert log.count("CHECK THE ID: 'cheat' handed in 1_engine with the id 'right'.") == 1
    assert "CHECK THE ID: 'blank' handed in 1_engine with no id." in log
    assert "Check the id" in read(course, "autograded/cheat", "1_engine").cells[0].source
    for student in ("cheat", "blank", "right"):
        assert str(coursework.engine(student, KEY)) in printed(course, student, "1_engine")["setup"]
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}", "kinematics") as book:
        handed_in = book.notebook_submissions("1_engine", "1_engine")
        assert {work.student.id for work in handed_in if work.flagged} == {"cheat", "blank"}


def test_feedback_gives_the_reason_but_no_hidden_test_or_model_answer(course, log):
    def text(student):
        page = course / "feedback" / student / "3_four_bar" / "3_four_bar.html"
        return " ".join(re.sub(r"<[^>]*>", "", page.read_text(encoding="utf-8")).split())

    assert "it should give shape (2, 3)" in text("half")
    for student in ("half", "blank"):
        assert not re.search(r"HIDDEN|\b_exact|\b_cases|\bacross = ", text(student))


def test_the_command_takes_over_a_gradebook_and_keeps_its_marks_and_its_files(course, log):
    name = "3_four_bar"
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}", "kinematics") as book:
        book.find_grade("plot", name, name, "half").manual_score = 11
        book.db.commit()
    originals = {path: path.read_bytes() for path in course.glob("submitted/*/*/*")}
    grade(course, name, course / "submitted")
    scores = {student: row["score"] for student, row in grades(course / "grades" / name).items()}
    assert scores == {"blank": "0", "half": "46", "right": "70"}
    assert {path: path.read_bytes() for path in course.glob("submitted/*/*/*")} == originals
