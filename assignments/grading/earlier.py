"""Who has been graded into a folder of results, so that a late download adds to the class."""

import json
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from kinlib.practice.coursework import plain_id

from .course import Course
from .marking import write_whole
from .students import Student, give_ids

RECORD = ".students.json"


def remember(course: Course, students: list[Student], out: Path) -> None:
    write_whole(out / RECORD, json.dumps({course.name: list(map(asdict, students))}).encode())


def with_earlier(course: Course, new: list[Student], download: Path, out: Path) -> list[Student]:
    """The students of this download and of earlier ones, each with an id.

    One of the `new` whose work is older than what has been graded is left out, and gets no id.
    So is one whose file cannot be graded, if they have an earlier one that can.
    """
    saved: list[Student] = []
    with suppress(OSError, ValueError, KeyError, TypeError):
        saved = [Student(**s) for s in json.loads((out / RECORD).read_bytes())[course.name]]
    here, owners = str(download.resolve()), {student.owner for student in new}
    everyone = {  # a file that has been taken out of its folder is withdrawn
        old.owner: old
        for old in saved
        if old.owner in owners or old.download != here or not download.is_dir()
    }
    for student in new:
        student.download = here
        for other in [old for old in everyone.values() if old.owner not in owners]:
            same = plain_id(other.claim) == plain_id(student.claim)
            if same and not (other.platform and student.platform):
                if student.problem and _can_stand(other):
                    student.owner, student.stamp = other.owner, other.stamp
                else:
                    _take_the_place(student, everyone.pop(other.owner))
                break
        if old := everyone.get(student.owner):
            if old.stamp > student.stamp:
                if student.problem or not old.problem:
                    continue
                student.passed_over = old.problem
            elif student.problem and _can_stand(old):
                old.passed_over = student.problem
                continue
            elif old.stamp == student.stamp != 0:  # the earlier download, given again
                student.passed_over = old.passed_over
            student.id = old.id * (plain_id(old.claim) == plain_id(student.claim))
        everyone[student.owner] = student
    with course.gradebook() as book:
        give_ids(list(everyone.values()), [student.id for student in book.students])
    return list(everyone.values())


def _can_stand(old: Student) -> bool:
    return not (old.problem or old.failure)


def _take_the_place(new: Student, old: Student) -> None:
    """A file sent by hand stands in for its student's earlier one, under whatever name."""
    if not old.problem and not (old.is_vouched_for and new.is_vouched_for):
        new.concerns.append(f"It takes the place of {old.owner}, which came with the same id.")
    if old.platform:
        new.platform, new.account, new.prefix = old.platform, old.account, old.prefix
        new.owner, new.stamp = old.owner, old.stamp + bool(old.stamp)
