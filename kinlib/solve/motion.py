"""The result of a sweep: every coordinate's position, velocity and acceleration."""

from __future__ import annotations

import csv
import html
import os
from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .errors import KinematicsError
from .inputs import Array
from .sketch import compile_point
from .value import Value

if TYPE_CHECKING:
    from .mechanism import Mechanism


class PointMotion(NamedTuple):
    """A point's position, velocity and acceleration, each with a row (x, y) for each pose."""

    pos: Array
    vel: Array
    acc: Array


class Motion(Value):
    """Solved poses. Index or slice it to take some of them: one pose holds plain numbers."""

    def __init__(
        self,
        mechanism: Mechanism,
        pos: dict[str, Any],
        vel: dict[str, Any],
        acc: dict[str, Any],
        residual: Any,
        singular: Any,
    ):
        self._mechanism, self._tables = mechanism, (pos, vel, acc)
        self._residual, self._singular = residual, singular
        if np.ndim(residual):
            for column in (*pos.values(), *vel.values(), *acc.values(), residual, singular):
                column.setflags(write=False)

    @property
    def mechanism(self) -> Mechanism:
        """The mechanism that moved."""
        return self._mechanism

    @property
    def pos(self) -> Mapping[str, Any]:
        """Each coordinate by name, the driver first."""
        return MappingProxyType(self._tables[0])

    @property
    def vel(self) -> Mapping[str, Any]:
        """Each coordinate's first time derivative."""
        return MappingProxyType(self._tables[1])

    @property
    def acc(self) -> Mapping[str, Any]:
        """Each coordinate's second time derivative."""
        return MappingProxyType(self._tables[2])

    @property
    def residual(self) -> Any:
        """The norm of the constraint equations at each pose."""
        return self._residual

    @property
    def singular(self) -> Any:
        """Whether the Jacobian is singular at each pose."""
        return self._singular

    def point(self, name: str) -> PointMotion:
        """The motion of one of the mechanism's named points."""
        points, params = self._mechanism.sketch.points, self._mechanism.params
        if name not in points:
            raise KinematicsError(f"There is no point {name!r}; the points are {list(points)}.")
        function = compile_point(points[name], tuple(self.pos), tuple(params))
        rows = function(*(x for table in self._tables for x in table.values()), *params.values())
        result = np.empty((3, *np.shape(self._residual), 2))
        for order, (x, y) in enumerate(rows):
            result[order, ..., 0], result[order, ..., 1] = x, y
        return PointMotion(*result)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write a row for each pose: the coordinates, then the moving points, at full precision."""
        columns = self._columns()
        sketch = self._mechanism.sketch
        for name in sketch.points:
            if name not in sketch.fixed and not name.startswith("_"):
                for suffix, xy in zip(("", "_vel", "_acc"), self.point(name), strict=True):
                    columns += [
                        (f"{name}_x{suffix}", xy[..., 0]),
                        (f"{name}_y{suffix}", xy[..., 1]),
                    ]
        columns += [("residual", self._residual), ("singular", np.asarray(self._singular, int))]
        # A spreadsheet would run a heading that starts like a formula.
        headings = ["'" + h if h.lstrip()[:1] in "=+-@" else h for h, _ in columns]
        encoding = "utf-8" if "".join(headings).isascii() else "utf-8-sig"  # Excel needs the mark
        with open(path, "w", newline="", encoding=encoding) as file:
            writer = csv.writer(file)
            writer.writerow(headings)
            writer.writerows(zip(*(np.atleast_1d(column) for _, column in columns), strict=True))

    def _columns(self) -> list[tuple[str, Any]]:
        tables = list(zip(("", "_vel", "_acc"), self._tables, strict=True))
        return [(name + suffix, table[name]) for name in self.pos for suffix, table in tables]

    def __len__(self) -> int:
        return int(np.size(self._residual))

    def __getitem__(self, poses: Any) -> Motion:
        def some(column: Any) -> Any:
            part = np.atleast_1d(column)[poses]
            return part if part.ndim else part.item()

        pos, vel, acc = ({name: some(x) for name, x in table.items()} for table in self._tables)
        return Motion(self._mechanism, pos, vel, acc, some(self._residual), some(self._singular))

    def __iter__(self) -> Iterator[Motion]:
        return (self[i] for i in range(len(self)))

    def _identity(self) -> tuple[Any, ...]:
        return self._mechanism, *(np.asarray(column).tobytes() for _, column in self._columns())

    def __repr__(self) -> str:
        return f"Motion({len(self)} pose{'s' * (len(self) != 1)} of {self._mechanism!r})"

    def _repr_html_(self) -> str:
        def row(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

        def text(column: Any, pose: int) -> str:
            # Rounding noise beside the column's real values is shown as the zero it stands for.
            column = np.atleast_1d(column)
            noise = 1e-13 * np.abs(np.nan_to_num(column)).max()
            return "0" if abs(column[pose]) <= noise else f"{column[pose]:.6g}"

        count = len(self)
        if count == 1:
            head = ["", "pos", "vel", "acc"]
            body = [[name, *(text(table[name], 0) for table in self._tables)] for name in self.pos]
        else:
            columns = self._columns()
            head = ["pose", *(heading for heading, _ in columns)]
            shown = range(count) if count <= 10 else [0, 1, 2, 3, count - 2, count - 1]
            body = [[str(i), *(text(column, i) for _, column in columns)] for i in shown]
            if count > 10:
                body.insert(4, ["⋮"] * len(head))
        rows = "".join(row("td", cells) for cells in body)
        return (
            f'<div style="overflow-x: auto"><table><thead>{row("th", head)}</thead>'
            f"<tbody>{rows}</tbody></table></div><p>{html.escape(repr(self))}, angles in rad</p>"
        )
