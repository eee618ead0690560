"""The result of a sweep: every coordinate's position, velocity and acceleration."""

from __future__ import annotations

import csv
import html
import os
from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .equations import names_in
from .errors import KinematicsError
from .inputs import Array, Shaped, name_of
from .symbolic import compile_rates
from .value import Value

if TYPE_CHECKING:
    from .mechanism import Mechanism

Coordinates = Mapping[str, Shaped]  # by name, at every pose or at just one


class PointMotion(NamedTuple):
    """A point's position, velocity and acceleration, each with a row (x, y) for each pose."""

    pos: Array
    vel: Array
    acc: Array


class ByName(dict[str, Shaped]):
    """A dict in which a SymPy symbol stands for its name."""

    def __missing__(self, key: object) -> Shaped:
        if key not in self:
            raise KeyError(f"There is no {name_of(key)}; choose from {', '.join(self)}.")
        return self[name_of(key)]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(name_of(key))

    def get(self, key: object, default: object = None) -> Shaped:
        return super().get(name_of(key), default)


class Motion(Value):
    """Solved poses. Index or slice it to take some of them: one pose holds plain numbers."""

    mechanism: Mechanism  #: The mechanism that moved.
    pos: Coordinates  #: Each coordinate by its name or its symbol, the driver first.
    vel: Coordinates  #: Each coordinate's first time derivative.
    acc: Coordinates  #: Each coordinate's second time derivative.
    residual: Shaped  #: The norm of the constraint equations at each pose.
    singular: Shaped  #: Whether the Jacobian is singular at each pose.

    def __init__(
        self,
        mechanism: Mechanism,
        pos: Coordinates,
        vel: Coordinates,
        acc: Coordinates,
        residual: Shaped,
        singular: Shaped,
    ):
        vars(self).update(mechanism=mechanism, residual=residual, singular=singular)
        self._tables = [MappingProxyType(ByName(table)) for table in (pos, vel, acc)]
        vars(self).update(zip(("pos", "vel", "acc"), self._tables, strict=True))
        if np.ndim(residual):
            for column in (*pos.values(), *vel.values(), *acc.values(), residual, singular):
                column.setflags(write=False)

    def point(self, name: str) -> PointMotion:
        """The motion of one of the mechanism's named points."""
        points, params = self.mechanism.sketch.points, self.mechanism.params
        if name not in points:
            raise KinematicsError(f"There is no point {name!r}; the points are {list(points)}.")
        used = names_in(*points[name])
        moving, fixed = (tuple(sorted(used.intersection(names))) for names in (self.pos, params))
        state = (table[x] for table in self._tables for x in moving)
        rows = compile_rates(points[name], moving, fixed)(*state, *map(params.get, fixed))
        result = np.empty((3, *np.shape(self.residual), 2))
        for order, (x, y) in enumerate(rows):
            result[order, ..., 0], result[order, ..., 1] = x, y
        return PointMotion(*result)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write a row for each pose: the coordinates, then the moving points, at full precision."""
        columns = self._columns()
        sketch = self.mechanism.sketch
        for name in sketch.points:
            if name not in sketch.fixed and not name.startswith("_"):
                for suffix, xy in zip(("", "_vel", "_acc"), self.point(name), strict=True):
                    columns += zip((f"{name}_x{suffix}", f"{name}_y{suffix}"), xy.T, strict=True)
        columns += [("residual", self.residual), ("singular", np.asarray(self.singular, int))]
        # A spreadsheet would run a heading that starts like a formula.
        headings = ["'" + h if h.lstrip()[:1] in "=+-@" else h for h, _ in columns]
        encoding = "utf-8" if "".join(headings).isascii() else "utf-8-sig"  # Excel needs the mark
        with open(path, "w", newline="", encoding=encoding) as file:
            writer = csv.writer(file)
            writer.writerow(headings)
            writer.writerows(zip(*(np.atleast_1d(column) for _, column in columns), strict=True))

    def _columns(self) -> list[tuple[str, Shaped]]:
        tables = list(zip(("", "_vel", "_acc"), self._tables, strict=True))
        return [(name + suffix, table[name]) for name in self.pos for suffix, table in tables]

    def __len__(self) -> int:
        return int(np.size(self.residual))

    def __getitem__(self, poses: Shaped) -> Motion:
        def some(column: Shaped) -> Shaped:
            part = np.atleast_1d(column)[poses]
            return part if part.ndim else part.item()

        pos, vel, acc = ({name: some(x) for name, x in table.items()} for table in self._tables)
        return Motion(self.mechanism, pos, vel, acc, some(self.residual), some(self.singular))

    def __iter__(self) -> Iterator[Motion]:
        return (self[i] for i in range(len(self)))

    def __reduce__(self) -> tuple[object, ...]:  # read-only tables cannot be pickled as they are
        return Motion, (self.mechanism, *map(dict, self._tables), self.residual, self.singular)

    def _identity(self) -> object:
        return self.mechanism, *(np.asarray(column).tobytes() for _, column in self._columns())

    def __repr__(self) -> str:
        return f"Motion({len(self)} pose{'s' * (len(self) != 1)} of {self.mechanism!r})"

    def _repr_html_(self) -> str:
        def row(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

        def text(column: Shaped, pose: int) -> str:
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


class LockupError(KinematicsError):
    """The driver cannot go as far as asked.

    ``limit`` is the driver value where it locks, ``range`` the (low, high) values it can reach
    (infinite where no limit was found), and ``motion`` the poses reached before the lock.
    """

    def __init__(self, message: str, limit: float, range: tuple[float, float], motion: Motion):
        super().__init__(message)
        self.limit, self.range, self.motion = limit, range, motion
