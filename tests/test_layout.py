"""Imports point one way, so that the library can be read from the bottom up."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "kinlib"
BELOW = {"solve": set(), "linkages": {"solve"}, "view": {"solve", "linkages"}}
BELOW["pictures"] = BELOW["check"] = BELOW["view"] | {"view"}
BELOW["practice"] = BELOW["check"] | {"check", "pictures"}
FILES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imports(module):
    """The package's modules that this one imports, anywhere in it, for types too."""
    home = module if FILES[module].stem == "__init__" else module.rpartition(".")[0]
    found = set()
    for node in ast.walk(ast.parse(FILES[module].read_bytes())):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), home)
            found |= {n if (n := f"{base}.{a.name}") in FILES else base for a in node.names}
    return found & FILES.keys()


def test_each_folder_imports_only_those_below_it():
    for module in FILES:
        if (folder := module.split(".")[-1 if module == "kinlib" else 1]) in BELOW:
            used = {f"{other}.kinlib".split(".")[1] for other in imports(module)}
            assert used <= BELOW[folder] | {folder}, module


def test_no_files_import_each_other_but_for_a_motions_mechanism():
    graph = {module: imports(module) for module in FILES}
    graph["kinlib.solve.motion"].remove("kinlib.solve.mechanism")
    assert len(list(TopologicalSorter(graph).static_order())) == len(FILES)


def test_importing_kinlib_loads_no_pictures():
    code = "import sys, kinlib; print({'matplotlib', 'ipywidgets', 'scipy'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
