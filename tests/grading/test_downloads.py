"""From a download's files to who handed in what. No notebook is run."""

import zipfile

import pytest
from classroom import KEY, released, work, zipped
from grading import Refused, download
from grading.download import read_download
from grading.earlier import remember, with_earlier
from grading.handed_in import sort_files
from grading.roster import Roster
from grading.students import find_member, identify, shared_ids

NAME = "1_engine"
PDF = b"%PDF-1.7"
MOODLE = """Identifier,Full name,Email address,Grade,Maximum Grade,Last modified (grade)
Participant 11,Student One,ab1@example.org,,100.00,-
Participant 12,Student Two,cd2@example.org,,100.00,-
"""


def students(tmp_path, files, roster="", trusted=()):
    """Each student by id, and the hand-in that they came from as `graded`. Text is a typed id."""
    files = {name: work(x) if isinstance(x, str) else x for name, x in files.items()}
    (tmp_path / "class.zip").write_bytes(zipped(files))
    (tmp_path / "roster.csv").write_text(roster)
    roster, course = Roster(tmp_path / "roster.csv") if roster else None, released()[1]
    hand_ins = sort_files(
        read_download(tmp_path / "class.zip"), NAME, course.read_sources(), roster
    )
    found = identify(hand_ins, roster, KEY, trusted)
    everyone = with_earlier(course, found, tmp_path / "class.zip", tmp_path)
    remember(course, everyone, tmp_path)
    shared = shared_ids(everyone)
    for student, hand_in in zip(found, hand_ins, strict=True):
        student.graded, student.beside = str(hand_in.latest.file), hand_in.beside
        student.member = find_member(student, roster)
        student.concerns += filter(None, [student.problem, shared.get(student.owner)])
    return {student.id: student for student in found}


def blackboard(user, day, rest="_1_engine.ipynb"):
    return f"Week_4 engine_{user}_attempt_2027-02-{day:02}-09-30-00{rest}"


@pytest.mark.parametrize(
    "first, second",
    [
        ("onestudent_101_9001_1_engine.ipynb", "two_student_LATE_102_9002_my_2_engine-1.ipynb"),
        ("Student One_11_assignsubmission_file_/a.ipynb", "Zoë_12_assignsubmission_file/a.ipynb"),
        ("One_11_assignsubmission_file_a.ipynb", "Two_12_assignsubmission_file_a.ipynb"),
        (blackboard("ab1", 1), blackboard("cd2", 1)),
        ("submitted/ab1/1_engine/1_engine.ipynb", "submitted/cd2/1_engine/Untitled.ipynb"),
        ("week 4/1_engine/one.ipynb", "week 4/1_engine/two.ipynb"),
        ("ab1/work.ipynb", "cd2/1_engine.ipynb.txt"),
        ("Student One/1_engine.ipynb", "Student Two/1_engine.ipynb"),
        ("1_engine.ipynb", "1_engine (1).ipynb"),
        ("ab1_1_engine.ipynb", "final.ipynb"),
        ("one_2027_1_engine.ipynb", "..\\..\\two.ipynb"),
    ],
)
def test_each_layout_gives_each_student_their_id_with_no_fuss(tmp_path, first, second):
    clutter = {"__MACOSX/._a.ipynb": b"x", "ab1/.ipynb_checkpoints/a.ipynb": work("zz9")}
    found = students(tmp_path, {first: "ab1", second: "cd2", **clutter})
    assert {name: student.concerns for name, student in found.items()} == {"ab1": [], "cd2": []}


@pytest.mark.parametrize(
    "name, roster",
    [
        ("{}/1_engine/1_engine.ipynb", ""),
        ("{}/1_engine.ipynb", ""),
        ("{}.ipynb", ""),
        ("engine by {}.ipynb", "name,id\nOne,ab1\nTwo,cd2"),
        (blackboard("{}", 1), ""),
    ],
)
def test_a_name_that_gives_the_id_outranks_the_notebook(tmp_path, name, roster):
    found = students(tmp_path, {name.format("ab1"): "ab1", name.format("cd2"): "ab1"}, roster)
    assert found["cd2"].numbers == "cd2" and "mismatch" in found["cd2"].concerns[0]
    assert "used twice: also by cd2." in found["ab1"].concerns[0]


def test_the_roster_gives_the_id_and_a_slip_in_it_can_be_forgiven(tmp_path):
    files = {"One_11_assignsubmission_file/a.ipynb": "AB1"}
    files["Two_12_assignsubmission_file/a.ipynb"] = "cd22"
    found = students(tmp_path, files, MOODLE)
    assert not found["ab1"].concerns and found["cd2"].other_numbers
    forgiven = students(tmp_path, files, MOODLE, trusted=["CD2"])["cd2"]
    assert (forgiven.numbers, forgiven.concerns, forgiven.member.account) == ("cd22", [], "12")


def test_two_students_with_one_id_are_both_kept_and_both_flagged(tmp_path):
    found = students(tmp_path, {"one_1_8_a.ipynb": "ab1", "two_2_9_a.ipynb": "AB1"})
    assert list(found) == ["ab1", "AB1 (canvas two 2)"]
    assert all("used twice" in student.concerns[0] for student in found.values())


def test_notebooks_with_no_id_are_never_taken_for_one_students(tmp_path):
    found = students(tmp_path, {"1_engine.ipynb": "", "1_engine (1).ipynb": "", "x-1.pdf": PDF})
    assert len(found) == 3 and all(student.concerns for student in found.values())


def test_an_older_download_does_not_undo_a_newer_one_or_a_file_sent_by_hand(tmp_path):
    assert list(students(tmp_path, {"one_1_20_a.ipynb": "ab1"})) == ["ab1"]
    assert list(students(tmp_path, {"one_1_10_a.ipynb": "ab1"})) == [""]  # which is not graded
    sent = students(tmp_path, {"mended.ipynb": "ab1"})["ab1"]
    assert sent.account == "1" and "takes the place of canvas one 1" in sent.concerns[0]
    assert list(students(tmp_path, {"one_1_20_a.ipynb": "ab1"})) == [""]


@pytest.mark.parametrize("later", ["one_1_30_a.ipynb", "ab1/1_engine/1_engine.ipynb"])
def test_a_later_file_that_cannot_be_graded_leaves_the_earlier_one_standing(tmp_path, later):
    def remembered():
        [student] = with_earlier(released()[1], [], tmp_path / "other.zip", tmp_path)
        return student.id, student.problem, "cut short" in student.passed_over

    students(tmp_path, {"one_1_20_a.ipynb": "ab1"})
    for files in ({later: bytes(work("ab1"))[:-9]}, {"one_1_20_a.ipynb": "ab1"}):
        students(tmp_path, files)
        assert remembered() == ("ab1", "", True)
    students(tmp_path, {"one_1_40_a.ipynb": "ab1"})
    assert remembered() == ("ab1", "", False)


def test_the_earlier_file_stands_in_whichever_order_the_downloads_come(tmp_path):
    students(tmp_path, {"one_1_30_a.ipynb": PDF})
    assert "a PDF" in students(tmp_path, {"one_1_20_a.ipynb": "ab1"})["ab1"].passed_over


def test_canvass_own_number_is_not_taken_for_the_id(tmp_path):
    roster = "Student,ID,SIS User ID,SIS Login ID,Section\nOne,101,,,A"
    student = students(tmp_path, {"one_101_1_a.ipynb": "ab1"}, roster)["ab1"]
    assert (student.member.account, student.concerns) == ("101", [])


def test_another_course_key_is_flagged(tmp_path):
    found = students(tmp_path, {"a.ipynb": work("ab1").edit("setup", KEY, "last-year")})
    assert "course key is last-year" in found["ab1"].concerns[0]


def test_a_username_may_hold_an_underscore(tmp_path):
    receipt = b"Name: Student One (s_one)\nAssignment: Week_4 engine"
    files = {blackboard("s_one", 1): "", blackboard("s_one", 1, ".txt"): receipt}
    assert list(students(tmp_path, files | {blackboard("s_two", 1): ""})) == ["s_one", "s_two"]


@pytest.mark.parametrize(
    "names",
    [
        [blackboard("ab1", 9, "_z (2).ipynb"), blackboard("ab1", 10, "_a.ipynb")],
        ["one_1_999_z.ipynb", "one_1_1000_a.ipynb"],
        ["ab1/a.ipynb", "ab1/a (2).ipynb", "ab1/a (10).ipynb"],
        ["ab1.ipynb", "ab1-1.ipynb"],
    ],
)
def test_of_several_attempts_the_latest_is_chosen(tmp_path, names):
    [student] = students(tmp_path, dict.fromkeys(reversed(names), "ab1")).values()
    assert student.graded == names[-1]


def test_a_pdf_a_lesson_or_the_blank_notebook_does_not_displace_the_work(tmp_path):
    files = {"one_1_1_a.ipynb": "ab1", "one_1_2_a.pdf": PDF, "one_1_3_tools.py": b"g = 9.81"}
    files |= {"one_1_4_b.ipynb": work("", answered=False), "one_1_5_c.ipynb": b'{"cells": []}'}
    student = students(tmp_path, files)["ab1"]
    assert (student.graded, student.beside) == ("one_1_1_a.ipynb", {"tools.py": b"g = 9.81"})
    assert student.unread == ["one_1_2_a.pdf", "one_1_5_c.ipynb"]


def test_a_damaged_last_attempt_is_not_quietly_replaced_by_an_earlier_one(tmp_path):
    files = {blackboard("ab1", 1): "ab1", blackboard("ab1", 2): bytes(work("ab1"))[:-9]}
    assert "cut short" in students(tmp_path, files)["ab1"].problem


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_notebook_is_read_in_any_encoding(tmp_path, encoding):
    data = bytes(work("zoe")).decode().replace("zoe", "zoë").encode(encoding)
    assert list(students(tmp_path, {"a.ipynb": data})) == ["zoë"]


@pytest.mark.parametrize(
    "name, data, reason",
    [
        ("a.ipynb", b"", "empty"),
        ("a.ipynb", PDF, "a PDF"),
        ("a.ipynb", b"<!DOCTYPE html>", "a web page"),
        ("a.ipynb", b'{"cells": 3}', "not a notebook"),
        ("a.py", b"def position(): ...", "not a notebook"),
        ("a.zip", b"PK\3\4 and no more", "damaged zip"),
        ("a.zip", zipped({"a.pdf": PDF}), "a PDF"),
        ("a.zip", zipped({"a.ipynb": b" " * 3000}), "too large"),
    ],
)
def test_what_cannot_be_graded_has_its_reason(tmp_path, monkeypatch, name, data, reason):
    monkeypatch.setattr(download, "LARGEST_FILE", 2000)
    [student] = students(tmp_path, {f"one_1_1_{name}": data}).values()
    assert reason in student.problem


def test_an_absurdly_large_archive_is_refused_before_it_is_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "class.zip", "w") as archive:
        archive.writestr("a.ipynb", "")
        archive.filelist[0].file_size = 50 * 2**30
    with pytest.raises(Refused, match="51,200 MB"):
        read_download(tmp_path / "class.zip")


def test_a_missing_or_broken_download_is_named(tmp_path):
    (tmp_path / "cut.zip").write_bytes(zipped({"a": PDF})[:-30])
    for name in ("cut.zip", "gone.zip"):
        with pytest.raises(Refused, match=name):
            read_download(tmp_path / name)
