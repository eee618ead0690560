"""Build the lessons and the manual as a web site in _build/book. Any warning fails the build."""

import argparse
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from book.lessons import executed, run_ahead
from book.pages import ROOT, lessons
from sphinx.cmd.build import build_main

from kinlib.commands.refresh import RefreshError

SITE = ROOT / "_build" / "book"


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print("Running the lessons that have changed: a minute or two for all of them.", flush=True)
    run_ahead(lessons())
    for path in lessons():  # before Sphinx, which would report a lesson's error as its own crash
        try:
            executed(path)
        except RefreshError as error:
            sys.exit(f"The book was not built. In {path.name}, {error}")

    print("Writing the pages.", flush=True)
    # Always from nothing: Sphinx keeps deleted pages, and warns only of those that it reads again.
    with TemporaryDirectory() as folder:
        draft = Path(folder, "book")
        options = ["--fail-on-warning", "--quiet", "--conf-dir", str(ROOT / "docs" / "book")]
        options += ["--doctree-dir", str(Path(folder, "doctrees"))]
        if build_main([*options, str(ROOT), str(draft)]) != 0:
            sys.exit("The book was not built: Sphinx says why above.")
        shutil.copy(draft / "README.html", draft / "index.html")
        shutil.rmtree(SITE, ignore_errors=True)
        shutil.copytree(draft, SITE)
    print(f"The book is built. Open {SITE / 'index.html'}")


if __name__ == "__main__":
    main()
