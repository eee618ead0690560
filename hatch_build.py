"""Make an editable install find the checkout through a module, in place of a .pth file.

Python 3.11 and 3.12 read a .pth file in the locale's encoding, which garbles a path like José.
Python also skips one that is hidden, as iCloud makes every file under .venv.
"""

import base64
import hashlib
import os
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

SIGNPOST = '''\
"""An editable install: importing this puts the checkout's package in its place."""

import os
import sys
from importlib.util import module_from_spec, spec_from_file_location

spec = spec_from_file_location(__name__, os.fsdecode({path!r}))
sys.modules[__name__] = package = module_from_spec(spec)
spec.loader.exec_module(package)
'''


class EditableHook(BuildHookInterface[Any]):
    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version != "editable":
            return
        with ZipFile(artifact_path) as wheel:
            files = {n: wheel.read(n) for n in wheel.namelist() if not n.endswith(".pth")}
        package = os.fsencode(Path(self.root, "kinlib", "__init__.py"))
        files["kinlib.py"] = SIGNPOST.format(path=package).encode("ascii")
        record = next(name for name in files if name.endswith(".dist-info/RECORD"))
        del files[record]
        rows = [record_row(name, content) for name, content in files.items()]
        files[record] = "".join([*rows, f"{record},,\n"]).encode()
        with ZipFile(artifact_path, "w") as wheel:
            for name, content in files.items():
                wheel.writestr(name, content)


def record_row(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
    return f"{name},sha256={digest.decode()},{len(content)}\n"
