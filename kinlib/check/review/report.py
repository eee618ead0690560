"""What a review found, in a few plain lines."""

import base64
import html
import math
import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from ...view.style import small_png
from ..words import Slip, code, either, listed
from .conventions import FLOOR, unlikeness
from .figure import comparison, driver_axis
from .headings import Heading, Target
from .naming import STAGES, symbol, unit_of
from .table import Column
from .trial import MISLABELLED, Finding, Trial
from .truth import Assembly

HOW_READ = "How the table was read:"
PLURALS = ("positions", "velocities", "accelerations")
Judged = tuple[Trial, Finding]
Accounts = tuple[tuple[Slip, ...], ...]


class Report:
    """What `review` found. Print it, or leave it last in a cell to see the curves too."""

    stage: str | None  #: The first that is wrong: "position", "velocity" or "acceleration".
    lines: list[str]  #: What is right, what is wrong, and why.
    reading: list[str]  #: How each column was read, and which were not judged.

    def __init__(self, trials: Sequence[Trial], headings: Mapping[Column, Heading]):
        self._judged = [(trial, x) for trial in trials for x in trial.findings]
        labels = [x for trial in trials for x in driver_faults(trial)]
        wrong = [x.target.order for _, x in self._judged if x.verdict == "wrong"]
        self.stage = STAGES[0] if labels else STAGES[min(wrong)] if wrong else None
        self.lines = [*summary(self._judged, bool(labels)), *labels, *faults(self._judged)]
        self.lines += [*gaps(self._judged), *(x.remark for x in trials if x.remark)]
        self.reading = [line for trial in trials for line in how_read(trial)]
        self._add_unjudged(trials, headings)

    def _add_unjudged(self, trials: Sequence[Trial], headings: Mapping[Column, Heading]) -> None:
        seen = [x.sample.column for _, x in self._judged] + [x.setting.column for x in trials]
        if left := [x for x in headings if x.number not in {y.number for y in seen if y}]:
            self.reading.append(f"Not judged: {some(left)}.")
        empty = [x for x in left if np.isnan(x.values).all()]
        if named := [x for x in empty if headings[x].named]:
            self.lines.append(f"There are no numbers in {some(named)}.")
        flat = {x.column.number for trial in trials for x in trial.samples if not x.varies}
        counters = [x for x in left if np.all(np.diff(x.values) == 1)]
        known = [x for x in left if headings[x].foreign or headings[x].kind == "time"]
        if unsure := [
            x for x in left if x not in empty + counters + known and x.number not in flat
        ]:
            argument = example({unsure[0]: likeliest(unsure[0], trials)})
            self.lines.append(
                f"I could not tell what {some(unsure)} hold{'s' * (len(unsure) == 1)}. To have a "
                f"column judged, say what it is, as in {argument}."
            )

    def __repr__(self) -> str:
        return "\n".join([*self.lines, "", HOW_READ, *(f"  {x}" for x in self.reading)])

    def figure(self) -> Figure:
        """Their curves over the true ones, with the differences beneath."""
        return comparison(self._judged)

    def _repr_html_(self) -> str:
        def marked(line: str) -> str:
            return re.sub("`([^`]*)`", r"<code>\1</code>", html.escape(line))

        picture = base64.b64encode(small_png(self.figure())).decode()
        items = "".join(f"<li>{marked(x)}</li>" for x in self.reading)
        return (
            "".join(f"<p>{marked(x)}</p>" for x in self.lines)
            + f'<img alt="Your curves over the true ones" src="data:image/png;base64,{picture}">'
            + f"<p>{HOW_READ}</p><ul>{items}</ul>"
        )


def some(columns: Sequence[Column], most: int = 12) -> str:
    more = [f"{len(columns) - most} more"] * (len(columns) > most)
    return listed([x.label for x in columns[:most]] + more)


def sentence(text: str) -> str:
    """With a capital, unless it starts with a symbol."""
    return text[0].upper() + text[1:] if re.match("[a-z]{2}", text) else text


def summary(judged: Sequence[Judged], mislabelled: bool) -> Iterator[str]:
    """What is right: whole stages, or else single quantities."""
    found = [x for trial, x in judged if x.target.name != trial.assembly.driver]
    amiss = [x.target for x in found if x.verdict != "right"]
    stages: list[str] = []
    singles: list[str] = []
    for order, stage in enumerate(PLURALS):
        right = [x.target for x in found if x.target.order == order and x.target not in amiss]
        if any(x.order == order for x in amiss) or (mislabelled and not order):
            singles += map(symbol, right)
        elif right:
            stages.append(stage)
    said = [f"{listed(stages)} are right."] if stages else []
    said += [f"{subject(singles)} right."] if singles else []
    if amiss and not mislabelled and all(x.verdict != "wrong" for x in found):
        said.append("nothing is wrong, but some values are approximate.")
    absent = [x for k, x in enumerate(PLURALS) if all(y.target.order != k for y in found)]
    said += [f"no {listed(absent, 'or')} were judged."] if absent else []
    if said:
        yield " ".join(map(sentence, said))
    if unstated := [x for x in found if x.reading.unit == "rpm" and not x.sample.heading.unit]:
        yield sentence(
            f"{subject([symbol(x.target) for x in unstated])} read in rpm. If you meant rad/s, "
            "then the speed in rpm was used as rad/s."
        )


def subject(names: Sequence[str]) -> str:
    return f"{listed(names)} {'are' if len(set(names)) > 1 else 'is'}"


def faults(judged: Sequence[Judged]) -> Iterator[str]:
    """A line for each slip, with the columns that it is in."""
    groups: dict[tuple[str, Accounts], list[Judged]] = {}
    first = min((x.target.order for _, x in judged if x.verdict == "wrong"), default=3)
    for trial, found in sorted(judged, key=lambda x: x[1].target.order):
        verdict: str = found.verdict
        accounts = tuple(dict.fromkeys(x.slips for x in found.guesses if x.slips))
        if accounts == ((MISLABELLED,),):
            verdict = "mislabelled"
        elif verdict == "wrong" and found.target.order > first:
            same = groups.get((verdict, accounts), [])
            if not accounts:
                verdict = "doubtful"
            elif any(x.target.order < found.target.order for _, x in same):
                verdict, accounts = "follows", ()
        groups.setdefault((verdict, accounts), []).append((trial, found))
    for (verdict, accounts), group in groups.items():
        if verdict != "right":
            yield sentence(fault(verdict, accounts, group))


def fault(verdict: str, accounts: Accounts, group: Sequence[Judged]) -> str:
    who = subject([symbol(x.target) for _, x in group])
    size = listed(error(*x) for x in group)
    match verdict:
        case "follows":
            return f"{who} off only as a result, with no new slip."
        case "doubtful":
            return f"{who} off too, perhaps only as a result. Mend the earlier stage first."
        case "mislabelled":
            found = listed(unit_of(x.reading.unit, x.target.order) for _, x in group)
            stated = listed(unit_of(x.sample.heading.unit or "", x.target.order) for _, x in group)
            return f"{who} in {found}, though the header says {stated}."
        case "approximate" if len(accounts) == 1:
            return f"{who} approximate, to within {size}: {accounts[0][0].clause}."
        case "approximate":
            return f"{who} approximate, to within {size}, which is more than the last figure."
        case _ if not accounts and unreachable(*group[0]).any():
            trial = group[0][0]
            place = f"{driver_axis(trial)[1]} = {at(trial, unreachable(*group[0]).argmax())}"
            return f"{who} given at {place}, where the links cannot reach."
    lead = "they match if " if who.endswith("are") else "it matches if "
    cause = either(accounts, lead) or f"No one slip that I know explains it. {parting(*group[0])}"
    joined = "; " + lead + cause[len(lead) :] if cause.lower().startswith(lead) else f". {cause}"
    return f"{who} off by up to {size}{joined}"


def error(trial: Trial, found: Finding) -> str:
    """An angle's in degrees, a length's in its unit, and a rate's as a share of its peak."""
    miss = trial.misses(found)
    for guess in found.guesses[:1] if found.verdict == "approximate" else ():
        miss = miss + 0 * guess.curve  # a difference has no proper value in the end rows
    worst = float(np.nanmax(miss, initial=0))
    if found.reading.wraps:
        return f"{short(math.degrees(worst))}°"
    peak = float(np.nanmax(np.abs(trial.true(found.target)), initial=0))
    if not found.target.order or not peak:
        return f"{short(worst)} {unit_of(trial.unit or '', found.target.order)}".strip()
    return (
        f"{short(100 * worst / peak)}%"
        if worst < 10 * peak
        else f"{short(worst / peak)} times its peak"
    )


def short(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.2g}".replace("1e+02", "100")


def unreachable(trial: Trial, found: Finding) -> np.ndarray:
    given = np.isfinite(found.sample.values + trial.slack(found.target))
    return given & np.isnan(trial.true(found.target._replace(order=0)))


def at(trial: Trial, row: int | np.integer) -> str:
    x, _, unit = driver_axis(trial)
    return f"{x[row]:.5g}{unit if unit == '°' else ' ' + unit}".strip()


def gaps(judged: Sequence[Judged]) -> Iterator[str]:
    """Cells with no number, where there is a pose. Differences leave some at the ends."""
    places: dict[str, list[str]] = {}
    for trial, found in judged:
        empty = np.isnan(found.sample.values) & np.isfinite(trial.true(found.target))
        if (empty & np.isfinite(trial.step + trial.slack(found.target))).any():
            place = f"{driver_axis(trial)[1]} = {at(trial, empty.argmax())}"
            places.setdefault(place, []).append(symbol(found.target))
    for place, names in places.items():
        yield sentence(
            f"{subject(names)} missing from some rows that the links can reach, first at {place}. "
            "Only the other rows were judged."
        )


def parting(trial: Trial, found: Finding) -> str:
    """Where the curves part."""
    name = driver_axis(trial)[1]
    miss, off = trial.misses(found), np.flatnonzero(trial.off(found))
    most = at(trial, np.nan_to_num(miss).argmax())
    if not len(off) or len(off) > max(0.8 * np.isfinite(miss).sum(), 1):
        return f"The curves differ throughout, and most at {name} = {most}."
    if len(off) == 1:
        return f"The curves part only at {name} = {most}."
    first, last = at(trial, off[0]), at(trial, off[-1])
    return f"The curves first part at {name} = {first}, last at {last}, and most at {most}."


def driver_faults(trial: Trial) -> Iterator[str]:
    column, unit = trial.setting.column, trial.setting.unit
    for x in trial.samples:
        if x.column is column and unit and x.heading.unit not in (None, unit):
            yield f"{x.column.label} is in {unit}, though the header says {x.heading.unit}."


def how_read(trial: Trial) -> Iterator[str]:
    setting, assembly = trial.setting, trial.assembly
    if setting.column:
        what = "time" if setting.timed else symbol(Target(assembly.driver, 0))
        yield f"{setting.column.label}: {what}" + f", in {setting.unit}" * bool(setting.unit)
    for found in sorted(trial.findings, key=lambda x: x.sample.column.number):
        reading, words = found.reading, [symbol(found.target)]
        words += [f"in {unit}"] if (unit := unit_of(reading.unit, found.target.order)) else []
        if reading.sign != 1:
            angle = assembly.kinds[found.target.name] == "angle"
            words.append(
                ("without its sign", "", "clockwise" if angle else "in the opposite sense")[
                    reading.sign % 3
                ]
            )
        marks = trial.landmarks(found.target)
        mark = min(marks, key=lambda x: abs(x - reading.origin))
        if abs(mark - reading.origin) > FLOOR * trial.spread(found.target):
            place = (
                f"{math.degrees(reading.origin):.4g}°"
                if reading.wraps
                else f"{words[0]} = {reading.origin:.5g}"
            )
            words.append(f"from {place}")
        elif marks[mark]:
            words.append(f"from {marks[mark]}")
        if found.verdict == "right" and found.guesses:
            words.append(found.guesses[0].slips[0].clause)
        yield f"{found.sample.column.label}: {', '.join(words)}"
    yield from setting.notes
    if setting.shift:
        start = "at time 0" if setting.timed else "where the table has 0"
        yield (
            f"The crank is at {math.degrees(setting.shift):.4g}° {start}: the frame is turned, or "
            "the angle is counted from there."
        )


def likeliest(column: Column, trials: Sequence[Trial]) -> Target:
    """Of the quantities that no column was found for, the one that is most like this column."""
    own = [(t, x) for t in trials for x in t.samples if x.column.number == column.number]
    if not own:  # its table could not be placed, for want of a driver
        return Target(trials[0].assembly.driver, 0)
    trial, sample = own[0]

    def rank(x: Target) -> tuple[bool, bool, float]:
        unlike = unlikeness(sample.values, trial.true(x), trial.assembly.kinds[x.name], x.order)
        taken = any(found.target == x for found in trial.findings)
        return taken, sample.heading.order not in (None, x.order), float(unlike)

    return min((Target(name, k) for name in trial.assembly.moving for k in range(3)), key=rank)


def example(meanings: Mapping[Column, Target]) -> str:
    """The `columns` argument that says this."""
    endings = "", "_vel", "_acc"
    pairs = (f'{x.number}: "{name}{endings[order]}"' for x, (name, order) in meanings.items())
    return code("columns={" + ", ".join(pairs) + "}")


def question(headings: Mapping[Column, Heading], assembly: Assembly) -> str:
    columns, first = list(headings), (Target(x, 0) for x in (assembly.driver, *assembly.moving))
    argument = example(dict(zip(columns[:2], first, strict=False)))
    return (
        f"Nothing was judged: I could not match {some(columns)} to {assembly.mechanism!r}. Are "
        "its lengths and the speed right? If so, which column is the driver or the time, and what "
        f"do the others hold? Say so by their numbers, as in {argument}."
    )
