"""The wheels that the site serves: ours, and the pure ones that Pyodide may not have."""

import hashlib
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).resolve().parents[2]
CONSTRAINTS = ROOT / "constraints.txt"


class LiteError(Exception):
    """Why JupyterLite could not be built, in words for the person who asked."""


def our_wheel(folder: Path) -> Path:
    """kinlib with the kernel's start-up code, and without the lessons, which the site has."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    project["tool"]["hatch"]["build"]["targets"]["wheel"] = {
        "include": ["/kinlib", "/docs/book/kernel"],
        "sources": {"docs/book/kernel": "kinlib_kernel"},
        "shared-data": {"docs/book/kernel/ipython_config.py": "etc/ipython/ipython_config.py"},
    }
    builder = WheelBuilder(str(ROOT), config=project)
    return Path(next(builder.build(directory=str(folder), versions=["standard"])))


def pinned_wheels(names: list[str]) -> dict[str, Path]:
    """Each one's pure wheel, at its pinned version. They are kept, so that pip runs only once."""
    key = hashlib.sha256(CONSTRAINTS.read_bytes() + " ".join(names).encode()).hexdigest()
    store = ROOT / "_build" / "wheels" / key[:12]
    if not store.exists():
        store.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=store.parent) as folder:
            pip = [sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:"]
            pip += ["--platform=any", f"--constraint={CONSTRAINTS}", f"--dest={folder}/all"]
            fetch = subprocess.run([*pip, *names], capture_output=True, text=True, errors="replace")
            if fetch.returncode != 0:
                raise LiteError(f"pip could not fetch the browser's packages:\n{fetch.stderr}")
            try:
                Path(folder, "all").rename(store)
            except OSError:
                if not store.exists():  # or another build has just fetched the same
                    raise
    return {name: next(store.glob(f"{name}-*.whl")) for name in names}
