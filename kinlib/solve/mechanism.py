"""A mechanism: its description, and the way from a drive to a motion. Start at ``sweep``."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from .assemble import Guess, assemble, free_driver
from .branch import Branch, Poses, solve_poses
from .drive import Drive, Span, read_drive
from .equations import Rows, read_equations, values_by_name
from .errors import AssemblyError, Kind, SingularWarning, spell, warn
from .follow import ON_LIMIT
from .inputs import check_radians, name_of, number
from .model import Model, compile_model
from .motion import ByName, LockupError, Motion
from .sketch import Sketch, read_sketch
from .symbolic import derivative
from .system import Knot, System, Vector
from .value import Value


class Description(NamedTuple):
    """All that the solver and the pictures know of a mechanism, however it was given."""

    rows: Rows
    driver: str
    guess: Mapping[str, float]  # for every unknown; NaN where there is no opinion
    params: Mapping[str, float]
    sketch: Sketch
    angles: frozenset[str]  # the coordinates that are angles
    geared: bool = False  # so that many turns of the driver are no sign of degrees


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
        asked = self._read(drive, speed, accel)  # 1. check the input
        model, params = self._model(), list(self._description.params.values())
        if not model.iterated:  # the equations give every unknown outright
            return self._motion(asked, solve_poses(model, params, None, asked.values))
        system, anchor = self._assemble(asked.span)  # 2. assemble
        branch = Branch(system, anchor, asked.span.low, asked.span.high)  # 3. follow the branch
        slack = ON_LIMIT * system.unit
        reached = asked.until_outside(branch.low - slack, branch.high + slack)
        poses = solve_poses(model, params, branch, reached)  # 4. solve the poses
        motion = self._motion(asked, poses)  # 5. find the rates
        if len(reached) < len(asked.values):
            turn = math.tau * system.unit  # look for the other limit too, to give the whole range
            low, high = min(asked.span.low, anchor.s - turn), max(asked.span.high, anchor.s + turn)
            wide = Branch(system, anchor, low, high)
            raise self._lockup(asked.values[len(reached)], motion, wide.low, wide.high)
        return motion

    def limits(self, start: float) -> tuple[float, float] | None:
        """The driver values where it locks, below and above ``start``; None if it never does.

        The search covers two turns each way. A side with no lock-up in that span is infinite.
        """
        span = self._read(number("start", start), 1.0, 0.0).span
        if not self._model().iterated:
            return None
        system, anchor = self._assemble(span)
        turns = 2 * math.tau * system.unit
        branch = Branch(system, anchor, anchor.s - turns, anchor.s + turns)
        return (branch.low, branch.high) if branch.bottom or branch.top else None

    def home(self) -> float:
        """A driver value at which it assembles: 0 for a crank or a clock, else near its guess."""
        model, zero = self._model(), Span(0.0, 1.0, 0.0, 0.0)
        if not model.iterated:
            return 0.0
        with suppress(AssemblyError):
            if self.kind(self._driver) != "length" and self._assemble(zero):
                return 0.0
        start = np.nan_to_num(list(self._description.guess.values()))[model.iterated].tolist()
        if (found := free_driver(self._system(zero, start), start)) is None:
            raise AssemblyError(f"{self!r} assembles at no {self._driver}. Check its lengths.")
        return found

    @property
    def driver(self) -> sp.Symbol:
        """The driven coordinate."""
        return self._symbols()[self._driver]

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
        if self.kind(self._driver) == "time":
            rates[self.driver] = 1
        else:
            rates[rates[self.driver]] = dotted(self.driver, "ddot")
        twice = self.equations.applyfunc(lambda f: derivative(derivative(f, rates), rates))
        return (-twice).expand(trig=False)

    def kind(self, name: str) -> Kind:
        """Whether a coordinate is an ``"angle"``, a ``"length"`` or ``"time"``."""
        if (name := name_of(name)) == self._driver and name in ("t", "time"):
            return "time"
        return "angle" if name in self._description.angles else "length"

    @property
    def _driver(self) -> str:
        return self._description.driver

    def _symbols(self) -> dict[str, sp.Symbol]:
        rows = self._description.rows
        return {x.name: x for row in rows for x in sorted(row.free_symbols, key=sp.srepr)}

    def _model(self) -> Model:
        it = self._description
        unguessed = tuple(name for name, value in it.guess.items() if math.isnan(value))
        return compile_model(it.rows, (it.driver, *it.guess), tuple(it.params), unguessed)

    def _system(self, span: Span, q: Vector) -> System:
        it, model = self._description, self._model()
        angles = [name in it.angles for name in it.guess]
        angles = [angles[i] for i in model.iterated]
        return System(model, list(it.params.values()), angles, span.start, q, span.far)

    def _read(self, drive: ArrayLike, speed: ArrayLike, accel: ArrayLike) -> Drive:
        asked = read_drive(drive, speed, accel)
        if self.kind(self._driver) == "angle" and abs(asked.span.far) > math.tau:
            asked.span.check_length(1.0)
            check_radians("drive", asked.values, 15 if self._description.geared else 0.5)
        return asked

    def _guess(self, span: Span) -> Guess:
        """The presets, and a model made from a drawing, know better than one fixed guess."""
        return lambda s: list(self._description.guess.values())

    def _assemble(self, span: Span) -> tuple[System, Knot]:
        scaled_at = partial(self._system, span)
        system, anchor = assemble(scaled_at, self._model().iterated, span, self._guess(span))
        span.check_length(system.unit)
        if anchor is None:
            raise AssemblyError(
                f"The mechanism cannot be assembled at {self._spell(span.start)}: no pose that "
                "can move was found, near the guess or far from it. Check the lengths and the "
                "signs in each loop, or start from another driver value."
            )
        return system, anchor

    def _motion(self, drive: Drive, poses: Poses) -> Motion:
        """Bring in time: velocity = slope ṡ, and acceleration = bend ṡ² + slope s̈."""
        count = len(poses.residual)
        values, speed, accel = drive.values[:count], drive.speed[:count], drive.accel[:count]
        if np.count_nonzero(poses.singular) and (lost := np.isnan(poses.slope).any(axis=0)).any():
            warn(
                f"The pose at {self._spell(values[lost][0])} is singular, as at a lock-up, "
                f"and has no finite rates. They are NaN at {lost.sum()} of {count} poses.",
                SingularWarning,
            )
        squared, speeding_up = speed * speed, not drive.steady
        for slope, bend in zip(poses.slope, poses.bend, strict=True):  # in place, to save memory
            bend *= squared
            if speeding_up:
                bend += slope * accel
            slope *= speed
        columns = (values, *poses.q), (speed, *poses.slope), (accel, *poses.bend)
        names = (self._driver, *self._description.guess)
        pos, vel, acc = (dict(zip(names, column, strict=True)) for column in columns)
        motion = Motion(self, pos, vel, acc, poses.residual, poses.singular)
        return motion[0] if drive.single else motion

    def _lockup(self, wanted: float, motion: Motion, low: float, high: float) -> LockupError:
        limit, kind = high if wanted > high else low, self.kind(self._driver)
        ends = (("from", low), ("up to", high))
        reach = " ".join(f"{word} {spell(x, kind)}" for word, x in ends if math.isfinite(x))
        message = (
            f"The mechanism locks at {self._spell(limit)} on the way to {spell(wanted, kind)}: "
            f"the links cannot follow any further. {self._driver} can only go {reach}. Stay in "
            "that range or change the lengths; the poses reached are in this error's .motion."
        )
        return LockupError(message, limit, (low, high), motion)

    def _spell(self, value: float) -> str:
        return f"{self._driver} = {spell(value, self.kind(self._driver))}"

    def _identity(self) -> object:
        it = self._description
        return it.rows, it.driver, repr((it.guess, it.params, it.sketch))

    def __repr__(self) -> str:
        return f"{type(self).__name__}(driver={self._driver}, unknowns={len(self.unknowns)})"
