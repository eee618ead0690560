"""Set up the course in .venv, then run one of these. It needs only Python 3.11 or newer.

python3 start.py [OPTION...]            open your copies of the lessons; options go to JupyterLab
python3 start.py update [DIR]           take corrections and new lessons, and keep your work
python3 start.py slides [LESSON]        present a lesson, given by its number or its path
python3 start.py grade ASSIGNMENT ZIP   grade a class; `grade --help` gives the options
python3 start.py mark [OPTION...]       open Formgrader, to mark the written parts
python3 start.py install [EXTRA...]     only set up; `install teach` adds nbgrader
python3 start.py edit [OPTION...]       open the lessons' sources, to change the course itself
python3 start.py refresh [NOTEBOOK...]  run the lessons again and save their outputs
python3 start.py test [ARGUMENT...]     run the tests and the lessons; --slow adds the slow ones
python3 start.py book                   build the lessons and the manual as a web site
python3 start.py bench                  install the peers and time the solver beside them
"""

import hashlib
import json
import os
import re
import shutil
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
LOG = VENV / "pip.log"
UNPACKING = b"Installing collected packages"
LOG_TAIL = 15  # lines shown when pip fails

NEWEST_PINNED = (3, 14)  # a newer Python would have to compile the versions in constraints.txt
WINDOWS_LONGEST_PATH = 259
LONGEST_IN_SITE_PACKAGES = 140  # one of JupyterLab's files
EXTRAS = ["slides", "teach", "book", "dev", "bench"]
# What each command runs, and the extras that it installs on first use.
LAB = ["-m", "kinlib.cli", "lab", "kinlib-lessons"]
COMMANDS = {
    "update": (["-m", "kinlib.cli", "update"], []),
    "slides": (["-m", "kinlib.cli", "slides"], ["slides"]),
    "grade": ([str(ROOT / "assignments" / "grade.py")], ["teach"]),
    "mark": ([str(ROOT / "assignments" / "mark.py")], ["teach"]),
    "edit": (["-m", "kinlib.cli", "lab", "notebooks"], []),
    "refresh": (["-m", "kinlib.cli", "refresh"], []),
    "test": (["-m", "pytest", "--numprocesses=auto"], ["teach", "book", "dev"]),
    "book": (["docs/build_book.py"], ["book"]),
    "bench": (["-m", "benchmarks"], ["dev", "bench"]),
}
FOLDERS = {"grade": Path(), "mark": ROOT / "assignments"}  # the others run in the project's


def set_up(needed: list[str]) -> None:
    """Bring .venv up to date with the project, doing no more than is needed."""
    try:
        record = json.loads(RECORD.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        record = {}
    had = record.get("extras", [])
    had += ["slides"] if "teach" in had else []  # which includes it
    extras = [extra for extra in EXTRAS if extra in had or extra in needed]
    files = (ROOT / "pyproject.toml").read_bytes() + (ROOT / "constraints.txt").read_bytes()
    wanted = {"folder": str(ROOT), "files": hashlib.sha256(files).hexdigest(), "extras": extras}

    # An environment holds absolute paths, and a half-written package can pass for a whole one.
    moved = record.get("folder", str(ROOT)) != str(ROOT)
    afresh = moved or UNFINISHED.exists() or not venv_runs("import pip")
    current = not afresh and record.get("files") == wanted["files"]
    if current and {*needed} <= {*had}:
        return
    if not long_paths_allowed():
        require_short_path(str(VENV))
    if afresh:
        make_venv()
        RECORD.write_text(json.dumps({"extras": had}), encoding="utf-8")  # in case this try fails

    if current:
        say(f"Adding the extras that this needs: {', '.join(e for e in needed if e not in had)}.")
    elif "files" in record and not afresh:
        say("Installing what has changed in the course's requirements.")
    else:
        size = "1 GB" if "dev" in extras else "650 MB"
        say(f"Installing the course. This takes a few minutes, and about {size} of disk.")
    install(extras, afresh)
    RECORD.write_text(json.dumps(wanted), encoding="utf-8")
    compile_packages()
    say("Installed. From now on this starts at once, and needs no network.")


def install(extras: list[str], afresh: bool) -> None:
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--prefer-binary"]
    pip += ["--progress-bar=off", "--no-input", "--no-compile", "--editable"]
    pip += [f".[{','.join(extras)}]" if extras else "."]
    if venv_runs(f"import sys; sys.exit(sys.version_info[:2] > {NEWEST_PINNED})"):
        pip += ["--constraint", "constraints.txt"]
    else:
        say("This Python is newer than the tested versions allow, so the latest ones are used.")
    say(f"Fetching packages. pip's log is {LOG}")

    UNFINISHED.touch()
    try:
        status = run_pip(pip)
    except KeyboardInterrupt:
        if UNPACKING not in LOG.read_bytes():  # it had changed nothing yet
            UNFINISHED.unlink()
        raise
    # When pip itself gives up on an update (no network, say), the old install is still good.
    if status == 0 or (status == 1 and not afresh):
        UNFINISHED.unlink()
    if status != 0:
        tail = LOG.read_text(encoding="utf-8", errors="replace").splitlines()[-LOG_TAIL:]
        print("\n".join(tail), file=sys.stderr)
        sys.exit(f"The install failed. That is the end of {LOG}. Run this again to try once more.")


def run_pip(command: list[str]) -> int:
    """Run pip with its output in the log, and show only how far it has got."""
    env = environment() | {"PYTHONUNBUFFERED": "1", "PYTHONIOENCODING": "utf-8"}
    if os.fsencode(ROOT).decode(errors="replace").encode() == os.fsencode(ROOT):
        env["PYTHONUTF8"] = "1"  # in another locale, pip would garble this path in its scripts
    pipes = subprocess.PIPE, subprocess.STDOUT
    with (
        LOG.open("wb", buffering=0) as log,
        subprocess.Popen(command, cwd=ROOT, env=env, stdout=pipes[0], stderr=pipes[1]) as pip,
    ):
        fetched = 0
        for line in pip.stdout or ():
            log.write(line)
            if package := re.match(rb"(?:Collecting |Processing .*[/\\](?=\S+whl))(\w+)", line):
                fetched += 1
                show_progress(fetched, package[1].decode())
            elif line.startswith(UNPACKING):
                say("Unpacking what was fetched. This step is silent.")
    return pip.returncode


def compile_packages() -> None:
    """In place of pip, which uses one core, and spends much disk on the packages' own tests."""
    say("Compiling, so that the lessons start quickly.")
    folder = next(VENV.glob("[Ll]ib/**/site-packages"))
    options = ["-qq", "-j0", "-x", r"site-packages.*[/\\]tests[/\\]"]
    subprocess.run([PYTHON, "-I", "-m", "compileall", *options, folder], capture_output=True)


def show_progress(count: int, package: str) -> None:
    line = f"    package {count}: {package}"
    if sys.stdout.isatty():  # one line, written over by the next
        width = min(shutil.get_terminal_size().columns - 1, 50)
        print(line.ljust(width)[:width], end="\r", flush=True)
    elif count % 20 == 0:
        print(line, flush=True)


def long_paths_allowed() -> bool:
    if sys.platform == "win32":
        import winreg

        place = r"SYSTEM\CurrentControlSet\Control\FileSystem"
        try:
            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, place) as key:
                return bool(winreg.QueryValueEx(key, "LongPathsEnabled")[0])
        except OSError:
            return False
    return True


def require_short_path(venv: str) -> None:
    """Stop now if Windows would stop pip, which it does late and with "No such file"."""
    excess = len(f"{venv}/Lib/site-packages/") + LONGEST_IN_SITE_PACKAGES - WINDOWS_LONGEST_PATH
    if excess > 0:
        sys.exit(
            f"This folder's path is {excess} characters too long for Windows, which allows 260 "
            "for the files that go inside it.\nMove it to a short path, such as C:\\kinlib, and "
            "run this again there. Or turn on long paths: docs/installing.md says how."
        )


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


def hand_over(arguments: list[str], folder: Path) -> None:
    """Become the environment's Python, so that Ctrl+C and the exit status are the command's."""
    command = [str(PYTHON), *arguments]
    os.chdir(folder)
    if sys.platform == "win32":  # where exec would give the prompt back at once
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command, env=environment()))
    os.execve(PYTHON, command, environment())


def say(message: str) -> None:
    encoding = sys.stdout.encoding  # a code page may lack a letter of the folder's name
    print(f"==> {message}".encode(encoding, "replace").decode(encoding), flush=True)


def main(arguments: list[str]) -> None:
    name = arguments[0] if arguments else ""
    if name in ("-h", "--help"):
        print(__doc__)
        return
    command: list[str] = []
    if name == "install":
        extras = arguments[1:]
        if unknown := [extra for extra in extras if extra not in EXTRAS]:
            sys.exit(f"There is no extra {unknown[0]!r}. The extras are {', '.join(EXTRAS)}.")
    elif name in COMMANDS:
        command, extras = COMMANDS[name]
        # The command runs in the project's folder, but paths are named from the user's.
        command = command + [os.path.abspath(a) if is_path(a, name) else a for a in arguments[1:]]
    elif not name or name.startswith("-"):
        command, extras = LAB + arguments, []
    else:
        sys.exit(f"There is no command {name!r}.\n\n{__doc__}")
    try:
        with open(ROOT / ".venv.lock", "w") as file:
            lock(file.fileno())
            set_up(extras)
    except KeyboardInterrupt:
        sys.exit("\nThe set-up was interrupted. Run this again and it will recover.")
    except OSError as error:
        sys.exit(f"The set-up failed: {error}")
    if command:
        hand_over(command, FOLDERS.get(name, ROOT))
    else:
        say(f"{VENV} is ready.")


def is_path(argument: str, command: str) -> bool:
    if command == "update":
        return not argument.startswith("-")
    return argument.endswith(".ipynb") and os.path.isfile(argument)


if __name__ == "__main__":
    main(sys.argv[1:])
