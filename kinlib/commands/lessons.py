"""The lessons that come with kinlib, which students copy."""

import re
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from kinlib.commands.edition import UNPUBLISHED, Edition, edition_of, is_as_published, origin, stamp
from kinlib.commands.errors import CommandError
from kinlib.commands.git import conflict_sides
from kinlib.commands.notebook_files import parse, serialise, write_whole
from kinlib.commands.trust import is_trusted, trust

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel has the lessons inside the package; a checkout has them beside it.
INSTALLED = (PACKAGE / "notebooks").is_dir()
SOURCES = (PACKAGE if INSTALLED else PACKAGE.parent) / "notebooks"
OURS = r"\d\d_\w+|drills|check_my_results"  # any other notebook there is a student's


@dataclass(frozen=True)
class Lesson:
    name: str
    content: bytes
    notebook: NotebookNode

    @property
    def edition(self) -> Edition:
        """What a copy of it has to remember."""
        actual, published = edition_of(self.notebook), origin(self.notebook, self.name)
        if not published.cells:
            return actual
        texts = {id_: cell.published for id_, cell in published.cells.items()}
        cells = {
            id_: cell._replace(published=texts.get(id_, UNPUBLISHED))
            for id_, cell in actual.cells.items()
        }
        return Edition(cells, published.whole)

    def copy_to(self, path: Path) -> None:
        """Write a copy that is stamped, and trusted if its outputs are ours or were trusted."""
        notebook, content = self.notebook, self.content
        if not self.edition.has_cells_of(origin(notebook, self.name)):
            notebook = deepcopy(notebook)
            stamp(notebook, self.edition)
            content = serialise(notebook)
        if is_as_published(notebook, self.name) or is_trusted(self.notebook):
            trust(notebook)
        write_whole(path, content)


def lesson_names(sources: Path) -> list[str]:
    names = sorted(p.name for p in sources.glob("*.ipynb") if re.fullmatch(OURS, p.stem))
    if not names:
        raise CommandError(f"there are no lessons in {sources}. Install kinlib again.")
    return names


def read_lesson(path: Path) -> Lesson:
    """The lesson at `path`, or our side of it if a `git pull` left it in conflict."""
    try:
        content = path.read_bytes()
        notebook = parse(content)
    except CommandError as error:
        for content in conflict_sides(path):
            with suppress(CommandError):
                if is_as_published(notebook := parse(content), path.name):
                    break
        else:
            raise CommandError(f"{path} cannot be used, because {error}") from error
    if not all("id" in cell for cell in notebook.cells):
        raise CommandError(f"{path} cannot be used, because its cells have lost their ids")
    return Lesson(path.name, content, notebook)


def publish(path: Path) -> None:
    """Stamp the source of a lesson: what it now holds is ours, and not a student's work."""
    notebook = parse(path.read_bytes())
    stamp(notebook, edition_of(notebook))
    write_whole(path, serialise(notebook))
