"""Installed from a wheel or a git URL, the course works far from the checkout."""

import os
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from kinlib import __version__

ROOT = Path(__file__).parents[2]
LESSONS = sorted(path.name for path in (ROOT / "notebooks").glob("*.ipynb"))
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]

pytestmark = pytest.mark.slow


def run(*command, cwd, **variables):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    result = subprocess.run(command, cwd=cwd, env=env | variables, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def environment(folder):
    """Make an environment under `folder`, and return its Python and its site-packages."""
    prefix = folder / "env"
    venv.create(prefix, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": prefix, "platbase": prefix})
    # This lends it our dependencies after its own packages.
    Path(paths["purelib"], "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    return Path(paths["scripts"], "python"), Path(paths["purelib"])


def install(target, folder):
    """Install `target` in a new environment under `folder`, and return its scripts' folder."""
    python, packages = environment(folder)
    run(python, "-m", "pip", "install", *OFFLINE, "--ignore-installed", target, cwd=folder)
    origin = run(python, "-c", "import kinlib; print(kinlib.__file__)", cwd=folder)
    assert Path(origin.strip()).is_relative_to(packages)
    return python.parent


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of the project, with the litter of a term's work in it."""
    folder = tmp_path_factory.mktemp("source")
    for name in ("kinlib", "notebooks", "assignments"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "hatch_build.py", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    (folder / "notebooks/.ipynb_checkpoints").mkdir(exist_ok=True)
    (folder / "notebooks/.ipynb_checkpoints/00_start_here-checkpoint.ipynb").write_text("{}")
    (folder / "notebooks/motion.csv").write_text("theta2,x")
    return folder


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, source, cwd=folder)
    return next(folder.glob("kinlib-*-py3-none-any.whl"))


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    """The wheel's `kinlib` command, and the folder that it copied the lessons to."""
    folder = tmp_path_factory.mktemp("installed")
    kinlib = install(wheel, folder) / "kinlib"
    run(kinlib, "init", "my lessons", cwd=folder)
    return kinlib, folder / "my lessons"


def test_the_wheel_holds_the_package_the_player_and_the_lessons_and_no_more(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert wheel.name.startswith(f"kinlib-{__version__}-")
    package = [p for p in (ROOT / "kinlib").rglob("*") if p.suffix in (".py", ".js", ".css")]
    package.append(ROOT / "kinlib/commands/first_edition.json")
    expected = {path.relative_to(ROOT).as_posix() for path in package}
    expected |= {f"kinlib/notebooks/{name}" for name in LESSONS}
    assert expected <= names
    assert {Path(name).suffix for name in names} >= {".py", ".js", ".css", ".ipynb"}
    assert [n for n in names - expected if not n.startswith("kinlib/") or "notebooks" in n] == []


@pytest.mark.parametrize("name", LESSONS)
def test_a_copied_lesson_runs(installed, name):
    kinlib, lessons = installed
    assert (lessons / name).read_bytes() == (ROOT / "notebooks" / name).read_bytes()
    assert name in run(kinlib, "refresh", name, cwd=lessons)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_an_install_from_a_git_url_carries_the_lessons(source, tmp_path):
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Everything"]):
        run(*git, *step, cwd=source)
    kinlib = install(f"git+{source.as_uri()}", tmp_path) / "kinlib"
    run(kinlib, "init", "lessons", cwd=tmp_path)
    assert sorted(os.listdir(tmp_path / "lessons")) == LESSONS
    run(kinlib, "refresh", LESSONS[0], cwd=tmp_path / "lessons")


def test_an_editable_install_needs_no_pth_file_and_no_particular_locale(source, tmp_path):
    checkout = shutil.copytree(source, tmp_path / "José Álvarez's")
    python, packages = environment(tmp_path)
    run(
        python, "-m", "pip", "install", *OFFLINE, "--ignore-installed", "-e", checkout, cwd=tmp_path
    )
    assert [path.name for path in packages.glob("*.pth")] == ["borrowed.pth"]

    locales = [{}, {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}]
    make = ["localedef", "-f", "CP1252", "-i", "en_US", tmp_path / "en_US.CP1252"]
    if shutil.which("localedef") and subprocess.run(make, capture_output=True).returncode == 0:
        locales.append({"LC_ALL": "en_US.CP1252", "LOCPATH": str(tmp_path)})
    code = "import os, kinlib.solve as part; print(os.fsencode(part.__path__[0]).hex())"
    for locale in locales:
        found = run(python, "-c", code, cwd=tmp_path, **locale)
        assert bytes.fromhex(found) == os.fsencode(checkout / "kinlib" / "solve")
