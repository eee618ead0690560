"""Read a class's zip or folder into memory. No name in an archive is ever used to write a file."""

import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from time import mktime

from . import Refused

MB = 2**20
LARGEST_CLASS = 2000 * MB  # unpacked
LARGEST_FILE = 100 * MB  # and the most that a student's own zip may unpack to
MOST_FILES = 20_000
DEEPEST = 3  # zips within zips
CLUTTER = {"__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini"}
DAMAGED = zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError


@dataclass(frozen=True)
class File:
    """`path` runs on through any zip that the file was in. One with a `problem` has no data."""

    path: tuple[str, ...]
    data: bytes = b""
    modified: float = 0
    problem: str = ""

    def __str__(self) -> str:
        return "/".join(self.path)


def read_download(place: Path, leave_out: Collection[Path] = ()) -> list[File]:
    """Every file in a zip or a folder, or a lone file, with students' own zips opened."""
    if not place.exists():
        raise Refused(f"There is no file or folder {place}.")
    if place.is_dir():
        files = _in_folder(place, {path.resolve() for path in leave_out})
    elif ".ipynb" in place.name.lower() and not zipfile.is_zipfile(place):
        files = iter([_from_disk(place, (place.name,))])
    else:
        try:
            files = _in_zip(zipfile.ZipFile(place), (), LARGEST_CLASS)
        except DAMAGED as error:
            raise Refused(
                f"{place} cannot be opened as a zip ({error}). Download it again, or unpack it "
                "yourself and give the folder."
            ) from None
    found, size = [], 0
    for outer in files:
        for file in _opened(outer, DEEPEST):
            found.append(file)
            size += len(file.data)
            _require_room(len(found), size, LARGEST_CLASS)
    return sorted(found, key=lambda file: file.path)


def _require_room(count: int, size: int, room: int) -> None:
    if count > MOST_FILES or size > room:
        raise Refused(
            f"It is too large: it unpacks to {size / MB:,.0f} MB in {count:,} files, and the limit "
            f"is {room // MB:,} MB in {MOST_FILES:,}."
        )


def _is_clutter(name: str) -> bool:
    return name.startswith((".", "~$")) or name in CLUTTER


def _too_large(path: tuple[str, ...]) -> File:
    return File(path, problem=f"it is too large, at over {LARGEST_FILE // MB} MB")


def _from_disk(place: Path, path: tuple[str, ...]) -> File:
    try:
        if (about := place.stat()).st_size > LARGEST_FILE:
            return _too_large(path)
        return File(path, place.read_bytes(), about.st_mtime)
    except OSError as error:
        return File(path, problem=f"it cannot be read ({error.strerror})")


def _in_folder(top: Path, leave_out: set[Path]) -> Iterator[File]:
    for folder, inner, names in os.walk(top):
        here = Path(folder)
        inner[:] = [n for n in inner if not (_is_clutter(n) or (here / n).resolve() in leave_out)]
        for place in (here / name for name in names if not _is_clutter(name)):
            if place.is_file() and place.resolve() not in leave_out:
                parts = place.relative_to(top).parts
                yield _from_disk(
                    place, tuple(os.fsencode(p).decode(errors="replace") for p in parts)
                )


def _in_zip(archive: zipfile.ZipFile, outer: tuple[str, ...], room: int) -> Iterator[File]:
    with archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        # zipfile reads no further than the size that a member declares, so these can be trusted.
        _require_room(len(members), sum(member.file_size for member in members), room)
        for member in members:
            name = member.filename.replace("\\", "/")
            with suppress(UnicodeError):  # many programs write UTF-8 without saying so
                name = name.encode("cp437").decode()
            parts = [part for part in name.split("/") if part.strip(".")]
            if not parts or any(map(_is_clutter, parts)):
                continue
            path = (*outer, *parts)
            if member.file_size > LARGEST_FILE:
                yield _too_large(path)
                continue
            try:
                with archive.open(member) as stream:
                    data = stream.read(member.file_size + 1)
                yield File(path, data, mktime((*member.date_time, 0, 0, -1)))
            except DAMAGED:
                yield File(path, problem="its zip is damaged, or needs a password")


def _opened(file: File, depth: int) -> list[File]:
    """The file itself or, if it is a zip, what is in it."""
    name = file.path[-1].lower()
    if not (file.data.startswith(b"PK") and (".zip" in name or ".ipynb" in name)):
        return [file]
    inside: list[File] = []
    try:
        if depth:
            for member in _in_zip(zipfile.ZipFile(io.BytesIO(file.data)), file.path, LARGEST_FILE):
                inside += _opened(member, depth - 1)
                _require_room(len(inside), sum(len(f.data) for f in inside), LARGEST_FILE)
    except Refused:
        return [_too_large(file.path)]
    except DAMAGED:
        return [File(file.path, problem="it is a damaged zip")]
    return inside or [File(file.path, problem="it is a zip with no notebook in it")]
