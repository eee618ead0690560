"""Pictures of Newton-Raphson at work."""

from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from ...view.style import COLOURS, CRANK, GREY, INK, ROCKER, ROD, TRACE
from .marks import chain, dashed, sheet, text


def tangents(g: Callable[[Any], Any], iterates: ArrayLike, span: tuple[float, float]) -> None:
    """The curve g(θ), and the tangent that leads from each iterate to the next."""
    steps, theta = np.asarray(iterates, float), np.linspace(*span, 300)
    ax = plt.figure(figsize=(7.5, 3.4)).add_subplot(xlabel="θ (rad)", ylabel="g(θ) (m)", xlim=span)
    ax.axhline(0, color=GREY, lw=1)
    ax.plot(theta, g(theta), color=INK)
    for here, there in zip(steps, steps[1:], strict=False):
        ax.plot([here, here], [0, g(here)], ":", color=GREY, lw=1.5)
        ax.plot([here, there], [g(here), 0], "o-", color=TRACE, ms=5)
    for k, here in enumerate(steps):
        if all(abs(here - steps[:k]) > 0.04 * np.ptp(span)):
            text(ax, here, rf"$\theta^{{({k})}}$", -16j * np.sign(g(here)), size=13)


def broken_loops(a: float, b: float, phi: float, iterates: ArrayLike, below: bool = True) -> None:
    """A slider-crank of crank a and rod b at its first three iterates, with the gap in its loop.

    Each iterate is the rod's angle, measured `below` the axis or not, and the slider's position.
    """
    pin, rows = a * np.exp(1j * phi), np.asarray(iterates)[:3]
    ends = pin + b * np.exp((-1j if below else 1j) * rows[:, 0])
    corners = np.r_[0, pin, ends, rows[:, 1]]
    low = complex(corners.real.min(), corners.imag.min()) - 0.25 * b * (1 + 1j)
    high = complex(corners.real.max(), corners.imag.max()) + 0.2 * b * (1 + 1j)
    axes = plt.subplots(1, len(rows), figsize=(9.5, 2.7))[1]
    for k, (ax, end, d) in enumerate(zip(axes, ends, rows[:, 1], strict=True)):
        sheet(low, high, ax).set_title(f"iterate {k}: gap {1000 * abs(end - d):.3g} mm")
        dashed(ax, low.real, high.real)
        ax.plot(d, 0, "s", ms=20, mfc=(ROCKER, 0.4), mec=ROCKER, zorder=1)
        ax.plot([d, end.real], [0, end.imag], ":", color=TRACE, lw=2.5)
        chain(ax, [(0, pin, CRANK), (pin, end, ROD)], [0])


def basins(thetas: ArrayLike, ds: ArrayLike, outcome: ArrayLike, names: list[str]) -> None:
    """Colour each guess by its fate: ``outcome[j][i]`` indexes ``names`` for ds[j], thetas[i]."""
    colours = [ROCKER, COLOURS[4], "#B3E2D5", INK][: len(names)]
    ax = plt.figure().add_subplot(xlabel="rod's guess (rad)", ylabel="slider's guess (m)")
    ax.grid(False)
    ax.pcolormesh(thetas, ds, outcome, cmap=ListedColormap(colours), vmin=0, vmax=len(names) - 1)
    keys = [Patch(fc=c, ec=GREY, label=name) for c, name in zip(colours, names, strict=True)]
    ax.legend(handles=keys, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
