"""Find the tables among a sheet's titles, notes and summaries, and how finely each is printed."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...solve.errors import KinematicsError
from ...solve.inputs import Array
from ..words import code
from .files import MOST_CELLS, check_size, read
from .headings import is_unit
from .text_cells import Row

MOST_COLUMNS = 200
SUMMARY = re.compile(r"(?i)\W*(max|min|mean|av[eg]|total|sum|rms|peak|std|range|median)")
Block = list[tuple[str, Array]]


@dataclass(eq=False)
class Column:
    number: int  # counted from 1, through all the tables in a file
    header: str
    values: Array  # NaN where a cell holds no number

    @property
    def label(self) -> str:
        return code(self.header) if self.header else f"column {self.number}"

    @cached_property
    def last_place(self) -> Array:
        """One unit in each cell's last figure, whether decimals or figures were kept."""
        size = np.abs(np.nan_to_num(self.values))
        real = size > 1e-12 * size.max()  # the rest are zeros, but for a program's own rounding
        decade = 10.0 ** np.floor(np.log10(np.where(real, size, 1)))
        if not real.any():
            return np.zeros(len(size))
        decimals = coarsest(size[real], range(0, 16))
        return np.maximum(decimals, real * decade * coarsest((size / decade)[real], range(2, 12)))


def coarsest(values: Array, places: range) -> float:
    """The largest of these decimal places of which every value is a multiple, or 0."""
    for place in places:
        if (scaled := values * 10.0**place).max() > 1e12:
            break
        if np.all(np.abs(scaled - scaled.round()) <= 1e-13 * scaled):
            return 10.0**-place
    return 0.0


def read_tables(results: Any) -> list[list[Column]]:
    """Blocks of one length count as one table: a sheet for each stage, or a file's vectors."""
    blocks: list[Block] = []
    for name, held in read(results).items():
        blocks += [[(name, held)]] if isinstance(held, np.ndarray) else blocks_in(held)
    longest = max((len(x) for b in blocks for _, x in b if np.isfinite(x).any()), default=0)
    if not longest:
        raise KinematicsError(
            "No table of numbers was found. It needs a row for each pose and a column for each "
            "quantity. Formulas must have been calculated, and a MATLAB `table` saved as CSV."
        )
    tables: dict[int, list[Column]] = {}
    kept = [(h, x) for block in blocks for h, x in block if len(x) >= min(longest, 4)]
    kept = [(h, x) for h, x in kept if h or np.isfinite(x).any()]
    check_size(len(kept), MOST_COLUMNS, "columns")
    for number, (header, values) in enumerate(kept, start=1):
        header = " ".join("".join(c if c.isprintable() else " " for c in header[:200]).split())
        values = np.where(np.abs(values) < 1e100, values, np.nan)
        # MATLAB's diff leaves a vector one or two short.
        short = next((n for n in tables if 0 < n - len(values) <= 2 < len(values)), len(values))
        values = np.append(values, [np.nan] * (short - len(values)))
        tables.setdefault(short, []).append(Column(number, header, values))
    return sorted(tables.values(), key=lambda table: -len(table) * len(table[0].values))


def blocks_in(rows: list[Row], turned: bool = False) -> list[Block]:
    width = max(map(len, rows), default=0)
    check_size(width * len(rows), MOST_CELLS, "cells")
    values, texts = np.full((len(rows), width), np.nan), np.zeros((len(rows), width), bool)
    numeric = np.zeros_like(texts)
    for i, row in enumerate(rows):
        try:
            sum(row)  # type: ignore[arg-type]  # it fails on any text, and is quick
            values[i, : len(row)], numeric[i, : len(row)] = row, True
        except TypeError:
            for j, x in enumerate(row):
                if isinstance(x, float):
                    values[i, j], numeric[i, j] = x, True
                else:
                    texts[i, j] = bool(x)
    if not numeric.any():
        return []
    counts = numeric.sum(axis=0)
    full = counts >= counts.max() / 3  # so that lengths typed beside the table are no part of it
    headed = (texts[:, full].mean(axis=1) > 0.6).any()
    if not turned and not headed and full.sum() > counts.max() and (full.sum() > 12 or texts.any()):
        across = [[row[j] if j < len(row) else "" for row in rows] for j in range(width)]
        return blocks_in(across, turned=True)
    numbers, words = numeric[:, full].sum(axis=1), texts[:, full].sum(axis=1)
    is_data = (numbers > words) & (numbers >= min(2, full.sum())) & ~texts[:, full.argmax()]
    for i in np.flatnonzero(is_data & texts[:, : full.argmax()].any(axis=1)).tolist():
        beside = numeric[i, : full.argmax()].any()  # a parameter's name, and not this row's
        is_data[i] = beside or not any(SUMMARY.match(str(x)) for x in rows[i][: full.argmax()])

    runs: list[tuple[list[str], list[int]]] = []
    above: list[Row] = []
    for i in np.flatnonzero(is_data | texts.any(axis=1)).tolist():
        if not is_data[i]:
            above.append(rows[i])
            continue
        if above or not runs:
            names = headers(above, np.flatnonzero(numeric[i] & full), width)
            # A header repeated on each page, or a remark between rows, starts no new table.
            goes_on = runs and (names == runs[-1][0] or not any(names))
            if not goes_on:
                runs.append((names, []))
            above = []
        runs[-1][1].append(i)
    blocks = []
    for names, run in runs:
        for piece in pieces(np.array(run), values[:, full.argmax()]):
            kept = np.flatnonzero(numeric[piece].sum(axis=0) >= len(piece) / 3)
            blocks.append([(names[j], values[piece, j]) for j in kept])
    return blocks


def pieces(run: np.ndarray, first: Array) -> Iterator[np.ndarray]:
    """Part the rows at a gap where the first column's even steps stop, as before a summary."""
    steps = np.diff(first[run])
    usual = np.median(np.nan_to_num(steps)) if len(steps) > 3 else 0
    even = np.abs(steps - usual) <= 0.6 * abs(usual)
    goes_on = even | ((steps * usual > 0) & (np.diff(run) > 1) & np.append(even[1:], False))
    apart = (np.diff(run) > np.median(np.diff(run))) & ~goes_on if even.sum() > 3 else even[:0]
    parts = np.split(run, np.flatnonzero(apart) + 1)
    yield np.concatenate([part for part in parts if len(part) > 4] or parts)


def headers(above: Sequence[Row], used: np.ndarray, width: int) -> list[str]:
    """The nearest line that names most of the columns, with any line of units under it."""
    lines: list[list[str]] = []
    for row in above[:-4:-1]:
        line = [x if isinstance(x, str) else f"{x:g}" for x in row] + [""] * (width - len(row))
        filled = [line[j] for j in used if line[j]]
        if filled and sum(map(is_unit, filled)) > 0.6 * len(filled) and not lines:
            lines.append([x and f"({x.strip('()[]')})" for x in line])
        elif len(filled) > len(used) / 2 and sum(isinstance(x, str) for x in row) > len(row) / 2:
            lines.append(line)
            if len(set(filled)) == len(filled):  # or else the line above tells them apart
                break
    return [" ".join(line[j] for line in reversed(lines)).strip("#% ") for j in range(width)]
