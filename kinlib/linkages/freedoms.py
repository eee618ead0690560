"""Check a Multibody's parts, write their rows, and say which are at fault if it cannot move."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
import sympy as sp

from ..solve.errors import KinematicsError
from ..solve.symbolic import derivative
from .bodies import GROUND, Body, Frames, coordinates
from .drivers import Driver
from .joints import Joint, Pin

Row = tuple[Joint | Driver | None, sp.Expr]  # with the part that wrote it; None for the ground


def check_parts(bodies: Sequence[Body], joints: Sequence[Joint], drivers: Sequence[Driver]) -> None:
    for what, parts, kind in (
        ("bodies takes Body", bodies, Body),
        ("joints takes Pin, Slider, Slot and Gear", joints, Joint),
        ("driver takes a Push, a Motor or a Cylinder, or a list of them", drivers, Driver),
    ):
        for part in parts:
            if not isinstance(part, kind):
                raise KinematicsError(f"{what}; got {part!r}.")
    names, points = [body.name for body in bodies], [p for body in bodies for p in body.points]
    if twice := [name for name in names if names.count(name) > 1 or name in points]:
        raise KinematicsError(f"The name {twice[0]!r} is used twice.")
    if GROUND not in names:
        raise KinematicsError(f'One body must be named "ground"; the bodies are {names}.')
    if len(distinct := set(joints)) < len(joints):
        raise KinematicsError(f"{max(joints, key=joints.count)} is listed twice.")
    if len(drivers) > 1 and any(driver.speed is None for driver in drivers):
        raise KinematicsError("Several drivers run in time, so give each one a speed.")
    for point in points:
        if points.count(point) > 1 and Pin(point) not in distinct:
            raise KinematicsError(
                f"{points.count(point)} bodies have a point {point!r}, but no joint holds them "
                f"together, which leaves spare freedoms. Add Pin({point!r}), or rename a point."
            )


def write_rows(frames: Frames, joints: Sequence[Joint], drivers: Sequence[Driver]) -> list[Row]:
    """The ground's three rows, the joints' and the drivers'."""
    rows: list[Row] = [(None, x) for x in coordinates(GROUND)]
    part: Joint | Driver
    try:
        for part in joints:
            rows += [(part, row) for row in part.rows(frames)]
        for index, part in enumerate(drivers):
            rows.append((part, part.measure(frames, joints) - part.setting(frames, index)))
    except KinematicsError as error:
        raise KinematicsError(f"{part} {error}") from None
    return rows


def misfit(bodies: Sequence[Body], joints: Sequence[Joint], drivers: Sequence[Driver]) -> str:
    """The count of freedoms, the bodies that are loose and the joints that fight.

    These are the null spaces of the Jacobian. It is taken for the same parts pinned together at
    random places, which needs no pose to be solved and is at no singular one.
    """
    random = np.random.default_rng(0)
    place = {point: complex(*random.normal(size=2)) for body in bodies for point in body.points}
    pose: dict[sp.Symbol, float] = {}
    scrambled = []
    for body in bodies:
        x, y, theta = random.normal(size=3) * (body.name != GROUND)
        pose.update(zip(coordinates(body.name), (x, y, theta), strict=True))
        local = {p: (place[p] - complex(x, y)) * np.exp(-1j * theta) for p in body.points}
        scrambled.append(Body(body.name, {p: (z.real, z.imag) for p, z in local.items()}))
    rows = write_rows(frames := Frames(scrambled), joints, drivers)
    values = pose | {sp.Symbol(name): value for name, value in frames.dimensions.items()}
    slopes = [
        [derivative(f, {x: 1}).xreplace(values) if x in f.free_symbols else 0 for x in pose]
        for _, f in rows
    ]
    stresses, sizes, motions = np.linalg.svd(np.array(slopes, float))
    rank = np.count_nonzero(sizes > 1e-11)
    moves = (np.abs(motions[rank:]) > 1e-8).any(axis=0).reshape(-1, 3).any(axis=1)
    loose = ", ".join(body.name for body in compress(bodies, moves))
    strained = compress(rows, (np.abs(stresses[:, rank:]) > 1e-8).any(axis=1))
    fighting = ", ".join(dict.fromkeys(str(part) for part, _ in strained if part))

    held, count = len(rows) - len(drivers), len(drivers)
    message = (
        f"{len(bodies)} bodies have {len(pose)} coordinates, and the ground and joints give {held} "
        f"equations. That leaves {len(pose) - held} freedoms, and "
        f"{'one driver needs' if count == 1 else f'{count} drivers need'} exactly {count}."
    )
    if loose:
        message += f" Loose, even with every driver held still: {loose}. Add the missing joint."
    if fighting:
        message += f" Of {fighting}, one repeats or contradicts the others. Leave it out."
    return message
