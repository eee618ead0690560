"""Set up the course in .venv, then run one of these. It needs only Python 3.11 or newer.

python3 start.py [OPTION...]            open the first lesson; options go to JupyterLab
python3 start.py slides [LESSON]        present a lesson, given by its number or its path
python3 start.py test [ARGUMENT...]     run the tests and the lessons; --slow adds the slow ones
python3 start.py refresh [NOTEBOOK...]  run the lessons again and save their outputs
python3 start.py book                   build the lessons and the manual as a web site
python3 start.py bench                  install the peers and time the solver beside them
"""

import hashlib
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036 (this file is the one that an old Python meets)
    sys.exit(f"The course needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
RECORD = VENV / "installed.json"  # what the last finished install was of
UNFINISHED = VENV / "unfinished"  # exists while pip is changing the environment

EXTRAS = ["teach", "book", "dev"]
NEWEST_PINNED = (3, 14)  # a newer Python would have to compile the versions in constraints.txt
LAB = ["-m", "kinlib.cli", "lab", "notebooks"]
COMMANDS = {
    "slides": ["-m", "kinlib.cli", "slides"],
    "test": ["-m", "pytest", "--numprocesses=auto"],
    "refresh": ["-m", "kinlib.cli", "refresh"],
    "book": ["docs/build_book.py"],
    "bench": ["-m", "benchmarks"],
}


def set_up(extras: list[str]) -> None:
    """Bring .venv up to date with the project, doing no more than is needed."""
    files = (ROOT / "pyproject.toml").read_bytes() + (ROOT / "constraints.txt").read_bytes()
    wanted = {"folder": str(ROOT), "files": hashlib.sha256(files).hexdigest(), "extras": extras}
    try:
        record = json.loads(RECORD.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        record = {}

    # An environment holds absolute paths, and a half-written package can pass for a whole one.
    moved = record.get("folder", str(ROOT)) != str(ROOT)
    afresh = moved or UNFINISHED.exists() or not venv_runs("import pip")
    if not afresh and record.get("files") == wanted["files"] and {*extras} <= {*record["extras"]}:
        return
    if afresh:
        make_venv()

    say("Installing the course. The first time takes a few minutes and about 1 GB of disk.")
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--prefer-binary"]
    pip += ["--editable", f".[{','.join(extras)}]"]
    if venv_runs(f"import sys; sys.exit(sys.version_info[:2] > {NEWEST_PINNED})"):
        pip += ["--constraint", "constraints.txt"]
    else:
        say("This Python is newer than the tested versions allow, so the latest ones are used.")
    UNFINISHED.touch()
    status = subprocess.call(pip, cwd=ROOT, env=environment())
    # When pip itself gives up on an update (no network, say), the old install is still good.
    if status == 0 or (status == 1 and not afresh):
        UNFINISHED.unlink()
    if status != 0:
        sys.exit("The install failed: pip says why above. Run this again to try once more.")
    RECORD.write_text(json.dumps(wanted), encoding="utf-8")
    say("Installed. From now on the course starts at once, and needs no network.")


def make_venv() -> None:
    if not VENV.exists():
        say(f"Making a Python environment in {VENV}")
    else:
        say(f"Making {VENV} again: it was unfinished, moved or broken. Your notebooks are safe.")
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]) != 0:
        sys.exit("Python could not make .venv. On Debian or Ubuntu, install python3-venv first.")


def venv_runs(code: str) -> bool:
    try:
        return subprocess.run([PYTHON, "-I", "-c", code], capture_output=True).returncode == 0
    except OSError:
        return False


def lock(descriptor: int) -> None:
    """Hold this file until it is closed, so that two windows cannot install over each other."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        sys.exit("Another start.py is setting up this folder. Let it finish, then run this again.")
    except OSError:
        pass  # some network drives have no locks


def environment() -> dict[str, str]:
    """The variables of an activated .venv, with its own Jupyter kernel ahead of the user's."""
    return os.environ | {
        "PATH": os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", os.defpath)]),
        "VIRTUAL_ENV": str(VENV),
        "JUPYTER_PREFER_ENV_PATH": "1",
    }


def hand_over(arguments: list[str]) -> None:
    """Become the environment's Python, so that Ctrl+C and the exit status are the command's."""
    command = [str(PYTHON), *arguments]
    os.chdir(ROOT)
    if sys.platform == "win32":  # where exec would give the prompt back at once
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command, env=environment()))
    os.execve(PYTHON, command, environment())


def say(message: str) -> None:
    print(f"==> {message}", flush=True)


def main(arguments: list[str]) -> None:
    name = arguments[0] if arguments else ""
    if name in ("-h", "--help"):
        print(__doc__)
        return
    if name in COMMANDS:
        # The command runs in the project's folder, but a notebook is named from the user's.
        rest = [os.path.abspath(a) if is_notebook(a) else a for a in arguments[1:]]
        command = COMMANDS[name] + rest
    elif not name or name.startswith("-"):
        command = LAB + arguments
    else:
        sys.exit(f"There is no command {name!r}.\n\n{__doc__}")
    try:
        with open(ROOT / ".venv.lock", "w") as file:
            lock(file.fileno())
            set_up([*EXTRAS, "bench"] if name == "bench" else EXTRAS)
    except KeyboardInterrupt:
        sys.exit("\nThe set-up was interrupted. Run this again and it will recover.")
    except OSError as error:
        sys.exit(f"The set-up failed: {error}")
    hand_over(command)


def is_notebook(argument: str) -> bool:
    return argument.endswith(".ipynb") and os.path.isfile(argument)


if __name__ == "__main__":
    main(sys.argv[1:])
