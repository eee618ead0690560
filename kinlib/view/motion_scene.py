"""A motion as a scene that plays: the mechanism, with its plots beside it."""

from collections.abc import Iterable

import numpy as np

from ..linkages.travel import MOST_TURNS, whole_travel
from ..solve.errors import KinematicsError
from ..solve.inputs import Array, names_from
from ..solve.mechanism import Mechanism
from ..solve.motion import Motion
from .mechanism_panel import mechanism_panel
from .motion_ends import closes
from .plot_panels import columns, curve, plot_panels, telling
from .scene import Readout, Scene
from .style import ARROWS

MOST_STEPS = 720
COMPACT_HEIGHT = 340


def animate(
    motion: Motion | Mechanism,
    *,
    show: Iterable[str] | None = None,
    unit: str | None = None,
    paths: Iterable[str] | None = None,
    arrows: Iterable[str] = (),
    title: str | None = None,
    compact: bool = False,
) -> Scene:
    """The scene behind ``play``, the explorers and ``save_animation``.

    A ``compact`` one leaves room for sliders, and has no spare arrows, so that it is quick to send.
    """
    if isinstance(motion, Mechanism):
        motion = whole_travel(motion)
    if not isinstance(motion, Motion):
        raise KinematicsError(f"This takes a motion or a mechanism; got {motion!r}.")
    layers = names_from("arrows", arrows, ARROWS)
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

    height, spare = (COMPACT_HEIGHT, []) if compact else (380, list(ARROWS))
    widths = [(600, 0), (500, 380), (400, 270), (330, 240)][len(groups)]
    drawing = mechanism_panel(
        motion,
        (500 if compact else widths[0], height),
        paths=paths,
        arrows=layers,
        spare_arrows=spare,
        unit=unit,
    )
    plots = [
        plot_panels(motion, x, [(curves, order) for order in range(3)], (widths[1], height), rocks)
        for curves in groups
    ]
    readouts = [Readout(x.name, x.values[0], unit=x.units[0])]
    if x.kind != "time":
        name = "speed" if x.kind == "length" else "ω" + x.name[1:] * x.name.startswith("θ")
        readouts.append(Readout(name, x.values[1], unit=x.units[1], reverses=True))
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


def _turns(motion: Motion) -> Array:
    """How many turns the busiest angle has made by each pose."""
    angles = [v for name, v in motion.pos.items() if motion.mechanism.kind(name) == "angle"]
    steps = [np.diff(np.atleast_1d(v), prepend=np.ravel(v)[0]) for v in angles or [0.0]]
    return np.cumsum(np.abs(max(steps, key=lambda step: abs(step.sum())))) / (2 * np.pi)


def _default_show(motion: Motion) -> list[str]:
    """One kind of coordinate, so that the plots stay large: a slider's travel, or else angles."""
    names, guides = telling(motion), motion.mechanism.sketch.sliders.values()
    kind = "length" if any(not isinstance(guide, tuple) for guide in guides) else "angle"
    return ([name for name in names if motion.mechanism.kind(name) == kind] or names)[-2:]
