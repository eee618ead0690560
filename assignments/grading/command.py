"""Grade a class: python3 start.py grade ASSIGNMENT ZIP_OR_FOLDER"""

import argparse
import shutil
import sqlite3
import sys
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import closing, contextmanager
from pathlib import Path

from nbgrader.utils import is_grade

from . import Refused
from .class_page import class_page
from .course import Course
from .download import read_download
from .earlier import remember, with_earlier
from .execution import COURSE
from .handed_in import sort_files
from .marking import (
    STAGED,
    Job,
    Outcome,
    fingerprint,
    has_feedback,
    rules,
    saved_outcome,
    write_whole,
)
from .notebooks import course_key
from .reports import class_rows, feedback_zip, grades_csv, needs_a_person
from .roster import Roster
from .students import Student, identify
from .workers import mark_all, usable_cores

NOT_HERE = "It came in an earlier download, and needs grading. Give that download again."


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser("python3 start.py grade", description="Grade a whole class.")
    add = parser.add_argument
    add("assignment", help="its name or its number, such as 3_four_bar or 3")
    add("download", type=Path, nargs="?", help="a zip or a folder; with none, only release it")
    add("--roster", type=Path, help="the platform's gradebook file, to be filled in")
    add("--out", type=Path, help="the folder for the results (assignments/grades/ASSIGNMENT)")
    add("--column", default="", help="the roster's column to fill, if its title does not say")
    add(
        "--typed-id",
        nargs="+",
        default=[],
        metavar="ID",
        help="grade these students, or `all`, on the numbers of the id in their notebook",
    )
    add("--cores", type=int, default=usable_cores(), help="how many to use (all of them)")
    options = parser.parse_args(arguments)
    if options.cores < 1:
        parser.error("--cores must be 1 or more")
    return options


def main(arguments: list[str]) -> None:
    options = parse(arguments)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        with one_at_a_time():
            course = Course(options.assignment)
            if options.download:
                grade(course, options)
            else:
                release(course)
                print(f"Give students {course.notebook('release')}")
    except Refused as reason:
        sys.exit(f"Nothing was graded. {reason}")
    except (KeyboardInterrupt, BrokenExecutor):
        sys.exit("\nInterrupted. Run the same command again, and it will carry on from here.")
    except OSError as error:
        sys.exit(f"{error}\nIf that file is open in a spreadsheet, close it. Then run this again.")


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """SQLite's lock works on every system, and goes with the process however that ends."""
    with closing(sqlite3.connect(COURSE / ".grading.lock", timeout=0)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            raise Refused(
                "This course is being graded in another window. Let that finish."
            ) from None
        try:
            yield
        finally:
            shutil.rmtree(COURSE / STAGED, ignore_errors=True)


def release(course: Course) -> None:
    if not course.is_released():
        course.release()
        print(f"Released {course.name}, with the course key {course_key(course.template.cells)}.")


def grade(course: Course, options: argparse.Namespace) -> None:
    download, out = options.download, options.out or COURSE / "grades" / course.name
    roster = Roster(options.roster) if options.roster else None
    if out.is_file() or out.resolve() == download.resolve():
        raise Refused(f"--out needs a folder of its own, and {out} is not one.")
    for given in filter(None, (options.roster, download)):
        ours = given.name in ("grades.csv", "feedback.zip") or given.stem.endswith("-import")
        if ours and given.resolve().parent == out.resolve():
            raise Refused(f"The results would replace {given}. Move it, or give another --out.")

    made = [course.folder(step).parent for step in ("source", "release", "autograded", "feedback")]
    files = read_download(download, [out, *made, *filter(None, [options.roster])])
    hand_ins = sort_files(files, course.name, course.read_sources(), roster)
    if not hand_ins:
        raise Refused(f"{download} holds no work for {course.name}.")
    titles = tuple(hand_in.latest.name.title for hand_in in hand_ins)
    column = roster.column(course.name, options.column, titles) if roster else None
    release(course)

    new = identify(hand_ins, roster, course_key(course.template.cells), options.typed_id)
    students = with_earlier(course, new, download, out)
    is_filed = course.folder("submitted").parent.resolve() in (download / "_").resolve().parents
    jobs = {
        student.owner: Job(student, hand_in.latest.file.data, hand_in.beside, is_filed)
        for student, hand_in in zip(new, hand_ins, strict=True)
        if student.id and not student.problem
    }
    if not out.exists():
        write_whole(out / ".gitignore", b"*\n")  # marks do not belong in a repository
    try:
        outcomes = grade_what_is_new(course, students, jobs, options.cores)
    finally:
        remember(course, students, out)

    rows = class_rows(course, students, outcomes, roster)
    most = sum(cell.metadata.nbgrader.points for cell in course.template.cells if is_grade(cell))
    results = {
        "grades.csv": grades_csv(rows, most),
        "feedback.zip": feedback_zip(course, rows),
        "class.html": class_page(course.template, rows),
    }
    if roster:
        scores = {row.account: row.score for row in rows if row.score is not None}
        results.update([roster.filled(column, course.name, scores, most)])
        if column is None:
            print(f"The roster has no column for {course.name}, so one was added. See --column.")
        elif points := roster.points(column):
            print(f"The roster's column is {roster.header[column]}, out of {points:g}.")
        else:
            print(
                f"The roster's column is {roster.header[column]}. CHECK that it is out of "
                f"{most:g}: the roster does not say, so the scores were not scaled."
            )
    for platform in ("canvas", "moodle", "blackboard", "roster"):  # it would hold old scores
        for stale in out.glob(f"{platform}-import.*"):
            stale.unlink()
    for name, data in results.items():
        write_whole(out / name, data)
    early = " (do NOT import it yet: parts are still to be marked)" * any(r.waiting for r in rows)
    names = [name + early * ("-import." in name) for name in results]
    print(f"In {out}: {', '.join(names)}.\n\n{needs_a_person(rows)}")


def grade_what_is_new(
    course: Course, students: list[Student], jobs: dict[str, Job], cores: int
) -> dict[str, Outcome]:
    outcomes: dict[str, Outcome] = {}
    tasks: list[tuple[Student, Job | None]] = []
    for student in students:
        if student.problem:
            continue
        job, outcome = jobs.get(student.owner), saved_outcome(course, student)
        student.work = fingerprint(job) if job else student.work
        if (student.work, rules(course)) != (outcome.graded, outcome.rules):
            outcome = Outcome(problem=student.failure or NOT_HERE)
            tasks += [(student, job)] * bool(job)
        elif not has_feedback(course, student, outcome):
            tasks.append((student, None))
        outcomes[student.owner] = outcome
    count = sum(bool(job) for _, job in tasks)
    print(f"{course.name}: {len(students)} handed in, {count} to grade.", flush=True)
    for student, outcome in mark_all(course, tasks, cores):
        outcomes[student.owner], student.failure = outcome, outcome.problem
    return outcomes
