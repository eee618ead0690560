"""One Canvas class with every accident in it, graded by the command, marked, and graded again."""

import csv
import html
import re
import signal
import subprocess
import sys
import time
import zipfile
from contextlib import suppress
from types import SimpleNamespace

import nbformat
import psutil
import pytest
from classroom import KEY, Work, code, copy_course, grade, grades, text, zipped
from nbgrader.api import Gradebook

from kinlib.practice import coursework

pytestmark = pytest.mark.slow

NAME = "1_engine"
FORMULA = "=HYPERLINK(1)/../x"
BORROWED = """
from kinlib import SliderCrank as Mine

def position(theta2, r, L):
    return Mine(r, L).sweep(theta2).pos["x"]
"""
SYMBOLIC = [
    "import sympy as sp\nangle, crank, rod = sp.symbols('angle crank rod')",
    "reach = crank * sp.cos(angle) + sp.sqrt(rod**2 - (crank * sp.sin(angle)) ** 2)",
    "position = sp.lambdify((angle, crank, rod), reach)",
]
UNWANTED = """%pip install nothing-of-the-kind
!pip install nothing-of-the-kind
%matplotlib notebook
from google.colab import drive
import matplotlib
matplotlib.use("TkAgg")
name = input("Your name?")
"""
# By login: the score, the status, and words that the note must hold.
EXPECTED = {
    "right": ("70", "to mark", "Still to be marked: plot (15 points), question (15 points)"),
    "pasted": ("70", "to mark", "Repeated cells, each marked once: to_si, position, velocity_test"),
    "colab": ("70", "to mark", "Found in other cells"),
    "magic": ("70", "to mark", "%matplotlib notebook"),
    "scratch": ("70", "to mark", "plot (15 points), question (15 points)"),
    "slips": ("50", "to mark", "late"),
    "borrower": ("45", "check", "Id mismatch. The roster says borrower"),
    "endless": ("60", "check", "Stopped for running too long: position_test."),
    "report": ("70", "check", "blank, for 0: question. Also handed in, and not read: "),
    "blank": ("0", "check", "No function is answered"),
    "crash": ("", "not graded", "crashed"),
    "short": ("", "not graded", "cut short"),
    "pdf": ("", "not graded", "a PDF"),
    "other": ("", "not graded", "another assignment, 2_newton_raphson"),
    "absent": ("", "missing", "Nothing was handed in"),
}
ACCOUNTS = {login: 100 + number for number, login in enumerate(EXPECTED)}


def canvas(login, name=f"{NAME}.ipynb", upload=1, late=""):
    return f"student{login}_{late}{ACCOUNTS[login]}_{9000 + upload}_{name}"


def the_class(course):
    def work(login, **options):
        return Work(course, NAME, login, **options)

    pasted = work("pasted").paste("velocity_test").paste("plot")
    pasted.paste("to_si", pasted.blank["to_si"])
    pasted.paste("position").edit("position", "L**2 -", "L**2 +")

    colab = work("colab").move("velocity", "handing-in").move("question", "question")
    colab.move("plot", "part-7").set("position", colab.blank["position"])
    colab.add("results", *map(code, SYMBOLIC)).delete("instants_test", "results").strip()

    magic = work(" MAGIC ").edit("to_si", "def ", UNWANTED + "def ").add("plot", code("exit()"))
    magic.edit("setup", "print(mine)", "from tools import tau").edit("instants", "2 * np.pi", "tau")
    magic.set("question", "<script>alert(1)</script> ![lost](attachment:gone.png) $a<b$")

    scratch = work("scratch").add("setup", code("zip = tuple = 3; mine = None"))
    scratch.edit("to_si", "def ", "undefined + 1\ndef ").edit("plot", ", strict=True", "")
    scratch.add("velocity_test", code("velocity = velocity(1.0, 0.05, 0.15, 1.0)"))
    scratch.add("acceleration_test", code(scratch.model["acceleration"]))
    scratch.edit("acceleration", "omega**2", "omega")
    scratch.set("question", scratch.blank["question"]).add("handing-in", text("My answer."))

    slips = work("slips").edit("velocity", "-r * omega", "r * omega")
    slips.edit("to_si", "rpm * 2 * np.pi / 60", "rpm * 2 * np.pi")
    borrower = work("right").set("position", BORROWED).set("position_test", "pass")
    borrower.set("velocity", "def velocity(*given):\n    return [0, -15.971559, -15.707963]")
    return {
        canvas("right"): work("right").edit("position", "+ np", "- np"),
        canvas("right", f"{NAME}-1.ipynb", 2): work("right"),
        canvas("right", "report.pdf", 3): b"%PDF-1.7",
        canvas("pasted", f"{NAME} (1).ipynb"): b"\xef\xbb\xbf" + bytes(pasted),
        canvas("colab", "work.zip"): zipped({"../../mine/a.ipynb": colab}),
        canvas("magic", f"{NAME}.ipynb.txt"): magic,
        canvas("magic", "tools.py", 2): b"from math import tau",
        canvas("scratch"): scratch,
        canvas("slips", late="LATE_"): slips,
        canvas("borrower"): borrower,
        canvas("endless"): work("endless").edit("position", "return", "while True: pass  #"),
        canvas("report"): work("report").delete("question"),
        canvas("report", "why.docx", 2): zipped({"word/document.xml": b"My answer."}),
        canvas("blank"): work("blank", answered=False),
        canvas("crash"): work("crash").add("setup", code("import os; os._exit(1)")),
        canvas("short"): bytes(work("short"))[:5000],
        canvas("pdf", "engine.pdf"): b"%PDF-1.7",
        canvas("other"): (course / "source/2_newton_raphson/2_newton_raphson.ipynb").read_bytes(),
        "guest_999_1_x.ipynb": work(FORMULA),
    }


def roster(folder):
    rows = [
        "Student,ID,SIS User ID,SIS Login ID,Section,Quiz 1 (7),Assignment 1 (8),Current Score",
        "    Points Possible,,,,,5.00,10.00,(read only)",
        *(f'"{login}, Student",{n},s{n},{login},A,4,,80' for login, n in ACCOUNTS.items()),
        '"Student, Test",998,,0a1b2c,A,,,',
    ]
    (folder / "roster.csv").write_text("\n".join(rows))


def gradebook(course):
    return Gradebook(f"sqlite:///{course / 'gradebook.db'}", "kinematics")


def feedback(out):
    with zipfile.ZipFile(out / "feedback.zip") as archive:
        return {
            re.search(rf"{NAME}-(.*)\.", n)[1]: archive.read(n).decode() for n in archive.namelist()
        }


def words(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", page)).split())


def interrupt(course, command):
    """Press Ctrl+C once a student has been graded. Returns the processes that this leaves."""
    # A background job ignores Ctrl+C, and would hand that on to the command.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(
        [sys.executable, course / "grade.py", *command], cwd=course.parent
    ) as run:
        signal.signal(signal.SIGINT, before)
        while not list(course.glob("feedback/*/*/*.html")) and run.poll() is None:
            time.sleep(0.1)
        left = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
    for _ in range(600):
        if not (left := list(filter(is_alive, left))):
            break
        time.sleep(0.1)
    return left


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    """The class, graded by a run that is interrupted and one that finishes."""
    folder = tmp_path_factory.mktemp("my course")
    course, out = copy_course(folder), folder / "week5"
    grade(course, "1")
    download = zipped(the_class(course))
    (folder / "class.zip").write_bytes(download)
    roster(folder)
    command = [NAME, "class.zip", "--roster", "roster.csv", "--out", "week5"]

    left = interrupt(course, command)
    said = grade(course, *command)
    assert (folder / "class.zip").read_bytes() == download
    results = {"rows": grades(out), "pages": feedback(out), "said": said, "left": left}
    files = {path.name: path.read_text("utf-8-sig") for path in out.glob("c*")}
    return SimpleNamespace(folder=folder, course=course, out=out, files=files, **results)


@pytest.mark.parametrize("login", EXPECTED)
def test_each_student_gets_the_right_score_or_a_blank_and_the_reason(week, login):
    score, status, note = EXPECTED[login]
    row = week.rows[login]
    assert list(row) == ["id", "score", "max_score", "status", "note"]
    assert (row["score"], row["max_score"]) == (score, "100")
    assert row["status"] == ("check" if login == "right" else status)  # whose id was borrowed
    assert note in row["note"]


def test_the_note_says_which_of_two_definitions_was_graded(week):
    assert "acceleration. The last in the notebook was graded." in week.rows["scratch"]["note"]
    assert "position. The last above its check was graded." in week.rows["pasted"]["note"]


def test_an_interrupted_run_leaves_nothing_running_and_its_work_is_kept(week):
    assert week.left == []
    assert 1 < int(re.search(r"15 handed in, (\d+) to grade", week.said)[1]) < 12


def test_the_summary_lists_only_those_who_need_a_person(week):
    listed = re.findall(r"^  - (\S+) \(", week.said.partition("Needs a person")[2], re.MULTILINE)
    fine = {"pasted", "colab", "magic", "scratch", "slips", "absent"}
    assert {*listed} == {*EXPECTED, FORMULA} - fine
    assert "Nothing from: absent." in week.said


def test_an_id_stays_text_and_names_no_path(week):
    assert week.rows[f"'{FORMULA}"]["score"] == "70"
    assert {path.name for path in week.folder.iterdir()} == {
        *("assignments", "class.zip", "roster.csv", "week5")
    }
    assert not (week.course / "submitted" / "x").exists()


def test_the_import_has_one_scaled_column_and_no_invented_zero(week):
    header, points, *rows = csv.reader(week.files["canvas-import.csv"].splitlines())
    assert header == "Student,ID,SIS User ID,SIS Login ID,Section,Assignment 1 (8)".split(",")
    assert points[-1] == "10.00"
    wanted = {login: score and f"{int(score) / 10:g}" for login, (score, *_) in EXPECTED.items()}
    assert {row[3]: row[5] for row in rows} == wanted | {"0a1b2c": ""}
    assert "canvas-import.csv (do NOT import it yet" in week.said


def test_the_numbers_are_those_of_the_roster_and_formgrader_has_the_flags(week):
    for login in ("borrower", "colab", "magic"):
        cells = nbformat.read(week.course / "autograded" / login / NAME / f"{NAME}.ipynb", 4).cells
        printed = {cell.id: str(cell.get("outputs")) for cell in cells}
        assert str(coursework.engine(login, KEY)) in printed["setup"]
        assert "image/png" in printed["plot"]
    with gradebook(week.course) as book:
        flags = {w.student.id: w.flagged for w in book.notebook_submissions(NAME, NAME)}
    assert flags["borrower"] and not flags["colab"] and not {"crash", "pdf"} & {*flags}


def test_feedback_names_the_slip_and_hides_the_tests_and_the_model_answers(week):
    page = words(week.pages["slips"])
    slips = {part: slip for slip, part in re.findall(r"part fails(.*?)a correct `(\w+)`", page)}
    assert "60" in slips["to_si"] and "sign of" in slips["velocity"]
    assert "Still to be marked: plot" in page and "Test cell" not in page
    assert re.search(r"Part 4\. Velocity0 / 15[^/]*sign of.*Part 7\. The plotnot marked", page)
    for login in ("blank", "endless"):
        assert not re.search(r"HIDDEN|\b_exact|\b_engines", words(week.pages[login]))
    assert "root = " not in words(week.pages["blank"])
    assert "<script>alert" not in week.pages["magic"] and "alert(1)" in week.pages["magic"]
    assert "a PDF" in week.pages["pdf"]


def test_the_class_page_counts_each_part_and_its_slips(week):
    page = words(week.files["class.html"])
    assert re.search(r"Part 3\. Position 7\.3 of 10 8 of 11", page)
    assert "1It gets its result from kinlib." in page and "borrower" not in page
    assert "In your own words Not marked yet" in page and "Missing: 1." in page


def test_handing_in_again_withdraws_only_the_marks_of_changed_answers(week):
    with gradebook(week.course) as book:
        for login in ("slips", "colab"):
            for part, mark in {"plot": 12, "question": 9, "velocity_test": 7}.items():
                book.find_grade(part, NAME, NAME, login).manual_score = mark
            book.find_comment("question", NAME, NAME, login).manual_comment = "Too brief."
        book.db.commit()
    again = Work(week.course, NAME, "slips").set("question", "A longer answer.")
    late = {canvas("slips", upload=5): again, canvas("pasted", upload=6): bytes(again)[:5000]}
    (week.folder / "late.zip").write_bytes(zipped(late))
    said = grade(week.course, NAME, "late.zip", "--roster", "roster.csv", "--out", "week5")

    rows, pages = grades(week.out), feedback(week.out)
    assert "1 to grade" in said and rows.keys() == week.rows.keys()
    assert (rows["pasted"]["score"], rows["pasted"]["status"]) == ("70", "check")
    assert "cut short" in rows["pasted"]["note"]
    assert rows["crash"] == week.rows["crash"]
    assert rows["slips"]["score"] == "82"  # 70, and the plot's 12
    assert rows["slips"]["note"].endswith("Still to be marked: question (15 points).")
    assert (rows["colab"]["score"], rows["colab"]["status"]) == ("83", "graded")
    assert "Too brief." in pages["colab"] and "Too brief." not in pages["slips"]
    assert "A longer answer." in pages["slips"] and "This part fails" not in pages["slips"]
    [earlier] = week.course.glob("submitted/slips/.earlier/*/*.ipynb")
    assert "r * omega * s" in earlier.read_text()

    # Under new rules, the scores of those who are not in this download no longer stand.
    config = week.course / "nbgrader_config.py"
    config.write_text(config.read_text().replace("PER_CELL = 10", "PER_CELL = 60"))
    grade(week.course, NAME, "late.zip", "--out", "week5")
    rows = grades(week.out)
    assert (rows["slips"]["score"], rows["colab"]["score"]) == ("82", "")
    assert "Give that download again" in rows["colab"]["note"]
