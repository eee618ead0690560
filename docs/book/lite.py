"""JupyterLite: the notebooks, unchanged, on a Python that runs in the reader's browser."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat

from .wheels import LiteError, our_wheel, pinned_wheels

YOUR_WORK = Path(__file__).with_name("your_work.md")

# What the first picture needs, from Pyodide and from the site. The solver itself needs SymPy.
FROM_PYODIDE = ["micropip", "ipython", "jedi", "numpy", "sympy", "matplotlib", "typing-extensions"]
AT_START = ["anywidget", "charset_normalizer", "comm", "ipywidgets", "psygnal"]
ON_DEMAND = ["et_xmlfile", "openpyxl", "tqdm"]  # see kernel/on_demand.py
# Read from their wheels and not installed, so that the desktop's JupyterLab never loads the last.
EXTENSIONS = ["anywidget", "jupyterlab_widgets", "jupyterlite_pyodide_kernel"]
WHEELS = "../../../../wheels"  # from the kernel's script, so that the site can lie at any address


def local_pyodide() -> Path | None:
    """The folder that KINLIB_PYODIDE names. If it lacked a file, the kernel would hang silently."""
    if not (name := os.environ.get("KINLIB_PYODIDE")):
        return None
    folder = Path(name).expanduser().resolve()
    needed = ["pyodide.mjs", "pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json"]
    if (folder / needed[-1]).is_file():
        needed += package_files(folder / needed[-1])
    if missing := [file for file in needed if not (folder / file).is_file()]:
        raise LiteError(
            f"KINLIB_PYODIDE must name a full Pyodide, but {folder} lacks {', '.join(missing)}."
        )
    return folder


def package_files(lock: Path) -> list[str]:
    """The files of the packages that the course uses, with all that they depend on."""
    packages = json.loads(lock.read_bytes())["packages"]
    names = [*FROM_PYODIDE, "scipy"]
    for name in names:  # which grows
        depends = packages.get(name, {}).get("depends", [])
        names += {other.lower().replace("_", "-") for other in depends} - {*names}
    return [packages.get(name, {}).get("file_name", name) for name in names]


def build(site: Path, notebooks: list[Path], pyodide: Path | None) -> None:
    """Write JupyterLite into the new folder `site`. With no `pyodide` it uses the public one."""
    wheels = pinned_wheels(sorted({*AT_START, *ON_DEMAND, *EXTENSIONS}))
    # Always from nothing: a second build over the first can keep some of its settings.
    with TemporaryDirectory() as name:
        source = Path(name)
        wheels["kinlib"] = our_wheel(source / "dist")
        (source / "files").mkdir()
        for notebook in notebooks:
            # A file splits each output into a list of lines, which only a server would rejoin.
            joined = json.dumps(nbformat.read(notebook, as_version=4))
            (source / "files" / notebook.name).write_text(joined, encoding="utf-8")
        shutil.copy(YOUR_WORK, source / "files" / "Your work.md")
        for file, content in settings(wheels, bundled=pyodide is not None).items():
            (source / file).write_text(json.dumps(content), encoding="utf-8")
        command = [sys.executable, "-m", "jupyterlite_core", "build", f"--output-dir={site}"]
        done = subprocess.run(command, cwd=source, capture_output=True, text=True, errors="replace")
        if done.returncode != 0:
            raise LiteError(f"JupyterLite failed:\n{done.stdout}{done.stderr}")
        (site / "wheels").mkdir()
        for package in ["kinlib", *AT_START, *ON_DEMAND]:
            shutil.copy(wheels[package], site / "wheels")
    if pyodide:
        shutil.copytree(pyodide, site / "pyodide", copy_function=shutil.copyfile)


def settings(wheels: dict[str, Path], bundled: bool) -> dict[str, Any]:
    """JupyterLite's files of settings, by name."""
    address = {name: f"{WHEELS}/{wheel.name}" for name, wheel in wheels.items()}
    kernel: dict[str, Any] = {
        "loadPyodideOptions": {
            "packages": [*FROM_PYODIDE, *(address[name] for name in ["kinlib", *AT_START])],
            "env": {"KINLIB_WHEELS": json.dumps({name: address[name] for name in ON_DEMAND})},
        }
    }
    if bundled:
        kernel |= {"pyodideUrl": "./pyodide/pyodide.mjs", "disablePyPIFallback": True}
    return {
        "jupyter_lite_config.json": {
            "LiteBuildConfig": {
                "apps": ["lab"],
                "federated_extensions": [str(wheels[name]) for name in EXTENSIONS],
                "ignore_sys_prefix": True,  # which has nbgrader's extensions, and the slides'
                "no_sourcemaps": True,
                "no_unused_shared_packages": True,
            }
        },
        "jupyter-lite.json": {
            "jupyter-lite-schema-version": 0,
            "jupyter-config-data": {
                "appName": "kinlib",
                "exposeAppInBrowser": True,  # for the tests
                "litePluginSettings": {"@jupyterlite/pyodide-kernel-extension:kernel": kernel},
            },
        },
        "overrides.json": {
            "@jupyterlab/docmanager-extension:plugin": {
                "autosaveInterval": 3,  # seconds; a reload would otherwise lose two minutes' work
                "defaultViewers": {"markdown": "Markdown Preview"},
            },
        },
    }
