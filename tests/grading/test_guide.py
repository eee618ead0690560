"""The commands of docs/teaching.md, as written, on a copy of the course."""

import json
import os
import re
import runpy
import shlex
import socket
import subprocess
import sys
import time
import urllib.request

import pytest
from classroom import ENVIRONMENT, ROOT, Work, copy_course, grades, zipped

pytestmark = pytest.mark.slow

NAME = "3_four_bar"
ROSTER = """Identifier,Full name,Email address,Grade,Maximum Grade,Last modified (grade)
Participant 11,Student One,ab1@example.org,,20.00,-
"""


def started(line, top):
    """What start.py would hand over to, and where, if the project were in `top`."""
    start, (name, *arguments) = runpy.run_path(str(ROOT / "start.py")), shlex.split(line)[2:]
    command = [word.replace(str(ROOT), str(top)) for word in start["COMMANDS"][name][0]]
    folder = top / start["FOLDERS"][name].as_posix().removeprefix(f"{ROOT.as_posix()}/")
    return [sys.executable, *command, *arguments], folder


def formgrader_assignments(command, folder, env):
    """Start JupyterLab, and ask its Formgrader what there is to mark."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    options = [f"--port={port}", "--no-browser", "--IdentityProvider.token=test"]
    url = f"http://127.0.0.1:{port}/formgrader/api/assignments?token=test"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    command = [*command, *options, "--port-retries=0"]
    with (
        open(folder.parent / "mark.log", "w") as log,
        subprocess.Popen(command, cwd=folder, env=env, stdout=log, stderr=log) as lab,
    ):
        try:
            for _ in range(600):
                try:
                    return json.load(direct.open(url, timeout=300))
                except OSError:
                    assert lab.poll() is None, "JupyterLab stopped"
                    time.sleep(0.5)
            pytest.fail("Formgrader did not answer")
        finally:
            lab.terminate()


def test_the_guides_commands_work_as_written(tmp_path):
    course = copy_course(tmp_path)
    env = os.environ | ENVIRONMENT | {"JUPYTER_CONFIG_DIR": str(tmp_path / "jupyter")}
    guide = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    release, grade, mark = re.findall(r"^    (python3 start.py (?:grade|mark).*)", guide, re.M)

    def run(line):
        command, folder = started(line, tmp_path)
        subprocess.run(command, cwd=folder, env=env, check=True)

    run(release)
    download = {"Student One_11_assignsubmission_file/mine.ipynb": Work(course, NAME, "ab1")}
    (tmp_path / "class.zip").write_bytes(zipped(download))
    (tmp_path / "gradebook.csv").write_text(ROSTER)
    run(grade)
    marking = formgrader_assignments(*started(mark, tmp_path), env)

    assert {row["name"]: row["num_submissions"] for row in marking}[NAME] == 1
    log = (tmp_path / "mark.log").read_text()
    assert "Leave this window open" in log and "successfully" not in log
    assert grades(tmp_path / "week5")["ab1"]["score"] == "70"
    assert ",14,20.00," in (tmp_path / "week5" / "moodle-import.csv").read_text()
    assert {"feedback.zip", "class.html"} < {*os.listdir(tmp_path / "week5")}
