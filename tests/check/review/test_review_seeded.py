"""Seeded tables: each known slip is found and named, and no right table is faulted."""

import pytest
from student_tables import CONVENTIONS, LAYOUTS, SLIPS, reviewed, student_table

WRONG = [(kind, slip) for kind in SLIPS for slip in SLIPS[kind]]
RIGHT = [(kind, convention) for kind in CONVENTIONS for convention in CONVENTIONS[kind]]


def check_wrong(seed, kind, slip, layout, folder):
    report = reviewed(student_table(seed, kind, slip), layout, folder)
    stage, words = SLIPS[kind][slip]
    assert report.stage == stage, report
    assert words in "\n".join(report.lines), report


def check_right(seed, kind, convention, layout, folder):
    report = reviewed(student_table(seed, kind, None, convention), layout, folder)
    assert report.lines == ["Positions, velocities and accelerations are right."], report
    assert report.stage is None


@pytest.mark.parametrize(("kind", "slip"), WRONG[::4])
def test_a_slip_is_found_and_named(kind, slip, tmp_path):
    seed = WRONG.index((kind, slip))
    check_wrong(seed, kind, slip, "csv", tmp_path)


@pytest.mark.parametrize(("kind", "convention"), RIGHT)
def test_a_convention_is_no_fault(kind, convention, tmp_path):
    seed = RIGHT.index((kind, convention))
    check_right(seed, kind, convention, LAYOUTS[seed % len(LAYOUTS)], tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_slips_in_each_layout(layout, tmp_path):
    """Between them the layouts meet every slip."""
    first = LAYOUTS.index(layout)
    for seed, (kind, slip) in list(enumerate(WRONG))[first :: len(LAYOUTS)]:
        check_wrong(100 * first + seed, kind, slip, layout, tmp_path)
