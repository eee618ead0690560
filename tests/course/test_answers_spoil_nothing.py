"""A lesson runs the same after its exercises have been answered with the solutions' own names."""

import ast
import importlib
import re
import symtable
from pathlib import Path
from textwrap import dedent

import nbformat
import pytest

LESSONS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9]*.ipynb"))[1:]


def names(statement, context):
    found = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return {node.id for node in found if isinstance(node.ctx, context)}


def assigned(code):
    statements = [x for x in ast.parse(code).body if not isinstance(x, ast.FunctionDef)]
    return {name for statement in statements for name in names(statement, ast.Store)}


def outside_names(scope):
    own = {symbol.get_name() for symbol in scope.get_symbols() if symbol.is_global()}
    return own.union(*map(outside_names, scope.get_children()))


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_no_cell_reads_a_value_that_an_answer_may_have_overwritten(path):
    practice = importlib.import_module(f"kinlib.practice.lesson{path.name[:2]}")
    ours, overwritten, read_by = set(), set(), {}
    for cell in (cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"):
        if "exercise" in cell.metadata.get("tags", []):
            asked = re.findall(r"practice\.(\w+)\.check", cell.source)
            for code in (dedent(getattr(practice, name).code) for name in asked):
                overwritten |= ours & (assigned(code) | assigned(cell.source))
            continue
        for statement in ast.parse(cell.source).body:
            if isinstance(statement, ast.FunctionDef):
                scope = symtable.symtable(ast.unparse(statement), cell.id, "exec")
                read_by[statement.name] = outside_names(scope.get_children()[-1])
                continue
            read, written = names(statement, ast.Load), names(statement, ast.Store)
            read -= written if isinstance(statement, ast.For) else set()
            for _ in read_by:  # through the functions that it calls, and those that they call
                read = read.union(*(read_by.get(name, ()) for name in read))
            assert not read & overwritten, cell.source
            ours, overwritten = ours | written, overwritten - written
