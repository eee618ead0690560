"""A student's folder of lessons: fill it, see what it lacks, and bring it up to date."""

import os
import stat
import sys
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

from nbformat import NotebookNode

from kinlib.commands.edition import is_as_published, origin, text_digest, whole_digest
from kinlib.commands.errors import CommandError
from kinlib.commands.lessons import Lesson, lesson_names, read_lesson
from kinlib.commands.merge import NOTE, Merged, merge
from kinlib.commands.notebook_files import parse, serialise, write_whole
from kinlib.commands.trust import is_trusted, trust

BACKUPS = "before-update"
RELOAD = """\
If one of these lessons is open, choose File > Reload Notebook from Disk. If it has unsaved work,
save it with Overwrite instead, and update again."""


def init(sources: Path, folder: Path) -> dict[str, str]:
    """Copy into `folder` each lesson that it lacks, replacing nothing. Say how each one stands."""
    require_folder(folder)
    states = {}
    for name in lesson_names(sources):
        copy = folder / name
        try:
            if not os.path.lexists(copy):
                read_lesson(sources / name).copy_to(copy)
                states[name] = "copied"
            else:
                same = copy.is_file() and copy.read_bytes() == (sources / name).read_bytes()
                states[name] = "unchanged" if same else "kept"
        except CommandError as error:  # one damaged source need not keep the others back
            print(f"kinlib: {error}", file=sys.stderr)
    return states


def waiting(sources: Path, folder: Path) -> list[str]:
    """The lessons in `folder` whose text an update would change."""
    names = []
    for name in lesson_names(sources):
        with suppress(CommandError, OSError):
            copy = parse((folder / name).read_bytes())
            merged = corrected(copy, read_lesson(sources / name)).notebook
            if [*map(text_digest, merged.cells)] != [*map(text_digest, copy.cells)]:
                names.append(name)
    return names


def update(sources: Path, folder: Path) -> None:
    """Bring the lessons in `folder` up to date, keeping all that the student did in them."""
    require_folder(folder)
    if folder.resolve() == sources.resolve():
        raise CommandError(f"{folder} holds the course's sources. Name the folder of your copies.")
    print(f"Lessons in {folder.resolve()}")
    backups, failed, clashes = backup_folder(folder), [], False
    for name in lesson_names(sources):
        copy = folder / name
        try:
            lesson = read_lesson(sources / name)
            if not os.path.lexists(copy):
                lesson.copy_to(copy)
                print(f"  copied     {name}")
            elif copy.resolve() == (sources / name).resolve():
                print(f"  linked     {name} (it is the course's own file)")
            elif merged := update_copy(copy, lesson, backups):
                print(f"  updated    {name}")
                for cell, outcome in merged.clashes:
                    print(f"      {describe(cell, merged.notebook)}: {outcome}")
                    clashes = True
            else:
                print(f"  up to date {name}")
        except (CommandError, OSError) as error:
            print(f"  left       {name}: {error}")
            failed.append(name)
    if clashes:
        print(f'You and the course both changed the cells listed. Look for "{NOTE}" above each.')
    if backups.exists():
        print(f"The files as they were are in {backups}\n{RELOAD}")
    if failed:
        raise CommandError(f"could not update {', '.join(failed)}. The list above says why.")


def update_copy(path: Path, lesson: Lesson, backups: Path) -> Merged | None:
    """Update one file, or return None if it needs no change."""
    before = path.read_bytes()
    copy = parse(before)
    untouched = is_as_published(copy, lesson.name)  # then it gets the new outputs too
    merged = Merged(lesson.notebook) if untouched else corrected(copy, lesson)
    if merged.notebook == copy or (
        untouched and whole_digest(copy) == whole_digest(lesson.notebook)
    ):
        return None
    if not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise CommandError("it is read-only")

    write_whole(backups / path.name, before)
    after = serialise(merged.notebook)
    if not untouched and is_trusted(copy):
        trust(parse(after))
    if path.read_bytes() != before:
        raise CommandError("it was saved during the update. Update again")
    if untouched:
        lesson.copy_to(path)
    else:
        write_whole(path, after)
    return merged


def corrected(copy: NotebookNode, lesson: Lesson) -> Merged:
    return merge(copy, origin(copy, lesson.name), lesson.notebook, lesson.edition)


def require_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise CommandError(f"{folder} is a file. Name a folder for the lessons.")


def backup_folder(folder: Path) -> Path:
    """A name that no earlier update has used."""
    now = time.strftime("%Y-%m-%d_%H.%M.%S")
    paths = (folder / BACKUPS / (f"{now}_{n}" if n else now) for n in count())
    return next(path for path in paths if not path.exists())


def describe(cell: NotebookNode, notebook: NotebookNode) -> str:
    first_line = cell.source.strip().partition("\n")[0]
    return f"cell {notebook.cells.index(cell) + 1}, {first_line[:30]!r}"
