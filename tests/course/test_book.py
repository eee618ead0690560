"""The book: built by its own command, then read as files and in Chromium."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
from importlib import import_module
from inspect import getdoc
from itertools import takewhile
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from lab import drag_crank, screen_place
from lite import serving

import kinlib as kl
from kinlib.check.exercise import exercises
from kinlib.practice import drill

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "book"
NUMBERED = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))
LESSONS = [*NUMBERED, ROOT / "notebooks/drills.ipynb", ROOT / "notebooks/check_my_results.ipynb"]
SOURCES = [*LESSONS, *sorted(ROOT.glob("docs/*.md")), ROOT / "docs/book/reference.rst"]
MATHJAX = re.compile(r"^https://cdn\.jsdelivr\.net/npm/(mathjax@[\d.]+)/(.+)")

pytestmark = pytest.mark.slow
every_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)


def page_of(source):
    return source.relative_to(ROOT).with_suffix(".html").as_posix()


def code_cells(path):
    return [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]


def notebook_files():
    return {path: path.read_bytes() for path in ROOT.glob("notebooks/*") if path.is_file()}


@pytest.fixture(scope="module")
def book():
    """Build the book, and return its parsed pages by name."""
    before = notebook_files()
    command = [sys.executable, ROOT / "docs" / "build_book.py"]
    build = subprocess.run(command, capture_output=True, text=True)
    assert build.returncode == 0, build.stdout + build.stderr
    assert notebook_files() == before, "the build changed notebooks/"
    return {
        path.relative_to(SITE).as_posix(): BeautifulSoup(path.read_bytes(), "html.parser")
        for path in SITE.rglob("*.html")
        if path.relative_to(SITE).parts[0] not in ("_static", "lite")
    }


def test_the_contents_list_the_lessons_in_order_and_the_whole_manual(book):
    listed = [link["href"] for link in book["index.html"].select(".bd-docs-nav a")]
    assert listed[: len(LESSONS)] == [page_of(lesson) for lesson in LESSONS]
    assert sorted(listed) == sorted(map(page_of, SOURCES))


def test_every_link_and_anchor_leads_somewhere(book):
    anchors = {SITE / name: {tag["id"] for tag in book[name].select("[id]")} for name in book}
    checked, broken = 0, []
    for name, soup in book.items():
        for tag in soup.select("[href], [src]"):
            link = urlsplit(tag.get("href", tag.get("src")))
            if link.scheme:
                continue
            here = SITE / name
            file = Path(os.path.normpath(here.parent / unquote(link.path))) if link.path else here
            found = file.is_file() and file.is_relative_to(SITE)
            if not found or unquote(link.fragment) not in {"", *anchors.get(file, ())}:
                broken.append(f"{name}: {link.geturl()}")
            checked += 1
    assert broken == [] and checked > len(SOURCES) ** 2


def folds_under(cell):
    return list(takewhile(lambda tag: tag.name == "details", cell.find_next_siblings()))


@every_lesson
def test_each_exercise_has_its_hints_and_solution_folded_under_it(book, lesson):
    folds = {}
    for cell in book[page_of(lesson)].select(".cell.tag_exercise"):
        assert all(not fold.has_attr("open") and fold.p.text for fold in folds_under(cell))
        labels = [fold.summary.text for fold in folds_under(cell)]
        if steps := re.findall(r"problem\.(\w+)\.check", cell.text):
            for opening in "Hint 1", "Solution":
                assert sum(label.startswith(opening) for label in labels) == len(steps)
        else:
            folds[re.search(r"practice\.(\w+)\.check", cell.text)[1]] = labels
    known = {}
    if any(" as practice" in cell.source for cell in code_cells(lesson)):
        known = exercises(import_module(f"kinlib.practice.lesson{lesson.name[:2]}"))
    assert folds == {
        name: [*(f"Hint {i + 1}" for i in range(len(exercise.hints))), "Solution"]
        for name, exercise in known.items()
    }


def test_a_drills_solution_is_for_the_drill_that_the_page_sets(book):
    cells = book["notebooks/drills.html"].select(".cell.tag_exercise")
    solution = folds_under(next(c for c in cells if "problem.velocity.check" in c.text))[-1]
    code = drill("slotted lever", seed=1).velocity.worked.split("```python")[-1].rstrip("`")
    assert solution.select("pre")[-1].text.split() == code.split()


@every_lesson
def test_a_button_opens_the_unchanged_notebook_in_jupyterlite(book, lesson):
    (button,) = book[page_of(lesson)].select("a.book-button")
    assert button["href"] == f"../lite/lab/index.html?path={lesson.name}"
    assert nbformat.read(SITE / "lite" / "files" / lesson.name, 4) == nbformat.read(lesson, 4)


def test_the_first_page_starts_jupyterlite_and_says_where_work_is_kept(book):
    assert book["index.html"].select_one("a.book-button")["href"].endswith(LESSONS[0].name)
    assert "File ▸ Download" in book["index.html"].find(id="your-work-in-the-browser").text


@every_lesson
def test_each_widget_of_a_lesson_is_a_player_on_its_page(book, lesson):
    outputs = [output for cell in code_cells(lesson) for output in cell.outputs]
    texts = [output.get("data", {}).get("text/plain", "") for output in outputs]
    widgets = [text for text in texts if text.startswith(("Player(", "Explorer("))]
    assert len(book[page_of(lesson)].select("[data-kinlib-scene]")) == len(widgets)


def test_the_reference_has_every_public_name_with_its_docstring(book):
    reference = book["docs/book/reference.html"]
    for name in {*dir(kl), "explore.four_bar", "Mechanism.sweep"} - {"explore", "diagrams"}:
        assert reference.find(id=f"kinlib.{name}").find_next_sibling("dd").text.strip(), name
    assert getdoc(kl.rpm) in reference.text


def test_nothing_of_the_assignments_is_published(book):
    assert set(book) == {"index.html", "README.html", "search.html", *map(page_of, SOURCES)}
    downloads = sorted(path.name for path in SITE.glob("_downloads/*/*"))
    assert downloads == sorted(lesson.name for lesson in LESSONS)
    assert {path.name for path in SITE.rglob("*.ipynb")} == {*downloads, "jupyter-lite.ipynb"}
    assert not [*SITE.glob("_sources/**/*.*"), *SITE.glob("_modules")]


@pytest.fixture(scope="module")
def url(book):
    with serving(SITE) as server:
        yield server.url


@pytest.fixture
def reader(page, url):
    """A page with paused players and an empty MathJax. Any other outside request is an error."""
    page.emulate_media(reduced_motion="reduce")
    page.route(lambda address: not address.startswith(url), lambda route: route.abort())
    page.route(MATHJAX, lambda route: route.fulfill(content_type="text/javascript", body=""))
    yield page
    assert page.errors == []


def no_mathjax(reason):
    if os.environ.get("KINLIB_REQUIRE_BROWSER") == "1":
        pytest.fail(f"{reason}, and KINLIB_REQUIRE_BROWSER is set.", pytrace=False)
    pytest.skip(f"{reason}, so the book's maths was not checked.")


@pytest.fixture(scope="module")
def mathjax(book, tmp_path_factory):
    """The files of the MathJax release that the pages ask for, by path."""
    package = MATHJAX.match(book[page_of(LESSONS[1])].find("script", src=MATHJAX)["src"])[1]
    if not (npm := shutil.which("npm")):
        no_mathjax(f"npm is needed to fetch {package} and was not found")
    folder = tmp_path_factory.mktemp("mathjax")
    command = [npm, "pack", "--prefer-offline", "--loglevel=error", package]
    fetch = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if fetch.returncode != 0:
        no_mathjax(f"npm could not fetch {package} ({fetch.stderr.strip()})")
    with tarfile.open(next(folder.glob("*.tgz"))) as archive:
        return {
            file.name.removeprefix("package/"): archive.extractfile(file).read()
            for file in archive
            if file.isfile()
        }


# MathJax shows a command that it does not know in red, and calls that no error.
MATHS_FAULTS = r"""() => {
    const article = document.querySelector("article.bd-article");
    const all = (selector) => [...article.querySelectorAll(selector)];
    const prose = article.cloneNode(true);
    for (const tag of prose.querySelectorAll("pre, code, script, style, mjx-container")) {
        tag.remove();
    }
    return [
        ...all(".math:not(:has(mjx-container))").map((tag) => `untypeset: ${tag.textContent}`),
        ...all("merror, mtext[mathcolor=red]").map((tag) => `error: ${tag.textContent}`),
        ...(prose.textContent.match(/.{0,30}(\$|\\[a-zA-Z]{2}).{0,30}/g) ?? []),
    ];
}"""


@pytest.mark.parametrize("source", [ROOT / "README.md", *SOURCES], ids=lambda path: path.stem)
def test_a_page_typesets_its_maths_and_fits_a_phone(reader, url, book, mathjax, source):
    def serve(route):
        body = mathjax[MATHJAX.match(route.request.url)[2]]
        route.fulfill(body=body, headers={"Access-Control-Allow-Origin": "*"})

    reader.route(MATHJAX, serve)
    reader.set_viewport_size({"width": 375, "height": 700})
    reader.goto(url + page_of(source))
    reader.evaluate("async () => { await window.MathJax?.startup.promise }")
    assert reader.evaluate(MATHS_FAULTS) == []
    assert source not in NUMBERED or reader.locator("article mjx-container").count() > 0
    players = len(book[page_of(source)].select("[data-kinlib-scene]"))
    assert reader.locator(".kinlib-player").count() == players
    assert reader.evaluate("document.documentElement.scrollWidth") <= 375


def test_a_player_is_dragged_and_plays_with_no_kernel(reader, url):
    reader.goto(url + "notebooks/00_start_here.html")
    player = reader.locator(".kinlib-player").first
    player.evaluate("player => player.scrollIntoView({block: 'center', behavior: 'instant'})")
    status = player.locator(".kinlib-status")
    assert status.inner_text().startswith("θ₂ = 60°")
    drag_crank(reader, player, 60, 200)
    assert status.inner_text().startswith("θ₂ = 200°")
    player.get_by_role("button", name="Play").click()
    status.filter(has_not_text="θ₂ = 200°").wait_for()


def test_an_explorer_shows_its_starting_design(reader, url):
    reader.goto(url + "notebooks/04_four_bar.html")
    cell = reader.locator(".cell", has_text="kl.explore.four_bar(").first
    o2, a, b, o4 = (screen_place(cell, name) for name in ("O2", "A", "B", "O4"))
    lengths = [100 * abs(link / (o4 - o2)) for link in (a - o2, b - a, b - o4)]
    assert lengths == pytest.approx([40, 120, 80], abs=0.5)
    assert "Crank-rocker: shortest + longest = 160 < 180" in cell.inner_text()
    assert "starting design" in cell.locator("+ .book-aside").inner_text()


def test_a_solution_unfolds(reader, url):
    reader.goto(url + "notebooks/01_derivation.html")
    solution = reader.locator(".cell:has-text('practice.mobility.check') ~ .book-solution").first
    assert not solution.locator("pre").is_visible()
    solution.get_by_text("Solution", exact=True).click()
    code = import_module("kinlib.practice.lesson01").mobility.code
    assert solution.locator("pre").is_visible()
    assert solution.locator("pre").inner_text().split() == code.split()


def test_search_finds_a_lesson(reader, url):
    reader.goto(url)
    reader.get_by_role("button", name="Search").locator("visible=true").click()
    reader.keyboard.type("Grashof\n")
    reader.locator("#search-results a", has_text="The four-bar").first.click()
    reader.wait_for_url("**/notebooks/04_four_bar.html*")
    assert "The four-bar" in reader.title()


def test_the_contents_open_on_a_phone(reader, url):
    reader.set_viewport_size({"width": 375, "height": 700})
    reader.goto(url)
    reader.locator(".primary-toggle:visible").click()
    reader.locator("dialog[open]").get_by_role("link", name="Start here").click()
    reader.wait_for_url("**/notebooks/00_start_here.html")
    assert "Start here" in reader.title()


def test_a_download_is_the_committed_notebook(reader, url, book):
    for lesson in LESSONS:
        links = {link["href"] for link in book[page_of(lesson)].select("a.download")}
        assert [(SITE / "notebooks" / link).read_bytes() for link in links] == [lesson.read_bytes()]
    reader.goto(url + page_of(LESSONS[0]))
    with reader.expect_download() as download:
        reader.get_by_role("link", name="Download the notebook").click()
    assert download.value.suggested_filename == LESSONS[0].name
    assert download.value.path().read_bytes() == LESSONS[0].read_bytes()
