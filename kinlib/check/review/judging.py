"""Judge every column of a table in one setting: first what is right, then why the rest is not."""

import math
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from ..words import Slip
from .case import Case
from .causes import HARMLESS, TIERS, Cause
from .conventions import (
    FEWEST,
    FLOOR,
    Reading,
    Sample,
    fitting,
    placed,
    readings,
    scales,
    size_of,
    unlikeness,
)
from .headings import LENGTH_UNITS, METRES, Target
from .settings import QUARTER
from .slips import OTHER_BRANCH
from .trial import MISLABELLED, Finding, Guess, Trial
from .truth import TRANSMISSION, wrapped

CLOSE = 1e-3  # of a curve's size: with no slip to explain it, so little is left to the solver
NEAR = 0.35  # the same share, within which a column with no header is taken for that curve


def judge(trial: Trial) -> Trial:
    """Fill in the trial's findings. A column that has none is not judged."""
    samples = [
        unsigned(without_fillers(trial, x))
        for x in trial.samples
        if x.column is not trial.setting.column and not x.heading.foreign
        if x.heading.kind != "time" and (x.varies or x.heading.named) and x.distinct
    ]
    trial.unit = trial.unit or implied_unit(trial, samples)
    samples = [x for x in samples if not is_coefficient(trial, x)]
    find_right(trial, samples)
    for order in range(3):
        for sample in samples:
            known = next((x for x in trial.findings if x.sample is sample), None)
            # An unnamed crank pin moves like a slider whose rod has been forgotten.
            if known and ("." not in known.target.name or known.target in sample.heading.named):
                continue
            if found := explained(trial, sample, order, strict=bool(known)):
                trial.findings = [x for x in trial.findings if x is not known] + [found]
        agree(trial, order)
    trial.findings.sort(key=lambda x: (x.target.order, x.sample.column.number))
    return reconsidered(trial)


def without_fillers(trial: Trial, sample: Sample) -> Sample:
    """Where there is no pose, a program may leave the zeros that it began with."""
    lost = np.isnan(trial.truth.curves[trial.assembly.names[1]][0])
    if lost.all() or np.nan_to_num(sample.values[lost]).any():
        return sample
    return sample._replace(values=np.where(lost, np.nan, sample.values))


def unsigned(sample: Sample) -> Sample:
    """A pin's speed is often worked out as rω, and so has a sign."""
    named = sample.heading.named
    if named and all(x.name.endswith(".size") for x in named):
        return sample._replace(values=np.abs(sample.values))
    return sample


def is_coefficient(trial: Trial, sample: Sample) -> bool:
    """A derivative with respect to the driver, and not to time. Some books give it a prime."""
    primed = any(x in sample.column.header for x in "'′″") and not sample.heading.told
    for target in targets(trial, sample) if primed or sample.heading.strange else ():
        options, k = trial.readings(sample, target, [1, -1]), trial.drive.speed**target.order
        timed = sample._replace(values=sample.values * k, last_place=sample.last_place * abs(k))
        if target.order and trial.matches(timed, target, options):
            return not trial.matches(sample, target, options)
    return False


def targets(trial: Trial, sample: Sample) -> list[Target]:
    """All that the header allows a column to be: first what it names."""
    heading, assembly = sample.heading, trial.assembly
    if heading.told and heading.named:
        return list(heading.named)
    extras = [x for x in assembly.kinds if x not in assembly.same]
    extras *= heading.point or not heading.named
    allowed = [
        Target(name, order)
        for name in [*assembly.moving, assembly.driver, *extras]
        for order in range(3)
        if heading.order in (None, order) and heading.kind in (None, assembly.kinds[name])
    ]
    return list(dict.fromkeys([*heading.named, *allowed * sample.varies]))


def implied_unit(trial: Trial, samples: Sequence[Sample]) -> str | None:
    """If the lengths' unit was not given, the first header that states one tells it."""
    stated = [x for x in samples if x.heading.unit in METRES]
    for sample in sorted(stated, key=lambda x: (not x.heading.named, x.heading.order or 0)):
        own = sample.heading.unit if sample.heading.unit in LENGTH_UNITS else "m"
        for target in targets(trial, sample):
            gaps = {}
            for unit in (own, *LENGTH_UNITS):
                options = readings("length", target.order, unit, sample.heading.unit, [1, -1])
                if trial.matches(sample, target, options):
                    return unit
                ratio = np.nanstd(sample.values) / options[0].scale / np.nanstd(trial.true(target))
                gaps[unit] = abs(np.log10(ratio))
            if target in sample.heading.named:  # it is wrong, but its size tells mm from m
                return own if gaps[own] < 2.2 else min(("mm", "m"), key=gaps.__getitem__)
    return None


def ways_to_be_right(trial: Trial, sample: Sample) -> list[Finding]:
    """The first true curve that a column is, with each sign by which it is so."""
    for target in targets(trial, sample):
        if shaped_like(trial, sample, target):
            options = (trial.readings(sample, target, [sign]) for sign in (1, 0, -1))
            if found := list(filter(None, (trial.matches(sample, target, x) for x in options))):
                return [Finding(sample, target, reading, "right") for reading in found]
    return []


def find_right(trial: Trial, samples: Sequence[Sample]) -> None:
    """The columns that are true curves, if their names and their signs are consistent."""
    hits = [ways for sample in samples if (ways := ways_to_be_right(trial, sample))]
    hits.sort(key=lambda ways: (ways[0].target.order, ways[0].reading.sign != 1))
    firsts = [ways[0] for ways in hits]
    owners: dict[str, str] = {}  # links may be numbered in any way, but each has one number
    for x in sorted(firsts, key=lambda x: x.renamed):
        owners.setdefault(x.sample.heading.link, x.target.name)
    for ways in hits:
        link, target = ways[0].sample.heading.link, ways[0].target
        numbers = [key for key, name in owners.items() if key.isdigit() and name == target.name]
        if link and ways[0].renamed and (owners[link] != target.name or numbers[1:]):
            continue
        peers, signs = [x for x in firsts if x.target.name == target.name], trial.signs(target)
        if len(signs) == 3 and all(x.target.order for x in peers):  # no position sets the sign
            signs = [1, 0] if any(x.reading.sign == 1 for x in peers) else [0, -1]
        trial.findings += [x for sign in signs for x in ways if x.reading.sign == sign][:1]


def shaped_like(trial: Trial, sample: Sample, target: Target) -> bool:
    """A quick test, to spare the slower one."""
    true, kind = trial.true(target), trial.assembly.kinds[target.name]
    if target in sample.heading.named or target.name == trial.assembly.driver:
        return True
    curves = np.array([true, np.abs(true)])
    return bool(unlikeness(sample.values, curves, kind, target.order).min() < 0.3)


def suspects(trial: Trial, sample: Sample) -> tuple[list[Target], bool]:
    """What a column that is not right may be meant for, and whether its header settles that."""
    heading, assembly = sample.heading, trial.assembly
    numbers = {x.sample.heading.link: x for x in trial.findings if x.sample.heading.link.isdigit()}
    renumbered = any(x.target not in x.sample.heading.named for x in numbers.values())
    renumbered |= trial.driver.link.isdigit() and not trial.driver.named
    named = list(heading.named)
    if renumbered and heading.link.isdigit() and not heading.told:
        name = numbers[heading.link].target.name if heading.link in numbers else None
        named = [Target(name, heading.order)] if name and heading.order is not None else []
    found = named or [x for x in targets(trial, sample) if x.name in assembly.moving]
    found = [x for x in found if x.name not in (assembly.driver, TRANSMISSION)]
    found = [x for x in found if x.name in assembly.names or not trial.setting.shift]
    taken = {x.target for x in trial.findings if x.sample is not sample}

    def rank(x: Target) -> tuple[bool, float]:
        curves = np.array([trial.true(x), np.abs(trial.true(x))][: 1 + bool(x.order)])
        return x in taken, unlikeness(sample.values, curves, assembly.kinds[x.name], x.order).min()

    last = renumbered and heading.link.isdigit() and len(set(found) - taken) == 1
    found.sort(key=rank)
    # Their A and B need not be ours.
    sure = heading.told or last or any(not x.name.startswith(("A.", "B.")) for x in named)
    # A slip can leave a position with nothing of its true shape.
    rest = [x for x in found[4:] if not x.order][:4] + [x for x in found[4:] if x in taken][:4]
    return list(dict.fromkeys(found[:4] + rest)), sure


def explained(trial: Trial, sample: Sample, order: int, strict: bool) -> Finding | None:
    """Why a column is not right, if it belongs to this stage. If `strict`, only a slip will do."""
    if sample.distinct == 1 and len(trial.rows) > 2 and np.nanmax(np.abs(sample.values)):
        return overwritten(trial, sample, order)
    if sample.heading.strange and not strict and ways_to_be_right(trial, sample):
        return None  # only its sign is odd, and it may be a deceleration
    likely, sure = suspects(trial, sample)
    cases = [Case(trial, sample, x, trial.readings(sample, x, trial.signs(x))) for x in likely]
    right = [x.target for x in trial.findings if x.verdict == "right" and not sample.heading.told]
    # A second column for a quantity that is right may be anything, and is never faulted.
    staged = [x for x in cases if x.target.order == order]
    for case in sorted(staged, key=lambda x: x.target not in right):
        tiers = HARMLESS if case.target in right else TIERS
        found = next(accounts(case, tiers, sure), None)
        if found and (found.verdict != "wrong" or case.target not in right):
            return found
        if found and found.guesses[0].slips == (OTHER_BRANCH,):
            note = Guess((Slip("on the other branch"),), found.guesses[0].curve)
            return found._replace(verdict="right", guesses=[note])
    if not cases or strict or likely[0].order != order or likely[0] in right:
        return None
    case = cases[0]
    reading = nearest_reading(case)
    origin = placed(sample, reading, case.true, list(trial.landmarks(case.target)))
    reading, spread = reading._replace(origin=float(origin[0])), trial.spread(case.target)
    partly = np.mean(np.abs(reading.misses(sample.values, case.true)) < CLOSE * spread) > 0.3
    # A length on a link that only turns belongs to some point that we were not told of.
    elsewhere = sample.heading.strange or (sample.heading.link and sample.heading.kind == "length")
    if sure or partly or (case.distance(reading) < NEAR * spread and not elsewhere):
        return Finding(sample, case.target, reading, "wrong")
    return None


def overwritten(trial: Trial, sample: Sample, order: int) -> Finding | None:
    """One number in every row is a length or a speed, unless it is a link's last value."""
    last = sample._replace(values=np.where(trial.rows == trial.rows[-1], sample.values, np.nan))
    slip = Slip("every row holds the last row's value", "Store each result under its own index.")
    for target in sample.heading.named if sample.heading.link else ():
        if target.order == order and target.name in trial.assembly.moving:
            options, true = trial.readings(sample, target, [1]), trial.true(target)
            if fits := fitting(last, true[None], options, [0.0], trial.slack(target)):
                return Finding(sample, target, fits[0], "wrong", [Guess((slip,), true)])
    return None


def nearest_reading(case: Case) -> Reading:
    """Of a column that is nothing like the truth, only the size tells the unit."""
    reading = min(case.readings, key=lambda x: case.distance(x) * (1.5 - x.sign / 2))
    if reading.wraps or case.distance(reading) < 0.6 * case.trial.spread(case.target):
        return reading
    scale = np.nanstd(case.sample.values) / np.nanstd(case.true)
    usual = [x for x in case.readings if x.unit != "rpm"] or case.readings
    return min(usual, key=lambda x: abs(np.log(scale / x.scale)))


def accounts(case: Case, tiers: Sequence[Sequence[Cause]], sure: bool) -> Iterator[Finding]:
    """Accounts of a column, the likeliest first."""
    trial, sample, target = case.trial, case.sample, case.target
    true, slack, posed = case.true[None], trial.slack(target), target.order == 0
    if reading := trial.matches(sample, target, case.readings, places=2):
        yield Finding(sample, target, reading, "right")
    own = [x for x in trial.before(target.order) if x.target == (target.name, 1)]
    if any(x.reading.sign == 0 for x in own):
        yield from rate_of_speed(case)
    units = scales(trial.assembly.kinds[target.name], target.order, trial.unit)
    others = [
        reading._replace(unit=unit, scale=scale)
        for reading, (unit, scale) in product(case.readings, units.items())
        if sample.heading.unit and unit not in (sample.heading.unit, "rpm", "rev")
    ]
    if reading := trial.matches(sample, target, others):
        yield Finding(sample, target, reading, "wrong", [Guess((MISLABELLED,), case.true)])
    if posed and sample.distinct >= FEWEST and sample.column not in trial.literal:
        if odd := fitting(sample, true, case.readings, None, slack, posed).get(0):
            yield with_odd_origin(case, odd)
    # What the truth fits as well as any slip could must not be blamed on one.
    if found := best_fits(case, [Guess((), case.true, "approximate")], sure):
        yield found
    for tier in tiers if len(trial.rows) >= FEWEST - 2 else ():
        if found := best_fits(case, [guess for cause in tier for guess in cause(case)], sure):
            yield found
    slack = slack + CLOSE * np.fmax(trial.spread(target), np.abs(true) * (not posed))
    if fits := fitting(sample, true, case.readings, list(trial.landmarks(target)), slack, posed):
        yield Finding(sample, target, fits[0], "approximate")


def rate_of_speed(case: Case) -> Iterator[Finding]:
    """Beside a speed with no sign, an acceleration may be that speed's own rate."""
    velocity, values = case.trial.true(case.target._replace(order=1)), case.sample.values
    moving = np.abs(velocity) > CLOSE * size_of(velocity)
    signed = np.where(moving, values * np.sign(velocity), np.copysign(values, case.true))
    sample = case.sample._replace(values=signed)
    options = case.trial.readings(sample, case.target, [1])
    if reading := case.trial.matches(sample, case.target, options):
        note = Guess((Slip("as the rate of the speed without its sign"),), case.true)
        yield Finding(sample, case.target, reading, "right", [note])


def with_odd_origin(case: Case, reading: Reading) -> Finding:
    """A length may be measured from anywhere, but a numbered link's angle has its definition."""
    heading = case.sample.heading
    if not (reading.wraps and heading.link.isdigit() and case.target in heading.named):
        return Finding(case.sample, case.target, reading, "right")
    slip = Slip(
        f"every angle is measured from {math.degrees(reading.origin):.4g}°, and not from +x",
        "If you meant that, it is right.",
    )
    guesses = [Guess((slip,), case.true)]
    return Finding(case.sample, case.target, reading._replace(origin=0.0), "wrong", guesses)


def best_fits(case: Case, guesses: Sequence[Guess], sure: bool) -> Finding | None:
    """The guesses that give the column. The kindest verdict and the plainest reading win."""
    trial, sample, target = case.trial, case.sample, case.target
    if not guesses:
        return None
    curves, size = np.array([x.curve for x in guesses]), size_of(case.true) or 1.0
    sizes = np.array([[size_of(x) if target.order else size] for x in curves])
    slack = trial.slack(target)
    slack = (slack + size_of(slack)) * sizes / size + FLOOR * np.abs(np.nan_to_num(curves))
    # A slip need not explain the last thousandth of the error, which may be a solver's own.
    slack += CLOSE * np.minimum(min(map(case.distance, case.readings)), sizes)
    slack += [np.fmax(x.slack, np.zeros(len(trial.rows))) for x in guesses]
    origins = trial.origins(sample, target)
    fits = fitting(sample, curves, case.readings, origins, slack, target.order == 0)
    for i in list(fits):
        # A force may be any multiple of a rate; and a guess that changes nothing explains nothing.
        alike = 0.8 < sizes[i, 0] / size < 1.25 and not sample.heading.strange
        free = sample.distinct < FEWEST or not (sure or alike)
        idle = not np.any(np.abs(curves[i] - case.true) > 2 * slack[i])
        remote = not fits[i].wraps and abs(fits[i].origin) > 100 * size  # the unit is misread
        if (free and guesses[i].fitted) or (idle and guesses[i].slips) or remote:
            del fits[i]
    if not fits:
        return None
    ranks = {
        i: (guesses[i].verdict == "wrong", x.sign != 1, guesses[i].verdict) for i, x in fits.items()
    }
    kept = sorted(
        (i for i in fits if ranks[i] == min(ranks.values())), key=lambda i: guesses[i].rarity
    )
    verdict = guesses[kept[0]].verdict
    return Finding(sample, target, fits[kept[0]], verdict, [guesses[i] for i in kept])


def agree(trial: Trial, order: int) -> None:
    """Where one slip explains several columns of a stage, it is the one for each of them."""
    stage = [x for x in trial.findings if x.target.order == order and x.guesses]
    votes = [slips for x in stage for slips in {guess.slips for guess in x.guesses}]
    made = {guess.slips for x in trial.before(order) if x.verdict == "wrong" for guess in x.guesses}

    def rank(guess: Guess) -> tuple[bool, int, int]:
        return guess.slips not in made, -votes.count(guess.slips), guess.rarity

    for i, found in enumerate(trial.findings):
        if any(found is x for x in stage):
            best = min(map(rank, found.guesses))
            kept = [guess for guess in found.guesses if rank(guess) == best]
            trial.findings[i] = found._replace(guesses=kept)


def reconsidered(trial: Trial) -> Trial:
    """A later stage can show that what passed for a convention was a slip.

    An angle within ±90° of the opposite direction may be an arcsine's or an arctangent's; one
    that is clockwise from +y may be Excel's ATAN2; and a rate in rpm may come of a speed in rpm.
    They are, if that makes for no more faults.
    """
    doubtful = [
        x
        for x in trial.findings
        if (x.reading.unit == "rpm" and not x.sample.heading.unit)
        or (x.reading.sign < 0 and x.reading.origin == QUARTER and x.sample.heading.link.isdigit())
        or (
            x.reading.wraps
            and math.isclose(abs(x.reading.origin), math.pi)
            and np.nanmax(np.abs(wrapped(x.sample.values / x.reading.scale))) < 1.58
        )
    ]
    order = min((x.target.order for x in doubtful), default=3)

    def faults(trial: Trial) -> int:
        """How many there are, counting one with no cause as two."""
        wrong = [x for x in trial.findings if x.verdict == "wrong"]
        causes = {x.guesses[0].slips for x in wrong if x.guesses}
        return len(causes) + 2 * sum(not x.guesses for x in wrong)

    if trial.literal or not doubtful or not faults(trial):
        return trial
    literal = [x.sample.column for x in doubtful if x.target.order == order]
    again = judge(Trial(trial.setting, trial.samples, trial.rows, trial.unit, literal))
    return again if faults(again) <= faults(trial) else trial
