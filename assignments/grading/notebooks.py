"""Read a student's notebook, however it was saved, or say why it cannot be read."""

import json
import re
from typing import Any

from charset_normalizer import from_bytes
from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_code_cell, new_markdown_cell, new_raw_cell

NEW_CELL = {"code": new_code_cell, "markdown": new_markdown_cell, "raw": new_raw_cell}
OTHER_KINDS = {
    b"%PDF": "a PDF",
    b"PK": "an Office document or an archive",
    b"Rar!": "a RAR archive",
    b"7z": "a 7z archive",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8": "a picture",
    b"<": "a web page",
}
TYPED_ID = re.compile(
    r"""^[ \t]*STUDENT_ID\s*(?::\s*str\s*)?=\s*(?:(["'])(?P<text>.*?)\1|(?P<bare>\d+)\b)"""
    r"""|^mine\s*=\s*coursework\.\w+\(\s*(["'])(?P<direct>.+?)\4""",
    re.MULTILINE,
)


class Unreadable(Exception):
    """The file is no notebook. The message says what it is."""


def decoded(data: bytes) -> str:
    """A file's text, whatever its encoding, without a byte-order mark."""
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError:
        guesses = from_bytes(data)
        # In a few names, one code page is as plausible as another, and Excel's is the likeliest.
        if any("cp1252" in guess.could_be_from_charset for guess in guesses) or not guesses:
            return data.decode("cp1252", "replace")
        return str(guesses.best())


def read_cells(data: bytes) -> list[NotebookNode]:
    """The notebook's cells, made valid, without outputs or any metadata but their names."""
    start = data[:200].removeprefix(b"\xef\xbb\xbf").lstrip()
    if not start.strip(b"\0"):
        raise Unreadable("it is empty")
    if kind := next((kind for mark, kind in OTHER_KINDS.items() if start.startswith(mark)), None):
        raise Unreadable(f"it is {kind}, not a notebook")
    if not start.lstrip(b"\xff\xfe\0 \r\n").startswith(b"{"):
        raise Unreadable("it is not a notebook")
    try:
        notebook, _ = json.JSONDecoder(strict=False).raw_decode(decoded(data).lstrip())
    except (ValueError, RecursionError):
        raise Unreadable("it is cut short or damaged") from None
    try:
        return [_cell(cell) for cell in notebook["cells"]]
    except (KeyError, TypeError, AttributeError):
        raise Unreadable("it is not a notebook") from None


def _cell(saved: dict[str, Any]) -> NotebookNode:
    source = re.sub(r"\r\n?", "\n", "".join(saved.get("source") or ""))
    source = source.encode(errors="replace").decode().replace("\0", "")
    cell = NEW_CELL.get(saved.get("cell_type", ""), new_markdown_cell)(source)
    about = saved.get("metadata") or {}
    names = (about.get("nbgrader") or {}).get("grade_id"), saved.get("id"), about.get("id")
    cell.id = str(next(filter(None, names), ""))
    if cell.cell_type == "markdown" and isinstance(saved.get("attachments"), dict):
        cell.attachments = from_dict(
            {
                name: {kind: "".join(data) for kind, data in bundle.items()}
                for name, bundle in saved["attachments"].items()
            }
        )
    return cell


def code_of(cells: list[NotebookNode]) -> str:
    return "\n".join(cell.source for cell in cells if cell.cell_type == "code")


def typed_id(cells: list[NotebookNode]) -> str:
    """The id that the student worked with: the last that they typed."""
    ids = [m["text"] or m["bare"] or m["direct"] or "" for m in TYPED_ID.finditer(code_of(cells))]
    return next(filter(None, (typed.strip() for typed in reversed(ids))), "")


def course_key(cells: list[NotebookNode]) -> str:
    """The key that the notebook was released with, as it is written there."""
    found = re.search(r"""course_key\s*=\s*(["'])(.*?)(?<!\\)\1""", code_of(cells))
    return found[2] if found else ""
