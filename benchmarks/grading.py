"""Time the grading of N notebooks (120), beside nbgrader's: python -m benchmarks.grading [N]"""

import csv
import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from tests.grading.classroom import Work, copy_course, grade, grades, nbgrader, zipped

NAME = "3_four_bar"
SLIPS = [  # every third student makes one of these
    ("velocities", " * v_dot", ""),
    ("jacobian", "-c * np.cos(phi2)", "c * np.cos(phi2)"),
    ("accelerations", "v_dot**2", "v_dot"),
]


def the_class(course: Path, size: int) -> dict[str, bytes]:
    works = {f"s{number:04}": Work(course, NAME, f"s{number:04}") for number in range(size)}
    for number, work in enumerate(list(works.values())[::3]):
        work.edit(*SLIPS[number % len(SLIPS)])
    return {student: bytes(work) for student, work in works.items()}


def timed(what: str, command: Callable[..., str], *arguments: object) -> float:
    start = time.perf_counter()
    command(*arguments)
    print(f"{what:42}{(seconds := time.perf_counter() - start):7.1f} s", flush=True)
    return seconds


def main(size: int = 120) -> None:
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = (copy_course(Path(folder, name)) for name in ("ours", "theirs"))
        for course in (ours, theirs):
            grade(course, NAME)
        works = the_class(ours, size)
        for student, work in works.items():
            (filed := theirs / "submitted" / student / NAME).mkdir(parents=True)
            (filed / f"{NAME}.ipynb").write_bytes(work)
        canvas = {f"student_{n}_{n}_{NAME}.ipynb": work for n, work in enumerate(works.values())}
        (download := Path(folder, "class.zip")).write_bytes(zipped(canvas))

        print(f"{size} notebooks of {NAME}, on {os.cpu_count()} cores")
        fast = timed("start.py grade, with feedback and reports", grade, ours, NAME, download)
        timed("The same again, with nothing new", grade, ours, NAME, download)
        slow = timed("nbgrader autograde, scores only", nbgrader, theirs, "autograde", NAME)

        nbgrader(theirs, "export")
        with open(theirs / "grades.csv", newline="") as file:
            wanted = {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)}
        rows = grades(ours / "grades" / NAME)
        assert {student: float(row["score"]) for student, row in rows.items()} == wanted
        print(f"{slow / fast:.2f} times as fast, with the same scores")


if __name__ == "__main__":
    if len(sys.argv) > 2 or not all(n.isdecimal() and int(n) for n in sys.argv[1:]):
        sys.exit(__doc__)
    main(*map(int, sys.argv[1:]))
