"""Open a lesson in JupyterLab, to work in or as slides, with settings that last for one run."""

import json
import os
import platform
import shutil
import tempfile
import webbrowser
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import quote

import zmq
from jupyterlab.commands import get_user_settings_dir
from jupyterlab.labapp import LabApp
from traitlets.config import Config

SLIDE_STYLE = Path(__file__).with_name("slides")  # JupyterLab looks there for custom.css
DECK = "@deathbeds/jupyterlab-deck"
NOTIFICATIONS = "@jupyterlab/apputils-extension:notification"
NOTEBOOKS = "@jupyterlab/notebook-extension:tracker"
SHORTCUTS = "@jupyterlab/shortcuts-extension:shortcuts"
# These parts of nbgrader need a course folder. Without one their buttons lead only to errors.
COURSE_PLUGINS = ("assignment-list", "course-list", "formgrader", "menu", "validate-assignment")
COURSE_SERVICES = ("assignment_list", "course_list", "formgrader", "validate_assignment")


class QuietLab(LabApp):
    """JupyterLab, saying what a student needs of the log that we have turned down."""

    @classmethod
    def initialize_server(cls, *arguments: Any, **options: Any) -> Any:
        server = LabApp.initialize_server(*arguments, **options)
        print("Leave this window open while you work. To stop, press Ctrl+C twice.", flush=True)
        if not server.identity_provider.token_generated:  # otherwise it gives its address itself
            print(f"JupyterLab is at {server.connection_url}", flush=True)
        return server


def open_lab(
    lesson: Path, root: Path, arguments: list[str], first_slide: str | None = None
) -> None:
    """Serve the folder `root` with `lesson` open, until the user stops the server.

    Given `first_slide`, the id of the lesson's first cell, it opens as slides.
    """
    path = lesson.relative_to(root).as_posix()
    config = Config()
    config.ServerApp.root_dir = str(root)
    config.ServerApp.ip = "127.0.0.1"
    config.ServerApp.allow_root = True
    # Their chatter would scroll our own messages out of sight.
    config.ServerApp.log_level = config.LabApp.log_level = "WARN"
    if "microsoft" in platform.release().lower() and platform.system() == "Linux":
        config.ServerApp.use_redirect_file = False  # Windows cannot open a file by its WSL path
        prefer_windows_browser()
    config.LabApp.default_url = "/lab/tree/" + quote(path)
    if zmq.has("curve"):  # unencrypted, the kernel prints a warning at every start
        config.MappingKernelManager.transport_encryption = "auto"
    if find_spec("nbgrader"):
        config.ServerApp.jpserver_extensions = {
            f"nbgrader.server_extensions.{name}": False for name in COURSE_SERVICES
        }
    disabled = {f"@jupyter/nbgrader:{name}": True for name in COURSE_PLUGINS}
    page = {"disabledExtensions": disabled, "buildCheck": False}
    settings: dict[str, Any] = {NOTIFICATIONS: {"fetchNews": "false"}}

    with tempfile.TemporaryDirectory(prefix="kinlib-") as name:
        folder = Path(name)
        if first_slide is not None:
            # The deck records in the settings whether it is running, so it gets a copy of them,
            # and an empty workspace in which the lesson is the only tab.
            copy = folder / "settings"
            if Path(get_user_settings_dir()).is_dir():
                shutil.copytree(get_user_settings_dir(), copy)
            write_json(copy / DECK / "plugin.jupyterlab-settings", {"active": True})
            config.LabApp.user_settings_dir = str(copy)
            config.LabApp.workspaces_dir = str(folder / "workspaces")
            config.LabApp.custom_css = True
            config.ServerApp.tornado_settings = {"static_custom_path": [str(SLIDE_STYLE)]}
            settings[SHORTCUTS] = {"shortcuts": deck_keys(path, first_slide)}
            # Draw each slide before its turn, and leave no room to scroll its top out of sight.
            settings[NOTEBOOKS] = {"windowingMode": "none", "scrollPastEnd": False}
        write_json(folder / "jupyter_server_config.json", config)
        write_json(folder / "labconfig/page_config.json", page)
        write_json(folder / "labconfig/default_setting_overrides.json", settings)
        # Jupyter reads this folder before the user's own, and `arguments` override both.
        folders = [name, os.environ.get("JUPYTER_CONFIG_PATH")]
        os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
        QuietLab.launch_instance(arguments)


def prefer_windows_browser() -> None:
    """Under WSL, open addresses in Windows' own browser, unless the user has chosen one."""
    # Not cmd.exe or explorer.exe, which give meanings of their own to an address's % and =.
    for program, *options in (["wslview"], ["rundll32.exe", "url.dll,FileProtocolHandler"]):
        if (path := shutil.which(program)) and not os.environ.get("BROWSER"):
            browser = webbrowser.BackgroundBrowser([path, *options, "%s"])
            webbrowser.register("windows", None, browser, preferred=True)
            return


def deck_keys(path: str, first_cell: str) -> list[dict[str, Any]]:
    """Keys for a lecturer. The deck's own wait for a focus that JupyterLab now gives to a cell."""
    onward = ("deck:go", {"direction": "down", "alternate": "forward"})
    back = ("deck:go", {"direction": "up", "alternate": "back"})
    # Running every cell ends on the last slide, so a link to the first cell follows it.
    steps = ["notebook:run-all-cells", "rendermime:handle-local-link"]
    link = {"path": path, "id": f"#cell-id={first_cell}"}
    actions: dict[str, tuple[str, dict[str, Any]]] = {
        **dict.fromkeys(["Space", "ArrowRight", "PageDown"], onward),
        **dict.fromkeys(["Shift Space", "ArrowLeft", "PageUp"], back),
        "R": ("apputils:run-all-enabled", {"commands": steps, "args": link}),
    }
    # The focus is on a cell, or on nothing once that cell is hidden. A slider keeps its own keys.
    places = [
        ".jp-Deck .jp-Notebook.jp-mod-commandMode:not(.jp-mod-readWrite) .jp-Cell:focus",
        ".jp-Deck .jp-Notebook:focus",
        # On a key press JupyterLab first moves the focus to the active cell.
        ".jp-Deck .jp-Notebook.jp-mod-commandMode:not(.jp-mod-readWrite):has(.jp-Cell:focus)",
        "body[data-jp-deck-mode=presenting]:not(:focus-within)",
        "body[data-jp-deck-mode=presenting] button[class*=jp-deck-mod-direction]",
    ]
    return [
        {"keys": [key], "command": command, "args": args, "selector": place}
        for key, (command, args) in actions.items()
        for place in places
    ]


def write_json(path: Path, content: dict[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(content), encoding="utf-8")
