"""start.py with the real venv and pip, on a toy project that installs without a network."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

START = Path(__file__).parents[2] / "start.py"

PYPROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
"""
# It counts the installs, and on request fails, or kills the pip that called it.
BACKEND = """
import os, pathlib, signal, zipfile

def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    if os.path.exists("kill"):
        os.kill(os.getppid(), signal.SIGTERM)
    if os.path.exists("kill") or os.path.exists("fail"):
        raise SystemExit(1)
    with open("installs", "a") as log:
        log.write("x")
    name = "toy-1-py3-none-any.whl"
    metadata = "Metadata-Version: 2.1\\nName: toy\\nVersion: 1\\n"
    extras = "".join(f"Provides-Extra: {e}\\n" for e in ("teach", "book", "dev", "bench"))
    with zipfile.ZipFile(pathlib.Path(wheel_directory, name), "w") as wheel:
        info = "toy-1.dist-info/"
        wheel.writestr(info + "METADATA", metadata + extras)
        wheel.writestr(info + "WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\n")
        wheel.writestr(info + "RECORD", "")
    return name
"""
ECHO = """
import json, os, sys
name = os.path.relpath(__file__).replace(os.sep, "/")
print(json.dumps({"ran": [name, *sys.argv[1:]], "prefix": sys.prefix, "path": os.environ["PATH"]}))
sys.exit(7 if "--fail" in sys.argv else 0)
"""


def start(folder, *arguments, cwd=None):
    command = [sys.executable, folder / "start.py", *arguments]
    env = os.environ | {"PIP_NO_INDEX": "1"}
    return subprocess.run(command, cwd=cwd or folder, env=env, capture_output=True, text=True)


def echoed(result):
    assert result.returncode == 0, result.stdout + result.stderr
    return json.loads(result.stdout.splitlines()[-1])


def installs(folder):
    return len((folder / "installs").read_text())


def change_constraints(folder):
    with (folder / "constraints.txt").open("a") as file:
        file.write("# changed\n")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("start") / "my course"
    files = {"pyproject.toml": PYPROJECT, "backend.py": BACKEND, "constraints.txt": ""}
    files |= dict.fromkeys(["kinlib/cli.py", "pytest.py", "docs/build_book.py"], ECHO)
    files |= {"benchmarks/__main__.py": ECHO, "kinlib/__init__.py": ""}
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    shutil.copy(START, folder)
    first = start(folder)
    assert echoed(first) and "Installing" in first.stdout
    return folder


@pytest.mark.parametrize(
    ("arguments", "ran"),
    [
        ([], ["kinlib/cli.py", "lab", "notebooks"]),
        (["--port", "8890"], ["kinlib/cli.py", "lab", "notebooks", "--port", "8890"]),
        (["test", "-k", "a or b"], ["pytest.py", "--numprocesses=auto", "-k", "a or b"]),
        (["slides", "3"], ["kinlib/cli.py", "slides", "3"]),
        (["refresh"], ["kinlib/cli.py", "refresh"]),
        (["book"], ["docs/build_book.py"]),
    ],
)
def test_commands_run_in_the_environment_without_installing_again(project, arguments, ran):
    before = installs(project)
    echo = echoed(start(project, *arguments, cwd=project.parent))
    assert echo["ran"] == ran
    assert Path(echo["prefix"]) == project / ".venv"
    assert Path(echo["path"].split(os.pathsep)[0]).parent == project / ".venv"
    assert installs(project) == before


def test_a_notebook_is_named_from_the_users_folder(project, tmp_path):
    (tmp_path / "mine.ipynb").touch()
    echo = echoed(start(project, "refresh", "mine.ipynb", cwd=tmp_path))
    assert Path(echo["ran"][-1]) == tmp_path / "mine.ipynb"


def test_the_exit_status_is_the_commands(project):
    assert start(project, "test", "--fail").returncode == 7


def test_a_mistyped_command_is_refused_with_the_list(project):
    result = start(project, "tests")
    assert result.returncode == 1
    assert "no command 'tests'" in result.stderr and "start.py test" in result.stderr


def test_the_peers_are_installed_only_for_the_benchmark_and_only_once(project):
    before = installs(project)
    assert echoed(start(project, "bench"))["ran"] == ["benchmarks/__main__.py"]
    echoed(start(project))
    echoed(start(project, "bench"))
    assert installs(project) == before + 1


def test_a_failed_update_keeps_the_environment_and_is_tried_again(project):
    before, own = installs(project), project / ".venv" / "the user's own package"
    own.touch()
    change_constraints(project)
    (project / "fail").touch()
    result = start(project)
    (project / "fail").unlink()
    assert result.returncode == 1 and "The install failed" in result.stderr
    echoed(start(project))
    assert installs(project) == before + 1 and own.exists()


@pytest.mark.slow
def test_an_interrupted_install_is_made_again(project):
    debris = project / ".venv" / "half a package"
    debris.touch()
    change_constraints(project)
    (project / "kill").touch()
    result = start(project)
    (project / "kill").unlink()
    assert result.returncode == 1
    echoed(start(project))
    assert not debris.exists()


@pytest.mark.slow
def test_a_copied_folder_gets_its_own_environment(project, tmp_path):
    copy = shutil.copytree(project, tmp_path / "copy", symlinks=True)
    assert Path(echoed(start(copy))["prefix"]) == copy / ".venv"
    assert installs(copy) == installs(project) + 1


def test_two_set_ups_do_not_run_at_once(project):
    fcntl = pytest.importorskip("fcntl", reason="the test takes the lock as POSIX does")
    with (project / ".venv.lock").open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        result = start(project)
    assert result.returncode == 1 and "Another start.py" in result.stderr
