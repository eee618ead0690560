"""A column that needs explaining, and the tools that every explanation shares."""

from typing import NamedTuple

import numpy as np

from ...solve.inputs import Array
from ..words import Slip, code
from .conventions import Reading, Sample, size_of
from .headings import Target
from .rate_terms import rate_equations
from .trial import Guess, Trial, World
from .truth import Assembly, wrapped


class Case(NamedTuple):
    """A column that is not the true curve of what it is taken for."""

    trial: Trial
    sample: Sample
    target: Target
    readings: list[Reading]

    def of(self, world: World) -> Array:
        return world.curves[self.target.name][self.target.order]

    @property
    def true(self) -> Array:
        return self.of(self.trial.truth)

    @property
    def speed(self) -> float:
        return float(np.abs(np.nanmean(self.trial.drive.speed))) or 1.0

    @property
    def inherited(self) -> list[World]:
        """What the earlier stages' slips, and approximations, lead to."""
        earlier = self.trial.before(self.target.order)
        worlds = [g.world for found in earlier for g in found.guesses[:2] if g.world]
        return list({id(world): world for world in worlds}.values())[:4]

    @property
    def bases(self) -> list[World]:
        """A new slip may be made on top of an old one."""
        return [self.trial.truth, *self.inherited]

    def distance(self, reading: Reading) -> float:
        """How far the column is from the truth, if it is read in this way."""
        return size_of(left_over(self, reading, self.true))

    def guess(self, slip: Slip, world: World, **more: object) -> Guess:
        return Guess((slip,), self.of(world), world=world)._replace(**more)  # type: ignore[arg-type]


def altered(world: World, order: int, rates: Array) -> World:
    """The world with these values of its unknowns at one stage. Its points no longer count."""
    curves = {name: curve.copy() for name, curve in world.curves.items()}
    for name, curve in curves.items():
        if name in world.assembly.names[1:]:
            curve[order] = rates[world.assembly.names.index(name) - 1]
        elif name != world.assembly.driver:
            curve[order:] = np.nan
    return World(curves, world.assembly)


def solved(world: World, order: int) -> Array:
    equations = rate_equations(world.assembly, order)
    return equations.solved(world.curves, world.assembly.mechanism.params)


def at_speed(world: World, ratio: float) -> World:
    """With the driver's speed times this ratio, and its acceleration as it was."""
    curves, driver = {}, world.curves[world.assembly.driver]
    for name, (pos, vel, acc) in world.curves.items():
        pushed = np.nan_to_num(vel / driver[1]) * driver[2]
        curves[name] = np.array([pos, vel * ratio, (acc - pushed) * ratio**2 + pushed])
    return World(curves, world.assembly)


def first_stage(case: Case) -> bool:
    """Whether nothing shows that the lengths and the driver's values are right."""
    trial = case.trial
    shown = trial.before(case.target.order)
    if not case.sample.heading.named:
        shown += [x for x in trial.findings if x.verdict == "right" and not x.target.order]
    return not any(x.target.name in trial.assembly.moving for x in shown)


def called(length: str, assembly: Assembly) -> str:
    return code(length) if length in assembly.mechanism.params else f"the {length}"


def left_over(case: Case, reading: Reading, curve: Array) -> Array:
    """The column less a curve, and less any constant if it is a position."""
    miss = reading.misses(case.sample.values, curve)
    if case.target.order or not np.isfinite(miss).any():
        return miss
    miss = miss - miss[np.isfinite(miss)][0]
    return (miss := wrapped(miss) if reading.wraps else miss) - np.nanmean(miss)
