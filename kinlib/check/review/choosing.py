"""Judge a table in its likeliest settings, and keep the one that makes most sense of it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..words import listed
from .conventions import Sample
from .headings import Heading
from .judging import judge
from .settings import Setting, both_ways, branches, drivers, frames, one_turn, promise
from .table import Column
from .trial import Finding, Trial
from .truth import Assembly, Drive

FEW_ROWS, MOST_ROWS = 48, 400  # on which settings are ranked, and causes are sought
MOST_RUNS = 6  # listed one under another, as for several speeds or both branches
WEIGHTS = (4, 2, 1)  # positions have most say in the choice of a setting
WORTH = {"right": 3.0, "approximate": 2.8, "follows": 2.2, "wrong": 2.0}
Headings = dict[Column, Heading]


def sampled(headings: Headings, rows: np.ndarray) -> list[Sample]:
    return [Sample(x, h, x.values[rows], x.last_place[rows]) for x, h in headings.items()]


def spread_rows(headings: Headings, most: int) -> np.ndarray:
    """Unevenly, so that a table of many turns is not met at one pose in each."""
    count = len(next(iter(headings)).values)
    if count <= most:
        return np.arange(count)
    places = np.append(np.arange(most) * (math.sqrt(5) - 1) / 2 % 1, 1)
    return np.unique(np.rint(places * (count - 1)).astype(int))


def best_trials(
    headings: Headings, assembly: Assembly, given: Drive, unit: str | None
) -> list[Trial]:
    """One for the table; or, if it lists several runs and some are right, one for each of those."""
    whole = best_trial(headings, assembly, given, unit)
    if not whole or not (runs := runs_in(whole)):
        return [whole] if whole else []
    right, left = [], []
    for rows in runs:
        part = {replace(x, values=x.values[rows]): heading for x, heading in headings.items()}
        trial, span = (
            best_trial(part, assembly, given.at(rows), unit),
            f"{rows[0] + 1}–{rows[-1] + 1}",
        )
        if trial and all(x.verdict != "wrong" for x in trial.findings):
            trial.setting = trial.setting.but(0, f"That is for rows {span}.")
            right.append(trial)
        else:
            left.append(span)
    if right and left:
        right[0].remark = (
            f"The driver starts again, and rows {listed(left)} do not match. They are taken for "
            "other lengths or another speed, and are not judged."
        )
    return right or [whole]


def runs_in(trial: Trial) -> list[np.ndarray]:
    """The rows from each fresh start of the driver, if as much as a whole run is wrong."""
    values = trial.setting.column.values if trial.setting.column else np.zeros(1)
    starts = np.flatnonzero(values == values[0])
    runs = np.split(np.arange(len(values)), starts[np.diff(starts, append=len(values)) > 3][1:])
    wrong = [trial.off(x).mean() for x in trial.findings if x.verdict == "wrong"]
    return runs if 1 < len(runs) <= MOST_RUNS and max(wrong, default=0) > 0.6 / len(runs) else []


def best_trial(
    headings: Headings, assembly: Assembly, given: Drive, unit: str | None
) -> Trial | None:
    rows, few = spread_rows(headings, MOST_ROWS), spread_rows(headings, FEW_ROWS)
    samples, trials = sampled(headings, rows), list[Trial]()
    bar, brief = -math.inf, sampled(headings, few)
    for settings in likely_settings(brief, few, assembly, given, unit):
        # A setting that suits the columns' shapes no better than one already tried is spared.
        if (hope := max((promise(x, brief, few) for x in settings), default=bar)) <= bar:
            continue
        ways = (Trial(y, samples, rows, unit) for x in settings for y in both_ways(x))
        trials += filter(believable, map(judge, ways))
        if trials and settled(max(trials, key=worth)):
            break
        bar = max(bar, hope - 1) if len(trials) > 1 else hope if trials else bar
    if not trials:
        return None
    best = max(trials, key=worth)
    if len(rows) < len(given.speed):  # every row counts, so each column's worst is brought in
        rows = np.union1d(rows, worst_rows(best, headings))
        best = judge(Trial(best.setting, sampled(headings, rows), rows, unit))
    return best if believable(best) else None


def likely_settings(
    samples: Sequence[Sample], rows: np.ndarray, assembly: Assembly, given: Drive, unit: str | None
) -> Iterator[list[Setting]]:
    """The plain ones first, since most tables need no other."""

    def ranked(settings: Any) -> list[Setting]:
        return sorted(settings, key=lambda x: -promise(x, samples, rows))

    plain = list(drivers(samples, assembly, given, unit))[:16]
    stated = [x.column for x in samples if x.heading.kind and not x.heading.strange]
    if not any(x.column in stated for x in plain):
        plain += one_turn(assembly, given)
    if not plain:
        return
    first = ranked(plain)[:2] + [min(plain, key=lambda x: x.cost)]
    first = list({id(x): x for x in first}.values())
    tried = [x for x in plain if (x.column, x.unit) == (first[0].column, first[0].unit)]
    yield tried
    wider = [y for x in first for y in branches(x)]
    mirrored = ranked(x for x in wider if all(x is not y for y in tried))
    yield mirrored[:1]
    turned = (y for x in wider if x.column for y in frames(x, samples, rows) if y.cost > x.cost)
    yield from ([x] for x in ranked([*mirrored[1:], *turned])[:3])


def settled(trial: Trial) -> bool:
    """Whether enough is plainly right that no other setting could do better."""
    found = [x for x in trial.findings if x.target.name in trial.assembly.moving]
    positions = [x for x in found if x.target.order == 0]
    # Measured clockwise, the other branch has the positions of a crank that runs backwards.
    mirrored = trial.setting.other_branch and any(x.reading.sign < 0 for x in positions)
    plain = trial.setting.column and not (trial.setting.timed or mirrored)
    decisive = positions if positions and plain else found
    return bool(decisive) and all(
        x.verdict == "right"
        and not (x.guesses or renamed(trial, x))
        and x.reading.origin in trial.landmarks(x.target)
        for x in decisive
    )


def renamed(trial: Trial, found: Finding) -> bool:
    """Whether a column is not what its header names, in a table that names the driver as we do."""
    return found.renamed and (bool(trial.driver.named) or not trial.driver.link)


def believable(trial: Trial) -> bool:
    """Whether anything was judged, on enough evidence to trust the setting."""
    setting, assembly = trial.setting, trial.assembly
    judged = [x for x in trial.findings if x.target.name != assembly.driver]
    sound = [x for x in judged if x.verdict != "wrong" or x.guesses]
    if setting.shift and not setting.timed:
        # A shift of one row, or of half a row, is a slip or a finite difference: not a frame.
        step = np.abs(np.nanmedian(np.diff(setting.drive.values)))
        turned = any(x.reading.wraps and x.reading.origin and x.verdict == "right" for x in judged)
        rows = abs(setting.shift) / step
        if not turned and (min(abs(rows - 1), abs(rows - 0.5)) < 0.05 or abs(setting.shift) < 0.02):
            return False
    if setting.timed and assembly.kinds[assembly.driver] == "length":  # it may start anywhere
        return any(x.verdict != "wrong" for x in sound)
    if setting.cost > 0.45:
        return any(x.verdict != "wrong" for x in sound) or len(sound) > 1
    even = np.nanstd(steps := np.diff(setting.drive.values)) < 0.01 * abs(np.nanmean(steps))
    odd = trial.driver.strange and setting.unit != "deg"  # perhaps a multiple of the angle
    return bool(sound or (judged and (trial.driver.kind or even) and not odd))


def worth(trial: Trial) -> float:
    total = -4 * trial.setting.cost
    for x in trial.findings:
        value = WORTH[x.verdict] if x.verdict != "wrong" or x.guesses else 0.5
        value -= 0.1 * (x.reading.sign != 1) + 0.05 * bool(x.reading.origin) + renamed(trial, x)
        if x.target.name in trial.assembly.moving:
            total += WEIGHTS[x.target.order] * value
        elif x.target.name != trial.assembly.driver:
            total += value / 2
    return total


def worst_rows(trial: Trial, headings: Headings) -> list[int]:
    rows = np.arange(len(trial.setting.drive.values))
    whole, worst = Trial(trial.setting, sampled(headings, rows), rows, trial.unit), []
    for sample, target, reading, *_ in trial.findings:
        column = sample.column
        miss = np.abs(reading.misses(column.values, whole.true(target)))
        over = miss - column.last_place / reading.scale - whole.slack(target)
        worst.append(int(np.nan_to_num(over, nan=-np.inf).argmax()))
    return worst
