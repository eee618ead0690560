"""The forces along a known motion, from M q̈ + Cqᵀ λ = Q."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ..solve import inputs
from ..solve.errors import KinematicsError, SingularWarning, warn
from ..solve.inputs import Array, Shaped
from ..solve.motion import Motion
from ..solve.symbolic import Generated, derivative, generate, rename, stand_ins
from ..solve.value import Value
from .bodies import GROUND, Body
from .drivers import Driver, Motor
from .joints import Joint, Pin, Slider, Slot
from .multibody import Multibody

Kinds = TypeVar("Kinds", bound=Joint)
ENTRIES = 2**20  # of the poses' matrices, held at once


@dataclass(frozen=True)
class Force:
    """An applied force in the global axes. ``x`` and ``y`` are numbers, or one for each pose.

    It acts at a named point, or at a body's centre if ``point`` is that body's name. Where
    several bodies share the point, ``on`` says which of them takes the force.
    """

    point: str
    x: ArrayLike = 0.0
    y: ArrayLike = 0.0
    on: str | None = None


@dataclass(frozen=True)
class Torque:
    """An applied counter-clockwise couple on a body: a number, or one for each pose."""

    body: str
    torque: ArrayLike


class Reaction(NamedTuple):
    """A force (x, y) through a body's centre, and a counter-clockwise couple, at each pose."""

    force: Array
    torque: Shaped


class Forces(Value):
    """What the joints and the driver carry, as found by ``forces``.

    Forces have a row (x, y) for each pose, in the global axes. Joints have no friction.
    """

    def __init__(self, motion: Motion, model: Multibody, multipliers: Array):
        self._motion, self._model, self._multipliers = motion, model, multipliers

    @property
    def drive(self) -> Shaped:
        """A motor's counter-clockwise torque on its body, or a cylinder's or a push's force.

        With several drivers, each has a column.
        """
        efforts = -self._multipliers[:, [isinstance(p, Driver) for p in self._model.row_parts]]
        return self._shaped(efforts if efforts.shape[1] > 1 else efforts[:, 0])

    @property
    def shaking(self) -> Reaction:
        """All that the ground body passes to its foundation; the torque is about the origin."""
        # A motor's row leaves the ground out, so its torque is added here.
        motors = [isinstance(p, Motor) and p.on == GROUND for p in self._model.row_parts]
        torque = self._multipliers[:, 2] + self._multipliers[:, motors].sum(axis=1)
        return Reaction(self._shaped(self._multipliers[:, :2]), self._shaped(torque))

    def pin(self, point: str, on: str) -> Array:
        """The force that the pin at ``point`` exerts on the body ``on``, or on its slot."""
        pins = {p: p.point for p in self._model.row_parts if isinstance(p, Pin | Slot)}
        joints = named("Pin", point, pins)
        bodies = self._model.carriers(point) + [j.on for j in joints if isinstance(j, Slot)]
        if on not in bodies:
            raise KinematicsError(f"The pin {point} joins {bodies}; got on={on!r}.")
        return self._reaction(joints, on).force

    def slider(self, body: str) -> Reaction:
        """What its guide exerts on a sliding body."""
        sliders = {p: p.body for p in self._model.row_parts if isinstance(p, Slider)}
        return self._reaction(named("Slider", body, sliders), body)

    def _reaction(self, joints: list[Joint], body: str) -> Reaction:
        """What these joints exert on a body: -Cqᵀ λ, over their rows and its three columns."""
        parts, names = self._model.row_parts, [b.name for b in self._model.bodies]
        if any(isinstance(part, Joint) and part.toothed for part in parts):
            raise KinematicsError(
                "With gears, the joints' forces depend on the teeth's pressure angle, which a Gear "
                "does not know. The drive and the shaking do not, and are given as usual."
            )
        total = np.zeros((len(self._motion), 3))
        for row, column, entry in jacobian_entries(self._motion):
            if parts[row] in joints and names[column // 3] == body:
                total[:, column % 3] -= entry * self._multipliers[:, row]
        return Reaction(self._shaped(total[:, :2]), self._shaped(total[:, 2]))

    def _shaped(self, values: Array) -> Shaped:
        if np.ndim(self._motion.residual):
            return values + 0.0  # a copy, and with no negative zeros
        return values[0] + 0.0 if values.ndim > 1 else float(values[0]) + 0.0

    def _identity(self) -> object:
        return self._motion, self._multipliers.tobytes()

    def __repr__(self) -> str:
        return f"Forces({self._motion!r})"


def named(kind: str, name: str, joints: Mapping[Kinds, str]) -> list[Joint]:
    if name not in joints.values():
        raise KinematicsError(f"There is no {kind}({name!r}); choose from {[*joints.values()]}.")
    return [joint for joint, its_name in joints.items() if its_name == name]


def forces(
    motion: Motion, loads: Iterable[Force | Torque] = (), gravity: ArrayLike = 0.0
) -> Forces:
    """The joint forces and the driving effort that make a ``Multibody`` follow ``motion``.

    Use consistent units, such as m, kg, s and N. At a singular pose the forces are not
    determined: they are NaN there, with a ``SingularWarning``.

    Args:
        motion: a sweep of a ``Multibody``, at its real speed.
        loads: the applied ``Force`` and ``Torque`` objects.
        gravity: its size, to act along -y, or a vector (x, y).
    """
    model = getattr(motion, "mechanism", None)
    if not isinstance(model, Multibody):
        raise KinematicsError(
            f"forces takes the motion of a Multibody, whose bodies have mass; got {motion!r}."
        )
    q_ddot = np.reshape(list(motion.acc.values())[1:], (-1, 3, len(motion)))
    masses = np.array([(body.mass, body.mass, body.inertia) for body in model.bodies])
    unbalanced = applied(motion, model, loads, gravity) - masses[..., None] * q_ddot

    size, singular = 3 * len(model.bodies), np.atleast_1d(motion.singular)
    multipliers, regular = np.full((len(motion), size), np.nan), np.flatnonzero(~singular)
    for start in range(0, len(regular), batch := 1 + ENTRIES // size**2):
        transposed = np.zeros((len(some := regular[start : start + batch]), size, size))
        for row, column, entry in jacobian_entries(motion[some]):
            transposed[:, column, row] = entry
        right = unbalanced[..., some].reshape(size, -1).T[..., None]
        multipliers[some] = np.linalg.solve(transposed, right)[..., 0]
    if singular.any():
        value = next(iter(motion[singular.argmax()].pos.values()))
        warn(
            f"The pose at {model._description.spell(value)} is singular, so rigid links do not "
            f"determine its forces. They are NaN at {singular.sum()} of {len(motion)} poses.",
            SingularWarning,
        )
    return Forces(motion, model, multipliers)


def applied(motion: Motion, model: Multibody, loads: object, gravity: ArrayLike) -> Array:
    """Q, indexed [body, force along x or along y or moment about the centre, pose]."""
    if (pull := inputs.numbers("gravity", gravity)).ndim == 0:
        if pull < 0:
            raise KinematicsError(f"gravity is a size, or a vector (x, y); got {pull}.")
        pull = np.array([0.0, -pull])
    weight = np.outer([body.mass for body in model.bodies], [*inputs.pair("gravity", pull), 0])
    total = np.repeat(weight[..., None], len(motion), axis=2)
    on_body = {body.name: total[i] for i, body in enumerate(model.bodies)}

    for load in loads if isinstance(loads, Iterable) else [loads]:
        if isinstance(load, Torque):
            if load.body not in on_body:
                raise KinematicsError(f"A Torque is on {load.body!r}; choose from {list(on_body)}.")
            on_body[load.body][2] += inputs.per_pose("A Torque", load.torque, len(motion))
        elif isinstance(load, Force):
            body = bearer(model, load)
            x, y = (inputs.per_pose(f"A Force's {n}", vars(load)[n], len(motion)) for n in "xy")
            turn = np.exp(1j * np.asarray(motion.pos[f"theta_{body.name}"]))
            arm = body.arm(None if load.point == body.name else load.point) * turn
            on_body[body.name] += [x, y, arm.real * y - arm.imag * x]
        else:
            raise KinematicsError(f"loads takes Force and Torque; got {load!r}.")
    return total


def bearer(model: Multibody, load: Force) -> Body:
    """The body that a force acts on."""
    bodies = {b.name: b for b in model.bodies if load.point in (b.name, *b.points)}
    if not bodies:
        raise KinematicsError(f"A Force is at {load.point!r}, which is no point and no body.")
    if load.on in bodies or (load.on is None and len(bodies) == 1):
        return bodies[load.on or min(bodies)]
    raise KinematicsError(
        f"Say which body the Force at {load.point} is on: on= one of {[*bodies]}; got {load.on!r}."
    )


def jacobian_entries(motion: Motion) -> Iterator[tuple[int, int, Array]]:
    """The entries of Cq that are not always zero, each after its row and its column."""
    params = motion.mechanism.params
    function = compile_entries(motion.mechanism._description.rows, (*motion.pos, *params))
    yield from function(*motion.pos.values(), *params.values())


@lru_cache(maxsize=64)
def compile_entries(rows: tuple[sp.Expr, ...], names: tuple[str, ...]) -> Generated:
    arguments = stand_ins("z", len(names))
    symbols, columns = dict(zip(names, arguments, strict=True)), arguments[1 : len(rows) + 1]
    renamed = [(row := rename(given, symbols), row.free_symbols) for given in rows]
    entries = [
        [i, j, derivative(row, {x: 1})]
        for i, (row, held) in enumerate(renamed)
        for j, x in enumerate(columns)
        if x in held
    ]
    return generate(arguments, entries, arrays=True)
