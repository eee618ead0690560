"""The `kinlib` command: copy, open, update, present and run the lessons; and review results."""

import argparse
import io
import json
import os
import shlex
import subprocess
import sys
import time
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from kinlib import __version__
from kinlib.commands import copies, review
from kinlib.commands.carry_over import carry_over
from kinlib.commands.edition import is_as_published
from kinlib.commands.errors import CommandError
from kinlib.commands.lessons import INSTALLED, SOURCES, lesson_names, publish, read_lesson
from kinlib.commands.trust import trust

FIRST_LESSON = "00_start_here.ipynb"
DEFAULT_FOLDER = "kinlib-lessons"
SLIDE_KEYS = """\
  R                            run the lesson, so that its pictures move (do this first)
  Space, Right or Page Down    onward
  Shift+Space, Left or Page Up back
  The orange cards at the bottom right leave the slides.
"""


def init(folder: Path) -> None:
    states = copies.init(SOURCES, folder)
    print(f"Lessons in {folder.resolve()}")
    for name, state in states.items():
        remark = " (yours differs; rename it to get a fresh copy)" if state == "kept" else ""
        print(f"  {state:<11}{name}{remark}")
    announce_corrections(folder)


def update(folder: Path | None) -> None:
    folder = folder or lesson_folder()
    if is_clones_folder(folder):
        carry_over(SOURCES, folder)
    elif not folder.is_file() and not any((folder / n).exists() for n in lesson_names(SOURCES)):
        raise CommandError(
            f"there are no lessons in {folder}. Name their folder, or make one with `kinlib init`."
        )
    copies.update(SOURCES, folder)


def lab(folder: Path | None, arguments: list[str]) -> None:
    folder = folder or lesson_folder()
    if folder.resolve() == SOURCES:
        print(f"These are the course's sources. Your own answers belong in {DEFAULT_FOLDER}.")
        trust_sources()
    else:
        prepare(folder)
    show(folder / FIRST_LESSON, arguments)


def prepare(folder: Path) -> None:
    """Make sure that the user has every lesson, and knows of any corrections."""
    if is_clones_folder(folder):
        carry_over(SOURCES, folder)
    states = copies.init(SOURCES, folder)
    print(f"Your lessons are in {folder.resolve()}")
    for name in (name for name, state in states.items() if state == "copied"):
        print(f"  copied     {name}")
    announce_corrections(folder)


def announce_corrections(folder: Path) -> None:
    if not (names := copies.waiting(SOURCES, folder)):
        return
    quote = subprocess.list2cmdline if os.name == "nt" else shlex.join
    command = quote(["kinlib", "update", str(folder.resolve())])
    if is_clones_folder(folder) and Path(sys.prefix).resolve() == SOURCES.parent / ".venv":
        command = f"{'py' if os.name == 'nt' else 'python3'} start.py update"
    numbers = ", ".join(name[:2] for name in names)
    print(f"Corrections are waiting for lesson{'s' * (len(names) > 1)} {numbers}.")
    print(f"To take them and keep your work, run: {command}")


def trust_sources() -> None:
    for name in lesson_names(SOURCES):
        with suppress(CommandError):
            if is_as_published(notebook := read_lesson(SOURCES / name).notebook, name):
                trust(notebook)


def slides(lesson: str, arguments: list[str]) -> None:
    if not find_spec("jupyterlab_deck"):
        raise CommandError(
            "slides need jupyterlab-deck, from kinlib's slides extra. Install it with\n"
            f'    "{sys.executable}" -m pip install jupyterlab-deck'
        )
    path = find_lesson(lesson)
    try:
        first_slide = json.loads(path.read_bytes())["cells"][0].get("id", "")
    except (ValueError, LookupError, TypeError) as error:
        raise CommandError(f"{path} is not a notebook with cells to present.") from error
    print(f"Presenting {path}\n{SLIDE_KEYS}")
    show(path, arguments, first_slide)


def lesson_folder() -> Path:
    """Where the user's lessons are, or will be, when no folder is named."""
    if holds_sources(Path()):
        return Path("..", DEFAULT_FOLDER)
    for folder in (Path(), Path("notebooks")):
        if (folder / FIRST_LESSON).is_file() and not holds_sources(folder):
            return folder
    return Path(DEFAULT_FOLDER)


def holds_sources(folder: Path) -> bool:
    """Whether this is the notebooks/ of a checkout: this one, or one that kinlib was built from."""
    folder = folder.resolve()
    return folder.name == "notebooks" and (folder.parent / "kinlib" / "cli.py").is_file()


def is_clones_folder(folder: Path) -> bool:
    """Whether this is where start.py keeps the student's copies."""
    return folder.resolve() == (SOURCES.parent / DEFAULT_FOLDER).resolve()


def find_lesson(lesson: str) -> Path:
    """The user's copy of the lesson with this number, or the notebook at this path."""
    if not lesson.isdecimal():
        if not (lesson.endswith(".ipynb") and Path(lesson).is_file()):
            raise CommandError(f"{lesson} is neither a lesson's number nor a notebook's path.")
        return Path(lesson)
    names = lesson_names(SOURCES)
    for name in names:
        if name.startswith(f"{int(lesson):02}_"):
            prepare(folder := lesson_folder())
            return folder / name
    raise CommandError(f"there is no lesson {lesson}. The lessons are\n  " + "\n  ".join(names))


def show(lesson: Path, arguments: list[str], first_slide: str | None = None) -> None:
    from kinlib.commands.lab import open_lab  # here, because JupyterLab takes a second to import

    folder = lesson.parent.resolve()
    # In a checkout the manual and the assignments are within reach too.
    root = folder.parent if folder == SOURCES and not INSTALLED else folder
    sys.stdout.flush()
    open_lab(folder / lesson.name, root, arguments, first_slide)


def refresh_all(paths: list[Path]) -> None:
    from kinlib.commands.refresh import RefreshError, refresh

    paths = paths or sorted(Path("notebooks").glob("*.ipynb"))
    if not paths:
        raise CommandError("there is no notebooks/*.ipynb here. Name the notebooks to refresh.")
    failed = []
    for path in paths:
        start = time.perf_counter()
        try:
            refresh(path)
            if holds_sources(path.resolve().parent):  # never a copy: answers would pass for ours
                publish(path)
        except (RefreshError, OSError) as error:
            print(f"{path} was left as it was: {error}", file=sys.stderr)
            failed.append(str(path))
        else:
            seconds, size = time.perf_counter() - start, path.stat().st_size
            print(f"{path}  {seconds:.1f} s  {size / 1000:.0f} kB", flush=True)
    if failed:
        raise CommandError("could not refresh " + ", ".join(failed))


def parse(argv: list[str]) -> tuple[argparse.Namespace, list[str]]:
    """Our own options, and the arguments to pass on to JupyterLab."""
    parser = argparse.ArgumentParser(prog="kinlib", description="A course on planar mechanisms.")
    parser.add_argument("--version", action="version", version=f"kinlib {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    further = "Further options, such as --port 8890 or --no-browser, go to JupyterLab."

    command = commands.add_parser("init", help="copy the lessons to a folder, replacing nothing")
    command.add_argument("folder", metavar="DIR", type=Path)

    command = commands.add_parser("lab", help="copy the lessons and open them", epilog=further)
    where = f"default: the lessons in this folder or in notebooks, or else {DEFAULT_FOLDER}"
    command.add_argument("folder", metavar="DIR", type=Path, nargs="?", help=where)

    command = commands.add_parser("update", help="take corrections and new lessons, keeping work")
    command.add_argument("folder", metavar="DIR", type=Path, nargs="?", help=where)

    command = commands.add_parser("slides", help="present a lesson as slides", epilog=further)
    which = "a lesson's number or a notebook's path (default: 0)"
    command.add_argument("lesson", metavar="LESSON", nargs="?", default="0", help=which)

    command = commands.add_parser("refresh", help="run notebooks and save them in a stable form")
    every = "default: notebooks/*.ipynb"
    command.add_argument("notebooks", metavar="NOTEBOOK", type=Path, nargs="*", help=every)

    review.add_options(commands.add_parser("review", help="check a table of your own results"))

    # Split at the first option, so that the 8890 of `lab --port 8890` is not taken for a folder.
    if argv[:1] in (["lab"], ["slides"]):
        for i, word in enumerate(argv):
            if word.startswith("-") and word not in ("-h", "--help"):
                return parser.parse_args(argv[:i]), argv[i:]
    return parser.parse_args(argv or ["--help"]), []


def main(argv: list[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a code page may lack a letter of a cell's text
        sys.stdout.reconfigure(errors="backslashreplace")
    options, further = parse(sys.argv[1:] if argv is None else argv)
    try:
        match options.command:
            case "init":
                init(options.folder)
            case "lab":
                lab(options.folder, further)
            case "update":
                update(options.folder)
            case "slides":
                slides(options.lesson, further)
            case "refresh":
                refresh_all(options.notebooks)
            case "review":
                return review.review(options)
    except (CommandError, OSError) as error:
        print(f"kinlib: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
