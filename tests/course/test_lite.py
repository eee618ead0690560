"""The book's JupyterLite in Chromium, on a local Pyodide and with no network.

The tests share one page, since its kernel is slow to start. KINLIB_EVERY_LESSON=1 adds the rest
of the notebooks.
"""

import io
import os
from pathlib import Path
from zipfile import ZipFile

import nbformat
import numpy as np
import pytest
from book import lite
from book.pages import notebooks
from book.wheels import LiteError
from lab import Lab, drag_crank, open_notebook, screen_place, watched_page
from lite import drop, execute, run, serving, shown_notebook, words
from openpyxl import Workbook

import kinlib as kl

LESSON = Path(__file__).parents[2] / "notebooks" / "04_four_bar.ipynb"
PATIENCE = 900_000  # milliseconds: Python in a browser, on a busy machine
LAB = Lab(root=None, url=None, token=None)  # for what it does to a page

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    if not (pyodide := lite.local_pyodide()):
        pytest.skip("KINLIB_PYODIDE names no local Pyodide, and the tests use no network.")
    folder = tmp_path_factory.mktemp("site")
    lite.build(folder / "course" / "lite", notebooks(), pyodide)  # not at the root, as on Pages
    with serving(folder) as server:
        yield server


@pytest.fixture(scope="module")
def tab(server, browser):
    page = watched_page(browser, reduced_motion="reduce")
    page.set_default_timeout(PATIENCE)
    open_notebook(page, f"{server.url}course/lite/lab/index.html?path={LESSON.name}")
    # With no graphics card, the busy spinner takes more of the processor than Python does.
    page.add_style_tag(content="* { animation: none !important }")
    yield page
    page.context.close()


@pytest.fixture(scope="module")
def lesson(tab):
    """The tab, once the lesson has been run from its menu."""
    LAB.command(tab, "notebook:run-all-cells")
    return tab


def checked_figures(cells):
    """What the tagged cells say. No cell may have raised an error, or shown a broken picture."""
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    pictures = [o.data["image/png"] for o in outputs if "image/png" in o.get("data", {})]
    assert {str(picture)[:8] for picture in pictures} <= {"iVBORw0K"}  # a PNG, in base 64
    said = {cell.id: words(cell.outputs) for cell in cells if cell.cell_type == "code"}
    tagged = [cell for cell in cells if "nbval-check-output" in cell.metadata.get("tags", [])]
    assert tagged
    return {cell.id: said[cell.id] for cell in tagged}


def test_scipy_and_the_spreadsheet_reader_wait_until_they_are_needed(tab, server):
    assert "Player(" in run(tab, "import kinlib as kl; kl.play(kl.FourBar(40, 120, 80, 100))")
    assert run(tab, "import sympy as sp; print(sp.lambdify([], 7)())") == "7\n"
    wheels = {Path(path).name.partition("-")[0] for path in server.asked if path.endswith(".whl")}
    assert "kinlib" in wheels and not wheels & {"scipy", "openpyxl"}


def test_a_lesson_runs_unchanged_and_prints_the_saved_figures(lesson):
    saved, shown = nbformat.read(LESSON, 4).cells, shown_notebook(lesson).cells
    assert [cell.source for cell in shown] == [cell.source for cell in saved]
    assert checked_figures(shown) == checked_figures(saved)
    assert [error for error in lesson.errors if "favicon.ico" not in error] == []


def test_a_player_is_dragged_and_an_explorer_answers_its_slider(lesson):
    player = LAB.cell(lesson, "kl.play(").locator(".kinlib-player")
    player.locator("svg").first.scroll_into_view_if_needed()
    start = -np.degrees(np.angle(screen_place(player, "A") - screen_place(player, "O2")))
    drag_crank(lesson, player, start, 200)
    player.locator(".kinlib-status", has_text="θ₂ = 200°").wait_for()

    cell = LAB.cell(lesson, "kl.explore.four_bar(")
    box = cell.locator(".widget-slider", has_text="coupler").locator(".widget-readout")
    box.fill("160")
    box.press("Enter")
    cell.locator(".kinlib-player", has_text="Triple-rocker").wait_for()


def test_running_a_cell_again_frees_its_explorer(tab):
    count = "import ipywidgets; len(ipywidgets.widgets.widget._instances)"
    counts = []
    for _ in range(2):
        run(tab, "import kinlib as kl; explorer = kl.explore.four_bar()")
        counts.append(run(tab, count))
    assert counts[0] == counts[1]


def test_a_drill_names_a_slip(tab):
    run(tab, "from kinlib.practice import drill; problem = drill('four-bar', seed=4)")
    assert "Correct" in run(tab, "problem.loops.check(problem.loops.answer)")
    slip = "gamma = problem.acceleration.answer.copy(); gamma[0] -= 2 * gamma[0].args[0]"
    assert run(tab, f"{slip}; problem.acceleration.check(gamma).named").endswith("True")


@pytest.mark.parametrize(
    "body", ["while True: pass", "while True:\n  try:\n   while True: pass\n  except: pass"]
)
def test_an_endless_loop_is_stopped(tab, body):
    code = f"from kinlib.check import guard\ndef f():\n {body}\nguard.run(f, seconds=0.1)"
    assert "Stopped" in run(tab, code)


def test_the_search_has_a_clock(tab):
    code = "import time; t = time.process_time(); sum(range(10**6)); time.process_time() > t"
    assert run(tab, code) == "True"


@pytest.mark.parametrize(
    "call",
    [
        "np.linalg.solve(np.ones((2, 2)), [1, 2])",
        "np.linalg.solve([np.eye(3), np.zeros((3, 3))], np.ones((2, 3, 1)))",
        "np.linalg.inv(np.ones((3, 3)))",
        "np.linalg.matrix_power(np.ones((3, 3)), -1)",
        "np.linalg.cholesky(-np.eye(2))",
        "np.linalg.matrix_rank(np.full((2, 2), np.nan))",
        "kl.FourBar(40, 120, 80, 100).sweep(range(10**12))",
    ],
)
def test_what_raises_on_a_desktop_raises_there(tab, call):
    with pytest.raises(ValueError) as here:
        eval(call, {"np": np, "kl": kl})
    outputs = execute(tab, f"import numpy as np, kinlib as kl; {call}")
    assert [o.evalue for o in outputs if o.output_type == "error"] == [str(here.value)]


def test_nan_still_passes_through_a_regular_solve(tab):
    assert "nan" in run(tab, "import numpy as np; np.linalg.solve(np.eye(2), [np.nan, 1])")


def results(name):
    """A file of a slider-crank's results, whose acceleration has the wrong sign."""
    motion = kl.SliderCrank(50, 150).sweep(np.radians(degrees := np.arange(0, 360, 10)))
    table = np.column_stack([degrees, motion.pos["x"], motion.vel["x"], -motion.acc["x"]])
    rows = [["θ2 (°)" if "16" in name else "theta2 (°)", "x", "v", "a"], *table.tolist()]
    if name.endswith(".csv"):
        return "\r\n".join(",".join(map(str, row)) for row in rows).encode(Path(name).stem)
    workbook = Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("name", ["utf-8.csv", "cp1252.csv", "utf-16.csv", "excel.xlsx"])
def test_a_file_that_is_dropped_in_is_reviewed(tab, name):
    drop(tab, name, content := results(name))
    assert run(tab, f"open({name!r}, 'rb').read().hex()") == repr(content.hex())
    review = f"import kinlib as kl; print(kl.review({name!r}, kl.SliderCrank(50, 150)).stage)"
    assert run(tab, review) == "acceleration\n"


def test_scipy_arrives_when_code_that_is_in_no_cell_imports_it(tab):
    code = "__import__('scipy.optimize').optimize.fsolve(lambda x: x**2 - 4, 1).round(6)"
    assert run(tab, code) == "array([2.])"


@pytest.mark.skipif(not os.environ.get("KINLIB_EVERY_LESSON"), reason="set KINLIB_EVERY_LESSON=1")
@pytest.mark.parametrize("path", notebooks(), ids=lambda path: path.stem)
def test_every_notebook_prints_the_saved_figures(tab, path):
    saved, cells = nbformat.read(path, 4).cells, nbformat.read(path, 4).cells
    run(tab, "%reset -f")
    for cell in cells:
        if cell.cell_type == "code":
            cell.outputs = execute(tab, cell.source)
    assert checked_figures(cells) == checked_figures(saved)


def test_work_is_saved_unasked_and_survives_a_reload(tab):
    LAB.cell(tab, "problem.loops.check").locator(".cm-content").fill("my_answer = 42")
    tab.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")
    open_notebook(tab, tab.url)
    assert "my_answer = 42" in [cell.source for cell in shown_notebook(tab).cells]
    with tab.expect_download() as download:
        LAB.command(tab, "docmanager:download")
    assert "my_answer = 42" in download.value.path().read_text("utf-8")


def test_our_wheel_holds_no_notebooks(tmp_path):
    names = ZipFile(lite.our_wheel(tmp_path)).namelist()
    assert "kinlib/view/player.js" in names
    assert [name for name in names if name.endswith(".ipynb") or "assignments" in name] == []


def test_a_folder_that_is_not_a_whole_pyodide_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("KINLIB_PYODIDE", str(tmp_path))
    with pytest.raises(LiteError, match="lacks pyodide.mjs"):
        lite.local_pyodide()
    lock = '{"packages": {"sympy": {"file_name": "sympy.whl", "depends": ["mpmath"]}}}'
    (tmp_path / "pyodide-lock.json").write_text(lock)
    with pytest.raises(LiteError, match="sympy.whl.*mpmath"):
        lite.local_pyodide()
