"""The `kinlib` command, with real kernels, a real JupyterLab and a real browser."""

import json
import os
import re
import subprocess
import sys
import threading
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import nbformat
import pytest
from lab import NO_CATALOGUE, PATIENCE, open_notebook, served, stop
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from kinlib import cli
from kinlib.commands.refresh import KERNEL

LESSONS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
FIRST = "00_start_here.ipynb"
AS_WSL = """
import platform, kinlib.cli
platform.release = lambda: "5.15.167.4-microsoft-standard-WSL2"
kinlib.cli.main()
"""
WIDGET = """
import io, anywidget, PIL.Image

class Dot(anywidget.AnyWidget):
    _esm = "export default { render({ el }) { el.textContent = 'live' } }"

    def _repr_mimebundle_(self, **kwargs):
        data, _ = super()._repr_mimebundle_(**kwargs)
        still = io.BytesIO()
        PIL.Image.new("RGB", (8, 8), "teal").save(still, "png")
        data |= {"image/png": still.getvalue(), "text/plain": "a dot"}
        return data, {"image/png": {"width": 80}}

Dot()
"""


def write(path, *cells, **metadata):
    cells = [new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    nbformat.write(new_notebook(cells=cells, metadata=metadata), path)
    return path


def test_refresh_saves_a_stable_form(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notebooks").mkdir()
    path = write(
        tmp_path / "notebooks/a.ipynb",
        new_markdown_cell("# θ", metadata={"slideshow": {"slide_type": "slide"}}),
        "import os, time\nprint(1, flush=True)\ntime.sleep(0.3)\nprint(os.listdir())",
        new_code_cell("print(set('kinematics'))", metadata={"execution": {"shell.x": "noon"}}),
        WIDGET,
        kernelspec={"name": "someone-elses", "display_name": "base (3.9)"},
        widgets={"state": {}},
    )
    ids = [cell.id for cell in nbformat.read(path, 4).cells]
    assert cli.main(["refresh"]) == 0
    assert re.fullmatch(r"notebooks.a\.ipynb  \d+\.\d s  \d+ kB\n", capsys.readouterr().out)

    saved = nbformat.read(path, 4)
    title, printed, timed, widget = saved.cells
    assert [cell.id for cell in saved.cells] == ids
    assert saved.metadata.keys() == {"kernelspec", "language_info"}
    assert saved.metadata.kernelspec.name == "python3"
    assert "version" not in saved.metadata.language_info
    assert title.metadata == {"slideshow": {"slide_type": "slide"}} and timed.metadata == {}
    assert [output.text for output in printed.outputs] == ["1\n['a.ipynb']\n"]
    assert widget.outputs[0].data.keys() == {"image/png", "text/plain"}
    assert widget.outputs[0].metadata == {"image/png": {"width": 80}}

    first = path.read_bytes()
    assert cli.main(["refresh", str(path)]) == 0
    assert path.read_bytes() == first


@pytest.mark.parametrize(
    ("source", "cause"), [("1 / 0", "ZeroDivisionError"), ("import os; os._exit(1)", "died")]
)
def test_refresh_leaves_a_failing_notebook_and_goes_on(tmp_path, capsys, source, cause):
    bad, good = write(tmp_path / "bad.ipynb", "1", source), write(tmp_path / "good.ipynb", "6 * 7")
    before = bad.read_bytes()
    assert cli.main(["refresh", str(bad), str(good)]) == 1
    error = capsys.readouterr().err
    assert "bad.ipynb was left as it was: cell 2 failed" in error and cause in error
    assert bad.read_bytes() == before
    assert nbformat.read(good, 4).cells[0].outputs[0].data["text/plain"] == "42"


def test_refresh_keeps_an_edit_made_while_it_ran(tmp_path, capsys):
    path = write(tmp_path / "a.ipynb", "import pathlib; pathlib.Path('a.ipynb').write_text('edit')")
    assert cli.main(["refresh", str(path)]) == 1
    assert path.read_text() == "edit" and "edited while it ran" in capsys.readouterr().err


@pytest.mark.parametrize("content", [b"", b"[]", b"{}", b'{"nbformat": 4}', b"\xff"])
def test_refresh_refuses_what_is_not_a_notebook(tmp_path, capsys, content):
    path = tmp_path / "a.ipynb"
    path.write_bytes(content)
    assert cli.main(["refresh", str(path)]) == 1
    assert "not a valid notebook" in capsys.readouterr().err and path.read_bytes() == content


def test_init_copies_what_is_missing_and_keeps_a_students_work(tmp_path, capsys):
    folder = tmp_path / "term 1" / "lessons"
    assert cli.main(["init", str(folder)]) == 0
    assert capsys.readouterr().out.count("  copied ") == len(LESSONS)
    assert all((folder / path.name).read_bytes() == path.read_bytes() for path in LESSONS)

    changed, deleted, untouched = (folder / path.name for path in LESSONS[:3])
    changed.write_text("my answers")
    deleted.unlink()
    assert cli.main(["init", str(folder)]) == 0
    said = [line.split()[:2] for line in capsys.readouterr().out.splitlines()[1:4]]
    assert said == [["kept", changed.name], ["copied", deleted.name], ["unchanged", untouched.name]]
    assert changed.read_text() == "my answers" and deleted.exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["init", "notes.txt"], "notes.txt is a file"),
        (["update", "notes.txt"], "notes.txt is a file"),
        (["update", "mistyped"], "there are no lessons in mistyped"),
        (["update", str(LESSONS[0].parent)], "holds the course's sources"),
        (["refresh"], "no notebooks/*.ipynb"),
        (["refresh", "lost.ipynb"], "No such file"),
        (["slides", "99"], "there is no lesson 99"),
        (["slides", "notes.txt"], "neither a lesson's number nor a notebook's path"),
    ],
)
def test_bad_arguments_name_the_cause(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    assert cli.main(arguments) == 1
    assert cause in capsys.readouterr().err
    assert os.listdir() == ["notes.txt"]


def test_slides_say_when_the_teach_extra_is_missing(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "jupyterlab_deck", None)
    assert cli.main(["slides"]) == 1
    assert "pip install jupyterlab-deck" in capsys.readouterr().err


def test_a_number_finds_the_users_own_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli.find_lesson("02") == Path("kinlib-lessons", LESSONS[2].name)
    monkeypatch.chdir("kinlib-lessons")
    assert cli.find_lesson("2") == Path(LESSONS[2].name)
    assert sorted(os.listdir()) == [path.name for path in LESSONS]


def test_in_a_checkout_the_users_lessons_are_not_the_sources(monkeypatch):
    root = LESSONS[0].parents[1]
    for folder in (root, root / "notebooks"):
        monkeypatch.chdir(folder)
        assert cli.lesson_folder().resolve() == (root / "kinlib-lessons").resolve()


def test_the_value_of_an_option_is_not_taken_for_the_folder():
    options, further = cli.parse(["lab", "--port", "8890"])
    assert options.folder is None and further == ["--port", "8890"]


def test_lab_copies_the_lessons_and_serves_them_on_loopback_with_a_token(tmp_path):
    with served(tmp_path, "lab", "my lessons") as address:
        host, token = re.fullmatch(rf"(.+)/lab/tree/{FIRST}(\?.+)", address).groups()
        assert host.startswith("http://127.0.0.1:")
        fetch = build_opener(ProxyHandler({})).open
        with pytest.raises(HTTPError, match="403"):
            fetch(f"{host}/api/contents")
        listed = json.load(fetch(f"{host}/api/contents{token}"))["content"]
    assert sorted(entry["name"] for entry in listed) == [path.name for path in LESSONS]
    assert len((tmp_path / "log").read_text().splitlines()) < 35


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="WSL is Linux")
@pytest.mark.parametrize("program", ["wslview", "rundll32.exe"])
def test_under_wsl_windows_is_given_the_address_and_not_a_file(tmp_path, program):
    opener = tmp_path / program
    opener.write_text('#!/bin/sh\nprintf "opened %s\\n" "$*"\n')
    opener.chmod(0o755)
    env = {name: value for name, value in os.environ.items() if name != "BROWSER"}
    env |= {"PATH": str(tmp_path), "JUPYTER_CONFIG_DIR": str(tmp_path), "JUPYTER_TOKEN": "mine"}
    command = [sys.executable, "-c", AS_WSL, "lab", "--port=0", NO_CATALOGUE]
    server = subprocess.Popen(command, cwd=tmp_path, env=env, stdout=subprocess.PIPE, text=True)
    deadline = threading.Timer(PATIENCE / 1000, server.kill)
    deadline.start()
    try:
        opened = next((line for line in server.stdout if line.startswith("opened")), "")
    finally:
        deadline.cancel()
        stop(server)
    assert re.search(rf" http://127.0.0.1:\d+/lab/tree/{FIRST}\?token=mine$", opened)


def test_lab_opens_on_the_first_lesson_with_nothing_in_the_way(tmp_path, page):
    with served(tmp_path, "lab") as address:
        page.goto(address)
        page.locator(".jp-Notebook h1").first.wait_for()
        page.get_by_text("| Idle").wait_for()
        expect(page.locator(".jp-Dialog, .Toastify__toast")).to_have_count(0)
        expect(page.get_by_text(re.compile("^(Nbgrader|Validate)$"))).to_have_count(0)
        assert page.errors == []


@pytest.mark.slow
def test_slides_start_by_themselves_and_leave_the_users_settings_alone(tmp_path, page):
    slide = {"slideshow": {"slide_type": "slide"}}
    cells = [new_markdown_cell(f"# {title}", metadata=slide) for title in ("Crank", "Rod")]
    write(tmp_path / "my talk.ipynb", *cells, WIDGET, kernelspec=KERNEL)
    crank, rod = (page.locator("h1", has_text=title) for title in ("Crank", "Rod"))
    live = page.locator(".jp-OutputArea").get_by_text("live", exact=True)
    with served(tmp_path, "slides", "my talk.ipynb", "--expose-app-in-browser") as address:
        open_notebook(page, address)
        page.locator(".jp-Deck").wait_for()
        crank.wait_for()
        rod.wait_for(state="hidden")
        page.keyboard.press("r")
        live.wait_for(state="attached")
        crank.wait_for()
        page.keyboard.press("PageDown")
        live.wait_for()
        assert rod.is_visible() and crank.is_hidden()
        page.keyboard.press("ArrowLeft")
        crank.wait_for()
    assert list((tmp_path / "CONFIG").rglob("*.jupyterlab-*")) == []
