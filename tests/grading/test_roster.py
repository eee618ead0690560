"""Each platform's gradebook file, read and written back."""

import csv
import io

import openpyxl
import pytest
from grading import Refused
from grading.roster import Roster, as_text

CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,{},Final Score
,,,,,Manual Posting,,
    Points Possible,,,,,5.00,20.00,(read only)
"One, Zoë",11,0071,ab1,A,4,,80
"=Two, Student",12,0072,cd2,A,3,7.5,60
"""
BLACKBOARD = """Last Name\tFirst Name\tUsername\tTotal [Total Pts: up to 55 Score] |1\tEngine \
[Total Pts: 50 Score] |2
One\tZoë\tab1\t4\tNeeds Grading
Two\tStudent\tcd2\t3\tNeeds Grading
"""
MOODLE = """Identifier,Full name,Grade,Maximum Grade,Last modified (grade),Feedback comments
Participant 11,Zoë One,,"10,00",-,
Participant 12,Student Two,,"10,00",-,
"""


def read(tmp_path, text, encoding="utf-8", name="roster.csv"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return Roster(tmp_path / name)


def filled(roster, scores):
    return roster.filled(roster.column("1_engine"), "1_engine", scores, 100)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_canvas_gets_its_own_column_however_the_export_was_saved(tmp_path, encoding, delimiter):
    rows = [["Gradebook"], [], *csv.reader(CANVAS.format("Quiz 1 (7),HW 1 (8)").splitlines())]
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    name, data = filled(read(tmp_path, text.getvalue(), encoding), {"11": 62.5})
    assert name == "canvas-import.csv"
    assert data.decode("utf-8-sig").splitlines() == [
        "Student,ID,SIS User ID,SIS Login ID,Section,HW 1 (8)",
        ",,,,,",
        "    Points Possible,,,,,20.00",
        '"One, Zoë",11,0071,ab1,A,12.5',
        '"\'=Two, Student",12,0072,cd2,A,7.5',
    ]


@pytest.mark.parametrize(
    "old, new",
    [
        ("Points Possible", "Points\xa0Possible"),
        ("Points Possible", "Puntos posibles"),
        ("20.00", "2.00E+01"),
        (",11,", ",11.0,"),
    ],
)
def test_a_respelt_export_still_gives_the_score_on_the_platforms_scale(tmp_path, old, new):
    roster = read(tmp_path, CANVAS.format("Quiz 1 (7),HW 1 (8)").replace(old, new))
    assert '"One, Zoë",11,0071,ab1,A,10\r' in filled(roster, {"11": 50})[1].decode()


def test_blackboard_gets_back_utf_16_with_tabs(tmp_path):
    name, data = filled(read(tmp_path, BLACKBOARD, "utf-16", "gc.xls"), {"ab1": 0})
    assert name == "blackboard-import.xls"
    assert list(csv.reader(data.decode("utf-16").splitlines(), delimiter="\t")) == [
        ["Last Name", "First Name", "Username", "Engine [Total Pts: 50 Score] |2"],
        ["One", "Zoë", "ab1", "0"],
        ["Two", "Student", "cd2", ""],
    ]


def test_moodle_keeps_every_column_that_its_importer_asks_for(tmp_path):
    _, data = filled(read(tmp_path, MOODLE), {"11": 70})
    assert data.decode().splitlines() == MOODLE.replace("One,,", "One,7,").splitlines()


def test_a_workbook_with_a_column_of_ids_will_do(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Name", "Student ID"], ["One", 2027001]):
        book.active.append(row)
    book.save(tmp_path / "class.xlsx")
    _, data = filled(Roster(tmp_path / "class.xlsx"), {"2027001": 70})
    assert data.decode().splitlines() == ["Name,Student ID,1_engine", "One,2027001,70"]


@pytest.mark.parametrize(
    "columns, column",
    [
        ("Quiz 1 (7),1_engine (8)", 6),
        ("Assignment 1: pistons (7),Assignment 11 (8)", 5),
        ("Quiz 1 (7),Engine quiz (8)", None),
        ("Lab 1 (7),Assignment 2 (8)", None),
    ],
)
def test_another_assignments_marks_are_never_written_over(tmp_path, columns, column):
    assert read(tmp_path, CANVAS.format(columns)).column("1_engine") == column


def test_a_doubt_about_the_column_is_put_to_the_instructor(tmp_path):
    roster = read(tmp_path, CANVAS.format("HW 1 code (7),HW 1 report (8)"))
    for asked in ("", "HW 9"):
        with pytest.raises(Refused, match=r"--column.*code \(7\); HW 1 report"):
            roster.column("1_engine", asked)
    assert roster.column("1_engine", "HW 1 report") == 6


@pytest.mark.parametrize(
    "text, reason",
    [
        ("", "no column of ids"),
        ("name,mark\nOne,3", "no column of ids"),
        ("name,id", "no students"),
        ("name,id\nOne,ab1\nTwo,AB1", "more than one row for ab1"),
        ("name,id\nOne, Student,ab1", "Row 2 .* longer"),
    ],
)
def test_a_roster_that_cannot_be_trusted_is_refused(tmp_path, text, reason):
    with pytest.raises(Refused, match=reason):
        read(tmp_path, text)


def test_only_what_could_be_a_formula_is_quoted():
    cells = ["=1+1", " @a", "+1", "-a", "-", "-2.5", "ab1", ""]
    assert list(map(as_text, cells)) == ["'=1+1", "' @a", "'+1", "'-a", "-", "-2.5", "ab1", ""]
