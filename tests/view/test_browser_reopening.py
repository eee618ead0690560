"""A student's second day: a lesson that was run and saved shows its pictures with no kernel."""

import shutil
from pathlib import Path

import pytest
from lab import PATIENCE, running_lab
from playwright.sync_api import expect

LESSON = Path(__file__).parents[2] / "notebooks" / "03_slider_crank.ipynb"
PICTURES = "kl.play(", "kl.explore.slider_crank("
expect.set_options(timeout=PATIENCE)
pytestmark = pytest.mark.slow


def moves(cell):
    player = cell.locator(".kinlib-player")
    expect(player).to_have_count(1)
    player.scroll_into_view_if_needed()
    expect(player).not_to_have_attribute("data-frame", player.get_attribute("data-frame"))
    expect(cell).not_to_contain_text("Error")
    assert cell.locator("img:visible").count() == 0


def test_a_saved_lesson_reopens_whole(page, tmp_path):
    with running_lab(tmp_path) as lab:
        shutil.copy(LESSON, lab.root)
        lab.open(page, LESSON.name)
        for code in PICTURES:
            moves(lab.cell(page, code))
        page.evaluate("async () => { await jupyterapp.shell.currentWidget.context.save() }")

        page.evaluate(
            "async () => { await jupyterapp.shell.currentWidget.sessionContext.restartKernel() }"
        )
        for code in PICTURES:
            moves(cell := lab.cell(page, code))
        expect(cell.locator(".noUi-handle").first).to_be_hidden()  # they would move nothing
        lab.stop_kernels(page)
        page.goto("about:blank")

    with running_lab(tmp_path) as lab:
        lab.open(page, LESSON.name, run=False)
        for code in PICTURES:
            moves(cell := lab.cell(page, code))
        expect(cell).to_contain_text("Run this cell to use its sliders.")

        lab.command(page, "notebook:run-all-cells")
        expect((cell := lab.cell(page, PICTURES[1])).locator(".noUi-handle").first).to_be_visible()
        moves(cell)
        lab.stop_kernels(page)
        page.goto("about:blank")

    shutil.rmtree(tmp_path / "home")  # as on another computer, where the notebook is not trusted
    with running_lab(tmp_path) as lab:
        lab.open(page, LESSON.name, run=False)
        for code in PICTURES:
            picture = (cell := lab.cell(page, code)).locator(".jp-OutputArea img")
            expect(picture).to_be_visible()
            assert picture.evaluate("img => img.naturalWidth") > 600
            assert len(cell.locator(".jp-OutputArea").inner_text()) < 100  # and no script as text
