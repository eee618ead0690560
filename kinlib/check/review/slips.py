"""The slips that people make in a program, each as the curve that it leads to."""

import math
from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from ..words import CHAIN_RULE, IN_RADIANS, Slip
from .case import Case, altered, at_speed, called, first_stage, solved
from .conventions import size_of
from .headings import Target
from .naming import symbol
from .rate_terms import rate_equations
from .trial import Guess, World
from .truth import Drive, wrapped

RPM = 30 / math.pi
AS_RPM = Slip("the speed in rpm is used as rad/s", "Multiply rpm by 2π/60.")
OTHER_BRANCH = Slip("the other branch is used here, and not in the rest of the table")
QUADRANT = "`atan2(y, x)` finds the right quadrant."


def factors(case: Case) -> Iterator[Guess]:
    trial, order, speed = case.trial, case.target.order, case.speed
    if not order:
        if trial.wraps(case.target):
            slip = Slip("the angle is halved", "The half-angle formula ends with 2 atan(…).")
            yield Guess((slip,), wrapped(case.true) / 2)
            slip = Slip("atan2's arguments are swapped", "Excel takes x first, and the rest y.")
            yield Guess((slip,), math.pi / 2 - case.true)
        return
    ratios = {Slip("the driver's speed is left out", CHAIN_RULE): 1 / speed}
    if trial.assembly.cranked:
        whole = math.floor(speed / math.tau + 1e-9) * math.tau / speed
        ratios |= {
            AS_RPM: RPM,
            Slip("the speed in rev/s is used as rad/s", "Multiply it by 2π."): 1 / math.tau,
            Slip("the speed is in radians per minute", "Divide it by 60."): 60,
            Slip("the speed in deg/s is used as rad/s"): 180 / math.pi,
            Slip(
                f"rpm / 60 is rounded down, which makes the speed {whole * speed * RPM:g} rpm",
                "That is what integer division does.",
            ): whole or 1,
        }
    for world in case.bases:
        if order == 1 or not any(x.target.order for x in trial.before(order) if not x.guesses):
            yield from (case.guess(slip, at_speed(world, k)) for slip, k in ratios.items())
        else:  # the velocities have the right speed
            for slip, k in ratios.items():
                yield Guess((slip,), case.of(at_speed(world, k)))
        advice = "Look at the determinant's sign, and at the sign of the right-hand side."
        advice += " If the driver runs the other way, give a negative speed." * (order == 1)
        flipped = at_speed(world, -1) if order == 1 else None
        yield Guess((Slip("the sign is reversed", advice),), -case.of(world), world=flipped)
        words = ("the speed is applied twice", "the speed is not squared")[order - 1]
        yield Guess((Slip(words, CHAIN_RULE),), case.of(world) * speed ** (3 - 2 * order))


def terms(case: Case) -> Iterator[Guess]:
    """One slip in one term of the velocity or the acceleration equations."""
    name, order = case.target
    if not order or name not in (unknowns := case.trial.assembly.names[1:]):
        return
    equations, at = rate_equations(case.trial.assembly, order), unknowns.index(name)
    for world in case.bases:
        rates, *added = solved(world, order)
        found = [
            (c.slip, rates + x, c.rarity) for c, x in zip(equations.changes, added, strict=True)
        ]
        left = equations.wrong_jacobians(world.curves, world.assembly.mechanism.params)
        for slip, wrong, rarity in found + [(*pair, 3) for pair in left]:
            onward = altered(world, order, wrong) if order == 1 else None
            yield Guess((slip,), wrong[at], world=onward, rarity=rarity)


def pairs_of_terms(case: Case) -> Iterator[Guess]:
    name, order = case.target
    if order and name in (unknowns := case.trial.assembly.names[1:]):
        rates, *added = solved(case.trial.truth, order)[:, unknowns.index(name)]
        changes = zip(rate_equations(case.trial.assembly, order).changes, added, strict=True)
        likely = [(c, x) for c, x in changes if c.rarity == 0 and size_of(x) > 0][:32]
        for (one, x), (other, y) in combinations(likely, 2):
            if one.term != other.term:
                yield Guess((one.slip, other.slip), rates + x + y)


def parts_of_the_turn(case: Case) -> Iterator[Guess]:
    """Right in some rows, and in the others on another branch or in another quadrant."""
    trial, true = case.trial, case.true
    jump = Slip(
        "the solution jumps between branches",
        "Keep one sign of the square root, or start each solve from the pose before.",
    )
    others = [(jump, trial.world(other)) for other in trial.assembly.others]
    if trial.wraps(case.target):
        images = {"arctangent": true + math.pi, "arcsine": math.pi - true, "arccosine": -true}
        for function, image in images.items():
            curves = trial.truth.curves | {case.target.name: np.array([image] * 3)}
            slip = Slip(f"an {function} gives the wrong quadrant", QUADRANT)
            others.append((slip, World(curves, trial.assembly)))
    if not case.target.order and trial.assembly.cranked:
        mirror = trial.world(trial.assembly, trial.drive._replace(values=-trial.drive.values))
        slip = Slip("an arccosine loses its sign, so half the turn mirrors the other", QUADRANT)
        others.append((slip, mirror))
    for (slip, world), reading in product(others, case.readings):
        for origin in [0.0] if reading.wraps or case.target.order else trial.landmarks(case.target):
            reading = reading._replace(origin=origin)
            here, there = np.abs(
                reading.misses(case.sample.values, np.array([true, case.of(world)]))
            )
            # An image that holds in every row is a convention, unless the rates deny it.
            quadrant, literal = slip.advice == QUADRANT, case.sample.column in trial.literal
            if (moved := there < here).any() and ((here < there).any() or literal):
                pairs = zip(world.curves.items(), trial.truth.curves.values(), strict=True)
                mixed = World({k: np.where(moved, a, b) for (k, a), b in pairs}, trial.assembly)
                guess = case.guess(slip, mixed, rarity="mirrors" in slip.clause)
                yield guess._replace(world=None) if quadrant else guess


def other_branch(case: Case) -> Iterator[Guess]:
    for other in case.trial.assembly.others:
        yield case.guess(OTHER_BRANCH, case.trial.world(other))


def other_columns(case: Case) -> Iterator[Guess]:
    """The wrong quantity under a header; or the wrong column, or the wrong row, used."""
    trial, (name, order) = case.trial, case.target
    kinds = trial.assembly.kinds
    for other in (Target(x, k) for x in trial.assembly.moving for k in range(3)):
        if other != case.target and kinds[other.name] == kinds[name] and case.sample.heading.named:
            if other.order == order or (other.name == name and order):
                yield Guess((Slip(f"the column holds {symbol(other)}"),), trial.true(other))
    s, speed, accel = trial.drive
    known = [trial.setting.column, *(x.sample.column for x in trial.findings)]
    for x in trial.samples if order else ():
        if x.column in known and x is not case.sample or x.heading.kind == "time":
            slip = Slip(f"{x.column.label} is used as the driver's speed")
            for k in (1, math.pi / 180):
                world = trial.world(trial.assembly, Drive(s, np.nan_to_num(k * x.values), accel))
                yield case.guess(slip, world)
    for k in (-1, 1) if first_stage(case) and np.isfinite(trial.step).any() else ():
        late = Drive(s + k * np.nanmedian(trial.step), speed, accel)
        slip = Slip("the rows are one out of step with the driver")
        yield case.guess(slip, trial.world(trial.assembly, late))


def wrong_inputs(case: Case) -> Iterator[Guess]:
    trial, lengths = case.trial, case.trial.assembly.lengths
    if not first_stage(case):
        return
    s, speed, accel = trial.drive
    wrong: dict[Slip, tuple[float, float]] = {
        Slip("degrees are used as radians", IN_RADIANS): (180 / math.pi, 1),
        Slip("the crank's angle is converted to radians twice"): (math.pi / 180, 1),
    }
    if trial.setting.timed:
        wrong[AS_RPM] = RPM, RPM
    for slip, (k, faster) in wrong.items() if trial.assembly.cranked else ():
        blur = trial.setting.doubt * k * size_of(case.true) * 3
        world = trial.world(trial.assembly, Drive(s * k, speed * faster, accel))
        yield case.guess(slip, world, slack=blur if blur < 0.2 * size_of(case.true) else 0.0)
    changes = {}
    for one, other in combinations(list(lengths)[:6], 2):
        words = f"{called(one, trial.assembly)} and {called(other, trial.assembly)} are swapped"
        changes[words] = {one: lengths[other], other: lengths[one]}
    for name, value in list(lengths.items())[:6]:
        ways = {"is left out": 0, "has the wrong sign": -1, "is doubled": 2, "is halved": 0.5}
        ways |= {"is in m, and the rest in mm": 1e-3, "is in mm, and the rest in m": 1e3}
        changes |= {
            f"{called(name, trial.assembly)} {w}": {name: k * value} for w, k in ways.items()
        }
    for words, change in changes.items():
        if other_lengths := trial.assembly.changed(change):
            yield case.guess(Slip(words), trial.world(other_lengths))
