"""A motion as a scene that plays: the mechanism, with its plots beside it."""

import warnings
from collections.abc import Iterable

import numpy as np

from ..linkages.preset import Preset
from ..solve.errors import AssemblyError, KinematicsError, SingularWarning
from ..solve.mechanism import Mechanism
from ..solve.motion import Motion
from .curves import columns, curve, plot_panels, telling
from .drawing import mechanism_panel, names_from, track
from .scene import Readout, Scene
from .style import ARROWS

MOST_STEPS, MOST_TURNS = 720, 12


def animate(
    motion: Motion | Mechanism,
    *,
    show: Iterable[str] | None = None,
    unit: str = "m",
    paths: Iterable[str] | None = None,
    arrows: Iterable[str] = (),
    title: str | None = None,
    width: float | None = None,
    height: float = 380,
) -> Scene:
    """The scene behind ``play``, the explorers and ``save_animation``."""
    if isinstance(motion, Mechanism):
        motion = whole_travel(motion)
    if not isinstance(motion, Motion):
        raise KinematicsError(f"This takes a motion or a mechanism; got {motion!r}.")
    layers = tuple(names_from("arrows", arrows, ARROWS))
    turns, note = _turns(motion), ""
    if turns[-1] > MOST_TURNS + 0.01:  # thinned any further, the motion would be a false one
        motion = motion[: max(2, int(np.searchsorted(turns, MOST_TURNS + 1e-9)))]
        note = f"Only the start of these {turns[-1]:.0f} turns is shown."
    rocks, seconds = not closes(motion), 4 * (min(turns[-1], MOST_TURNS) or 1.0)
    if len(motion) > MOST_STEPS + 1:
        last = len(motion) - 1
        motion = motion[[*range(0, last, -(-last // MOST_STEPS)), last]]
    groups = columns(motion, _default_show(motion) if show is None else show, unit)
    groups = groups if len(motion) > 1 else []
    x = curve(motion, next(iter(motion.pos)), unit)

    widths = [(600, 0), (500, 380), (400, 270), (330, 240)][len(groups)]
    drawing = mechanism_panel(
        motion,
        (width or widths[0], height),
        paths=paths,
        arrows=layers,
        spare_arrows=list(ARROWS),
        unit=unit,
    )
    plots = [
        plot_panels(motion, x, [(curves, order) for order in range(3)], (widths[1], height), rocks)
        for curves in groups
    ]
    readouts = [Readout(x.name, x.values[0], unit=f" {x.units[0]}".replace(" °", "°"))]
    if x.kind != "time":
        name = "speed" if x.kind == "length" else "ω" + x.name[1:] * x.name.startswith("θ")
        readouts.append(Readout(name, x.values[1], unit=f" {x.units[1]}", reverses=True))
    return Scene(
        [[drawing], *plots],
        frames=len(motion),
        mode="rock" if rocks else "loop",
        forward=-1 if np.diff(x.values[0]) @ x.values[1, 1:] < 0 else 1,
        seconds=max(float(seconds), 2.5),
        readouts=readouts,
        layers=layers,
        note=note,
        title="" if title is None else str(title),
        first=len(motion) * (4 if rocks else 1) // 6,  # sweeps tend to start with the links in line
    )


def _turns(motion: Motion) -> np.ndarray:
    """How many turns the busiest angle has made by each pose."""
    angles = [v for name, v in motion.pos.items() if motion.mechanism.kind(name) == "angle"]
    steps = [np.diff(np.atleast_1d(v), prepend=np.ravel(v)[0]) for v in angles or [0.0]]
    return np.cumsum(np.abs(max(steps, key=lambda step: abs(step.sum())))) / (2 * np.pi)


def _default_show(motion: Motion) -> list[str]:
    """One kind of coordinate, so that the plots stay large: a slider's travel, or else angles."""
    names, guides = telling(motion), motion.mechanism.sketch.sliders.values()
    kind = "length" if any(not isinstance(guide, tuple) for guide in guides) else "angle"
    return ([name for name in names if motion.mechanism.kind(name) == kind] or names)[-2:]


def closes(motion: Motion) -> bool:
    """Whether the last pose leads straight on to the first, so that the motion can repeat."""
    sketch = motion.mechanism.sketch
    names = [name for name in sketch.points if name not in sketch.fixed]
    if len(motion) < 3 or not names:
        return False
    ends = motion[[0, 1, -2, -1]]
    first, second, before, last = np.transpose([track(ends, name)[0] for name in names])
    step = max(np.abs(second - first).max(), np.abs(last - before).max())
    gap = np.abs(first - last).max()
    if gap <= 1e-6 * step:
        return True
    # A sweep may stop one step short. Then some link has all but made a whole turn, and no lock-up
    # stands in the way.
    angles = [
        np.abs(v[[2, 3]] - v[0]) for n, v in ends.pos.items() if ends.mechanism.kind(n) == "angle"
    ]
    turned = any(end + 1.5 * (end - near) >= 2 * np.pi for near, end in angles)
    return bool(gap <= 1.5 * step and turned and np.isfinite(list(ends.vel.values())).all())


def whole_travel(mechanism: Mechanism, speed: float = 1.0, poses: int = 361) -> Motion:
    """A mechanism's full turn or, if it locks, its travel from one limit to the other."""
    start, ends = _start(mechanism)
    kind = mechanism.kind(mechanism.driver.name)
    solve = mechanism.exact if isinstance(mechanism, Preset) else mechanism.sweep
    with warnings.catch_warnings(action="ignore", category=SingularWarning):
        if ends and np.isfinite(ends).all():
            # Poses crowd towards the limits, where the links move fastest.
            drive = np.interp(-np.cos(np.linspace(0, np.pi, poses)), (-1, 1), ends)
            return solve(np.r_[start, drive], speed)[1:]  # on the branch found at start
        rate = {"angle": 1, "time": mechanism.params.get("omega")}.get(kind)
        if ends or not rate:
            raise KinematicsError(
                f"{mechanism!r} has neither a full turn nor two limits, so choose its travel "
                "yourself: pass mechanism.sweep(values)."
            )
        turns = solve(start + np.linspace(0, 4 * np.pi / abs(rate), 2 * poses - 1), speed)
    # Through a change point, the second turn may differ from the first.
    once = True
    for name, values in list(turns.pos.items())[1:]:
        z = np.exp(1j * values) if mechanism.kind(name) == "angle" else values
        once &= np.abs(z[:poses] - z[poses - 1 :]).max() <= 1e-6 * max(np.abs(z).max(), 1e-9)
    return turns[:poses] if once else turns


def _start(mechanism: Mechanism) -> tuple[float, tuple[float, float] | None]:
    """A driver value at which the mechanism assembles, and the limits either side of it."""
    if isinstance(mechanism, Preset):
        arcs = mechanism.crank_limits
        arc = max(arcs, key=lambda arc: np.sin(np.mean(arc)), default=None)
        return sum(arc) / 2 if arc else 0.0, arc
    sizes = sorted({abs(value) for value in mechanism.params.values()}, reverse=True)
    starts = {
        "angle": np.radians([0, 90, 180, -90, 45, 135, -45, -135]).tolist(),
        "length": [*sizes, sum(sizes), 1.0],
    }.get(mechanism.kind(mechanism.driver.name), [0.0])
    for start in starts:
        try:
            return start, mechanism.limits(start)
        except AssemblyError:
            continue
    raise AssemblyError(
        f"{mechanism!r} assembles at none of the driver values tried. Check its lengths, or choose "
        "its travel yourself: pass mechanism.sweep(values)."
    )
