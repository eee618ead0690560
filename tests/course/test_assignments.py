"""nbgrader itself, on a copy of the course: a small class, and the commands of docs/teaching.md."""

import csv
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import sysconfig
import time
import urllib.request
from pathlib import Path

import nbformat
import pytest
from nbgrader.api import Gradebook

from kinlib.practice import coursework

ROOT = Path(__file__).parents[2]
NAMES = sorted(path.name for path in (ROOT / "assignments" / "source").glob("[0-9]*"))
KEY = "me201-2027"
SCRIPTS = sysconfig.get_path("scripts")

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


def copy_course(folder):
    """The course as committed, without anything that an instructor's own runs have made."""
    course = folder / "assignments"
    for name in ("source", "grading"):
        shutil.copytree(ROOT / "assignments" / name, course / name)
    for path in (ROOT / "assignments").glob("*.py"):
        shutil.copy(path, course)
    return course


def nbgrader(course, *args):
    command = [sys.executable, "-m", "nbgrader", *args]
    env = os.environ | {"PATH": SCRIPTS + os.pathsep + os.environ["PATH"]}  # it runs alembic
    return subprocess.run(command, cwd=course, env=env, capture_output=True, text=True, timeout=900)


def read(course, stage, name):
    return nbformat.read(course / stage / name / f"{name}.ipynb", 4)


def hand_in(course, student, name, typed, answers=None, file=None):
    """Fill in the released notebook with the model answers, or the answers given (None: blank)."""
    notebook = read(course, "release", name)
    models = {cell.id: cell.source for cell in read(course, "source", name).cells}
    for cell in notebook.cells:
        if cell.id == "student-id":
            cell.source = cell.source.replace('""', json.dumps(typed))
        elif answers is not None and cell.metadata.get("nbgrader", {}).get("solution"):
            cell.source = answers.get(cell.id, models[cell.id]) or cell.source
        elif answers and cell.id in answers:
            cell.source, cell.metadata.tags = answers[cell.id], ["skip-execution"]
    folder = course / "submitted" / student / name
    folder.mkdir(parents=True)
    nbformat.write(notebook, folder / (file or f"{name}.ipynb"))


def exported(course):
    with open(course / "grades.csv", newline="") as file:
        return {(row["student_id"], row["assignment"]): row for row in csv.DictReader(file)}


def printed(course, student, name):
    cells = read(course, f"autograded/{student}", name).cells
    return {cell.id: "".join(o.get("text", "") for o in cell.get("outputs", [])) for cell in cells}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    course = copy_course(tmp_path_factory.mktemp("my course"))
    config = course / "nbgrader_config.py"
    config.write_text(re.sub(r'COURSE_KEY = ".*"', f'COURSE_KEY = "{KEY}"', config.read_text()))
    released = nbgrader(course, "generate_assignment", "*")
    assert released.returncode == 0, released.stderr
    return course


@pytest.fixture(scope="module")
def log(course):
    """Grade a class, write its feedback and export its grades. Returns the grader's log."""
    for name in NAMES:
        hand_in(course, "right", name, " RIGHT ", {})
        hand_in(course, "blank", name, "")
    half = {"jacobian": TRANSPOSED, "accelerations": None, "pin": None, "pin_test": "pass"}
    hand_in(course, "half", "3_four_bar", "half", half)
    hand_in(course, "cheat", "1_engine", "right", CHEATS)
    hand_in(course, "honest", "1_engine", "honest", {"position": HONEST})
    hand_in(course, "endless", "1_engine", "endless", {"position": ENDLESS})
    hand_in(course, "a_renamer", "1_engine", "a_renamer", {}, file="1_engine (1).ipynb")

    graded = nbgrader(course, "autograde", "*")
    for args in (["generate_feedback", "3_four_bar"], ["export"]):
        done = nbgrader(course, *args)
        assert done.returncode == 0, done.stderr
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
    grades = exported(course)
    assert (grades["right", name]["score"], grades["right", name]["max_score"]) == ("70.0", "100.0")
    assert grades["blank", name]["score"] == "0.0"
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


def formgrader_assignments(script, folder, env):
    """Start JupyterLab by the script, and ask its Formgrader what there is to mark."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    server = {"port": port, "port_retries": 0, "open_browser": False, "allow_root": True}
    settings = Path(env["JUPYTER_CONFIG_DIR"]) / "jupyter_server_config.json"
    settings.write_text(json.dumps({"ServerApp": server, "IdentityProvider": {"token": "test"}}))
    url = f"http://127.0.0.1:{port}/formgrader/api/assignments?token=test"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(["bash", "-ec", script], cwd=folder, env=env) as lab:
        try:
            for _ in range(240):
                try:
                    return json.load(direct.open(url, timeout=60))
                except OSError:
                    assert lab.poll() is None, "JupyterLab stopped"
                    time.sleep(0.5)
            pytest.fail("Formgrader did not answer")
        finally:
            lab.terminate()


@pytest.mark.skipif(os.name == "nt", reason="the commands are written for bash")
def test_the_teaching_guides_commands_work_as_written(tmp_path):
    course = copy_course(tmp_path)
    # A stand-in for the .venv of start.py, since the tests may run in a conda environment.
    (tmp_path / ".venv" / "bin").mkdir(parents=True)
    activate = f'export PATH="{SCRIPTS}:$PATH"'
    (tmp_path / ".venv" / "bin" / "activate").write_text(activate)
    (tmp_path / "jupyter").mkdir()
    env = os.environ | {"JUPYTER_CONFIG_DIR": str(tmp_path / "jupyter")}

    guide = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    setup, *steps = re.findall(r"```bash\n(.*?)```", guide, re.DOTALL)
    enter, marking = setup.replace("nbgrader --version\n", ""), []
    for step in [setup.removeprefix(enter), *steps]:
        if step == "jupyter lab\n":
            marking = formgrader_assignments(f"{enter}exec {step}", tmp_path, env)
        else:
            command = ["bash", "-ec", enter + step]
            done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
            assert done.returncode == 0, step + done.stderr

    assert {row["name"]: row["num_submissions"] for row in marking}["1_engine"] == 1
    assert exported(course)["example", "1_engine"]["score"] == "70.0"
    assert (course / "feedback" / "example" / "1_engine" / "1_engine.html").exists()
