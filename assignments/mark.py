"""Open Formgrader, as quietly as the lessons open. Options go to JupyterLab."""

import os
import platform
import sys
import tempfile
from pathlib import Path

from traitlets.config import Config

from kinlib.commands.lab import QuietLab, prefer_windows_browser, write_json


def main(arguments: list[str]) -> None:
    os.chdir(Path(__file__).resolve().parent)  # where Formgrader looks for the course
    config = Config()
    config.ServerApp.ip = "127.0.0.1"
    config.ServerApp.allow_root = True
    config.ServerApp.log_level = config.LabApp.log_level = "WARN"
    config.LabApp.default_url = "/formgrader"
    if "microsoft" in platform.release().lower() and platform.system() == "Linux":
        config.ServerApp.use_redirect_file = False  # Windows cannot open a file by its WSL path
        prefer_windows_browser()
    # In a file, since Jupyter refuses an option that the user then gives a second time.
    with tempfile.TemporaryDirectory(prefix="kinlib-") as folder:
        write_json(Path(folder, "jupyter_server_config.json"), config)
        folders = [folder, os.environ.get("JUPYTER_CONFIG_PATH")]
        os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
        QuietLab.launch_instance(arguments)


if __name__ == "__main__":
    main(sys.argv[1:])
