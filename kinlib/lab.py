"""Open a lesson in JupyterLab, to work in or as slides, with settings that last for one run."""

import json
import os
import shutil
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import quote

import zmq
from jupyterlab.commands import get_user_settings_dir
from jupyterlab.labapp import LabApp
from traitlets.config import Config

DECK = "@deathbeds/jupyterlab-deck"
NO_NEWS = {"@jupyterlab/apputils-extension:notification": {"fetchNews": "false"}}
# These parts of nbgrader need a course folder. Without one their buttons lead only to errors.
COURSE_PLUGINS = ("assignment-list", "course-list", "formgrader", "menu", "validate-assignment")
COURSE_SERVICES = ("assignment_list", "course_list", "formgrader", "validate_assignment")


def open_lab(lesson: Path, root: Path, arguments: list[str], slides: bool = False) -> None:
    """Serve the folder `root` with `lesson` open, until the user stops the server."""
    config = Config()
    config.ServerApp.root_dir = str(root)
    config.ServerApp.ip = "127.0.0.1"
    config.ServerApp.allow_root = True
    config.LabApp.default_url = "/lab/tree/" + quote(lesson.relative_to(root).as_posix())
    if zmq.has("curve"):  # unencrypted, the kernel prints a warning at every start
        config.MappingKernelManager.transport_encryption = "auto"
    if find_spec("nbgrader"):
        config.ServerApp.jpserver_extensions = {
            f"nbgrader.server_extensions.{name}": False for name in COURSE_SERVICES
        }
    disabled = {f"@jupyter/nbgrader:{name}": True for name in COURSE_PLUGINS}

    with tempfile.TemporaryDirectory(prefix="kinlib-") as name:
        folder = Path(name)
        if slides:
            # The deck records in the settings whether it is running, so it gets a copy of them,
            # and an empty workspace in which the lesson is the only tab.
            settings = folder / "settings"
            if Path(get_user_settings_dir()).is_dir():
                shutil.copytree(get_user_settings_dir(), settings)
            write_json(settings / DECK / "plugin.jupyterlab-settings", {"active": True})
            config.LabApp.user_settings_dir = str(settings)
            config.LabApp.workspaces_dir = str(folder / "workspaces")
        write_json(folder / "jupyter_server_config.json", config)
        write_json(folder / "labconfig/page_config.json", {"disabledExtensions": disabled})
        write_json(folder / "labconfig/default_setting_overrides.json", NO_NEWS)
        # Jupyter reads this folder before the user's own, and `arguments` override both.
        folders = [name, os.environ.get("JUPYTER_CONFIG_PATH")]
        os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
        LabApp.launch_instance(arguments)


def write_json(path: Path, content: dict[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(content), encoding="utf-8")
