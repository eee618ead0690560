"""The form in check_my_results.ipynb."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from student_tables import four_bar, slider

import kinlib as kl
from kinlib.check.review.form import ReviewForm

NOTEBOOK = Path(__file__).parents[3] / "notebooks" / "check_my_results.ipynb"
ANGLE = np.arange(0, 361, 10)


def save(path, header, rows):
    np.savetxt(path, np.column_stack([ANGLE, *rows]), "%.4f", ",", header=header, comments="")
    return path


def test_a_file_put_beside_the_notebook_is_offered_and_read_afresh(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.txt").write_text("notes")
    (tmp_path / "lesson.ipynb").write_text("{}")
    form, rows = ReviewForm(), slider(50, 150, 0, np.radians(ANGLE), kl.rpm(300))[1:4:2]
    assert "No table of numbers" in form.outcome()["text/plain"]
    path = save(tmp_path / "r&d.csv", "angle,x,v", rows * [[1], [-1]])
    form.look.click()
    assert form.file.options == ("a.txt", "r&d.csv") and form.file.value == "r&d.csv"
    form.preset.value = "slider-crank"
    assert "sign is reversed" in form.outcome()["text/plain"]
    save(path, "angle,x,v", rows)
    page = form.outcome()["text/html"]
    assert "Positions and velocities are right." in page and "r&amp;d.csv" in page
    form.lengths["slider-crank"]["rod"].value = -1
    assert "rod" in form.outcome()["text/plain"] and "text/html" not in form.outcome()


@pytest.mark.slow
def test_a_file_is_uploaded_and_checked_in_a_browser(lab, page, tmp_path):
    rows = four_bar(30, 120, 80, 100, np.radians(ANGLE), kl.rpm(300), slip="middle dropped")
    path = save(tmp_path / "mine.csv", "theta2,theta4,omega4,alpha4", rows[1::2])
    shutil.copy(NOTEBOOK, lab.root)
    lab.open(page, NOTEBOOK.name)  # with every cell run, Jupyter will trust what is saved
    cell = lab.cell(page, "ReviewForm()")
    with page.expect_file_chooser() as chooser:
        cell.get_by_role("button", name="Upload").click()
    chooser.value.set_files(path)
    cell.get_by_role("option", name="mine.csv (uploaded)").wait_for(state="attached")
    cell.get_by_label("crank", exact=True).fill("30")
    cell.get_by_role("button", name="Check").click()
    cell.get_by_alt_text("Your curves over the true ones").wait_for()
    assert "the coupler's centripetal term is left out" in cell.inner_text()
    assert page.errors == []

    page.evaluate("async () => { await jupyterapp.shell.currentWidget.context.save() }")
    lab.stop_kernels(page)
    page.goto("about:blank")
    lab.open(page, NOTEBOOK.name, run=False)
    cell = lab.cell(page, "ReviewForm()")
    cell.get_by_text("Error displaying widget").wait_for(state="attached")
    assert "Error" not in cell.inner_text() and "mine.csv" in cell.inner_text()
    assert cell.locator(".kinlib-no-form").is_visible()
