"""Read the versions of files that git is holding. Nothing here changes the clone."""

import os
import subprocess
from collections.abc import Iterator
from pathlib import Path


def git(folder: Path, *arguments: str) -> bytes:
    """What git prints, or nothing unless `folder` is at the top of a clone and git succeeds."""
    if not (folder.parent / ".git").exists():
        return b""
    try:
        return subprocess.check_output(["git", *arguments], cwd=folder, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return b""


def changed_names(folder: Path, *arguments: str) -> list[str]:
    options = "--name-only", "--relative", "--no-renames", "-z"
    listing = git(folder, "diff", *options, *arguments, "--", ".")
    return sorted({os.fsdecode(name) for name in listing.split(b"\0") if name})


def conflict_sides(path: Path) -> list[bytes]:
    """The two versions of a file that git could not merge."""
    sides = (git(path.parent, "cat-file", "blob", f":{stage}:./{path.name}") for stage in (2, 3))
    return [side for side in sides if side]


def set_aside(folder: Path) -> Iterator[tuple[str, bytes]]:
    """The name and content of each file of `folder` in a conflict or a stash, the newest first."""
    for name in changed_names(folder, "--diff-filter=U"):
        for side in conflict_sides(folder / name):
            yield name, side
    for stash in git(folder, "stash", "list", "--format=%H").decode().split():
        for name in changed_names(folder, "--diff-filter=AM", f"{stash}^", stash):
            yield name, git(folder, "cat-file", "blob", f"{stash}:./{name}")
