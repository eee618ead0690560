"""Still figures: a labelled pose, a coupler curve, and plots of a motion.

Each returns its Axes, to draw on further or to save with ``ax.figure.savefig(path)``.
"""

from collections.abc import Iterable

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.ticker import MultipleLocator
from numpy.typing import ArrayLike

from ..solve.errors import KinematicsError
from ..solve.inputs import Shaped, names_from, numbers
from ..solve.motion import Motion
from .mechanism_panel import mechanism_panel
from .motion_ends import clear_of_locks
from .plot_panels import columns, curve, degree_step, limits
from .style import ARROWS
from .to_matplotlib import paint


def draw(
    motion: Motion,
    pose: int = 0,
    *,
    ax: Axes | None = None,
    labels: bool = True,
    paths: Iterable[str] | None = None,
    arrows: Iterable[str] = (),
    title: str | None = None,
    unit: str | None = None,
) -> Axes:
    """Draw one pose to scale, in the mechanism's own coordinates.

    Args:
        motion: a sweep, or a single pose.
        pose: which of its poses, counted from 0.
        ax: the Axes to draw on; by default, those of a new figure.
        labels: whether to name the points.
        paths: the points whose paths to trace; by default, the mechanism's ``traces``.
        arrows: ``"velocity"``, ``"acceleration"``, or both.
        title: words above the drawing.
        unit: the length unit, such as ``"mm"``. Axes are shown only if it is given.
    """
    _check(motion)
    if not isinstance(pose, int | np.integer) or not -len(motion) <= pose < len(motion):
        raise KinematicsError(
            f"pose counts the poses, so it is a whole number from 0 to {len(motion) - 1}; "
            f"got {pose!r}."
        )
    layers = names_from("arrows", arrows, ARROWS)
    size, pixel = (640.0, 380.0), None
    if ax is not None:
        size = ax.bbox.width * 100 / ax.figure.dpi, ax.bbox.height * 100 / ax.figure.dpi
        if not (ax.get_autoscalex_on() or ax.get_autoscaley_on()):  # the caller chose the scale
            pixel = float(max(np.abs(ax.viewLim.size) / size))
    panel = mechanism_panel(
        motion, size, pose=pose, labels=labels, paths=paths, arrows=layers, unit=unit, pixel=pixel
    )
    if ax is None:
        spans = np.array([np.ptp(panel.xlim), np.ptp(panel.ylim)])
        pixels = spans / max(spans / size) + np.array([80, 55]) * bool(unit) + 10
        ax = _figure(pixels[0] / 100, pixels[1] / 100 + 0.3 * bool(title)).add_subplot()
        ax.margins(0)
    paint(panel, ax, layers=layers)
    ax.update_datalim(np.transpose([panel.xlim, panel.ylim]))
    ax.autoscale_view()
    ax.set_aspect("equal")
    if unit:
        ax.set_xlabel(f"x ({unit})", parse_math=False)
        ax.set_ylabel(f"y ({unit})", parse_math=False)
    else:
        ax.set_axis_off()
    if title:
        try:
            MathTextParser("path").parse(str(title))
            ax.set_title(title)
        except ValueError:  # dollar signs that are not mathematics
            ax.set_title(title, parse_math=False)
    vars(ax)["_ipython_display_"] = _show_nothing
    return ax


def plot_path(
    motion: Motion, point: str = "P", *, ax: Axes | None = None, unit: str | None = None
) -> Axes:
    """Draw the path of a point, such as a coupler curve, with the mechanism at its first pose."""
    _check(motion).point(point)
    return draw(motion, ax=ax, paths=[point], unit=unit)


def plot_motion(
    motion: Motion,
    names: Iterable[str] | None = None,
    *,
    time: ArrayLike | None = None,
    unit: str | None = None,
    degrees: bool = True,
) -> Shaped:
    """Plot position, velocity and acceleration in rows, with columns for angles and for lengths.

    Args:
        motion: a sweep.
        names: the coordinates to plot, such as ``["theta4", "P.x"]``; by default, the unknowns.
        time: the time of each pose in seconds, to plot against in place of the driver.
        unit: the unit that the mechanism's lengths are in, for the labels. Nothing is converted.
        degrees: whether angles are shown in degrees. Their rates are always in radians.

    Returns the Axes, indexed ``[row, column]``.
    """
    groups = columns(_check(motion), names, unit, degrees)
    if len(motion) < 2 or not groups:
        raise KinematicsError("plot_motion needs two poses or more, and a coordinate to plot.")
    driver = curve(motion, next(iter(motion.pos)), unit, degrees)
    x = driver.values[0] if time is None else numbers("time", time)
    if x.shape != (len(motion),):
        raise KinematicsError(
            f"time needs one value for each of {len(motion)} poses; got {x.size}."
        )

    figure = _figure(7.5 + 1.5 * (len(groups) > 1), 5.8)
    axes = figure.subplots(3, len(groups), sharex=True, squeeze=False)
    for column, curves in zip(axes.T, groups, strict=True):
        for order, ax in enumerate(column):
            values = np.array([c.values[order] for c in curves])
            for c, y in zip(curves, values, strict=True):
                ax.plot(x, y, "--" if c.dashed else "-", color=c.colour, lw=2, label=c.name)
            ax.set_ylim(limits(values, clear_of_locks(motion) | (order == 0)))
            ax.set_ylabel(curves[0].title(order).replace(" (", "\n("), parse_math=False)
            ax.margins(x=0)
            ax.grid(True, color="#E4E4E4")
        legend = column[0].legend(
            loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4 // len(groups), frameon=False
        )
        plt.setp(legend.get_texts(), parse_math=False, size="large")
        label = driver.title(0, driver.name) if time is None else "time (s)"
        column[2].set_xlabel(label, parse_math=False)
        if time is None and (step := degree_step(driver)):
            column[2].xaxis.set_major_locator(MultipleLocator(step))
    figure.align_ylabels()
    return axes.view(AxesGrid)


def _show_nothing(*_: object) -> None:
    """The notebook shows the figure anyway; this keeps a line of text from appearing above it."""


class AxesGrid(np.ndarray):  # type: ignore[explicit-any]
    """An array of Axes."""

    _ipython_display_ = _show_nothing


def _figure(width: float, height: float) -> Figure:
    return plt.figure(figsize=(width, height), layout="constrained")


def _check(motion: object) -> Motion:
    if not isinstance(motion, Motion):
        raise KinematicsError(f"This takes a motion, from mechanism.sweep(...); got {motion!r}.")
    return motion
