"""The steps this course adds to nbgrader's own. nbgrader_config.py puts them in place."""

import html
import json
import re
import textwrap
from pathlib import Path
from typing import Any

from grading.course import unmarked
from grading.execution import COURSE, STOPPED, Processed, Resources
from grading.execution import ExecuteWithFollowThrough as ExecuteWithFollowThrough
from grading.layout import handed_out, rebuild
from grading.notebooks import read_cells, typed_id
from grading.summary import summary
from nbconvert import HTMLExporter
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from nbgrader.api import Gradebook
from nbgrader.preprocessors import ClearHiddenTests, NbGraderPreprocessor
from nbgrader.utils import is_locked
from traitlets import Unicode

from kinlib.practice.coursework import plain_id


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


class FindAnswers(NbGraderPreprocessor):
    """Before grading: put the student's cells into the layout that was handed out."""

    def preprocess(self, nb: NotebookNode, resources: Resources) -> Processed:
        about = resources["nbgrader"]
        source = COURSE / "source" / about["assignment"] / f"{about['notebook']}.ipynb"
        with Gradebook(about["db_url"]) as book:
            rebuilt = rebuild(read_cells(json.dumps(nb).encode()), handed_out(source, book))
        several = [f"Defined more than once: {name}." for name in rebuilt.several]
        for note in rebuilt.notes + several + rebuilt.concerns:
            self.log.warning("%s: %s", about["student"], note)
        return rebuilt.notebook, resources


class UseFolderId(NbGraderPreprocessor):
    """Before grading: take the numbers from the submission's folder, and report any other id."""

    numbers = Unicode(help="The id that gives the numbers, if not the folder's.").tag(config=True)

    def preprocess(self, nb: NotebookNode, resources: Resources) -> Processed:
        about = resources["nbgrader"]
        student, typed = self.numbers or about["student"], typed_id(nb.cells)
        for cell in nb.cells:
            if cell.cell_type == "code" and is_locked(cell):
                cell.source = cell.source.replace("STUDENT_ID", repr(student))

        by_login = not typed and Path(resources["metadata"]["path"], "timestamp.txt").exists()
        if plain_id(typed) != plain_id(student) and not by_login:
            found = f"the id {typed!r}" if typed else "no id"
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
                    about["notebook"], about["assignment"], about["student"]
                )
                work.flagged = True
                book.db.commit()
        return nb, resources


class SayWhatIsUnmarked(NbGraderPreprocessor):
    """In feedback: nbgrader shows 0 for a part that nobody has marked, so say that it is not.

    It also makes the summary, which FeedbackPage puts in place.
    """

    def preprocess(self, nb: NotebookNode, resources: Resources) -> Processed:
        about = resources["nbgrader"]
        with Gradebook(about["db_url"]) as book:
            work = book.find_submission(about["assignment"], about["student"])
            waiting = unmarked(work)
            grades = book.find_submission_notebook(
                about["notebook"], about["assignment"], about["student"]
            ).grades
            names = {g.name for g in grades if g.auto_score is None and g.manual_score is None}
        resources["summary"] = summary(nb, names, about.get("late_penalty") or 0)
        if waiting:
            text = f"**Still to be marked: {waiting}.** Until then, this page shows 0 there."
            nb.cells.insert(0, new_markdown_cell(text))
        return nb, resources


class FeedbackPage(HTMLExporter):
    """nbgrader's page, with our summary for its list, which calls every part a test cell."""

    def from_notebook_node(  # type: ignore[override]
        self, nb: NotebookNode, resources: Resources | None = None, **options: Any
    ) -> tuple[str, Resources]:
        page, made = super().from_notebook_node(nb, resources, **options)
        contents = re.compile(r'<div id="toc">.*?</div>', re.DOTALL)
        return contents.sub(lambda old: made.get("summary", old[0]), page, count=1), made


class KeepTestsHidden(ClearHiddenTests):
    """In feedback: say why a test failed, without its code or a traceback that quotes it."""

    def preprocess_cell(self, cell: NotebookNode, resources: Resources, index: int) -> Processed:
        if cell.cell_type == "code" and is_locked(cell):
            for output in cell.outputs:
                if output.output_type == "error":
                    stopped = output.ename in STOPPED
                    reason = "it ran for too long and was stopped" if stopped else output.evalue
                    output.traceback = textwrap.wrap(f"{output.ename}: {reason}", 90)
            return super().preprocess_cell(cell, resources, index)
        return cell, resources
