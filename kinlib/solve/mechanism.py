"""A mechanism: constraint equations, their parameters, and a rough first pose."""

import math
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from .assemble import Guess, assemble, iterated_part
from .branch import Branch, Poses, solve_poses
from .errors import AssemblyError, KinematicsError, LockupError, SingularWarning, spell, warn
from .follow import ON_LIMIT
from .inputs import Drive, number, read_drive
from .model import Model, compile_model, total_derivative
from .motion import Motion
from .sketch import Sketch, expression, read_sketch
from .system import Knot, System
from .value import Value


def name_of(argument: str, symbol: Any) -> str:
    if not isinstance(symbol, sp.Symbol | str):
        raise KinematicsError(f"{argument} takes SymPy symbols; got {symbol!r}.")
    return symbol if isinstance(symbol, str) else symbol.name


def values_by_name(argument: str, given: Any) -> dict[str, float]:
    if not isinstance(given, Mapping):
        raise KinematicsError(f"{argument} must be a dict from symbol to number; got {given!r}.")
    names = [name_of(argument, symbol) for symbol in given]
    return {n: number(f"{argument}[{n}]", x) for n, x in zip(names, given.values(), strict=True)}


class Mechanism(Value):
    """Any planar mechanism with one driver, from its constraint equations.

    Args:
        equations: SymPy expressions equal to zero, one for each unknown.
        driver: the symbol that is driven: an angle, a length, or time (call that ``t``).
        guess: each unknown, with its rough value at the first driver value. The assembly
            nearest to it is the one that is followed.
        params: each constant, with its value. New values never compile the equations again.
        points: named points ``(x, y)``, for ``Motion.point`` and for drawing.
        links: the point names on each link. Two make a bar, and more make a plate.
        sliders: for each point that carries a block, the angle of its fixed guide, or the two
            points of the moving line it slides along.
        cylinders: the two end points of each hydraulic cylinder, barrel first.
        traces: the points whose paths are drawn.
    """

    def __init__(
        self,
        equations: Any,
        driver: Any,
        guess: Mapping[Any, Any],
        params: Mapping[Any, Any] | None = None,
        *,
        points: Mapping[str, Any] | None = None,
        links: Mapping[str, Sequence[str]] | Sequence[Sequence[str]] = (),
        sliders: Mapping[str, Any] | None = None,
        cylinders: Sequence[Sequence[str]] = (),
        traces: Sequence[str] = (),
    ):
        if not isinstance(equations, list | tuple | sp.MatrixBase | np.ndarray):
            equations = [equations]
        self._rows = tuple(expression(f"equations[{i}]", row) for i, row in enumerate(equations))
        self._guess = values_by_name("guess", guess)
        self._params = values_by_name("params", {} if params is None else params)
        self._names = (name_of("driver", driver), *self._guess)
        self._angles = self._model().angles
        self._sketch = read_sketch(
            self._names, tuple(self._params), points or {}, links, sliders or {}, cylinders, traces
        )

    def sweep(self, drive: ArrayLike, speed: ArrayLike = 1.0, accel: ArrayLike = 0.0) -> Motion:
        """Solve for every driver value in ``drive``, staying on one branch.

        ``speed`` and ``accel`` are the driver's time derivatives: numbers, or one for each pose.
        Raises ``AssemblyError`` if there is no first pose, and ``LockupError`` if the driver
        cannot get from each value to the next.
        """
        asked = self._read(drive, speed, accel)
        model, params = self._model(), list(self._params.values())
        if not model.iterated:
            return self._motion(asked, solve_poses(model, params, None, asked.values))
        system, anchor = self._assemble(asked)
        branch = Branch(system, anchor, asked.low, asked.high)
        count = self._reached(asked, branch.low, branch.high, system.unit)
        motion = self._motion(asked, solve_poses(model, params, branch, asked.values[:count]))
        if count < len(asked.values):
            turn = math.tau * system.unit
            wide = Branch(
                system, anchor, min(asked.low, anchor.s - turn), max(asked.high, anchor.s + turn)
            )
            raise self._lockup(asked, motion, wide.low, wide.high)
        return motion

    def limits(self, start: float) -> tuple[float, float] | None:
        """The driver values where it locks, below and above ``start``; None if it never does.

        The search covers two turns each way. A side with no lock-up in that span is infinite.
        """
        asked = self._read(number("start", start), 1.0, 0.0)
        if not self._model().iterated:
            return None
        system, anchor = self._assemble(asked)
        span = 2 * math.tau * system.unit
        branch = Branch(system, anchor, anchor.s - span, anchor.s + span)
        return (branch.low, branch.high) if branch.bottom or branch.top else None

    @property
    def driver(self) -> sp.Symbol:
        """The driven coordinate."""
        return self._symbols()[self._names[0]]

    @property
    def unknowns(self) -> tuple[sp.Symbol, ...]:
        """The coordinates solved for, in the order of the Jacobian's columns."""
        return tuple(map(self._symbols().get, self._names[1:]))

    @property
    def params(self) -> Mapping[str, float]:
        """The value of each constant, by name."""
        return MappingProxyType(self._params)

    @property
    def sketch(self) -> Sketch:
        """The points and links to draw."""
        return self._sketch

    @property
    def equations(self) -> sp.ImmutableMatrix:
        """The constraints, as a column that equals zero."""
        symbols = self._symbols()
        column = sp.ImmutableMatrix(self._rows)
        return column.xreplace({x: symbols[x.name] for x in column.free_symbols})

    @property
    def jacobian(self) -> sp.ImmutableMatrix:
        """The derivative of the equations with respect to the unknowns."""
        return self.equations.jacobian(self.unknowns)

    @property
    def gamma(self) -> sp.ImmutableMatrix:
        """The right-hand side of ``jacobian @ accelerations = gamma``. Time runs steadily."""

        def dotted(symbol: sp.Symbol, dots: str) -> sp.Symbol:
            # SymPy typesets "thetadot_2" with the dot over the θ.
            stem, index = sp.printing.conventions.split_super_sub(symbol.name)[::2]
            return sp.Symbol("_".join([stem + dots, *index]))

        rates: dict[sp.Symbol, Any] = {x: dotted(x, "dot") for x in (self.driver, *self.unknowns)}
        if self.kind(self._names[0]) == "time":
            rates[self.driver] = 1
        else:
            rates[rates[self.driver]] = dotted(self.driver, "ddot")
        twice = self.equations.applyfunc(
            lambda f: total_derivative(total_derivative(f, rates), rates)
        )
        return (-twice).expand(trig=False)

    def kind(self, name: str) -> str:
        """Whether a coordinate is an ``"angle"``, a ``"length"`` or ``"time"``."""
        if name == self._names[0] and name in ("t", "time"):
            return "time"
        return "angle" if name in self._angles else "length"

    def _model(self) -> Model:
        return compile_model(self._rows, self._names[0], self._names[1:], tuple(self._params))

    def _symbols(self) -> dict[str, sp.Symbol]:
        found = (x for row in self._rows for x in sorted(row.free_symbols, key=sp.srepr))
        return {symbol.name: symbol for symbol in found}

    def _read(self, drive: ArrayLike, speed: ArrayLike, accel: ArrayLike) -> Drive:
        asked = read_drive(drive, speed, accel)
        if self.kind(self._names[0]) == "angle":
            asked.check_travel(1.0)
        return asked

    def _first_guess(self, drive: Drive) -> Guess:
        return lambda s: list(self._guess.values())

    def _assemble(self, drive: Drive) -> tuple[System, Knot]:
        model, guess = self._model(), self._first_guess(drive)
        angles = [self._names[1 + i] in self._angles for i in model.iterated]
        rough = guess(drive.start)
        far = max(drive.low, drive.high, key=abs)
        q = iterated_part(model.iterated, rough)
        system = System(model, list(self._params.values()), angles, drive.start, q, far)
        system, anchor = assemble(system, drive, rough, guess)
        drive.check_travel(system.unit)
        if anchor is None:
            raise AssemblyError(
                f"The mechanism cannot be assembled at {self._spell(drive.start)}: no pose that "
                "can move was found, near the guess or far from it. Check the lengths and the "
                "signs in each loop, or start from another driver value."
            )
        return system, anchor

    def _spell(self, value: float) -> str:
        return f"{self._names[0]} = {spell(value, self.kind(self._names[0]))}"

    @staticmethod
    def _reached(drive: Drive, low: float, high: float, unit: float) -> int:
        """How many poses come before the first one beyond a limit."""
        low, high = low - ON_LIMIT * unit, high + ON_LIMIT * unit
        if low <= drive.low and drive.high <= high:
            return len(drive.values)
        return max(1, int(np.argmax((drive.values < low) | (drive.values > high))))

    def _lockup(self, drive: Drive, motion: Motion, low: float, high: float) -> LockupError:
        wanted, kind = float(drive.values[len(motion)]), self.kind(self._names[0])
        limit = high if wanted > drive.start else low
        ends = [
            f"{word} {spell(x, kind)}"
            for word, x in (("from", low), ("up to", high))
            if math.isfinite(x)
        ]
        return LockupError(
            f"The mechanism locks at {self._spell(limit)} on the way to {spell(wanted, kind)}: "
            f"the links cannot follow any further. {self._names[0]} can only go {' '.join(ends)}. "
            "Stay in that range or change the lengths; the poses reached are in this error's "
            ".motion.",
            limit,
            (low, high),
            motion,
        )

    def _motion(self, drive: Drive, poses: Poses) -> Motion:
        """Bring in time: velocity = slope ṡ, and acceleration = bend ṡ² + slope s̈."""
        count = len(poses.residual)
        values, speed, accel = drive.values[:count], drive.speed[:count], drive.accel[:count]
        q, slope, bend = poses.state
        if np.count_nonzero(poses.singular) and (undefined := np.isnan(slope).any(axis=0)).any():
            warn(
                f"The pose at {self._spell(values[undefined][0])} is singular, as at a lock-up, "
                f"and has no finite rates. They are NaN at {undefined.sum()} of {count} poses.",
                SingularWarning,
            )
        squared, speeding_up = speed * speed, drive.speeding_up
        for first, second in zip(slope, bend, strict=True):
            second *= squared
            if speeding_up:
                second += first * accel
            first *= speed
        columns = [(values, *q), (speed, *slope), (accel, *bend)]
        pos, vel, acc = (dict(zip(self._names, column, strict=True)) for column in columns)
        motion = Motion(self, pos, vel, acc, poses.residual, poses.singular)
        return motion[0] if drive.single else motion

    def _identity(self) -> tuple[Any, ...]:
        guess = [None if math.isnan(x) else x for x in self._guess.values()]
        return (
            self._rows,
            self._names,
            tuple(self._params.items()),
            tuple(guess),
            repr(self._sketch),
        )

    def __repr__(self) -> str:
        return f"{type(self).__name__}(driver={self._names[0]}, unknowns={len(self._guess)})"
