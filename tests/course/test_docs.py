"""The manual's examples run, and print what their comments say."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    "page",
    ["README.md", "docs/using.md", "docs/player.md", "docs/exercises.md", "docs/reviewing.md"],
)
def test_the_examples_run_as_written(page, tmp_path, monkeypatch, capsys):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)
    assert blocks
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks:
        exec(block, names)
        promised = re.findall(r"(?:print\(.*\)  # |^# > ?)(.*)", block, re.M)
        assert capsys.readouterr().out.splitlines() == promised
    plt.close("all")
