"""Every lesson is committed as `kinlib refresh` leaves it, and reads well without a kernel."""

import json
import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from markdown_it import MarkdownIt

from kinlib.commands.refresh import stable_text

LESSONS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
MACHINE_PATH = r"(?<![\w.])/(home|Users|root|tmp|work|var|opt|usr)/|\b[A-Z]:\\\\\w+\\|site-packages"

every_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def cells(path, kind):
    return [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == kind]


def outputs(path):
    return [output for cell in cells(path, "code") for output in cell.outputs]


def links(markdown):
    prose = re.sub(r"\$\$.*?\$\$|\$[^$\n]*\$", "", markdown, flags=re.DOTALL)
    return re.findall(r'(?:href|src)="([^"]+)"', MarkdownIt().render(prose))


def test_the_lessons_are_numbered_from_the_first_without_a_gap():
    assert LESSONS[0].name == "00_start_here.ipynb"
    numbered = [path.name[:3] for path in LESSONS if path.name[0].isdigit()]
    assert numbered == [f"{n:02}_" for n in range(len(numbered))]


@every_lesson
def test_is_saved_in_stable_form(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    stable = path.read_bytes() == stable_text(notebook).encode()
    assert stable, f"run: python3 start.py refresh notebooks/{path.name}"


@every_lesson
def test_is_under_a_megabyte(path):
    assert path.stat().st_size < 1_000_000


@every_lesson
def test_was_run_from_top_to_bottom(path):
    counts = [cell.execution_count for cell in cells(path, "code")]
    assert counts == list(range(1, len(counts) + 1))


@every_lesson
def test_shows_no_error_or_warning(path):
    assert [o for o in outputs(path) if o.output_type == "error" or o.get("name") == "stderr"] == []


@every_lesson
def test_shows_no_path_or_address_from_one_machine(path):
    text = json.dumps(nbformat.read(path, as_version=4))
    text = re.sub(r"[A-Za-z0-9+/]{200,}", "", text)  # a picture's base64 can spell anything
    assert [m[0] for m in re.finditer(MACHINE_PATH + "| at 0x[0-9a-f]+", text)] == []


@every_lesson
def test_has_figures_for_nbval_to_compare(path):
    code = cells(path, "code")
    checked = [cell for cell in code if "nbval-check-output" in cell.metadata.get("tags", [])]
    assert checked and all(cell.outputs for cell in checked)


@every_lesson
def test_relative_links_resolve(path):
    targets = [urlsplit(link) for cell in cells(path, "markdown") for link in links(cell.source)]
    files = [unquote(target.path) for target in targets if not target.scheme]
    assert files, "a lesson links to its neighbours"
    assert [name for name in files if not (path.parent / name).exists()] == []
