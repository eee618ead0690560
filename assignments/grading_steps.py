"""The steps this course adds to nbgrader's own. nbgrader_config.py puts them in place."""

import html
import json
import re
import textwrap
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output
from nbgrader.api import Gradebook
from nbgrader.preprocessors import ClearHiddenTests, Execute, NbGraderPreprocessor
from nbgrader.utils import has_failed, is_grade, is_locked, is_solution
from traitlets import Unicode

from kinlib.practice.coursework import plain_id

SOURCE = Path(__file__).resolve().parent / "source"
TYPED_ID = re.compile(r"""^STUDENT_ID\s*=\s*(["'])(.*?)\1""", re.MULTILINE)
SETUP_SECONDS = 120  # the first import of matplotlib on a machine builds its font cache

Resources = dict[str, Any]
Processed = tuple[NotebookNode, Resources]


def cell_name(cell: NotebookNode) -> str:
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def is_test(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and is_grade(cell) and not is_solution(cell)


class SetCourseKey(NbGraderPreprocessor):
    """On release: write the course key into the notebook, and leave the id for the student."""

    key = Unicode(help="The text that makes this class's numbers its own.").tag(config=True)

    def preprocess_cell(self, cell: NotebookNode, resources: Resources, index: int) -> Processed:
        if not self.key.strip():
            raise ValueError("COURSE_KEY in nbgrader_config.py is blank.")
        key = json.dumps(self.key, ensure_ascii=False)
        cell.source = cell.source.replace('course_key="example"', f"course_key={key}")
        cell.source = cell.source.replace('STUDENT_ID = "example"', 'STUDENT_ID = ""')
        return cell, resources


class UseFolderId(NbGraderPreprocessor):
    """Before grading: take the numbers from the submission's folder, and report any other id."""

    def preprocess(self, nb: NotebookNode, resources: Resources) -> Processed:
        about = resources["nbgrader"]
        student = about["student"]
        code = [cell for cell in nb.cells if cell.cell_type == "code"]
        typed = [match[2] for cell in code for match in TYPED_ID.finditer(cell.source)] or [""]
        for cell in filter(is_locked, code):
            cell.source = cell.source.replace("STUDENT_ID", repr(student))

        if others := [name for name in typed if plain_id(name) != plain_id(student)]:
            found = f"the id {others[0]!r}" if others[0].strip() else "no id"
            notice = f"{student!r} handed in {about['notebook']} with {found}."
            self.log.warning("CHECK THE ID: %s", notice)
            banner = new_markdown_cell(
                f"<h2>Check the id</h2>\n<pre>{html.escape(notice)}</pre>\n\n"
                "The code below was run again with the numbers of the student who handed it in. "
                "Figures quoted in the written answer may belong to another id."
            )
            if nb.nbformat_minor < 5:
                del banner["id"]
            nb.cells.insert(0, banner)
            with Gradebook(about["db_url"]) as book:
                work = book.find_submission_notebook(
                    about["notebook"], about["assignment"], student
                )
                work.flagged = True
                book.db.commit()
        return nb, resources


class ExecuteWithFollowThrough(Execute):
    """Grading: once an answer fails its test, carry on with the model answer in its place.

    So a slip, a blank or an endless loop costs its own part only. The test of the answer cell
    NAME is the cell NAME_test.
    """

    def preprocess(self, nb: NotebookNode, resources: Resources, km: Any = None) -> Processed:
        about = resources["nbgrader"]
        source = nbformat.read(SOURCE / about["assignment"] / f"{about['notebook']}.ipynb", 4)
        self.models = {cell_name(cell): cell.source for cell in source.cells if is_solution(cell)}
        self.timeout_func = self.seconds_allowed
        return super().preprocess(nb, resources, km)

    def seconds_allowed(self, cell: NotebookNode) -> int:
        return SETUP_SECONDS if cell_name(cell) == "setup" else self.timeout

    def preprocess_cell(self, cell: NotebookNode, resources: Resources, index: int) -> Processed:
        if not is_test(cell):
            return super().preprocess_cell(cell, resources, index)

        cell.metadata.pop("tags", None)  # a test tagged to be skipped would count as passed
        cell, resources = super().preprocess_cell(cell, resources, index)
        for output in cell.outputs:
            if output.output_type == "stream":
                output.name = "stdout"  # nbgrader gives no points if a right answer warns

        name = cell_name(cell).removesuffix("_test")
        if has_failed(cell) and name in self.models:
            # Through exec, so that no later traceback can quote the model answer.
            self.wait_for_reply(self.kc.execute(f"exec({self.models[name]!r})", silent=True))
            note = f"This part fails. From here on, a correct `{name}` stands in for this one.\n"
            cell.outputs.insert(0, new_output("stream", text=note))  # long output is cut short
        return cell, resources


class KeepTestsHidden(ClearHiddenTests):
    """In feedback: say why a test failed, without its code or a traceback that quotes it."""

    def preprocess_cell(self, cell: NotebookNode, resources: Resources, index: int) -> Processed:
        if cell.cell_type == "code" and is_locked(cell):
            for output in cell.outputs:
                if output.output_type == "error":
                    stopped = output.ename in ("KeyboardInterrupt", "CellTimeoutError")
                    reason = "it ran for too long and was stopped" if stopped else output.evalue
                    output.traceback = textwrap.wrap(f"{output.ename}: {reason}", 90)
            return super().preprocess_cell(cell, resources, index)
        return cell, resources
