"""Build the lessons, the manual and JupyterLite as a web site in _build/book.

Any warning fails the build. With KINLIB_PYODIDE=FOLDER, the site holds that copy of Pyodide.
"""

import argparse
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from book import lite
from book.lessons import executed, run_ahead
from book.pages import ROOT, notebooks
from book.wheels import LiteError
from sphinx.cmd.build import build_main

from kinlib.commands.refresh import RefreshError

SITE = ROOT / "_build" / "book"


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    pyodide = lite.local_pyodide()
    print("Running the lessons that have changed: a minute or two for all of them.", flush=True)
    run_ahead(notebooks())
    for path in notebooks():  # before Sphinx, which would report a lesson's error as its own crash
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
        print("Adding JupyterLite.", flush=True)
        lite.build(draft / "lite", notebooks(), pyodide)
        shutil.rmtree(SITE, ignore_errors=True)
        shutil.copytree(draft, SITE)
    print(f"The book is built. Open {SITE / 'index.html'}")
    print("To run the lessons in it, serve it: python3 -m http.server -b 127.0.0.1 -d _build/book")


if __name__ == "__main__":
    try:
        main()
    except LiteError as error:
        sys.exit(f"The book was not built. {error}")
