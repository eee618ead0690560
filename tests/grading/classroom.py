"""A copy of the course to grade in, and made-up students' notebooks to hand in to it."""

import atexit
import copy
import csv
import io
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from functools import cache
from pathlib import Path
from unittest import mock

ROOT = Path(__file__).parents[2]
NAMES = sorted(path.name for path in (ROOT / "assignments" / "source").glob("[0-9]*"))
KEY = "me201-2027"
ENVIRONMENT = {"PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}


def copy_course(folder):
    """The course as committed, without anything that an instructor's own runs have made."""
    course = folder / "assignments"
    for name in ("source", "grading"):
        shutil.copytree(ROOT / "assignments" / name, course / name)
    for path in (ROOT / "assignments").glob("*.py"):
        shutil.copy(path, course)
    config = course / "nbgrader_config.py"
    text = re.sub(r'COURSE_KEY = ".*"', f'COURSE_KEY = "{KEY}"', config.read_text("utf-8"))
    config.write_text(text, "utf-8")
    return course


def run(*command, cwd):
    command, env = [sys.executable, *map(str, command)], os.environ | ENVIRONMENT
    return subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=1800)


def nbgrader(course, *args):
    done = run("-m", "nbgrader", *args, cwd=course)
    assert done.returncode == 0, done.stderr
    return done.stderr


def grade(course, *args):
    """Run the command beside the course, and return what it printed."""
    done = run(course / "grade.py", *args, cwd=course.parent)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def grades(out):
    with open(out / "grades.csv", encoding="utf-8-sig", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, bytes(content))
    return data.getvalue()


def code(source):
    return {"cell_type": "code", "metadata": {}, "source": source, "outputs": []}


def text(source):
    return {"cell_type": "markdown", "metadata": {}, "source": source}


class Work:
    """A released notebook with the model answers typed in, to be spoilt as students spoil them."""

    def __init__(self, course, name, typed, answered=True):
        self.notebook, source = (
            json.loads((course / step / name / f"{name}.ipynb").read_bytes())
            for step in ("release", "source")
        )
        self.cells = self.notebook["cells"]
        self.blank = {cell["id"]: "".join(cell["source"]) for cell in self.cells}
        self.model = {
            cell["id"]: re.sub(r".*(BEGIN|END) SOLUTION.*\n?", "", "".join(cell["source"]))
            for cell in source["cells"]
            if cell["metadata"].get("nbgrader", {}).get("solution")
        }
        for cell in self.cells:
            cell["source"] = (self.blank | self.model if answered else self.blank)[cell["id"]]
        self.set("student-id", f"STUDENT_ID = {json.dumps(typed)}")

    def index(self, name):
        return [cell.get("id") for cell in self.cells].index(name)

    def set(self, name, source):
        self.cells[self.index(name)]["source"] = source
        return self

    def edit(self, name, old, new):
        assert old in (source := self.cells[self.index(name)]["source"])
        return self.set(name, source.replace(old, new))

    def add(self, after, *cells):
        at = self.index(after) + 1
        self.cells[at:at] = cells
        return self

    def paste(self, name, source=None):
        cell = copy.deepcopy(self.cells[self.index(name)])
        return self.add(name, cell | {"source": source or cell["source"]})

    def move(self, name, after):
        """Leave an answer's cell blank, and type the answer in a new one."""
        kind = self.cells[self.index(name)]["cell_type"]
        cell = (code if kind == "code" else text)(self.model[name])
        return self.set(name, self.blank[name]).add(after, cell)

    def delete(self, *names):
        self.cells[:] = [cell for cell in self.cells if cell.get("id") not in names]
        return self

    def strip(self):
        """As Colab may save it."""
        for number, cell in enumerate(self.cells):
            cell["metadata"] = {"id": f"colab{number}"}
            cell.pop("id", None)
        self.notebook |= {"nbformat_minor": 0, "metadata": {"colab": {}}}
        return self

    def __bytes__(self):
        return json.dumps(self.notebook).encode()


@cache
def released():
    """A copy of the course with 1_engine released, made once for the tests that start no kernel."""
    from grading.course import Course  # not at the top: the benchmark runs without it on its path

    atexit.register(shutil.rmtree, folder := tempfile.mkdtemp(), ignore_errors=True)
    root = copy_course(Path(folder))
    with (
        mock.patch("grading.course.COURSE", root),
        mock.patch("sys.path", sys.path[:]),  # which the settings file adds to
        mock.patch.dict(os.environ, ENVIRONMENT),
    ):
        course = Course("1_engine")
        course.release()
    return root, course


def work(typed, **options):
    return Work(released()[0], "1_engine", typed, **options)
