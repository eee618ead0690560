"""The forces along a known motion, from M q̈ + Cqᵀ λ = Q."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from ..solve import inputs
from ..solve.errors import KinematicsError, SingularWarning, spell, warn
from ..solve.inputs import Array
from ..solve.model import Function, generate, rename, stand_ins
from ..solve.motion import Motion
from ..solve.value import Value
from .multibody import GROUND, Multibody
from .parts import Force, Motor, Pin, Slider, Torque

BATCH = 4096  # poses whose matrices are held at once


class Reaction(NamedTuple):
    """A force (x, y) through a body's centre, and a counter-clockwise couple, at each pose."""

    force: Array
    torque: Any


class Forces(Value):
    """What the joints and the driver carry, as found by ``forces``.

    Forces have a row (x, y) for each pose, in the global axes. Joints have no friction.
    """

    def __init__(self, motion: Motion, model: Multibody, multipliers: Array):
        self._motion, self._model, self._multipliers = motion, model, multipliers

    @property
    def drive(self) -> Any:
        """The motor's counter-clockwise torque on its body, or the cylinder's outward push."""
        return self._shaped(-self._multipliers[:, -1])

    @property
    def shaking(self) -> Reaction:
        """All that the ground body passes to its foundation; the torque is about the origin."""
        torque, driver = self._multipliers[:, 2], self._model.row_parts[-1]
        if isinstance(driver, Motor) and driver.on == GROUND:  # its row leaves the ground out
            torque = torque + self._multipliers[:, -1]
        return Reaction(self._shaped(self._multipliers[:, :2]), self._shaped(torque))

    def pin(self, point: str, on: str) -> Array:
        """The force that the pin at ``point`` exerts on the body named ``on``."""
        rows, bodies = self._rows(Pin, "point", point), self._model.carriers(point)
        if on not in bodies:
            raise KinematicsError(f"The pin {point} joins {bodies}; got on={on!r}.")
        # Each pair of rows is "a later body's point, less the first body's".
        on_later = -rows.reshape(len(rows), -1, 2)
        index = bodies.index(on)
        return self._shaped(on_later[:, index - 1] if index else -on_later.sum(axis=1))

    def slider(self, body: str) -> Reaction:
        """What its guide exerts on a sliding body."""
        push, couple = -self._rows(Slider, "body", body).T
        theta = np.atleast_1d(self._motion.pos[f"theta_{body}"])
        force = push[:, None] * np.column_stack([-np.sin(theta), np.cos(theta)])
        return Reaction(self._shaped(force), self._shaped(couple))

    def _rows(self, kind: type, field: str, name: str) -> Array:
        """The multipliers of one joint."""
        names = [getattr(p, field) if isinstance(p, kind) else None for p in self._model.row_parts]
        if name is None or name not in names:
            known = list(dict.fromkeys(filter(None, names)))
            raise KinematicsError(f"There is no {kind.__name__}({name!r}); choose from {known}.")
        first = names.index(name)
        count = self._model.row_parts.count(self._model.row_parts[first])
        if count < names.count(name):
            raise KinematicsError(f"{name} is in more than one {kind.__name__}.")
        return self._multipliers[:, first : first + count]

    def _shaped(self, values: Array) -> Any:
        if np.ndim(self._motion.residual):
            return values + 0.0  # a copy, and with no negative zeros
        return values[0] + 0.0 if values.ndim > 1 else float(values[0]) + 0.0

    def _identity(self) -> tuple[Any, ...]:
        return self._motion, self._multipliers.tobytes()

    def __repr__(self) -> str:
        return f"Forces({self._motion!r})"


def forces(motion: Motion, loads: Iterable[Force | Torque] = (), gravity: Any = 0.0) -> Forces:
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
    driver, *q = np.reshape(list(motion.pos.values()), (-1, len(motion)))
    q_ddot = np.reshape(list(motion.acc.values())[1:], (-1, 3, len(motion)))
    masses = np.array([(body.mass, body.mass, body.inertia) for body in model.bodies])
    unbalanced = applied(motion, model, loads, gravity) - masses[..., None] * q_ddot

    names = (*motion.pos, *model.params)
    jacobian = compile_transpose(model.equations, names, len(q))
    singular = np.atleast_1d(motion.singular)
    multipliers = np.full((len(motion), len(q)), np.nan)
    regular = np.flatnonzero(~singular)
    for start in range(0, len(regular), BATCH):
        some = regular[start : start + BATCH]
        entries = jacobian(driver[some], *(x[some] for x in q), *model.params.values())
        matrices = np.stack(np.broadcast_arrays(driver[some], *entries)[1:], axis=-1)
        right = unbalanced[..., some].reshape(len(q), -1).T[..., None]
        multipliers[some] = np.linalg.solve(matrices.reshape(-1, len(q), len(q)), right)[..., 0]
    if singular.any():
        where = spell(driver[singular][0], model.kind(names[0]))
        warn(
            f"The pose at {names[0]} = {where} is singular, so rigid links do not determine its "
            f"forces. They are NaN at {singular.sum()} of {len(motion)} poses.",
            SingularWarning,
        )
    return Forces(motion, model, multipliers)


def applied(motion: Motion, model: Multibody, loads: Any, gravity: Any) -> Array:
    """Q, indexed [body, force along x or along y or moment about the centre, pose]."""
    if np.ndim(gravity := inputs.numbers("gravity", gravity)) == 0:
        if gravity < 0:
            raise KinematicsError(f"gravity is a size, or a vector (x, y); got {gravity}.")
        gravity = (0.0, -gravity)
    weight = np.outer([body.mass for body in model.bodies], [*inputs.pair("gravity", gravity), 0])
    total = np.repeat(weight[..., None], len(motion), axis=2)
    on_body = {body.name: total[i] for i, body in enumerate(model.bodies)}

    for load in loads if np.iterable(loads) else [loads]:
        if isinstance(load, Torque):
            if load.body not in on_body:
                raise KinematicsError(f"A Torque is on {load.body!r}; choose from {list(on_body)}.")
            on_body[load.body][2] += inputs.per_pose("A Torque", load.torque, len(motion))
        elif isinstance(load, Force):
            body = bearer(model, load)
            x, y = (inputs.per_pose(f"A Force's {n}", vars(load)[n], len(motion)) for n in "xy")
            u, v = next(b for b in model.bodies if b.name == body).points.get(load.point, (0, 0))
            arm = complex(u, v) * np.exp(1j * np.asarray(motion.pos[f"theta_{body}"]))
            on_body[body] += [x, y, arm.real * y - arm.imag * x]
        else:
            raise KinematicsError(f"loads takes Force and Torque; got {load!r}.")
    return total


def bearer(model: Multibody, load: Force) -> str:
    """The body that a force acts on."""
    bodies = [b.name for b in model.bodies if load.point in (b.name, *b.points)]
    if not bodies:
        raise KinematicsError(f"A Force is at {load.point!r}, which is no point and no body.")
    if load.on in bodies or (load.on is None and len(bodies) == 1):
        return load.on or bodies[0]
    raise KinematicsError(
        f"Say which body the Force at {load.point} acts on: on= one of {bodies}; got {load.on!r}."
    )


@lru_cache(maxsize=64)
def compile_transpose(rows: sp.ImmutableMatrix, names: tuple[str, ...], size: int) -> Function:
    """The entries of Cqᵀ, row by row, as a function of the driver, q and the parameters."""
    arguments = stand_ins("z", len(names))
    symbols = dict(zip(names, arguments, strict=True))
    renamed = [rename(row, symbols) for row in rows]
    return generate(arguments, [r.diff(x) for x in arguments[1 : size + 1] for r in renamed], np)
