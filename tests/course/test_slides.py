"""Every lesson, presented as a lecturer would: each key shows more, and nothing is cut off."""

import shutil
from pathlib import Path

import nbformat
import pytest
from lab import open_notebook, served

LESSONS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9]*.ipynb"))
AT_CELL = "index => jupyterapp.shell.currentWidget.content.activeCellIndex === index"
OVERHANG = """() => {
    const cells = [...document.querySelectorAll(".jp-Cell.jp-deck-mod-onscreen")];
    const boxes = cells.map((cell) => cell.getBoundingClientRect());
    const frame = document.querySelector(".jp-Deck .jp-WindowedPanel-outer");
    const parts = cells.flatMap((cell) => [
        ...cell.querySelectorAll(".cm-scroller, .jp-OutputArea-output, .jp-RenderedMarkdown"),
    ]);
    return Math.max(
        Math.max(0, frame.getBoundingClientRect().top) - boxes[0].top,
        boxes.at(-1).bottom - innerHeight,
        ...parts.map((part) => part.scrollWidth - part.clientWidth),
    );
}"""

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_is_a_deck_that_fits_1280_by_720(path, tmp_path, page):
    cells = nbformat.read(path, 4).cells
    kinds = [cell.metadata.slideshow.slide_type for cell in cells]
    assert set(kinds) <= {"slide", "fragment", "notes", "skip"}  # the deck would hide any other
    shutil.copy(path, tmp_path)
    with served(tmp_path, "slides", path.name, "--expose-app-in-browser") as address:
        open_notebook(page, address)
        page.locator(".jp-Deck h1").first.wait_for()
        page.keyboard.press("r")
        page.locator(".kinlib-player").first.wait_for(state="attached")
        page.wait_for_function("() => !document.body.textContent.includes('[*]')")

        cut_off = {}
        for index in [i for i, kind in enumerate(kinds) if kind in ("slide", "fragment")]:
            page.wait_for_function(AT_CELL, arg=index)
            if kinds[index] == "slide" and (pixels := page.evaluate(OVERHANG)) > 2:
                cut_off[cells[index].source[:40]] = round(pixels)
            page.keyboard.press("PageDown")
    assert cut_off == {}
    assert page.errors == []
