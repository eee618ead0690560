"""One page on the class, to take into the next lecture. It names no student."""

import re
from collections import Counter
from pathlib import Path
from statistics import mean, median

from jinja2 import Template
from nbformat import NotebookNode
from nbgrader.utils import is_grade

from .reports import Row

MOST_SLIPS = 3  # shown for each part


def class_page(template: NotebookNode, rows: list[Row]) -> bytes:
    graded = [row for row in rows if row.score is not None]
    parts, heading = [], ""
    for cell in template.cells:
        if found := re.match(r"## (Part .*?)(?: \(\d+ points\))?$", cell.source, re.MULTILINE):
            heading = found[1]
        if is_grade(cell):
            points = cell.metadata.nbgrader.points
            scores = [score for row in graded if (score := row.parts[cell.id]) is not None]
            slips = Counter(row.slips[cell.id] for row in graded if cell.id in row.slips)
            unnamed = slips.pop("", 0)
            shown = slips.most_common(MOST_SLIPS)
            parts.append(
                {
                    "heading": heading,
                    "points": points,
                    "mean": mean(scores) if scores else None,
                    "full": sum(score >= points for score in scores),
                    "marked": len(scores),
                    "slips": shown,
                    "others": unnamed + slips.total() - sum(count for _, count in shown),
                }
            )
    page = Template(Path(__file__).with_suffix(".html").read_text("utf-8"), autoescape=True)
    return page.render(
        title=template.cells[0].source.partition("\n")[0].lstrip("# "),
        counts=Counter(row.status for row in rows),
        graded=len(graded),
        waiting=sum(bool(row.waiting) for row in graded),
        median=median(row.score or 0 for row in graded) if graded else None,
        parts=parts,
    ).encode()
