"""Bring work that a student did in a clone's notebooks/ into their own folder.

An author's edits look just the same, so notebooks/ is only ever read.
"""

import hashlib
import json
import os
from contextlib import suppress
from itertools import count
from pathlib import Path

from kinlib.commands.edition import is_as_published
from kinlib.commands.errors import CommandError
from kinlib.commands.git import set_aside
from kinlib.commands.lessons import lesson_names, read_lesson
from kinlib.commands.notebook_files import parse, write_whole

RECORD = ".carried.json"  # so that what the student then deletes does not come back
ADVICE = """\
Work there from now on. If `git pull` complains of notebooks/, see docs/installing.md."""


def carry_over(sources: Path, folder: Path) -> None:
    """Copy into `folder`, once, the answers and files in `sources` and those in git's keeping."""
    try:
        done = set(json.loads((folder / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        done = set()
    before, carried, lessons = done.copy(), [], lesson_names(sources)

    for name in lessons:
        with suppress(CommandError):  # `init` says what is wrong with it
            lesson = read_lesson(sources / name)
            if name not in done and not is_as_published(lesson.notebook, name):
                if is_free(folder / name):  # otherwise `update` merges the two
                    lesson.copy_to(folder / name)
                    carried.append(name)
                done.add(name)

    own = [name for name in visible_files(sources) if name not in lessons and name not in done]
    found = [(name, name, (sources / name).read_bytes()) for name in own]
    for name, content in set_aside(sources):
        found.append((f"{name} {hashlib.sha256(content).hexdigest()}", name, content))
    for key, name, content in found:
        if key not in done and not holds_no_work(content, name):
            path = place_for(content, folder / name)
            write_whole(path, content)
            carried.append(path.relative_to(folder).as_posix())
            done.add(key)

    if done != before:
        write_whole(folder / RECORD, json.dumps(sorted(done), indent=1).encode())
    if carried:
        print(f"Your work in {sources.name}/ has been copied to {folder}:")
        print("".join(f"  {name}\n" for name in dict.fromkeys(carried)) + ADVICE)


def visible_files(folder: Path) -> list[str]:
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    hidden = (".", "__pycache__")
    return sorted(p.as_posix() for p in paths if not any(x.startswith(hidden) for x in p.parts))


def holds_no_work(content: bytes, name: str) -> bool:
    try:
        return is_as_published(parse(content), name)
    except CommandError:
        return False


def is_free(path: Path) -> bool:
    """Whether nothing of the student's is at `path`."""
    if path.is_symlink() or not path.is_file():
        return not os.path.lexists(path)
    return holds_no_work(path.read_bytes(), path.name)


def place_for(content: bytes, path: Path) -> Path:
    """`path`, or a name beside it if other work is there."""
    place, numbers = path, count(1)
    while not (is_free(place) or (place.is_file() and place.read_bytes() == content)):
        place = path.with_stem(f"{path.stem} (carried over {next(numbers)})")
    return place
