"""start.py with the real venv and pip, on a toy project that installs without a network."""

import json
import os
import runpy
import shutil
import subprocess
import sys
from importlib.metadata import files
from pathlib import Path

import pytest

START = Path(__file__).parents[2] / "start.py"

PYPROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
"""
# It counts the installs. On request it fails, kills the pip that called it, or presses Ctrl+C.
BACKEND = """
import os, pathlib, signal, time, zipfile

def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    if os.path.exists("kill"):
        os.kill(os.getppid(), signal.SIGTERM)
    if os.path.exists("interrupt"):
        os.killpg(0, signal.SIGINT)
        time.sleep(60)
    print("chatter\\n" * 100 + "the last word")
    if os.path.exists("kill") or os.path.exists("fail"):
        raise SystemExit(1)
    with open("installs", "a") as log:
        log.write("x")
    name = "toy-1-py3-none-any.whl"
    metadata = "Metadata-Version: 2.1\\nName: toy\\nVersion: 1\\n"
    extras = "".join(f"Provides-Extra: {e}\\n" for e in ("slides", "teach", "book", "dev", "bench"))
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
    options = {"capture_output": True, "text": True, "start_new_session": True}
    return subprocess.run(command, cwd=cwd or folder, env=env, **options)


def echoed(result):
    assert result.returncode == 0, result.stdout + result.stderr
    return json.loads(result.stdout.splitlines()[-1])


def installs(folder):
    return len((folder / "installs").read_text())


def extras(folder):
    return json.loads((folder / ".venv/installed.json").read_text())["extras"]


def change_constraints(folder):
    with (folder / "constraints.txt").open("a") as file:
        file.write("# changed\n")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("start") / "my course"
    toy = {"pyproject.toml": PYPROJECT, "backend.py": BACKEND, "constraints.txt": ""}
    toy |= dict.fromkeys(["kinlib/cli.py", "pytest.py", "docs/build_book.py"], ECHO)
    toy |= {"benchmarks/__main__.py": ECHO, "kinlib/__init__.py": ""}
    for name, text in toy.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    shutil.copy(START, folder)
    first = start(folder)
    assert echoed(first) and "Installing" in first.stdout
    assert extras(folder) == [] and len((first.stdout + first.stderr).splitlines()) < 10
    assert "Successfully installed toy" in (folder / ".venv/pip.log").read_text()
    assert start(folder, "install", "teach").returncode == 0 and extras(folder) == ["teach"]
    assert echoed(start(folder, "test")) and {"teach", "book", "dev"} <= {*extras(folder)}
    return folder


@pytest.mark.parametrize(
    ("arguments", "ran"),
    [
        ([], ["kinlib/cli.py", "lab", "kinlib-lessons"]),
        (["edit"], ["kinlib/cli.py", "lab", "notebooks"]),
        (["update"], ["kinlib/cli.py", "update"]),
        (["--port", "8890"], ["kinlib/cli.py", "lab", "kinlib-lessons", "--port", "8890"]),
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
    assert (
        Path(echoed(start(project, "update", "mine", cwd=tmp_path))["ran"][-1]).parent == tmp_path
    )


def test_the_exit_status_is_the_commands(project):
    assert start(project, "test", "--fail").returncode == 7


def test_a_mistyped_command_is_refused_with_the_list(project):
    result = start(project, "tests")
    assert result.returncode == 1
    assert "no command 'tests'" in result.stderr and "start.py test" in result.stderr
    result = start(project, "install", "nbgrader")
    assert result.returncode == 1 and "The extras are slides, teach" in result.stderr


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
    assert "pip.log" in result.stderr and len(result.stderr.splitlines()) < 20
    assert (
        result.stderr.splitlines()[-2] == (project / ".venv/pip.log").read_text().splitlines()[-1]
    )
    had = extras(project)
    echoed(start(project))
    assert installs(project) == before + 1 and own.exists() and extras(project) == had


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="the test presses Ctrl+C as POSIX does")
def test_ctrl_c_before_pip_has_changed_anything_keeps_the_environment(project):
    own = project / ".venv" / "the user's own package"
    own.touch()
    change_constraints(project)
    (project / "interrupt").touch()
    result = start(project)
    (project / "interrupt").unlink()
    assert result.returncode == 1 and "interrupted" in result.stderr
    echoed(start(project))
    assert own.exists()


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


def test_a_path_too_long_for_windows_is_refused_with_the_remedy():
    script = runpy.run_path(str(START))
    script["require_short_path"]("C:/" + "x" * 91 + "/.venv")
    with pytest.raises(SystemExit, match=r"(?s)10 characters too long.*C:.kinlib"):
        script["require_short_path"]("C:/" + "x" * 101 + "/.venv")
    deepest = max(len(str(path)) for name in ("jupyterlab", "jedi") for path in files(name))
    assert deepest <= script["LONGEST_IN_SITE_PACKAGES"]
