"""Read a platform's gradebook file, and write it back with this assignment's scores in it."""

import csv
import io
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import openpyxl

from kinlib.practice.coursework import plain_id

from . import Refused
from .notebooks import decoded

# The headers by which each file is known. The last is the account that the download's names give.
LAYOUTS = {
    "moodle": ["grade", "identifier"],
    "canvas": ["section", "id"],
    "blackboard": ["last name", "username"],
}
IDS = ["sis login id", "username", "login", "sis user id", "student id", "id number"]
ACCOUNT = ["id"]  # in Canvas, a number of its own that students do not know
EMAILS = ["email address", "email"]
NAMES = ["student", "full name", "name", "first name", "firstname", "last name", "lastname"]
GRADE_COLUMN = {
    "canvas": re.compile(r"(?P<title>.*) \(\d+\)"),
    "blackboard": re.compile(r"(?P<title>.*?) ?(\[.*\])? ?\|\d+"),
}
CANVAS_OWN = {*IDS, *ACCOUNT, *NAMES, "section", "integration id", "root account"}
NOT_A_GRADE = {"", "-", "needs grading", "needs marking", "in progress"}
NUMBER = re.compile(r"\d+(?:[.,]\d+)*(?:[eE][-+]?\d+)?")


def as_text(cell: str) -> str:
    """The cell, so that a spreadsheet will not take it for a formula."""
    risky = cell.lstrip()[:1] in tuple("=+-@") and not re.fullmatch(r"-[\d.,]*", cell)
    return "'" + cell if risky else cell


@dataclass(frozen=True)
class Member:
    """A student in the roster: their row, and each id that it holds, by the column's header."""

    row: int
    account: str
    name: str
    ids: dict[str, str]
    is_dummy: bool = False  # the account behind Canvas's Student View

    def id(self, column: str) -> str:
        """Their id: from the column that the class uses, or else the likeliest."""
        return next((self.ids[key] for key in (column, *IDS) if key in self.ids), "")

    def goes_by(self, typed: str) -> str:
        """The roster's spelling of this id, if it is one of theirs."""
        return next((i for i in self.ids.values() if plain_id(i) == plain_id(typed)), "")


class Roster:
    def __init__(self, path: Path) -> None:
        try:
            self.data = path.read_bytes()
        except OSError as error:
            raise Refused(f"The roster {path} cannot be read: {error.strerror}.") from None
        self.path = path
        self.delimiter, rows = self._table()
        self.header, rows = [cell.strip() for cell in rows[0]], rows[1:]
        self.keys = [" ".join(cell.replace("_", " ").casefold().split()) for cell in self.header]
        self.rows = [row + [""] * (len(self.header) - len(row)) for row in rows]
        for i in (i for i, key in enumerate(self.keys) if key in IDS + ACCOUNT):
            for row in self.rows:  # pandas writes 101.0 in a column that has a gap
                row[i] = re.sub(r"^(\d+)\.0$", r"\1", row[i])
        self.platform = next((p for p, own in LAYOUTS.items() if {*own} <= {*self.keys}), "")
        if self.platform == "canvas" and not {"student", "lastname", "sis user id"} & {*self.keys}:
            self.platform = ""
        if self.platform == "moodle" and "scale" in self.keys:
            raise Refused(f"{path} is marked on a scale. In Moodle, set the grade type to Point.")
        if "username" in self.keys and any(map(GRADE_COLUMN["blackboard"].fullmatch, self.header)):
            self.platform = "blackboard"
        self.members = [member for i in range(len(rows)) if (member := self._member(i))]
        if not self.members:
            raise Refused(f"The roster {path} lists no students.")
        accounts = [plain_id(member.account) for member in self.members]
        if twice := {account for account in accounts if accounts.count(account) > 1}:
            raise Refused(f"The roster {path} has more than one row for {min(twice)}.")

    def _table(self) -> tuple[str, list[list[str]]]:
        """The delimiter, and the rows from the header down."""
        try:
            if self.data.startswith(b"PK"):
                sheet = openpyxl.load_workbook(io.BytesIO(self.data), data_only=True).worksheets[0]
                tables = {",": [["" if v is None else str(v) for v in row] for row in sheet.values]}
            else:
                text = decoded(self.data)
                tables = {
                    mark: list(csv.reader(io.StringIO(text, newline=""), delimiter=mark))
                    for mark in ",\t;|"
                }
        except Exception as error:  # openpyxl raises many kinds
            raise Refused(f"The roster {self.path} is not a table: {error}") from None
        known = {*IDS, *ACCOUNT, *EMAILS, "identifier"}
        for mark, rows in sorted(tables.items(), key=lambda t: -max(map(len, t[1]), default=0)):
            rows = [row for row in rows if "".join(row).strip()]
            for top, row in enumerate(rows):
                if known & {" ".join(cell.replace("_", " ").casefold().split()) for cell in row}:
                    for number, line in enumerate(rows[top:], top + 1):
                        if "".join(line[len(row) :]).strip():
                            raise Refused(f"Row {number} of {self.path} is longer than its header.")
                    return mark, [line[: len(row)] for line in rows[top:]]
        raise Refused(
            f"The roster {self.path} has no column of ids. Give Canvas's gradebook export, "
            "Moodle's grading worksheet or Blackboard's Grade Center download, in English, or a "
            "table with a column headed `id`."
        )

    def _member(self, number: int) -> Member | None:
        row = dict(zip(self.keys[::-1], map(str.strip, self.rows[number][::-1]), strict=True))
        ids = {key: row[key] for key in IDS + ACCOUNT + EMAILS if row.get(key)}
        if self.platform != "canvas" and "id" in ids:
            ids.setdefault("student id", ids["id"])
        ids |= {f"{key} name": ids[key].partition("@")[0] for key in ids if "@" in ids[key]}
        account = row[LAYOUTS[self.platform][-1]] if self.platform else next(iter(ids.values()), "")
        if self.platform == "moodle":
            account = re.sub(r"\D", "", account)
        name = " ".join(row[key] for key in NAMES if row.get(key))
        is_dummy = self.platform == "canvas" and sorted(_words(name).split()) == ["student", "test"]
        return Member(number, account, name, ids, is_dummy) if account else None

    def column(self, assignment: str, asked: str = "", titles: tuple[str, ...] = ()) -> int | None:
        """This assignment's column, or None if it has none. A guess could spoil another's."""
        if self.platform == "moodle":
            return self.keys.index("grade")
        pattern = GRADE_COLUMN.get(self.platform, re.compile("(?!)"))
        found = {i: m["title"] for i, h in enumerate(self.header) if (m := pattern.fullmatch(h))}
        if not found:
            own = CANVAS_OWN | {*EMAILS, "last access", "availability"}
            found = {i: h for i, h in enumerate(self.header) if h and self.keys[i] not in own}
        found = {i: t for i, t in found.items() if not re.fullmatch("(Weighted )?Total", t)}
        words = {i: f" {_words(title)} " for i, title in found.items()}
        number, _, subject = assignment.replace("_", " ").partition(" ")
        rules = [
            [i for i in found if words[i].strip() in map(_words, (assignment, *titles))],
            [i for i in found if f" {number} {subject} " in words[i]],
            [i for i in found if re.match(rf" (assignment|homework|hw) ?0?{number} ", words[i])],
            [i for i in found if f" {subject} " in words[i] and self._is_empty(i)],
            [i for i in found if len(found) == 1 and self.platform and self._is_empty(i)],
        ]
        if asked:
            rules = [[i for i in found if asked in (self.header[i], found[i])]]
        fits = next(filter(None, rules), [])
        if len(fits) > 1 or (asked and not fits):
            choices = "; ".join(self.header[i] for i in fits or found)
            raise Refused(f"Say with --column which of the roster's columns to fill: {choices}")
        return fits[0] if fits else None

    def _is_empty(self, column: int) -> bool:
        return all(self.rows[m.row][column].strip().casefold() in NOT_A_GRADE for m in self.members)

    def points(self, column: int | None) -> float | None:
        """What the platform marks that column out of."""
        if column is None:
            return None
        if "maximum grade" in self.keys:
            texts = [self.rows[m.row][self.keys.index("maximum grade")] for m in self.members]
        elif self.platform == "blackboard":
            texts = re.findall(r"\[[^]:]*:([^]]*)\]", self.header[column])[-1:]
        else:  # Canvas has them above the students, under a label that it translates
            above = self.rows[: self.members[0].row] * (self.platform == "canvas")
            texts = [row[column] for row in [*filter(_is_points, self.rows), *above]]
        found = (NUMBER.search(unicodedata.normalize("NFKC", text)) for text in texts)
        if not (number := next(filter(None, found), None)):
            return None
        digits = re.sub(r"[.,](?=.*[.,])|,(?=\d{3}$)", "", number[0])  # without thousands' marks
        return float(digits.replace(",", ".")) or None

    def filled(
        self, column: int | None, title: str, scores: Mapping[str, float], most: float
    ) -> tuple[str, bytes]:
        """The name and content of the file to import. `scores` are by account, out of `most`."""
        header, rows = list(self.header), [list(row) for row in self.rows]
        scale = (self.points(column) or most) / most
        if column is None:
            column, header = len(header), [*header, title]
            rows = [[*row, f"{most:g}" * _is_points(row)] for row in rows]
        for member in self.members:  # a student with no score keeps whatever the platform had
            if member.account in scores:
                rows[member.row][column] = f"{round(scores[member.account] * scale, 2):g}"
            elif rows[member.row][column].strip().casefold() in NOT_A_GRADE:
                rows[member.row][column] = ""

        # Importing the other columns would undo whatever has been marked since the export.
        def stays(i: int) -> bool:
            if i == column or self.platform not in GRADE_COLUMN:
                return True
            if self.platform == "canvas":
                return self.keys[i] in CANVAS_OWN
            return not GRADE_COLUMN["blackboard"].fullmatch(header[i])

        tabs = self.platform == "blackboard" and self.delimiter == "\t"
        quoting: Literal[0, 1] = (
            csv.QUOTE_ALL if self.platform == "blackboard" else csv.QUOTE_MINIMAL
        )
        text = io.StringIO()
        csv.writer(text, delimiter="\t" if tabs else ",", quoting=quoting).writerows(
            [as_text(cell) for i, cell in enumerate(row) if stays(i)] for row in [header, *rows]
        )
        wide = tabs and self.data[:2] in (b"\xff\xfe", b"\xfe\xff")
        marked = self.data.startswith(b"\xef\xbb\xbf")
        data = text.getvalue().encode("utf-16" if wide else "utf-8-sig" if marked else "utf-8")
        suffix = self.path.suffix if tabs and self.path.suffix in (".xls", ".txt") else ".csv"
        return f"{self.platform or 'roster'}-import{suffix}", data


def _words(title: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", title.casefold()))


def _is_points(row: list[str]) -> bool:
    return "points possible" in map(_words, row)
