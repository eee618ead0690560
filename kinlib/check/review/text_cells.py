"""Text as rows of cells, whatever its encoding, its separator and its way of writing numbers."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress

from ...solve.errors import KinematicsError

Cell = float | str  # "" if it is empty
Row = list[Cell]

SEPARATORS = ("\t", ";", ",", "|", "&", " ")
NO_VALUE = re.compile(r"(?i)#\S+[!?]|#?n/?a|none|null|-?nan\(ind\)|-?1\.#\w+|[-+.\de]*\d ?[ij]")
DECORATED = re.compile(r"[\[('=]*([-+]?[\d.,][-+\d.,' eEdD]*?)\s*(?:°|deg|mm)?[\])\\]*")
LABELLED = re.compile(r"([^=:,;|\t]+?)\s*[=:]\s*([-+]?(?:\d*\.?\d+(?:[eE][-+]?\d+)?|nan))")
UNIT_AFTER = r"( ?(?:°|(?:deg|rad|[mc]?m|in|s)(?:rees)?(?:/s\S*?)?(?=[\s,;|]|$)))?"
TIDY = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})


def decoded(data: bytes) -> str:
    if b"\0" not in data:
        with suppress(UnicodeDecodeError):
            return data.decode("utf-8-sig")
    from charset_normalizer import from_bytes

    # A table has too few letters to tell code pages apart, so the commonest ones go first.
    wide = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
    found = from_bytes(data, cp_isolation=wide, threshold=1).best() if b"\0" in data else None
    if not found and b"\0" not in data:
        with suppress(UnicodeDecodeError):
            if not re.search(rb"[\x80-\xff]{2}", data):
                return data.decode("cp1252")
        found = from_bytes(data, threshold=1).best()
    if not found or "\0" in (text := str(found)):
        raise KinematicsError("This file is not text, XLSX or MAT. Save the table as CSV.")
    return text


def text_rows(data: bytes, most_cells: int) -> list[Row]:
    lines = [x.strip("\ufeff\x1a") for x in decoded(data).translate(TIDY).splitlines()]
    sample = [x[:2000] for x in lines[:: len(lines) // 50 + 1] if x.strip()] + lines[-1:]
    if sum(len(LABELLED.findall(x[:300])) > 1 for x in sample) > max(len(sample) / 2, 1):
        return labelled_rows(lines)

    def numbers_found(separator: str) -> float:
        cells = [x for row in cells_of(split(sample, separator)) for x in row if x != ""]
        return sum(1 if isinstance(x, float) else -0.1 for x in cells)

    def parts_numbers(separator: str) -> bool:
        rows = cells_of(split(sample, separator))
        whole = sum(len(row) > 1 and all(isinstance(x, float) for x in row) for row in rows)
        return whole > 0.8 * len(rows)

    # Between tabs or semicolons, a space may part thousands.
    separator = next(filter(parts_numbers, "\t;"), None) or max(SEPARATORS, key=numbers_found)
    counts = Counter(len(row) for row in split(sample, separator) if row)
    width = max(counts, key=counts.__getitem__, default=1)
    if width * len(lines) > most_cells:
        raise KinematicsError(f"The results are too large: the limit is {most_cells:,} cells.")
    rows, common = cells_of(split(lines, separator)), 1.0
    for i, (line, row) in enumerate(zip(lines, rows, strict=True)):
        if "*" in line and (factor := re.fullmatch(r"\s*(1\.0+e[-+]\d+) \*\s*", line)):
            common, rows[i] = float(factor[1]), []  # MATLAB takes it out of a matrix that it shows
        elif row and isinstance(row[0], str) and (separator == " " or len(row) == 1):
            rows[i] = heading_cells(line, width) or row
        elif common != 1:
            rows[i] = [x * common if isinstance(x, float) else x for x in row]
    return rows


def split(lines: Iterable[str], separator: str) -> list[list[str]]:
    """Each line by itself, so that a stray quotation mark cannot swallow the rest."""

    def cells(line: str) -> list[str]:
        if '"' in line:
            with suppress(csv.Error):
                spaced = " ".join(line.split()) if separator == " " else line
                return next(csv.reader([spaced], delimiter=separator, skipinitialspace=True))
        return line.split(None if separator == " " else separator)

    return list(map(cells, lines))


def heading_cells(line: str, width: int) -> Row:
    """A line of names, which may hold spaces, or have a separator of their own."""
    line = line.strip("#% \t")
    for gap in (r"\s*[\t,;|]\s*", r"\s{2,}", r"\s+", r"\s+(?![\s(\[\d])", r"(?<=[)\]])\s+"):
        if len(names := re.split(gap, line[:5000])) == width:
            return list(cells_of([names])[0])
    return [line]


def labelled_rows(lines: Sequence[str]) -> list[Row]:
    """Lines such as "theta2 = 10 deg, x = 199.2 mm", each under a row of its names."""
    rows: list[Row] = []
    pattern = re.compile(LABELLED.pattern + UNIT_AFTER)
    for line in lines:
        if len(found := pattern.findall(line[:1000])) > 1:
            rows.append([f"{name} {unit.strip()}".strip() for name, _, unit in found])
            rows.append([float(value) for _, value, _ in found])
    return rows


def cells_of(rows: Sequence[Sequence[object]]) -> list[Row]:
    """Numbers as floats, and the rest as text. One decimal mark holds for the whole sheet."""
    sample = [x.strip() for row in rows[:: len(rows) // 200 + 1] for x in row if isinstance(x, str)]
    grouped = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 may be either
    marks = (re.fullmatch(r"[-+\d.,' ]*([.,])\d+([eE][-+]?\d+)?", x[:40]) for x in sample)
    votes = Counter(m[1] for m in marks if m and not grouped.fullmatch(m[0]))
    comma = votes[","] > votes["."] or not any("." in x for x in sample)
    digits = str.maketrans({",": "." if comma else "", " ": "", "'": "", "d": "e", "D": "e"})
    thousands = re.compile(r"\.(?=\d{3}(?:[.,]|$))" if votes[","] > votes["."] else r"(?!)")

    def cell(given: object) -> Cell:
        if isinstance(given, float | int) and not isinstance(given, bool):
            return float(given)
        text = "" if given is None else str(given)[:200].translate(TIDY).strip()
        if text.endswith("-") and text[0].isdigit():
            text = "-" + text[:-1]
        with suppress(ValueError):
            return float(text.replace(",", ".") if comma and "." not in text else text or "x")
        if (found := DECORATED.fullmatch(text)) and well_grouped(found[1], comma):
            with suppress(ValueError):
                bracketed = text[0] + text[-1] == "()"  # a spreadsheet's way to show a negative
                return float(thousands.sub("", found[1]).translate(digits)) * (1 - 2 * bracketed)
        if NO_VALUE.fullmatch(text):
            return math.nan
        return "" if re.fullmatch(r"[-=_*+:|~#\s─-╿]*", text) else text

    def whole(row: Sequence[object]) -> Row:
        if votes[","] > votes["."]:
            return [cell(thousands.sub("", x) if isinstance(x, str) else x) for x in row]
        try:
            return list(map(float, row))  # type: ignore[arg-type]  # most rows are plain numbers
        except (TypeError, ValueError):
            return list(map(cell, row))

    return list(map(whole, rows))


def well_grouped(number: str, comma: bool) -> bool:
    """Whether any marks before the decimal one part thousands, and not separate numbers."""
    group, point = (r"[. ']", ",") if comma else (r"[, ']", r"\.")
    whole = rf"(\d*|[1-9]\d{{0,2}}({group}\d{{3}})+)"
    return bool(re.fullmatch(rf"[-+]?{whole}({point}\d*)?([eEdD][-+]?\d+)?", number))
