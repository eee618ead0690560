"""Series, finite differences and rounded constants; and the slips made in using them."""

import math
from collections.abc import Iterator

import numpy as np

from ...linkages.slider_crank import SliderCrank
from ...solve.inputs import Array
from ..words import Slip
from .case import Case, at_speed
from .conventions import size_of
from .headings import Target
from .trial import Guess
from .truth import Drive, wrapped

FINER = (1, 2, 3, 4, 5, 6, 10, 15, 20, 30, 50, 100)  # steps computed for each row printed
STENCILS = {  # weights on the rows from two before to two after, for a first and a second rate
    "forward": ([0, 0, -1, 1, 0], [0, 0, 1, -2, 1]),
    "backward": ([0, -1, 1, 0, 0], [1, -2, 1, 0, 0]),
    "central": ([0, -0.5, 0, 0.5, 0], [0, 1, -2, 1, 0], [0.25, 0, -0.5, 0, 0.25]),
}


def series(case: Case) -> Iterator[Guess]:
    """A slider-crank's motion to the second power of crank / rod, and slips in that series."""
    it, (name, order) = case.trial.assembly.mechanism, case.target
    if not isinstance(it, SliderCrank) or name not in ("x", "theta3"):
        return
    s, speed, accel = case.trial.drive
    side, rod = 1 if it.branch == "near" else -1, it.rod
    x, y = it.crank * np.cos(s), it.crank * np.sin(s)
    rise = y - it.offset

    def timed(pos: Array, slope: Array, bend: Array) -> Array:
        return (pos, slope * speed, bend * speed**2 + slope * accel)[order]

    if name == "theta3":
        curve = timed((side < 0) * math.pi - side * rise / rod, -side * x / rod, side * y / rod)
        yield Guess((Slip("the rod's angle is taken as small"),), curve, "approximate")
        return
    first = timed(x + side * rod, -y, -x)
    second = -side * timed(rise**2 / 2, rise * x, x * x - rise * y) / rod
    yield Guess((Slip("the two-term series is used"),), first + second, "approximate")
    yield Guess((Slip("the rod's obliquity is left out, as in simple harmonic motion"),), first)
    for k, words in (
        (-1, "the wrong sign"),
        (2, "an extra factor of 2"),
        (0.5, "lost a factor of 2"),
    ):
        yield Guess((Slip(f"the two-term series' second term has {words}"),), first + k * second)


def rounded_constants(case: Case) -> Iterator[Guess]:
    trial, speed = case.trial, case.speed
    s, *rates = trial.drive
    shorts = (float(f"{speed:.{figures}g}") for figures in (5, 4, 3))
    ratios = {f"the speed is rounded to {x:g}": x / speed for x in shorts}
    for words, pi in {"3.142": 3.142, "3.14": 3.14, "22/7": 22 / 7}.items():
        ratios[f"π is taken as {words}"] = pi / math.pi
    for rarity, (words, k) in enumerate(ratios.items()):
        worlds = [at_speed(trial.truth, k)]
        if "π" in words or trial.setting.timed:  # it is in the crank's angle too
            late = trial.world(trial.assembly, Drive(s * k, *rates))
            worlds += [late, at_speed(late, k)]
        for world in worlds:
            curves = [case.of(world)]
            if "π" in words and trial.wraps(case.target):  # and on the way back to degrees
                curves += [wrapped(curves[0]) / k, curves[0] % math.tau / k]
            for curve in curves:
                yield Guess((Slip(words),), curve, "approximate", world, rarity=rarity)


def differenced(values: Array, times: int, step: Array | float) -> Iterator[tuple[str, Array]]:
    """Each finite difference of five neighbouring values, with its name."""
    for way, stencils in STENCILS.items():
        for weights in stencils[:1] if times == 1 else stencils[1:]:
            used = np.flatnonzero(weights)
            yield way, np.array(weights)[used] @ values[used] / step**times


def earlier_stages(case: Case, parts: int) -> Iterator[tuple[int, Array]]:
    """What may have been differenced, and how many times: the truth, or their own column."""
    trial, (name, order) = case.trial, case.target
    found = []
    if not trial.drive.accel.any():
        found = [(k, np.array([x[name][k] for x in trial.neighbours(parts)])) for k in range(order)]
    elif np.nanstd(trial.drive.speed) < 1e-9:
        return  # each row is an instant of its own, and no difference could show the speeding up
    for x in trial.before(order) if parts == 1 else ():
        if x.target.name == name:
            own = np.append(x.sample.column.values, np.nan)[trial.near]
            found.append((x.target.order, x.reading.standard(own)))
    for k, values in found:
        yield order - k, np.unwrap(values, axis=0) if trial.wraps(Target(name, k)) else values


def differences(case: Case) -> Iterator[Guess]:
    """At the table's own step, or at a finer one if only some rows were printed."""
    trial = case.trial
    sound = all(x.verdict != "wrong" for x in trial.before(case.target.order))
    near = min(map(case.distance, case.readings)) < size_of(case.true) / 4
    for parts in FINER[: None if near else 1] if case.target.order else ():
        for times, values in earlier_stages(case, parts):
            for way, curve in differenced(values, times, trial.step / parts / trial.drive.speed):
                slip = Slip(f"{way} differences are used")
                yield Guess(
                    (slip,) * sound, curve, "approximate" if sound else "follows", rarity=parts
                )


def wrong_differences(case: Case) -> Iterator[Guess]:
    trial, step = case.trial, case.trial.step
    steps: dict[str, Array | float] = {
        "the differences are not divided by the time step, as if it were 1 s": 1.0,
        "the differences are divided by the driver's step, not the time step": step,
    }
    if trial.assembly.cranked and not np.isclose(np.nanmedian(step), math.radians(1), 0.02):
        steps["the differences are divided by the step in degrees"] = np.degrees(step)
    wrap = Slip("a difference is taken where the angle wraps round", "Unwrap it first.")
    for times, values in earlier_stages(case, 1):
        for words, dt in steps.items():
            yield from (Guess((Slip(words),), x) for _, x in differenced(values, times, dt))
        if times == case.target.order and trial.wraps(case.target._replace(order=0)):
            for angles in (wrapped(values), values % math.tau):
                curves = differenced(angles, times, step / trial.drive.speed)
                yield from (Guess((wrap,), x, rarity=1) for _, x in curves)
