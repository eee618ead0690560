"""A mechanism, and the way from a drive to a motion. Start at ``sweep``."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from types import MappingProxyType

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from .assemble import assemble, free_driver
from .branch import Branch, Poses, solve_poses
from .description import Description, Kind, Sketch, read_sketch
from .drive import Drive, read_drive
from .equations import read_equations, values_by_name
from .errors import AssemblyError, SingularWarning, warn
from .follow import ON_LIMIT
from .inputs import check_radians, name_of, number
from .model import compile_model
from .motion import ByName, LockupError, Motion
from .symbolic import derivative
from .system import Vector
from .value import Value


class Mechanism(Value):
    """Any planar mechanism with one driver, from its constraint equations.

    Args:
        equations: SymPy expressions equal to zero, one for each unknown. A complex loop is two.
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
        equations: object,
        driver: sp.Symbol | str,
        guess: Mapping[sp.Symbol | str, float],
        params: Mapping[sp.Symbol | str, float] | None = None,
        *,
        points: Mapping[str, object] | None = None,
        links: Mapping[str, Sequence[str]] | Sequence[Sequence[str]] = (),
        sliders: Mapping[str, object] | None = None,
        cylinders: Sequence[Sequence[str]] = (),
        traces: Sequence[str] = (),
    ):
        rows, driver = read_equations(equations), name_of(driver)
        others = map(name_of, guess if isinstance(guess, Mapping) else ())
        values = values_by_name("params", {} if params is None else params, rows, {driver, *others})
        rough = values_by_name("guess", guess, rows, {driver, *values})
        names = (driver, *rough)
        model = compile_model(rows, names, tuple(values), ())
        for name, value in (rough | values).items():
            if name in model.angles - model.geared and check_radians(name, value, 0.001):
                break
        picture = points or {}, links, sliders or {}, cylinders, traces
        sketch = read_sketch(names, tuple(values), *picture)
        angles, geared = frozenset(model.angles).intersection(names), driver in model.geared
        self._description = Description(rows, driver, rough, values, sketch, angles, geared)

    @staticmethod
    def _described(description: Description) -> "Mechanism":
        """The mechanism with this description, which is taken as it is."""
        mechanism = object.__new__(Mechanism)
        mechanism._description = description
        return mechanism

    def sweep(self, drive: ArrayLike, speed: ArrayLike = 1.0, accel: ArrayLike = 0.0) -> Motion:
        """Solve for every driver value in ``drive``, staying on one branch.

        ``speed`` and ``accel`` are the driver's time derivatives: numbers, or one for each pose.
        Raises ``AssemblyError`` if there is no first pose, and ``LockupError`` if the driver
        cannot get from each value to the next.
        """
        it, asked = self._description, self._read(drive, speed, accel)  # 1. check the input
        if not it.model().iterated:  # the equations give every unknown outright
            return self._motion(asked, solve_poses(it, None, asked.values))
        system, anchor = assemble(it, asked, self._guess)  # 2. assemble
        branch = Branch(system, anchor, asked.low, asked.high)  # 3. follow the branch
        slack, turn = ON_LIMIT * system.unit, math.tau * system.unit
        reached = asked.until_outside(branch.low - slack, branch.high + slack)
        motion = self._motion(asked, solve_poses(it, branch, reached))  # 4. poses, and 5. rates
        if len(reached) < len(asked.values):  # look for the other limit too, to give the range
            low, high = min(asked.low, anchor.s - turn), max(asked.high, anchor.s + turn)
            wide = Branch(system, anchor, low, high)
            raise self._lockup(asked.values[len(reached)], motion, wide.low, wide.high)
        return motion

    def limits(self, start: float) -> tuple[float, float] | None:
        """The driver values where it locks, below and above ``start``; None if it never does.

        The search covers two turns each way. A side with no lock-up in that span is infinite.
        """
        asked = self._read(number("start", start), 1.0, 0.0)
        if not self._description.model().iterated:
            return None
        system, anchor = assemble(self._description, asked, self._guess)
        turns = 2 * math.tau * system.unit
        branch = Branch(system, anchor, anchor.s - turns, anchor.s + turns)
        return (branch.low, branch.high) if branch.bottom or branch.top else None

    def home(self) -> float:
        """A driver value at which it assembles: 0 for a crank or a clock, else near its guess."""
        it, zero = self._description, read_drive(0.0)
        with suppress(AssemblyError):
            crank_or_clock = it.kind(it.driver) != "length"
            if not it.model().iterated or (crank_or_clock and assemble(it, zero, self._guess)):
                return 0.0
        if (found := free_driver(it, zero)) is None:
            raise AssemblyError(f"{self!r} assembles at no {it.driver}. Check its lengths.")
        return found

    @property
    def driver(self) -> sp.Symbol:
        """The driven coordinate."""
        return self._symbols()[self._description.driver]

    @property
    def unknowns(self) -> tuple[sp.Symbol, ...]:
        """The coordinates solved for, in the order of the Jacobian's columns."""
        return tuple(map(self._symbols().get, self._description.guess))

    @property
    def params(self) -> Mapping[str, float]:
        """The value of each constant, by name."""
        return MappingProxyType(ByName(self._description.params))

    @property
    def sketch(self) -> Sketch:
        """The points and links to draw."""
        return self._description.sketch

    @property
    def equations(self) -> sp.ImmutableMatrix:
        """The constraints, as a column that equals zero."""
        symbols, column = self._symbols(), sp.ImmutableMatrix(self._description.rows)
        return column.xreplace({x: symbols[x.name] for x in column.free_symbols})

    @property
    def jacobian(self) -> sp.ImmutableMatrix:
        """The derivative of the equations with respect to the unknowns."""
        return self.equations.jacobian(self.unknowns)

    @property
    def gamma(self) -> sp.ImmutableMatrix:
        """The right-hand side of ``jacobian @ accelerations = gamma``. Time runs steadily."""
        taken = set(self._symbols())

        def dotted(symbol: sp.Symbol, dots: str) -> sp.Symbol:
            # SymPy typesets "thetadot_2" with the dot over the θ.
            stem, above, below = sp.printing.conventions.split_super_sub(symbol.name)
            name = "_".join(["^".join([stem + dots, *above]), *below])
            while name in taken:
                name += "'"
            taken.add(name)
            return sp.Symbol(name)

        rates = {x: dotted(x, "dot") for x in (self.driver, *self.unknowns)}
        if self.kind(self.driver) == "time":
            rates[self.driver] = 1
        else:
            rates[rates[self.driver]] = dotted(self.driver, "ddot")
        rows = [-derivative(derivative(f, rates), rates) for f in self.equations]
        # Multiplied out, the rate of a root or a quotient can run to millions of terms.
        tidy = [f if any(p.exp.is_negative for p in f.atoms(sp.Pow)) else f.expand() for f in rows]
        return sp.ImmutableMatrix(tidy)

    def kind(self, name: str) -> Kind:
        """Whether a coordinate is an ``"angle"``, a ``"length"`` or ``"time"``."""
        return self._description.kind(name_of(name))

    def _symbols(self) -> dict[str, sp.Symbol]:
        rows = self._description.rows
        return {x.name: x for row in rows for x in sorted(row.free_symbols, key=sp.srepr)}

    def _read(self, drive: ArrayLike, speed: ArrayLike, accel: ArrayLike) -> Drive:
        it, asked = self._description, read_drive(drive, speed, accel)
        if it.kind(it.driver) == "angle" and abs(asked.far) > math.tau:
            asked.check_length(1.0)
            check_radians("drive", asked.values, 15 if it.geared else 0.5)
        return asked

    def _guess(self, drive: Drive, s: float) -> Vector:
        """The presets, and a model made from a drawing, know better than one fixed guess."""
        return list(self._description.guess.values())

    def _motion(self, drive: Drive, poses: Poses) -> Motion:
        """Bring in time: velocity = slope ṡ, and acceleration = bend ṡ² + slope s̈."""
        it, count = self._description, len(poses.residual)
        values, speed, accel = drive.values[:count], drive.speed[:count], drive.accel[:count]
        if np.count_nonzero(poses.singular) and (lost := np.isnan(poses.slope).any(axis=0)).any():
            warn(
                f"The pose at {it.spell(values[lost][0])} is singular, as at a lock-up, "
                f"and has no finite rates. They are NaN at {lost.sum()} of {count} poses.",
                SingularWarning,
            )
        squared, speeding_up = speed * speed, np.count_nonzero(accel)
        for slope, bend in zip(poses.slope, poses.bend, strict=True):  # in place, to save memory
            bend *= squared
            if speeding_up:
                bend += slope * accel
            slope *= speed
        columns = (values, *poses.q), (speed, *poses.slope), (accel, *poses.bend)
        names = (it.driver, *it.guess)
        pos, vel, acc = (dict(zip(names, column, strict=True)) for column in columns)
        motion = Motion(self, pos, vel, acc, poses.residual, poses.singular)
        return motion[0] if drive.single else motion

    def _lockup(self, wanted: float, motion: Motion, low: float, high: float) -> LockupError:
        it, limit = self._description, high if wanted > high else low
        ends = (("from", low), ("up to", high))
        reach = " ".join(f"{word} {it.spell(x, False)}" for word, x in ends if math.isfinite(x))
        message = (
            f"The mechanism locks at {it.spell(limit)} on the way to {it.spell(wanted, False)}: "
            f"the links cannot follow any further. {it.driver} can only go {reach}. Stay in "
            "that range or change the lengths; the poses reached are in this error's .motion."
        )
        return LockupError(message, limit, (low, high), motion)

    def _identity(self) -> object:
        it = self._description
        return it.rows, it.driver, repr((it.guess, it.params, it.sketch))

    def __repr__(self) -> str:
        return f"{type(self).__name__}(driver={self.driver.name}, unknowns={len(self.unknowns)})"
