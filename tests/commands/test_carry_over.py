"""A student who answered in a clone's notebooks/ takes a new release, with the real git."""

import os
import shutil
import subprocess

import pytest
from editions import NAME, cells, outline, published

from kinlib import cli
from kinlib.commands.notebook_files import parse, serialise

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")


def git(folder, words):
    env = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    env |= {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
    command = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    return subprocess.run([*command, *words.split()], cwd=folder, env=env, capture_output=True)


def release(course, content):
    (course / "notebooks" / NAME).write_bytes(serialise(published(content)))
    git(course, "add .")
    assert git(course, "commit -m Release").returncode == 0


def work_in(path, content):
    notebook = parse(path.read_bytes())
    notebook.cells = cells(content)
    path.write_bytes(serialise(notebook))


def shown(path):
    return outline(parse(path.read_bytes()))


def sources(clone):
    files = {path: path.read_bytes() for path in (clone / "notebooks").iterdir() if path.is_file()}
    return files, git(clone, "status --short").stdout, git(clone, "stash list").stdout


@pytest.fixture
def course(tmp_path):
    (tmp_path / "course/notebooks").mkdir(parents=True)
    (tmp_path / "course/.gitignore").write_text("kinlib-lessons/")
    git(tmp_path / "course", "init")
    release(tmp_path / "course", "a b c")
    return tmp_path / "course"


@pytest.fixture
def clone(course, tmp_path, monkeypatch):
    git(tmp_path, "clone course clone")
    monkeypatch.setattr(cli, "SOURCES", tmp_path / "clone/notebooks")
    monkeypatch.chdir(tmp_path / "clone")
    return tmp_path / "clone"


@pytest.fixture
def copy(clone):
    return clone / "kinlib-lessons" / NAME


@pytest.mark.parametrize(
    "steps",
    [
        ["stash", "pull"],
        ["stash", "pull", "stash pop"],
        ["pull --autostash"],
        ["commit -am Mine", "pull --no-rebase"],
        ["commit -am Mine", "pull --rebase"],
    ],
    ids=", ".join,
)
@pytest.mark.parametrize(("new", "merged"), [("a b c2", "a b1 c2"), ("a b2 c", "a ! b2 b1 c")])
def test_answers_survive_any_way_of_pulling(course, clone, copy, steps, new, merged):
    work_in(clone / "notebooks" / NAME, "a b1 c")
    release(course, new)
    assert git(clone, "pull").returncode != 0
    for step in steps:
        git(clone, step)
    before = sources(clone)
    cli.prepare(copy.parent)
    assert cli.main(["update"]) == 0
    assert shown(copy) == merged and sources(clone) == before
    assert [path.name for path in copy.parent.glob("*.ipynb")] == [NAME]

    # With notebooks/ put back as published, the answer is still the student's.
    git(clone, "reset --hard @{upstream}" if "rebase" not in steps[-1] else "checkout -f origin")
    assert shown(clone / "notebooks" / NAME) == new
    assert cli.main(["update"]) == 0 and shown(copy) == merged


def test_answers_left_in_the_sources_are_not_taken_for_corrections(clone, copy, capsys):
    work_in(clone / "notebooks" / NAME, "a b1 x c")
    cli.prepare(copy.parent)
    assert shown(copy) == "a b1 x c" and "has been copied" in capsys.readouterr().out
    work_in(copy, "a b9 c")
    cli.prepare(copy.parent)
    assert capsys.readouterr().out == f"Your lessons are in {copy.parent}\n"
    assert cli.main(["update"]) == 0 and shown(copy) == "a b9 c"


def test_later_work_in_the_sources_is_brought_in_and_never_taken_out(clone, copy):
    cli.prepare(copy.parent)
    work_in(copy, "a1 b c")
    work_in(clone / "notebooks" / NAME, "a b1 x c")
    assert cli.main(["update"]) == 0 and shown(copy) == "a1 b1 x c"
    git(clone, "checkout notebooks")
    assert cli.main(["update"]) == 0 and shown(copy) == "a1 b1 x c"


def test_a_stash_goes_beside_other_work_and_only_once(clone, copy):
    cli.prepare(copy.parent)
    work_in(copy, "a1 b c")
    work_in(clone / "notebooks" / NAME, "a b1 c")
    git(clone, "stash")
    cli.prepare(copy.parent)
    beside = copy.with_stem(f"{copy.stem} (carried over 1)")
    assert (shown(copy), shown(beside)) == ("a1 b c", "a b1 c")
    copy.unlink()
    beside.unlink()
    cli.prepare(copy.parent)
    assert shown(copy) == "a b c" and not beside.exists()


def test_the_students_own_files_come_too(clone, copy):
    (clone / "notebooks/data").mkdir()
    names = ["data/engine.csv", "42_toy-Copy1.ipynb", ".hidden"]
    for name in names:
        (clone / "notebooks" / name).write_text("mine")
    cli.prepare(copy.parent)
    assert [(copy.parent / name).exists() for name in names] == [True, True, False]
