"""A real JupyterLab on loopback, driven through Chromium, for the tests and the benchmark."""

import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import numpy as np

PATIENCE = 120_000  # milliseconds: a busy machine may be slow to start a kernel
LATE = "[anywidget] Failed to initialize model."  # a widget took 2 s to load; a player works anyway
LOOPBACK_ONLY = [  # Chromium's options: it finds no other host, by name or by number
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
    "--no-proxy-server",
]
NO_CATALOGUE = "--LabApp.extension_manager=readonly"  # or the server asks PyPI about extensions


def find_chromium(playwright):
    """The path of Playwright's own Chromium, or else of one on PATH, or None."""
    names = playwright.chromium.executable_path, "chromium", "chromium-browser", "google-chrome"
    return next(filter(None, map(shutil.which, names)), None)


def watched_page(browser, **options):
    """A page in a new context. Its console errors and uncaught exceptions collect in .errors."""
    page = browser.new_context(**{"viewport": {"width": 1280, "height": 720}} | options).new_page()
    page.set_default_timeout(PATIENCE)
    page.errors = []
    page.on("pageerror", lambda error: str(error) != LATE and page.errors.append(str(error)))
    page.on("console", lambda m: m.type == "error" and page.errors.append(f"{m.text} {m.location}"))
    return page


def open_notebook(page, address):
    """Go to a notebook on a server started with --expose-app-in-browser, and wait for its kernel.

    JupyterLab ignores a request to run cells that comes any sooner.
    """
    page.goto(address)
    page.wait_for_function(
        """() => {
            const context = window.jupyterapp?.shell.currentWidget?.sessionContext;
            return context?.isReady && context.session?.kernel?.connectionStatus === "connected";
        }"""
    )
    page.locator("#jupyterlab-splash").wait_for(state="detached")


class Lab:
    """A running server. Notebooks go in .root."""

    def __init__(self, root, url, token):
        self.root, self.url, self.token = root, url, token

    def write(self, name, *cells):
        """Save a notebook of code cells, and return its name."""
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in cells])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, self.root / name)
        return name

    def open(self, page, name, run=True):
        """Open a notebook in a workspace of its own, and run every cell."""
        workspace = secrets.token_hex(4)
        open_notebook(page, f"{self.url}lab/workspaces/{workspace}/tree/{name}?token={self.token}")
        if run:
            self.command(page, "notebook:run-all-cells")

    def command(self, page, name, **arguments):
        """Run one of JupyterLab's commands to its end."""
        script = "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }"
        page.evaluate(script, [name, arguments])

    def cell(self, page, text):
        """Scroll to the first code cell with this text: JupyterLab renders only what is seen."""
        page.evaluate(
            """async (text) => {
                const notebook = jupyterapp.shell.currentWidget.content;
                const index = notebook.widgets.findIndex(
                    ({ model: m }) => m.type === "code" && m.sharedModel.source.includes(text));
                if (index < 0) throw new Error(`No cell holds ${text}`);
                notebook.activeCellIndex = index;
                await notebook.scrollToItem(index, "start");
            }""",
            text,
        )
        return page.locator(".jp-Notebook .jp-Cell.jp-mod-active")

    def stop_kernels(self, page):
        page.evaluate(
            "async () => { await window.jupyterapp?.serviceManager.sessions.shutdownAll() }"
        )


@contextmanager
def running_lab(folder):
    """Serve folder/root, with settings of its own, so that the user's are left alone."""
    root, home = Path(folder) / "root", Path(folder) / "home"
    root.mkdir(exist_ok=True)
    settings = home / "settings" / "@jupyterlab" / "apputils-extension"
    settings.mkdir(parents=True, exist_ok=True)
    (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
    token = secrets.token_hex(16)
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
    }
    env = os.environ | {name: str(home / part) for name, part in folders.items()}
    env["JUPYTER_TOKEN"] = token
    env.pop("MPLBACKEND", None)
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
        *("--port=0", "--expose-app-in-browser", NO_CATALOGUE),
    ]
    with open(home / "log", "w") as log:
        server = subprocess.Popen(command, cwd=root, env=env, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while not list(home.glob("runtime/jpserver-*-open.html")):  # written after its details
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"JupyterLab did not start:\n{(home / 'log').read_text()}")
            time.sleep(0.1)
        details = json.loads(next(home.glob("runtime/jpserver-*.json")).read_text())
        yield Lab(root, details["url"], token)
    finally:
        stop(server)


@contextmanager
def served(folder, *arguments):
    """Run `kinlib ARGUMENTS` for a user whose Jupyter files are in `folder`; yield its address."""
    env = os.environ | {f"JUPYTER_{kind}_DIR": str(folder / kind) for kind in ("CONFIG", "DATA")}
    command = [sys.executable, "-m", "kinlib.cli", *arguments, "--no-browser", "--port=0"]
    command.append(NO_CATALOGUE)
    log = folder / "log"
    with log.open("w") as file:
        server = subprocess.Popen(command, cwd=folder, env=env, stdout=file, stderr=file)
    try:
        for _ in range(1200):
            address = re.search(r"http://\S+\?token=\w{20,}(?=\s)", log.read_text())
            if (address and listening(address[0])) or server.poll() is not None:
                break
            time.sleep(0.1)
        assert address, log.read_text()
        yield address[0]
    finally:
        stop(server)


def listening(address):
    """Jupyter prints its address a moment before it opens the port."""
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", urlsplit(address).port)) == 0


def stop(server):
    server.terminate()
    try:
        server.wait(30)
    except subprocess.TimeoutExpired:  # Jupyter can hang as it shuts a connected kernel down
        server.kill()


def screen_place(player, point):
    """Where a player draws a point on the screen, as x + iy with y downwards."""
    box = player.locator(f"[data-name='point {point}']").bounding_box()
    return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def drag_crank(page, player, start, end):
    """Take hold of the pin A, and carry it round O2 from one angle to another, in degrees."""
    pivot, pin = screen_place(player, "O2"), screen_place(player, "A")
    page.mouse.move(pin.real, pin.imag)
    page.mouse.down()
    for angle in np.radians(np.linspace(start, end, 10)):
        place = pivot + abs(pin - pivot) * np.exp(-1j * angle)
        page.mouse.move(place.real, place.imag)
    page.mouse.up()
