"""The class's results as rows, and the files and the summary that are made from them."""

import csv
import io
import textwrap
import zipfile
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field

from nbgrader.api import Grade, MissingEntry

from kinlib.practice.coursework import plain_id

from .course import Course, unmarked
from .layout import is_written
from .marking import Outcome
from .roster import Roster, as_text
from .students import Student, find_member, id_column, shared_ids


@dataclass
class Row:
    id: str
    student: Student | None = None  # None for someone in the roster who handed in nothing
    score: float | None = None
    parts: dict[str, float | None] = field(default_factory=dict)
    waiting: str = ""
    blank: list[str] = field(default_factory=list)  # written parts that got 0 unseen
    account: str = ""  # whose row in the roster gets the score, if anyone's does
    concerns: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    slips: dict[str, str] = field(default_factory=dict)

    @property
    def status(self) -> str:
        if self.score is None:
            return "not graded" if self.student else "missing"
        return "check" if self.concerns else "to mark" if self.waiting else "graded"

    @property
    def note(self) -> str:
        waiting = [f"Still to be marked: {self.waiting}."] * bool(self.waiting)
        return printable(" ".join(self.concerns + self.notes + waiting))


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def class_rows(
    course: Course, students: list[Student], outcomes: dict[str, Outcome], roster: Roster | None
) -> list[Row]:
    shared, rows = shared_ids(students), []
    members = [find_member(student, roster) for student in students]
    claims = Counter(
        m.account for m, s in zip(members, students, strict=True) if m and not s.problem
    )
    personal = course.template.metadata.get("kinlib", {}).get("personal", False)
    written = {cell.id for cell in course.template.cells if is_written(cell)}
    with course.gradebook() as book:
        for student, member in zip(students, members, strict=True):
            outcome = outcomes.get(student.owner, Outcome())
            rows.append(row := Row(student.id, student, slips=outcome.slips))
            row.notes = student.notes + outcome.notes
            found = [student.problem, outcome.problem, *student.concerns, shared.get(student.owner)]
            row.concerns = [*filter(None, found), *outcome.concerns]
            if student.passed_over:
                reason = student.passed_over.partition(" To grade ")[0]
                row.concerns.append(f"An earlier hand-in stands, since the later {reason}")
            if roster and not member:
                row.concerns.append("Not in the roster, so not in the file to import.")
            if not outcome.graded:
                with suppress(MissingEntry):
                    book.find_submission(course.name, student.folder)
                    row.concerns.append("The gradebook still has the marks of an earlier attempt.")
                continue

            work = book.find_submission(course.name, student.folder)
            penalty, row.waiting = work.late_submission_penalty or 0, unmarked(work)
            row.score = max(work.score - penalty, 0)
            row.notes += [f"Late penalty: {penalty:g}."] * bool(penalty)
            for grade in work.notebooks[0].grades:
                is_marked = grade.auto_score is not None or grade.manual_score is not None
                row.parts[grade.name] = grade.score if is_marked else None
            _note_blanks(row, [g for g in work.notebooks[0].grades if g.name in written], student)
            if personal and student.other_numbers:
                row.concerns.append(
                    "Here the answers depend on the numbers, so this score is left out of the file "
                    "to import. If the notebook's id was an honest slip, run again with --typed-id."
                )
            elif member and claims[member.account] > 1:
                row.concerns.append(
                    "Whose work this is is unsure, so it is not in the file to import."
                )
            elif member:
                row.account = member.account

    column = id_column(zip(students, members, strict=True))
    taken = {plain_id(row.id) for row in rows}
    for member in roster.members if roster else ():
        if member not in members and not member.is_dummy:
            own = member.id(column) or member.name
            own = own if own and plain_id(own) not in taken else f"{own} ({member.account})"
            rows.append(Row(own, notes=[f"Nothing was handed in by {member.name or own}."]))
    return sorted(rows, key=lambda row: plain_id(row.id))


def _note_blanks(row: Row, written: list[Grade], student: Student) -> None:
    """nbgrader gives a blank part 0 unseen, though its answer may be in a report beside it."""
    blank = sorted(g.name for g in written if g.auto_score == 0 and g.manual_score is None)
    row.blank = blank
    said = [f"Left blank, for 0: {', '.join(blank)}."] * bool(blank)
    said += [f"Also handed in, and not read: {', '.join(student.unread)}."] * bool(student.unread)
    (row.concerns if blank and student.unread else row.notes).extend(said)


def grades_csv(rows: list[Row], most: float) -> bytes:
    writer = csv.writer(text := io.StringIO())
    writer.writerow(["id", "score", "max_score", "status", "note"])
    for row in rows:
        score = "" if row.score is None else f"{row.score:g}"
        cells = [printable(row.id), score, f"{most:g}", row.status, row.note]
        writer.writerow(map(as_text, cells))
    # Excel needs the mark to read UTF-8, and other programs are better without it.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def feedback_zip(course: Course, rows: list[Row]) -> bytes:
    """A page for each student, under the name by which their platform knows their work."""
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for row in rows:
            if student := row.student:
                prefix = student.prefix.replace(":", "_")
                name = f"{prefix}{course.name}-{student.folder}"
                if row.score is None:
                    text = f"{course.name} has no score yet. {row.concerns[0]}\n"
                    archive.writestr(f"{name}.txt", text)
                else:
                    page = course.notebook("feedback", student.folder).with_suffix(".html")
                    archive.write(page, f"{name}.html")
    return data.getvalue()


def needs_a_person(rows: list[Row]) -> str:
    lines = [f"{row.id} ({row.status}): {' '.join(row.concerns)}" for row in rows if row.concerns]
    if missing := [row.id for row in rows if not row.student]:
        lines.append(f"Nothing from: {', '.join(missing)}.")
    if waiting := sum(bool(row.waiting) for row in rows):
        lines.append(
            f"Written parts to mark: {waiting} of the notebooks. Their scores are not final. Mark "
            "them in Formgrader (`python3 start.py mark`), and then run this command again."
        )
    wrapped = [
        textwrap.fill(printable(line), 100, initial_indent="  - ", subsequent_indent="    ")
        for line in lines
    ]
    return "\n".join(["Needs a person:", *wrapped]) if lines else "Nothing needs a person."
