"""Their curves over the true ones, with the difference beneath."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MultipleLocator

from ...solve.inputs import Array
from ...view.style import CRANK, GREY, INK, ROCKER, ROD, STYLE, TRACE
from .headings import Target
from .naming import symbol, unit_of
from .trial import Finding, Trial

LINK_COLOURS = {"crank": CRANK, "coupler": ROD, "rod": ROD, "rocker": ROCKER, "slider": ROCKER}
MOST_PANELS, MOST_DOTS = 6, 60


def driver_axis(trial: Trial) -> tuple[Array, str, str]:
    """The driver as the table has it, with its name and unit."""
    setting = trial.setting
    x = setting.column.values[trial.rows] if setting.column else np.degrees(trial.drive.values)
    name = "t" if setting.timed else symbol(Target(trial.assembly.driver, 0))
    return x, name, {"deg": "°"}.get(setting.unit, setting.unit)


def comparison(judged: Sequence[tuple[Trial, Finding]]) -> Figure:
    """A column of panels for each stage. Of many quantities, the wrong ones are kept."""
    moving = [x for x in judged if x[1].target.name != x[0].assembly.driver] or judged
    kept = sorted(moving, key=lambda x: x[1].verdict != "wrong")[:MOST_PANELS]
    stages = [[x for x in kept if x[1].target.order == order] for order in range(3)]
    stages = [sorted(stage, key=lambda x: x[1].target.name) for stage in stages if stage]
    depth = max(map(len, stages))
    with mpl.rc_context(STYLE), np.errstate(all="ignore"):  # type: ignore[arg-type]
        figure = Figure(figsize=(max(3.4 * len(stages), 5.5), 0.4 + 3.2 * depth))
        axes = figure.subplots(2 * depth, len(stages), squeeze=False, height_ratios=[2, 1] * depth)
        for column, stage in zip(axes.T, stages, strict=True):
            for i, (trial, found) in enumerate(stage):
                draw(column[2 * i], column[2 * i + 1], trial, found)
            for spare in column[2 * len(stage) :]:
                spare.set_axis_off()
        keys = [Line2D([], [], color=GREY), Line2D([], [], color=INK, ls="", marker="o", ms=3)]
        figure.legend(keys, ["true", "yours"], loc="outside upper center", ncols=2, frameon=False)
        figure.align_ylabels()
        figure.draw_without_rendering()  # ticks are made late, and must be made in this style
    return figure


def draw(upper: mpl.axes.Axes, lower: mpl.axes.Axes, trial: Trial, found: Finding) -> None:
    x, driver, driver_unit = driver_axis(trial)
    order, reading = np.argsort(x), found.reading
    x, theirs, true = x[order], found.sample.values[order], trial.true(found.target)[order]
    miss = reading.misses(theirs, true) * reading.scale * (reading.sign or 1)
    true = reading.written(true)
    if reading.wraps and (known := np.isfinite(true + theirs)).any():
        turn = 2 * np.pi * reading.scale
        true[known] = np.unwrap(true[known], period=turn)
        true += turn * np.rint((theirs - true)[known][0] / turn)
        theirs = true + miss
    colour = LINK_COLOURS.get(trial.assembly.links.get(found.target.name, ""), TRACE)
    dots = np.union1d(
        np.arange(0, len(x), len(x) // MOST_DOTS + 1), np.nan_to_num(np.abs(miss)).argmax()
    )
    line = "o-" if len(x) < 4 else "-"
    upper.plot(x, true, line, color=colour)
    upper.plot(x[dots], theirs[dots], "o", color=INK, ms=2.5)
    lower.plot(x, miss, line, color=INK, lw=1.2)
    if found.verdict == "right":  # magnified, rounding would look like a fault
        limit = max(0.05 * trial.spread(found.target) * reading.scale, 2 * np.nanmax(np.abs(miss)))
        lower.set_ylim(-limit, limit)
    name, unit = symbol(found.target).replace("`", ""), unit_of(reading.unit, found.target.order)
    unit = "" if "thousand" in unit else {"deg": "°"}.get(unit, unit)
    verdict = {"follows": "off as a result"}.get(found.verdict, found.verdict)
    upper.set_title(f"{name[:24]}: {verdict}", parse_math=False)
    brief = name if len(name) < 4 else ("position", "velocity", "acceleration")[found.target.order]
    upper.set_ylabel(brief + f" ({unit})" * bool(unit), parse_math=False)
    lower.set_ylabel("difference" + f"\n({unit})" * bool(unit), fontsize=11)
    lower.set_xlabel(
        driver.replace("`", "") + f" ({driver_unit})" * bool(driver_unit), parse_math=False
    )
    upper.sharex(lower)
    upper.tick_params(labelbottom=False)
    if driver_unit == "°" and 180 <= (span := np.nanmax(x) - np.nanmin(x)):
        lower.xaxis.set_major_locator(MultipleLocator(90 * np.ceil(span / 400)))
    for ax in (upper, lower):
        ax.margins(x=0.01)
        ax.ticklabel_format(scilimits=(-6, 9), useOffset=False)
