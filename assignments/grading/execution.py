"""Run a student's notebook so that one slip costs one part, and say what the slip was."""

import json
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_output
from nbgrader.preprocessors import Execute
from nbgrader.utils import has_failed, is_locked

from .layout import cell_name, is_function, is_test
from .statements import Statement, definition, statements

COURSE = Path(__file__).resolve().parents[1]
KERNEL = "__import__('grading.kernel').kernel"  # so that marking adds no name to the notebook
OWN_SECONDS = 120  # for our own cells: the first import of matplotlib builds its font cache
STOPPED = ("KeyboardInterrupt", "CellTimeoutError")

Resources = dict[str, Any]
Processed = tuple[NotebookNode, Resources]


def part_name(test: NotebookNode) -> str:
    return cell_name(test).removesuffix("_test")


def errors(cell: NotebookNode) -> list[NotebookNode]:
    return [output for output in cell.get("outputs", []) if output.output_type == "error"]


def was_stopped(cell: NotebookNode) -> bool:
    return any(error.ename in STOPPED for error in errors(cell))


class ExecuteWithFollowThrough(Execute):
    """Grading: once an answer fails its test, carry on with the model answer in its place.

    So a slip, a blank or an endless loop costs its own part only. The test of the answer cell
    NAME is the cell NAME_test. A test that fails is tried once more, on the student's last
    definition of NAME run afresh, in case that stands further down, or its cell broke off early.
    """

    def preprocess(self, nb: NotebookNode, resources: Resources, km: Any = None) -> Processed:
        about = resources["nbgrader"]
        path = COURSE / "source" / about["assignment"] / f"{about['notebook']}.ipynb"
        source = nbformat.read(path, 4)
        self.models = {cell_name(cell): cell.source for cell in source.cells if is_function(cell)}
        self.settled: set[str] = set()
        self.timeout_func: Callable[[NotebookNode], int] | None = None
        return super().preprocess(nb, resources, km)

    def preprocess_cell(self, cell: NotebookNode, resources: Resources, index: int) -> Processed:
        if index == 0:
            path = f"__import__('sys').path.append({str(COURSE)!r})"
            tests = {part_name(test): test.source for test in self.nb.cells if is_test(test)}
            start = f"{path}; {KERNEL}.start({self.models!r}, {tests!r})"
            self.require(self.run(start, index, OWN_SECONDS))
        if is_test(cell):
            self.mark(cell, index)
        elif cell_name(cell) == "setup":
            cell.outputs = self.ask(f"set_up({cell.source!r})", index, OWN_SECONDS).outputs
            self.require(cell)
        elif is_locked(cell) and cell.cell_type == "code":
            cell.outputs = self.ask(f"run_given({cell.id!r}, {cell.source!r})", index).outputs
        else:
            super().preprocess_cell(cell, resources, index)
        if index == len(self.nb.cells) - 1:
            lost = {"doubts": ["The checks gave no report at the end of the notebook."]}
            self.nb.metadata["marking"] = self.reply("report()", index) or lost
        return cell, resources

    def mark(self, cell: NotebookNode, index: int) -> None:
        name = part_name(cell)
        check = f"check({name!r})"
        result = self.ask(check, index)
        if has_failed(result) and (again := self.second_try(name, index, was_stopped(result))):
            self.ask(f"define({[statement.text for statement in again]!r})", index)
            result = self.ask(check, index)
            cell.metadata["second_try"] = True
        cell.outputs, cell.execution_count = result.outputs, None
        self.settled.add(name)
        if not has_failed(cell) or name not in self.models:
            return

        if was_stopped(cell):
            slip = "It ran for too long, and was stopped. Look for a loop with no way out."
        else:
            slip = self.reply(f"explain({name!r})", index, 3 * self.timeout) or ""
        cell.metadata["slip"] = slip
        self.require(self.ask(f"stand_in({name!r})", index))
        lines = [
            f"This part fails. {slip}",
            f"From here on, a correct `{name}` stands in for this one.",
        ]
        note = "".join(textwrap.fill(line, 90) + "\n" for line in lines)
        cell.outputs.insert(0, new_output("stream", text=note))  # long output is cut short

    def second_try(self, name: str, index: int, slow: bool) -> list[Statement]:
        def code(cells: list[NotebookNode]) -> list[Statement]:
            own = [cell for cell in cells if cell.cell_type == "code" and not is_locked(cell)]
            return [statement for cell in own for statement in statements(cell.source)]

        if slow and not any(s.answers(name) for s in code(self.nb.cells[index:])):
            return []  # the same loop is not waited for twice
        return definition(name, code(self.nb.cells), self.settled | {"mine", "coursework"})

    def run(self, source: str, index: int, seconds: int = 0) -> NotebookNode:
        """Run code that is not to be seen in the notebook, as if it were the cell at `index`."""
        shown, cell = self.nb.cells[index], new_code_cell(source)
        self.timeout_func = lambda _: seconds or self.timeout
        self.execute_cell(cell, index, store_history=False)
        self.nb.cells[index], self.timeout_func = shown, None
        for output in cell.outputs:
            if output.output_type == "stream":
                output.name = "stdout"  # nbgrader gives no points if a right answer warns
        return cell

    def ask(self, call: str, index: int, seconds: int = 0) -> NotebookNode:
        return self.run(f"{KERNEL}.marker.{call}", index, seconds)

    def reply(self, call: str, index: int, seconds: int = 0) -> Any:
        """What the call printed as JSON, or None if it failed: no mark depends on that."""
        printed = "".join(out.get("text", "") for out in self.ask(call, index, seconds).outputs)
        try:
            return json.loads(printed.splitlines()[-1])
        except (ValueError, IndexError):
            return None

    @staticmethod
    def require(cell: NotebookNode) -> None:
        """If our own code fails, so would every test, and a student must not get 0 for that."""
        for error in errors(cell):
            raise RuntimeError(f"The set-up for marking failed: {error.ename}: {error.evalue}")
