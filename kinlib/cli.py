"""The `kinlib` command: copy the lessons, open them, present them, and run them again."""

import argparse
import json
import sys
import time
from importlib.util import find_spec
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
# A wheel has the lessons inside the package; a checkout has them beside it.
INSTALLED = (PACKAGE / "notebooks").is_dir()
LESSONS = (PACKAGE if INSTALLED else PACKAGE.parent) / "notebooks"
FIRST_LESSON = "00_start_here.ipynb"
DEFAULT_FOLDER = "kinlib-lessons"
SLIDE_KEYS = """\
  R                            run the lesson, so that its pictures move (do this first)
  Space, Right or Page Down    onward
  Shift+Space, Left or Page Up back
  The orange cards at the bottom right leave the slides.
"""


class CommandError(Exception):
    """A command cannot be carried out; the message says why."""


def init(folder: Path) -> None:
    """Copy into `folder` each lesson that it lacks. No file there is ever replaced."""
    lessons = sorted(LESSONS.glob("*.ipynb"))
    if not lessons:
        raise CommandError(f"there are no lessons in {LESSONS}. Install kinlib again.")
    if folder.exists() and not folder.is_dir():
        raise CommandError(f"{folder} is a file. Name a folder for the lessons.")
    folder.mkdir(parents=True, exist_ok=True)
    print(f"Lessons in {folder.resolve()}")
    for lesson in lessons:
        copy, original = folder / lesson.name, lesson.read_bytes()
        if not copy.exists():
            with copy.open("xb") as file:
                file.write(original)
            print(f"  copied     {copy.name}")
        elif copy.read_bytes() == original:
            print(f"  unchanged  {copy.name}")
        else:
            print(f"  kept       {copy.name} (yours differs; rename it to get a fresh copy)")


def lab(folder: Path | None, arguments: list[str]) -> None:
    folder = folder or lesson_folder()
    if folder.resolve() != LESSONS:
        init(folder)
    show(folder / FIRST_LESSON, arguments)


def slides(lesson: str, arguments: list[str]) -> None:
    if not find_spec("jupyterlab_deck"):
        raise CommandError(
            "slides need jupyterlab-deck, from kinlib's teach extra. Install it with\n"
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
    for folder in (Path(), Path("notebooks")):
        if (folder / FIRST_LESSON).is_file():
            return folder
    return Path(DEFAULT_FOLDER)


def find_lesson(lesson: str) -> Path:
    """The user's copy of the lesson with this number, or the notebook at this path."""
    if not lesson.isdecimal():
        if not (lesson.endswith(".ipynb") and Path(lesson).is_file()):
            raise CommandError(f"{lesson} is neither a lesson's number nor a notebook's path.")
        return Path(lesson)
    names = sorted(path.name for path in LESSONS.glob("*.ipynb"))
    for name in names:
        if name.startswith(f"{int(lesson):02}_"):
            path = lesson_folder() / name
            if not path.exists():
                init(path.parent)
            return path
    raise CommandError(f"there is no lesson {lesson}. The lessons are\n  " + "\n  ".join(names))


def show(lesson: Path, arguments: list[str], first_slide: str | None = None) -> None:
    from kinlib.commands.lab import open_lab  # here, because JupyterLab takes a second to import

    folder = lesson.parent.resolve()
    # In a checkout the manual and the assignments are within reach too.
    root = folder.parent if folder == LESSONS and not INSTALLED else folder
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
    commands = parser.add_subparsers(dest="command", required=True)
    further = "Further options, such as --port 8890 or --no-browser, go to JupyterLab."

    command = commands.add_parser("init", help="copy the lessons to a folder, replacing nothing")
    command.add_argument("folder", metavar="DIR", type=Path)

    command = commands.add_parser("lab", help="copy the lessons and open them", epilog=further)
    where = f"default: the lessons in this folder or in notebooks, or else {DEFAULT_FOLDER}"
    command.add_argument("folder", metavar="DIR", type=Path, nargs="?", help=where)

    command = commands.add_parser("slides", help="present a lesson as slides", epilog=further)
    which = "a lesson's number or a notebook's path (default: 0)"
    command.add_argument("lesson", metavar="LESSON", nargs="?", default="0", help=which)

    command = commands.add_parser("refresh", help="run notebooks and save them in a stable form")
    every = "default: notebooks/*.ipynb"
    command.add_argument("notebooks", metavar="NOTEBOOK", type=Path, nargs="*", help=every)

    # Split at the first option, so that the 8890 of `lab --port 8890` is not taken for a folder.
    if argv[:1] in (["lab"], ["slides"]):
        for i, word in enumerate(argv):
            if word.startswith("-") and word not in ("-h", "--help"):
                return parser.parse_args(argv[:i]), argv[i:]
    return parser.parse_args(argv or ["--help"]), []


def main(argv: list[str] | None = None) -> int:
    options, further = parse(sys.argv[1:] if argv is None else argv)
    try:
        match options.command:
            case "init":
                init(options.folder)
            case "lab":
                lab(options.folder, further)
            case "slides":
                slides(options.lesson, further)
            case "refresh":
                refresh_all(options.notebooks)
    except (CommandError, OSError) as error:
        print(f"kinlib: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
