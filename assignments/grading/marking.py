"""Grade one student through nbgrader, doing only what has not been done before."""

import json
import os
import shutil
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader.api import MissingEntry
from nbgrader.converters import Autograde, GenerateFeedback
from nbgrader.utils import is_locked, rmtree

from .course import Course
from .execution import errors, was_stopped
from .forked import CAN_FORK
from .layout import Rebuilt, is_test, rebuild
from .notebooks import Unreadable, decoded, read_cells
from .students import Student, digest

STAGED = ".staged"  # where nbgrader is given each notebook, so that the student's stays as it came
NOT_THEIR_FAULT = ("ModuleNotFoundError", "FileNotFoundError", "MemoryError")
FAILURES = {
    "DeadKernelError": "Its code crashed Python, or used up the memory.",
    "Timeout": "Its code could not be stopped. Is there a loop around a bare `except:`?",
}


@dataclass
class Job:
    student: Student
    data: bytes  # the notebook, as it was handed in
    beside: dict[str, bytes]
    is_filed: bool  # it came from the course's own `submitted` folder


@dataclass
class Outcome:
    """What grading found. It is saved last, beside the graded notebook, to show that is done."""

    graded: str = ""  # a digest of the work
    rules: str = ""  # of what it was graded by
    feedback: str = ""  # and of the marks that the feedback shows
    problem: str = ""
    notes: list[str] = field(default_factory=list)
    concerns: list[str] = field(default_factory=list)
    slips: dict[str, str] = field(default_factory=dict)  # by test


def write_whole(path: Path, data: bytes) -> None:
    """Write a file so that an interruption leaves the old one or the new, and never half."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.tmp")
    partial.write_bytes(data)
    os.replace(partial, path)


def _record(course: Course, student: Student) -> Path:
    return course.folder("autograded", student.folder) / ".outcome.json"


def saved_outcome(course: Course, student: Student) -> Outcome:
    with suppress(OSError, ValueError, TypeError):
        if course.notebook("autograded", student.folder).exists() and marks(course, student):
            return Outcome(**json.loads(_record(course, student).read_bytes()))
    return Outcome()


def rules(course: Course) -> str:
    """A digest of what every student is graded by: the tests, and the time that they allow."""
    tests = [(c.source, c.metadata.nbgrader) for c in course.template.cells if is_locked(c)]
    return digest(tests, course.config.Execute.get("timeout"))


def fingerprint(job: Job) -> str:
    work = [(c.cell_type, c.source, c.get("attachments")) for c in read_cells(job.data)]
    return digest(work, job.beside, job.student.numbers)


def marks(course: Course, student: Student) -> str:
    """A digest of the student's scores and comments, or nothing if the gradebook has none."""
    with course.gradebook() as book, suppress(MissingEntry):
        work = book.find_submission_notebook(course.name, course.name, student.folder)
        scores = sorted((g.name, g.auto_score, g.manual_score, g.extra_credit) for g in work.grades)
        comments = sorted((comment.name, comment.comment) for comment in work.comments)
        return digest(scores, comments, work.late_submission_penalty)
    return ""


def has_feedback(course: Course, student: Student, outcome: Outcome) -> bool:
    page = course.notebook("feedback", student.folder).with_suffix(".html")
    return page.exists() and outcome.feedback == marks(course, student)


def mark(course: Course, student: Student, job: Job | None) -> Outcome:
    """Grade the `job`, if there is one, and bring the student's feedback up to date."""
    try:
        outcome = _grade(course, job) if job else saved_outcome(course, student)
        write_whole(_record(course, student), json.dumps(asdict(outcome)).encode())
        outcome.feedback = marks(course, student)
        course.convert(GenerateFeedback, student.folder)
        write_whole(_record(course, student), json.dumps(asdict(outcome)).encode())
    except Exception as error:  # one notebook must never hold up the class
        last = (str(error).strip() or repr(error)).splitlines()[-1]
        cause = next((text for mark, text in FAILURES.items() if mark in str(error)), last)
        _forget_unless_marked(course, student)
        return Outcome(problem=f"It could not be graded. {cause}")
    return outcome


def _grade(course: Course, job: Job) -> Outcome:
    folder = job.student.folder
    rebuilt = rebuild(read_cells(job.data), course.template)
    outcome = Outcome(
        fingerprint(job), rules(course), notes=rebuilt.notes, concerns=rebuilt.concerns
    )
    # In this order, an interruption at any point leaves no old mark on a new answer.
    _withdraw_old_marks(course, folder, rebuilt, outcome)
    if course.folder("feedback", folder).exists():
        rmtree(str(course.folder("feedback", folder)))
    if not job.is_filed:
        _file(course, job)

    staged = course.folder(STAGED, folder)
    shutil.rmtree(staged, ignore_errors=True)
    for name, data in job.beside.items():
        write_whole(staged / name, data)
    write_whole(course.notebook(STAGED, folder), nbformat.writes(rebuilt.notebook).encode())
    steps = Autograde(coursedir=course.directory, config=course.config).sanitize_preprocessors
    course.convert(
        Autograde,
        folder,
        Autograde={"sanitize_preprocessors": [s for s in steps if "FindAnswers" not in str(s)]},
        CourseDirectory={"submitted_directory": STAGED},
        UseFolderId={"numbers": job.student.numbers},
        Execute={"kernel_manager_class": "grading.forked.ForkedKernels"} if CAN_FORK else {},
    )
    _take_notes(nbformat.read(course.notebook("autograded", folder), 4), rebuilt, outcome)
    with course.gradebook() as book:
        work = book.find_submission_notebook(course.name, course.name, folder)
        work.flagged |= bool(outcome.concerns + job.student.concerns)
        for grade in work.grades:  # nbgrader would ask for every mark again
            grade.needs_manual_grade &= grade.manual_score is None
        book.db.commit()
    return outcome


def _withdraw_old_marks(course: Course, folder: str, new: Rebuilt, outcome: Outcome) -> None:
    """Clear each mark and comment that a person gave to an answer which has changed since."""
    old = None
    for step in ("submitted", "autograded"):  # the second is surely what they saw
        with suppress(OSError, Unreadable):
            old = rebuild(read_cells(course.notebook(step, folder).read_bytes()), course.template)
    with course.gradebook() as book, suppress(MissingEntry):
        work = book.find_submission_notebook(course.name, course.name, folder)
        marked = [g for g in work.grades if g.manual_score is not None or g.extra_credit]
        if old is None:
            text = "Marks given by hand were kept, but the work that they were for is lost."
            outcome.concerns += [text] * bool(marked)
            return
        changed = {name for name in new.work if new.work[name] != old.work[name]}
        for grade in marked:
            if grade.name in changed:
                text = f"{grade.name} has changed, so its mark of {grade.score:g} was withdrawn."
                outcome.notes.append(text)
                grade.manual_score = grade.extra_credit = None
        for comment in work.comments:
            if comment.name in changed:
                comment.manual_comment = None
        book.db.commit()


def _file(course: Course, job: Job) -> None:
    """Keep a copy in `submitted`, where nbgrader looks. What it replaces is kept too."""
    folder = course.folder("submitted", job.student.folder)
    for name, data in {f"{course.name}.ipynb": decoded(job.data).encode(), **job.beside}.items():
        if (folder / name).exists() and (old := (folder / name).read_bytes()) != data:
            write_whole(folder.parent / ".earlier" / course.name / f"{digest(old)[:8]}-{name}", old)
        write_whole(folder / name, data)


def _take_notes(notebook: NotebookNode, rebuilt: Rebuilt, outcome: Outcome) -> None:
    failed = [cell for cell in notebook.cells if is_test(cell) and errors(cell)]
    outcome.slips = {cell.id: cell.metadata.get("slip", "") for cell in failed}
    report = notebook.metadata.marking
    outcome.concerns += report["doubts"]
    if restored := report.get("restored"):
        outcome.notes.append(f"Overwritten by a variable, and put back: {', '.join(restored)}.")
    again = {cell.id for cell in notebook.cells if cell.metadata.get("second_try")}
    for name in rebuilt.several:
        which = "in the notebook" if f"{name}_test" in again else "above its check"
        outcome.notes.append(f"Defined more than once: {name}. The last {which} was graded.")
    if skipped := [line for line in report.get("skipped", ()) if line != "%matplotlib inline"]:
        outcome.notes.append(f"Not run: {', '.join(skipped)}.")
    if slow := [cell.id for cell in notebook.cells if was_stopped(cell)]:
        text = f"Stopped for running too long: {', '.join(slow)}."
        (outcome.concerns if failed or "plot" in slow else outcome.notes).append(text)
    lacks = [e for cell in notebook.cells for e in errors(cell) if e.ename in NOT_THEIR_FAULT]
    for error in lacks[:1]:
        outcome.concerns.append(f"It needs what this machine lacks: {error.evalue or 'memory'}.")
    if lost := [c.id.removesuffix("_test") for c in failed if errors(c)[0].ename == "NameError"]:
        outcome.notes.append(f"Something that is not defined is used in: {', '.join(lost)}.")


def _forget_unless_marked(course: Course, student: Student) -> None:
    """Leave no 0 in the gradebook for work that was never graded."""
    with course.gradebook() as book, suppress(MissingEntry):
        work = book.find_submission_notebook(course.name, course.name, student.folder)
        by_hand = [grade.manual_score for grade in work.grades]
        by_hand += [comment.manual_comment for comment in work.comments]
        if all(mark is None for mark in by_hand):
            book.remove_submission(course.name, student.folder)
