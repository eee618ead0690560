"""`kinlib update` on a student's folder: backups, trust, bad files and interruptions."""

import json
import os
import subprocess
from pathlib import Path

import nbformat
import pytest
from editions import NAME, cells, outline, published
from nbformat.sign import NotebookNotary

from kinlib import cli
from kinlib.commands import copies
from kinlib.commands.edition import edition_of, origin
from kinlib.commands.lessons import SOURCES, lesson_names
from kinlib.commands.notebook_files import parse, serialise
from kinlib.commands.trust import trust

FIRST_RELEASE = "fe08b57"
OTHER = "43_other.ipynb"


@pytest.fixture
def release(tmp_path, monkeypatch):
    """Publish a toy lesson, from its outline."""
    sources = tmp_path / "sources"
    sources.mkdir()
    monkeypatch.setattr(cli, "SOURCES", sources)
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    return lambda content, name=NAME: (sources / name).write_bytes(serialise(published(content)))


@pytest.fixture
def copy(release, tmp_path, capsys):
    """A student's copy with an answer in it, for which a correction is waiting."""
    release("a b c")
    assert cli.main(["init", str(tmp_path / "mine")]) == 0
    path = tmp_path / "mine" / NAME
    notebook = parse(path.read_bytes())
    notebook.cells = cells("a bé c")
    path.write_bytes(serialise(notebook))
    release("a b c2")
    capsys.readouterr()
    return path


def update(copy):
    return cli.main(["update", str(copy.parent)])


def shown(path):
    return outline(nbformat.read(path, 4))


def snapshot(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


def trusted(path):
    """As Jupyter's server would find it."""
    notary = NotebookNotary(data_dir=os.environ["JUPYTER_DATA_DIR"])
    try:
        return notary.check_signature(nbformat.read(path, 4))
    finally:
        notary.store.close()


def test_an_update_backs_up_merges_and_adds_and_a_second_changes_nothing(copy, release, capsys):
    release("a b2 c2")
    release("z", OTHER)
    before = copy.read_bytes()
    (copy.parent / "data.csv").write_text("1,2")
    (copy.parent / "42_toy-Copy1.ipynb").write_bytes(before)
    others = snapshot(copy.parent)
    del others[copy]

    assert update(copy) == 0
    said = capsys.readouterr().out
    assert shown(copy) == "a ! b2 bé c2" and shown(copy.parent / OTHER) == "z"
    assert "cell 4, 'bé': both are kept" in said and "Reload Notebook" in said
    [backup] = (copy.parent / "before-update").glob("*/*")
    assert backup.read_bytes() == before and str(backup.parent) in said

    after = snapshot(copy.parent)
    assert others.items() <= after.items()
    assert update(copy) == 0
    assert snapshot(copy.parent) == after and capsys.readouterr().out.count("up to date") == 2


def test_corrections_are_announced_until_they_are_taken(copy, capsys):
    cli.prepare(copy.parent)
    assert "Corrections are waiting for lesson 42." in capsys.readouterr().out
    assert shown(copy) == "a bé c"
    update(copy)
    cli.prepare(copy.parent)
    assert "Corrections" not in capsys.readouterr().out


def test_an_untouched_copy_becomes_the_new_lesson(copy, release):
    copy.unlink()
    cli.init(copy.parent)
    release("n a c3")
    assert update(copy) == 0
    assert copy.read_bytes() == (cli.SOURCES / NAME).read_bytes() and trusted(copy)


def test_saving_from_a_tab_left_open_only_makes_the_update_wait_again(copy):
    open_tab = copy.read_bytes().replace("bé".encode(), b"b9")
    update(copy)
    copy.write_bytes(open_tab)
    update(copy)
    assert shown(copy) == "a b9 c2"
    assert len(list(copy.parent.glob("before-update/*/*"))) == 2


def test_a_save_during_the_update_is_not_overwritten(copy, monkeypatch, capsys):
    monkeypatch.setattr(copies, "is_trusted", lambda _: copy.write_text("just saved") and False)
    assert update(copy) == 1
    assert copy.read_text() == "just saved" and "saved during the update" in capsys.readouterr().out


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("successes", range(3))
def test_an_interruption_at_any_write_loses_nothing(copy, release, monkeypatch, step, successes):
    release("z", OTHER)
    real, calls = getattr(os, step), []

    def interrupt(*arguments):
        if len(calls) == successes:
            raise KeyboardInterrupt
        calls.append(real(*arguments))

    with monkeypatch.context() as patch:
        patch.setattr(os, step, interrupt)
        assert update(copy) == 130
    assert shown(copy) in ("a bé c", "a bé c2")
    assert update(copy) == 0
    assert shown(copy) == "a bé c2" and shown(copy.parent / OTHER) == "z"
    assert {shown(path) for path in copy.parent.glob("before-update/*/*")} == {"a bé c"}


@pytest.mark.parametrize("was_trusted", [True, False])
def test_an_update_neither_gives_trust_nor_takes_it(copy, was_trusted):
    if was_trusted:
        trust(nbformat.read(copy, 4))
    assert update(copy) == 0
    assert trusted(copy) == was_trusted


def test_copies_are_made_though_trust_cannot_be_recorded(copy, monkeypatch, tmp_path):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(copy / "not a folder"))
    assert cli.main(["init", str(tmp_path / "new")]) == update(copy) == 0
    assert shown(tmp_path / "new" / NAME) == "a b c2"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_copy_saved_by_notepad_is_read(copy, encoding):
    copy.write_text(copy.read_text("utf-8"), encoding, newline="\r\n")
    assert update(copy) == 0 and shown(copy) == "a bé c2"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "broken JSON"),
        (b"{\n<<<<<<< HEAD\n", "conflict markers"),
        (b'{"cells": "Jos\xe9"}', "not saved as UTF-8"),
        (b"[]", "not a notebook"),
        (b'{"nbformat": 3, "worksheets": []}', "format 4"),
        (b'{"nbformat": 4, "metadata": {}, "cells": [{"metadata": {}}]}', "damaged"),
        (b'{"nbformat": 4, "metadata": {}, "cells": []}', "none of the lesson's cells"),
    ],
)
def test_a_bad_file_is_left_and_holds_up_no_other(copy, release, capsys, content, cause):
    release("z", OTHER)
    copy.write_bytes(content)
    assert update(copy) == 1
    assert cause in capsys.readouterr().out
    assert copy.read_bytes() == content and (copy.parent / OTHER).exists()


def test_a_read_only_copy_is_left(copy, capsys):
    copy.chmod(0o444)
    assert update(copy) == 1
    assert shown(copy) == "a bé c" and "read-only" in capsys.readouterr().out


@pytest.mark.skipif(os.name == "nt", reason="links need special rights")
def test_a_link_stays_a_link_and_a_file_keeps_its_mode(copy, tmp_path):
    target = copy.rename(tmp_path / "in the cloud.ipynb")
    target.chmod(0o600)
    copy.symlink_to(target)
    assert update(copy) == 0
    assert copy.is_symlink() and shown(target) == "a bé c2"
    assert target.stat().st_mode & 0o777 == 0o600
    target.unlink()
    assert update(copy) == 1 and not target.exists()


def test_refresh_stamps_a_source_but_never_a_copy(tmp_path, monkeypatch):
    monkeypatch.setattr("kinlib.commands.refresh.execute", lambda *_: None)
    (tmp_path / "kinlib").mkdir()
    (tmp_path / "kinlib/cli.py").touch()
    notebook = published("a b")
    notebook.cells[1].source = "b1"
    for folder, is_source in (("notebooks", True), ("mine", False)):
        path = tmp_path / folder / NAME
        path.parent.mkdir()
        path.write_bytes(serialise(notebook))
        assert cli.main(["refresh", str(path)]) == 0
        saved = parse(path.read_bytes())
        assert origin(saved, NAME).has_cells_of(edition_of(saved)) == is_source


@pytest.mark.parametrize("name", lesson_names(SOURCES))
def test_a_lesson_carries_its_own_fingerprints(name):
    lesson = parse((SOURCES / name).read_bytes())
    current = origin(lesson, name) == edition_of(lesson)
    assert current, f"run: python3 start.py refresh notebooks/{name}"


def test_every_notebook_among_the_sources_is_named_as_a_lesson():
    assert lesson_names(SOURCES) == sorted(path.name for path in SOURCES.glob("*.ipynb"))


def test_answers_in_the_first_release_reach_todays_lessons(tmp_path):
    def git(*arguments):
        try:
            return subprocess.check_output(["git", *arguments], cwd=Path(__file__).parents[2])
        except (OSError, subprocess.CalledProcessError):
            pytest.skip(f"this needs a clone that has the commit {FIRST_RELEASE}")

    answers = {}
    for source in git("ls-tree", "--name-only", FIRST_RELEASE, "notebooks/").decode().split():
        path, old = tmp_path / Path(source).name, parse(git("show", f"{FIRST_RELEASE}:{source}"))
        assert origin(old, path.name) == edition_of(old)
        old.metadata.language_info.version = "3.11.7"
        answers[path] = [c for c in old.cells if "exercise" in c.metadata.get("tags", [])]
        for answer in answers[path]:
            answer.source = f"# my answer {answer.id}\n{answer.source}"
        path.write_text(json.dumps(old))

    assert cli.main(["update", str(tmp_path)]) == 0
    for path, answered in answers.items():
        sources = [cell.source for cell in nbformat.read(path, 4).cells]
        assert all(sources.count(answer.source) == 1 for answer in answered)
        ids = {answer.id for answer in answered}
        today = [c.source for c in nbformat.read(SOURCES / path.name, 4).cells if c.id not in ids]
        rest = iter(sources)
        assert all(source in rest for source in today)  # and in this order
