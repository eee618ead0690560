"""Slips that have a number in them, which is fitted to the column."""

from collections.abc import Iterator

import numpy as np

from ...solve.inputs import Array
from ..words import Slip
from .case import Case, at_speed, called, first_stage, left_over
from .conventions import size_of, unlikeness
from .slips import RPM
from .trial import Guess, World
from .truth import Drive


def fitted_input(case: Case) -> Iterator[Guess]:
    """One length is not the one given; or the speed is not, where time sets the crank's angle."""
    from scipy.optimize import least_squares

    trial, assembly = case.trial, case.trial.assembly
    kind = assembly.kinds[case.target.name]
    if not first_stage(case) or case.target.name not in assembly.names:
        return
    if unlikeness(case.sample.values, case.true, kind, case.target.order) > 0.8:
        return
    reading = min(case.readings, key=case.distance)
    size = max(map(abs, assembly.lengths.values()), default=0)
    inputs = {name: (value, size) for name, value in list(assembly.lengths.items())[:6]}
    inputs |= {"": (case.speed, case.speed)} if trial.setting.timed and assembly.cranked else {}

    def world_with(name: str, value: float) -> World | None:
        if name:
            other = assembly.changed({name: value})
            return trial.world(other) if other else None
        (s, speed, accel), k, start = trial.drive, value / case.speed, trial.setting.shift
        return trial.world(assembly, Drive(start + k * (s - start), k * speed, accel))

    def misses(x: Array, name: str, size: float) -> Array:
        world = world_with(name, float(np.clip(x[0], -9, 9).round(12)) * size)
        curve = case.of(world) if world else np.nan * case.true
        lost = np.isnan(curve) & np.isfinite(case.sample.values)
        return np.nan_to_num(left_over(case, reading, curve) / trial.spread(case.target)) + lost

    for name, (value, size) in inputs.items():
        fit = least_squares(misses, [value / size + 1e-3], max_nfev=10, args=(name, size))
        # As a person would have typed it, if that fits too.
        for figures in (2, 3, 4, 7) if size_of(fit.fun) < 0.05 else ():
            if world := world_with(name, short := float(f"{fit.x[0] * size:.{figures}g}")):
                what = called(name, assembly) if name else "the speed"
                slip = Slip(f"{what} is {short:.5g}, not {value:.6g}")
                rounded = is_rounded(short, value) or is_rounded(value, short)
                verdict = "approximate" if rounded else "wrong"
                yield case.guess(slip, world, rarity=figures, verdict=verdict, fitted=True)


def is_rounded(short: float, full: float) -> bool:
    """Whether one is the other to three figures or more. A round 10 is taken to be exact."""
    return short in [float(f"{full:.{n}g}") for n in range(3, 7)] and short != float(f"{short:.2g}")


def fitted_factor(case: Case) -> Iterator[Guess]:
    """The true curve times some number. A rate's is told as the speed that would give it."""
    trial, order, true = case.trial, case.target.order, case.true
    kind, values = trial.assembly.kinds[case.target.name], case.sample.values
    if trial.wraps(case.target) or unlikeness(values, true, kind, order) > 0.05:
        return
    both = np.isfinite(values + true)
    ratios = []
    for reading in case.readings:
        curve = true if reading.sign else np.abs(true)
        basis = np.array([curve, 0 * curve + (order == 0)]).T[both]
        ratios.append(np.linalg.lstsq(basis, reading.standard(values[both]), rcond=None)[0][0])
    k = float(min(ratios, key=lambda k: (k <= 0, abs(np.log(abs(k))).round(2))))
    if abs(k - 1) < 5e-4:  # too near to be a slip: as 9.81 is to standard gravity
        return
    right = [x for x in trial.before(order) if x.target.order and x.verdict != "wrong"]
    peers = [x for x in trial.findings if x.target.order == order and x.verdict == "right"]
    if k > 0 and order and not right and not any(x.sample.varies for x in peers):
        used = (ratio := k ** (1 / order)) * case.speed
        spell = "{0:.4g} rad/s ({1:.4g} rpm)" if trial.assembly.cranked else "{0:.4g}"
        words = [spell.format(x, x * RPM) for x in (used, case.speed)]
        slip = Slip(f"the speed is {words[0]}, not {words[1]}, or another factor does the same")
        verdict = "approximate" if is_rounded(case.speed, used) else "wrong"
        yield case.guess(slip, at_speed(trial.truth, ratio), verdict=verdict, fitted=True)
    yield Guess(
        (Slip(f"the true value is multiplied by {k:.4g}"),), k * true, rarity=1, fitted=True
    )
