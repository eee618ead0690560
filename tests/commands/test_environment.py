"""pyproject.toml, constraints.txt and environment.yml describe one environment."""

import re
import tomllib
from importlib.metadata import distributions
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
COURSE = PROJECT["dependencies"] + EXTRAS["teach"] + EXTRAS["book"] + EXTRAS["dev"]
EVERYTHING = COURSE + EXTRAS["slides"] + EXTRAS["bench"] + EXTRAS["hub"]
LINES = [x for x in (ROOT / "constraints.txt").read_text().splitlines() if not x.startswith("#")]
PINS = dict(line.partition("==")[::2] for line in LINES)


def test_conda_installs_what_start_py_does():
    python, pip, section = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python.startswith("python" + PROJECT["requires-python"]) and pip == "pip"
    assert section["pip"] == ["--constraint constraints.txt", "--editable .", *COURSE]
    assert "nbval" in [line.partition(">=")[0] for line in section["pip"]]


def test_constraints_are_names_and_versions_only():
    assert [line for line in LINES if not re.fullmatch(r"[a-z0-9-]+==[\w.]+", line)] == []
    assert len(PINS) == len(LINES)


def test_every_dependency_has_a_pin_that_suits_it():
    for requirement in map(Requirement, EVERYTHING):
        assert PINS[canonicalize_name(requirement.name)] in requirement.specifier


def test_every_dependency_has_a_lower_bound():
    assert [requirement for requirement in EVERYTHING if ">=" not in requirement] == []


def test_teaching_includes_the_slides_as_start_py_assumes():
    assert {*EXTRAS["slides"]} <= {*EXTRAS["teach"]}


def test_whatever_a_pinned_package_needs_is_pinned():
    needed = {
        canonicalize_name(requirement.name)
        for package in distributions()
        if PINS.get(canonicalize_name(package.name)) == package.version
        for requirement in map(Requirement, package.requires or [])
        if not requirement.marker or requirement.marker.evaluate({"extra": ""})
    }
    assert needed - PINS.keys() == set()
