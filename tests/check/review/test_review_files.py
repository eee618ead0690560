"""Files as people save them, and the command that reviews one."""

import io
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat
from student_tables import slider

import kinlib as kl
from kinlib.check.review import files
from kinlib.cli import main

ENGINE, SPEED, ANGLE = kl.SliderCrank(50, 150), kl.rpm(300), np.arange(0, 361, 15)
_, X, _, V, _, A = slider(50, 150, 0, np.radians(ANGLE), SPEED)
HEADER = "Angle (°),x (mm),v (mm/s),a (mm/s²)"
ROWS = [f"{d},{x:.3f},{v:.2f},{1.1 * a:.1f}" for d, x, v, a in zip(ANGLE, X, V, A, strict=True)]
CLEAN = "\n".join([HEADER, *ROWS])


def review(data):
    return kl.review(io.BytesIO(data.encode() if isinstance(data, str) else data), ENGINE, SPEED)


def grouped(row):
    return ",".join(f'"{float(x):,}"' for x in row.split(","))


SAVED = {
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "utf-16 with no mark": CLEAN.replace(",", "\t").encode("utf-16-le"),
    "capitals": CLEAN.upper(),
    "decimal comma": CLEAN.replace(",", ";").replace(".", ","),
    "decimal comma and spaces": CLEAN.replace(",", "   ").replace(".", ","),
    "thousands": "\n".join([HEADER, *map(grouped, ROWS)]),
    "spaces in thousands": "\n".join([HEADER, *map(grouped, ROWS)])
    .replace('","', "\t")
    .replace(",", " ")
    .replace(") ", ")\t")
    .replace('"', ""),
    "true minus": CLEAN.replace("-", "−"),
    "titles": f"Engine, run 2\ncrank,50\nrod,150\n\n{CLEAN}",
    "empty rows": CLEAN.replace("\n", "\n\n").replace("\n\n90", "\n,,,\n90"),
    "repeated header": CLEAN.replace("\n180", f"\n{HEADER}\n180"),
    "summary": f"{CLEAN}\n\n360,200,1655.2,9\nMean,1,2,3",
    "markdown": "\n".join(f"| {x.replace(',', ' | ')} |" for x in [HEADER, "--,--,--,--", *ROWS]),
    "rows as columns": "\n".join(
        ",".join(x) for x in zip(*(row.split(",") for row in [HEADER, *ROWS]), strict=True)
    ),
    "printed": "\n".join(
        "angle = {} deg, x = {} mm, v = {} mm/s, a = {} mm/s^2".format(*x.split(",")) for x in ROWS
    ),
}


@pytest.fixture(scope="module")
def clean():
    return review(CLEAN)


@pytest.mark.parametrize("way", SAVED)
def test_a_file_as_saved_gives_the_clean_report(way, clean):
    assert clean.stage == "acceleration" and "10%" in clean.lines[1]
    assert review(SAVED[way]).lines == clean.lines


def test_a_cell_with_no_number_is_pointed_out():
    report = review(CLEAN.replace(f"90,{X[6]:.3f}", "90,#DIV/0!"))
    assert "missing from some rows that the links can reach, first at θ₂ = 90°" in report.lines[2]


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "No table of numbers"),
        (HEADER, "No table of numbers"),
        (workbook(["angle", "x"], ["=1+1", "=COS(A2)"]), "Formulas must have been calculated"),
        (workbook([1, 2])[:-200], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "old or locked workbook"),
        (b"MATLAB 7.3 MAT-file" + bytes(600), "save -v7"),
        (bytes(range(256)) * 9 + b"\0", "not text"),
    ],
    ids=range(7),
)
def test_what_cannot_be_read_is_named(data, words):
    with pytest.raises(kl.KinematicsError, match=words):
        review(data)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(kl.KinematicsError, match="cannot be opened: No such file"):
        kl.review(tmp_path / "absent.csv", ENGINE)


def test_the_limit_counts_the_unpacked_size(monkeypatch):
    monkeypatch.setattr(files, "MOST_BYTES", 100_000)
    with zipfile.ZipFile(book := io.BytesIO(workbook([1])), "a", zipfile.ZIP_DEFLATED) as parts:
        parts.writestr("xl/large.xml", " " * 200_000)
    savemat(mat := io.BytesIO(), {"x": np.zeros(50_000)}, do_compression=True)
    for data, words in (book, "unpacked"), (mat, "unpacked"), (io.BytesIO(b"1," * 60_000), "bytes"):
        with pytest.raises(kl.KinematicsError, match=f"limit is 100,000 .*{words}"):
            review(data.getvalue())


def test_the_command(tmp_path, capsys):
    (path := tmp_path / "engine.csv").write_text(CLEAN, "utf-8")
    command = ["review", str(path), "--slider-crank", "50", "150", "--rpm", "300", "--unit", "mm"]
    assert main(command) == 3
    assert "ẍ is off by up to 10%" in capsys.readouterr().out
    assert main([*command, "--columns", "4=None"]) == 0
    assert "Positions and velocities are right." in capsys.readouterr().out
    assert main([*command, "--columns", "2=None, 3=None, 4=None"]) == 1
    assert '--columns "1=theta2, 2=theta3"' in capsys.readouterr().err
    assert main(["review", str(path), "--four-bar", "1", "1", "1", "9"]) == 1
    assert "longer than the other three" in capsys.readouterr().err


@pytest.mark.slow
def test_review_is_listed_but_loaded_only_when_used():
    code = "import sys, kinlib; print('review' in dir(kinlib), 'kinlib.check' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True False\n"
