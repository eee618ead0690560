"""Players and explorers in real JupyterLab, with a live kernel."""

import shutil
from pathlib import Path

import nbformat
import numpy as np
import pytest
from lab import LATE, PATIENCE, drag_crank, screen_place
from playwright.sync_api import expect

import kinlib as kl

LESSON = Path(__file__).parents[2] / "notebooks" / "04_four_bar.ipynb"
FOUR_BAR = "kl.explore.four_bar()"
PLAY = "kl.play(kl.FourBar(40, 120, 80, 100, point=(60, 0.5)), title='A four-bar')"
EXPLORERS = [f"kl.explore.{name}()" for name in kl.explore.__all__]
expect.set_options(timeout=PATIENCE)


@pytest.fixture(autouse=True)
def calm_and_no_errors(page, lab):
    page.emulate_media(reduced_motion="reduce")
    yield
    assert page.errors == []


def player_in(lab, page, text):
    cell = lab.cell(page, text)
    player = cell.locator(".kinlib-player")
    player.locator("svg").first.scroll_into_view_if_needed()
    return cell, player


def enter(cell, words, value):
    """Type a value into the box beside a slider."""
    box = cell.locator(".widget-slider", has_text=words).locator(".widget-readout")
    box.fill(str(value))
    box.press("Enter")


def crank_angle(player):
    return -np.degrees(np.angle(screen_place(player, "A") - screen_place(player, "O2")))


def test_a_student_runs_a_lesson_drags_the_crank_and_moves_a_slider(lab, page):
    shutil.copy(LESSON, lab.root)
    lab.open(page, LESSON.name)
    _, player = player_in(lab, page, "kl.play(")
    start = crank_angle(player)
    drag_crank(page, player, start, start + 100)
    assert (crank_angle(player) - start) % 360 == pytest.approx(100, abs=4)

    cell, player = player_in(lab, page, "kl.explore.four_bar(")
    crank = player.locator("[data-name=crank]")
    before = crank.get_attribute("d")
    cell.locator(".noUi-handle").first.press("ArrowRight")
    expect(crank).not_to_have_attribute("d", before)


def test_explorers_answer_to_sliders_clicks_and_the_theme(lab, page):
    lab.open(page, lab.write("explorers.ipynb", "import kinlib as kl", *EXPLORERS))
    cell, player = player_in(lab, page, "four_bar")
    enter(cell, "coupler", 250)
    expect(player).to_contain_text("longer than the other three together")
    assert player.locator("svg").count() == 0
    enter(cell, "coupler", 160)
    expect(player).to_contain_text("Triple-rocker")
    o, a, b = (screen_place(player, name) for name in ("O2", "A", "B"))
    assert abs(b - a) / abs(a - o) == pytest.approx(160 / 40, abs=0.02)

    cell, player = player_in(lab, page, "slider_crank")
    enter(cell, "rpm", 1500)
    expect(player).to_contain_text("period 40 ms")

    cell, player = player_in(lab, page, "newton")
    basins = player.locator(".kinlib-pickable")
    box = basins.bounding_box()
    basins.click(position={"x": 0.93 * box["width"], "y": 0.6 * box["height"]})
    expect(player).to_contain_text("mirror assembly")
    assert abs(screen_place(player, "rod end") - screen_place(player, "B")) > 20
    player.get_by_label("Pose").press("End")
    assert abs(screen_place(player, "rod end") - screen_place(player, "B")) < 0.1

    cell, player = player_in(lab, page, "optimum")
    plane, star = player.locator(".kinlib-pickable"), player.locator("[data-name=optimum]")
    plane.scroll_into_view_if_needed()
    plane.hover()
    target = star.bounding_box()
    page.mouse.down()
    expect(player).not_to_contain_text("Speed 220.1")  # the map is drawn again under the hand
    page.mouse.move(target["x"] + target["width"] / 2, target["y"] + target["height"] / 2, steps=4)
    page.mouse.up()
    expect(player).to_contain_text("Speed 37")

    lab.command(page, "apputils:change-theme", theme="JupyterLab Dark")
    expect(player).to_have_css("color", "rgb(232, 232, 232)")
    lab.command(page, "apputils:change-theme", theme="JupyterLab Light")
    expect(player).to_have_css("color", "rgb(34, 34, 34)")


def test_an_explorer_answers_though_it_was_slow_to_load_and_after_a_reload(lab, page):
    # As on a busy machine, anywidget's deadline passes before the player's module has loaded.
    page.add_init_script(
        """const timeout = AbortSignal.timeout.bind(AbortSignal);
           AbortSignal.timeout = (ms) => {
               if (ms !== 2000) return timeout(ms);
               const clock = new AbortController();
               queueMicrotask(() => clock.abort());
               return clock.signal;
           };"""
    )
    with page.expect_event("pageerror", lambda error: str(error) == LATE):
        lab.open(page, lab.write("slow.ipynb", "import kinlib as kl", "kl.explore.four_bar()"))
    cell, player = player_in(lab, page, "four_bar")
    enter(cell, "coupler", 160)
    expect(player).to_contain_text("Triple-rocker")

    lab.command(page, "docmanager:save")
    lab.open(page, "slow.ipynb", run=False)
    cell, player = player_in(lab, page, "four_bar")
    expect(player).to_contain_text("Triple-rocker")
    enter(cell, "coupler", 120)
    expect(player).to_contain_text("Crank-rocker")


def test_running_a_cell_again_frees_what_its_last_run_made(lab, page):
    count = """import gc, ipywidgets; gc.collect()
players = sum(type(x).__name__ == "Player" for x in gc.get_objects())
print(players, "players,", len(ipywidgets.widgets.widget._instances), "widgets")"""
    lab.open(page, lab.write("again.ipynb", "import kinlib as kl", PLAY, FOUR_BAR, count))
    counts = []
    for run in range(1, 6):
        cell = lab.cell(page, "gc.collect")
        expect(cell.locator(".jp-InputPrompt")).to_have_text(f"[{4 * run}]:")
        counts.append(cell.locator(".jp-OutputArea-output").inner_text())
        lab.command(page, "notebook:run-all-cells")
    assert "30 widgets" in counts[0]  # one explorer's
    assert counts[-1] == counts[1]  # IPython itself keeps the last three results


def test_the_players_keys_do_not_reach_the_notebook(lab, page):
    lab.open(page, lab.write("keys.ipynb", "import kinlib as kl", PLAY, "pass"))
    cell, player = player_in(lab, page, "kl.play")
    drag_crank(page, player, 60, 90)
    for key in "Home", "ArrowRight", "ArrowRight", "Shift+ArrowRight", "ArrowLeft":
        page.keyboard.press(key)
    expect(player).to_have_attribute("data-frame", "11")
    page.keyboard.press("Space")
    expect(player.get_by_role("button")).to_have_text("Pause")
    expect(cell).to_contain_text("kl.play")  # it is still the active cell


def test_each_fits_a_slide_and_the_deck_keeps_its_keys(lab, page):
    pytest.importorskip("jupyterlab_deck")
    notebook = nbformat.read(lab.root / lab.write("deck.ipynb", "import kinlib as kl"), 4)
    slide = {"slideshow": {"slide_type": "slide"}}
    for code in PLAY, *EXPLORERS:
        notebook.cells.append(nbformat.v4.new_markdown_cell("## A heading", metadata=slide))
        notebook.cells.append(nbformat.v4.new_code_cell(code))
    nbformat.write(notebook, lab.root / "deck.ipynb")
    lab.open(page, "deck.ipynb")
    player_in(lab, page, "kl.play")
    lab.command(page, "deck:start")
    cell = page.locator(".jp-CodeCell.jp-deck-mod-onscreen")
    player = cell.locator(".kinlib-player")

    drag_crank(page, player, 60, 90)
    page.keyboard.press("ArrowRight")
    expect(player).to_have_attribute("data-frame", "91")
    page.keyboard.press("Escape")
    for code in PLAY, *EXPLORERS:
        expect(cell).to_contain_text(code[:15])
        box = player.bounding_box()
        assert box["y"] + box["height"] <= 720 and box["x"] + box["width"] <= 1280
        page.keyboard.press("ArrowRight")
