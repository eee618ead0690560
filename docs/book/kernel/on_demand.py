"""Fetch SciPy and the spreadsheet reader when they are first imported, and not before.

Pyodide does that only for the imports that it can see in a cell, and kinlib's are inside
functions. Its own loader must be awaited, which an import cannot do.
"""

import importlib
import io
import json
import os
import sys
import sysconfig
from importlib.machinery import ModuleSpec, PathFinder
from traceback import walk_stack
from urllib.parse import urljoin
from zipfile import ZipFile

import js
import pyodide_js


class Fetcher:
    """The last of Python's finders. `wheels` gives an address for each module that it can get."""

    def __init__(self, wheels: dict[str, str]) -> None:
        self.wheels = wheels

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in self.wheels or lambdify_is_asking():
            return None
        try:
            wheel = ZipFile(io.BytesIO(download(self.wheels[name])))
        except Exception as error:
            advice = "Check your connection, and run the cell again."
            raise ImportError(f"{name} could not be downloaded. {advice}", name=name) from error
        wheel.extractall(sysconfig.get_path("purelib"))
        setattr(pyodide_js.loadedPackages, name, "default channel")  # or a cell fetches it again
        importlib.invalidate_caches()
        return PathFinder.find_spec(name)


def lambdify_is_asking() -> bool:
    """Given no `modules`, SymPy's `lambdify` tries SciPy, and does as well for us with NumPy."""
    frames = (frame for frame, _ in walk_stack(sys._getframe()))
    return any(f.f_code.co_name == "lambdify" and f.f_locals.get("modules") is None for f in frames)


def download(address: str) -> bytes:
    request = js.XMLHttpRequest.new()
    request.open("GET", address, False)  # the kernel is a worker, which may wait
    request.responseType = "arraybuffer"
    request.send()
    return request.response.to_bytes()


def install() -> None:
    scipy = urljoin(pyodide_js.lockfileBaseUrl, pyodide_js.lockfile.packages.scipy.file_name)
    sys.meta_path.append(Fetcher({"scipy": scipy, **json.loads(os.environ["KINLIB_WHEELS"])}))
