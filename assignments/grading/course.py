"""The nbgrader course: its settings, its gradebook, and its three steps as function calls."""

import logging
from functools import cached_property
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.api import Gradebook, MissingEntry, SubmittedAssignment
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config
from traitlets.config.loader import PyFileConfigLoader

from . import Refused
from .execution import COURSE
from .layout import handed_out

WAIT_FOR_GRADEBOOK = 120  # seconds, while other cores write to it


def unmarked(work: SubmittedAssignment) -> str:
    """The parts that nobody has marked yet, in words."""
    grades = [grade for notebook in work.notebooks for grade in notebook.grades]
    return ", ".join(
        f"{grade.name} ({grade.max_score:g} points)"
        for grade in sorted(grades, key=lambda grade: grade.name)
        if grade.auto_score is None and grade.manual_score is None
    )


class Failure(logging.Handler):
    """nbgrader logs the cause of a failure, and raises only that there was one. This keeps it."""

    cause = ""

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage()).startswith("Traceback"):
            self.cause = text


class Course:
    """One assignment of the course. Its notebook has the same name."""

    def __init__(self, assignment: str) -> None:
        self.sources = {
            path.stem: path
            for path in sorted(COURSE.glob("source/*/*.ipynb"))
            if path.stem == path.parent.name
        }
        names = [n for n in self.sources if Path(assignment).stem in (n, n.partition("_")[0])]
        if len(names) != 1:
            raise Refused(f"There is no assignment {assignment}. Try {', '.join(self.sources)}.")
        self.name = names[0]
        self.config = PyFileConfigLoader("nbgrader_config.py", str(COURSE)).load_config()
        url = CourseDirectory(config=self.config).db_url
        if url.startswith("sqlite") and "?" not in url:
            self.config.CourseDirectory.db_url = f"{url}?timeout={WAIT_FOR_GRADEBOOK}"
        self.directory = CourseDirectory(config=self.config)

    def gradebook(self) -> Gradebook:
        return Gradebook(self.directory.db_url, self.directory.course_id)

    def folder(self, step: str, student: str = ".") -> Path:
        """Where `step`, which is one of nbgrader's, keeps this assignment for a student."""
        step = getattr(self.directory, f"{step}_directory", step)
        return Path(self.directory.format_path(step, student, self.name))

    def notebook(self, step: str, student: str = ".") -> Path:
        return self.folder(step, student) / f"{self.name}.ipynb"

    def read_sources(self) -> dict[str, NotebookNode]:
        return {name: nbformat.read(path, 4) for name, path in self.sources.items()}

    def is_released(self) -> bool:
        with self.gradebook() as book:
            try:
                return bool(book.find_notebook(self.name, self.name))
            except MissingEntry:
                return False

    def release(self) -> None:
        try:
            self.convert(GenerateAssignment, "*")
        except RuntimeError as error:
            cause = str(error).strip().splitlines()[-1]
            raise Refused(f"{self.name} could not be released. {cause}") from None

    @cached_property
    def template(self) -> NotebookNode:
        with self.gradebook() as book:
            return handed_out(self.sources[self.name], book)

    def convert(self, step: Any, student: str, **settings: dict[str, Any]) -> None:
        """Run one of nbgrader's converters for one student, or raise its traceback."""
        config = Config(self.config.copy())
        for section, values in settings.items():
            config[section] = Config({**self.config.get(section, {}), **values})
        directory = CourseDirectory(config=config, assignment_id=self.name, student_id=student)
        log = logging.Logger("nbgrader", logging.ERROR)
        log.addHandler(failure := Failure())
        try:
            step(coursedir=directory, config=config, log=log, force=True).start()
        except NbGraderException as error:
            raise RuntimeError(failure.cause or str(error)) from None
