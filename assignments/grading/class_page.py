"""One page on the class, to take into the next lecture. It names no student."""

from collections import Counter
from pathlib import Path
from statistics import mean, median

from jinja2 import Template
from nbformat import NotebookNode

from .reports import Row
from .summary import titled_parts

MOST_SLIPS = 3  # shown for each part


def class_page(template: NotebookNode, rows: list[Row]) -> bytes:
    graded = [row for row in rows if row.score is not None]
    parts = []
    for heading, cell in titled_parts(template):
        points = cell.metadata.nbgrader.points
        # Blank answers get their 0 first, and would drag the mean down until the rest are marked.
        done = all(row.parts[cell.id] is not None for row in graded)
        counted = [row for row in graded if done or cell.id not in row.blank]
        scores = [score for row in counted if (score := row.parts[cell.id]) is not None]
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
