"""Newton-Raphson closing a slider-crank's loop, one step at a time."""

from functools import cache
from typing import Any

import numpy as np

from ...solve.errors import ConvergenceError
from ...solve.newton import newton as solve
from ...view.label_placing import place_labels
from ...view.machine_parts import Pen
from ...view.scene import GAP, Label, Panel, Readout, Scene, Shape, join
from ...view.style import COLOURS, CRANK, GREY, INK, ROCKER, ROD
from .explorer import Explorer, slider

A, B, PHI = 0.1, 0.2, np.pi / 6  # crank and rod in metres, and the crank angle
THETAS, DS = (-3.2, 3.2), (-0.4, 1.1)  # the guesses on offer
OUTCOMES = {"slider right": ROCKER, "slider left": COLOURS[4], "no root": GREY}
MOST_STEPS = 25


def newton() -> Explorer:
    """Choose a guess (θ3, x) for the slider-crank r = 0.1 m, L = 0.2 m at θ2 = 30°, and iterate."""
    return Explorer(
        _scene,
        picks=("theta", "d"),
        theta=slider("guess θ₃ (rad)", -1.0, *THETAS, 0.01),
        d=slider("guess x (m)", 0.35, *DS, 0.01),
    )


def _loop(x: Any) -> Any:
    theta, d = x
    return np.array([A * np.cos(PHI) + B * np.cos(theta) - d, A * np.sin(PHI) + B * np.sin(theta)])


def _jacobian(x: Any) -> Any:
    return [[-B * np.sin(x[0]), -1], [B * np.cos(x[0]), 0]]


def _iterate(theta: float, d: float) -> tuple[np.ndarray, np.ndarray, str, int]:
    """The iterates, their residuals, the outcome, and how many whole turns away the root is."""
    try:
        result = solve(_loop, [theta, d], _jacobian, max_iter=MOST_STEPS)
    except ConvergenceError as error:
        return error.iterates, error.residuals, "no root", 0
    outcome = "slider right" if np.cos(result.x[0]) > 0 else "slider left"
    near = abs(result.x[0]) < 1.2 * np.pi  # a rod may point backwards by way of +π or of -π
    turns = 0 if near else round(result.x[0] / (2 * np.pi))
    return result.iterates, result.residuals, outcome, turns


@cache
def _basins() -> list[Shape]:
    """Stripes: the slider enters the loop linearly, so only the rod's guess decides the outcome."""
    thetas = np.linspace(*THETAS, 641)
    found = [(outcome, turns != 0) for *_, outcome, turns in (_iterate(t, 0) for t in thetas)]
    starts = [i for i in range(len(found)) if i == 0 or found[i] != found[i - 1]]
    edges = np.r_[thetas, THETAS[1] + 0.01] - 0.005
    stripes: dict[tuple[str, bool], list[complex]] = {}
    for first, after in zip(starts, [*starts[1:], -1], strict=True):
        corners = edges[[first, after, after, first]] + 1j * np.repeat(DS, 2)
        stripes.setdefault(found[first], []).extend([*corners, GAP])
    return [
        Shape(corners, GREY, 0, OUTCOMES[outcome], 0.18 if far else 0.55, name=outcome)
        for (outcome, far), corners in stripes.items()
    ]


def _broken_loop(theta: np.ndarray, d: np.ndarray) -> Panel:
    seen = np.r_[d[0], d[np.abs(d - 0.1) < 0.35]]  # a wild step leaves the picture
    left = min(seen.min(), A * np.cos(PHI) + B * np.cos(theta).min(), 0) - 0.05
    right = max(seen.max(), 0.3) + 0.05
    pen = Pen(max((right - left) / 330, 0.0014))
    pin, block = np.array([A * np.exp(1j * PHI)]), d + 0j
    tip = pin + B * np.exp(1j * theta)
    pen.guide(np.r_[seen, 0.28] + 0j, 1)
    pen.pivot(0j)
    pen.link([0 * pin, pin], CRANK, "crank", "")
    pen.link([pin, tip], ROD, "rod", "")
    pen.block(block, 1, ROCKER, "B")
    pen.add(Shape(join(tip, block), INK, 1.5, dashed=True, name="gap"))
    for name, place in {"O2": 0 * pin, "A": pin, "B": block, "rod end": tip}.items():
        pen.pin(place, name)
    middle, half = (left + right) / 2, 170 * pen.pixel
    labels = place_labels({"O₂": 0 * pin, "A": pin, "B": block}, pen.solids, pen.pixel)
    return Panel(
        (340, 340), (middle - half, middle + half), (0.05 - half, 0.05 + half), pen.shapes, labels
    )


def _scene(theta: float, d: float) -> Scene:
    iterates, residuals, outcome, turns = _iterate(theta, d)
    steps = np.arange(len(iterates))
    so_far = steps <= steps[:, None]

    def trail(places: np.ndarray) -> list[Shape]:
        return [
            Shape(places, GREY, 1, dashed=True),
            *(Shape(place, GREY, 6) for place in places),
            Shape(np.where(so_far, places, GAP), INK, 2),
            Shape(places[:, None], INK, 11, name="iterate"),
        ]

    history = Panel(
        (240, 340),
        (-0.3, max(steps[-1], 5) + 0.3),
        (-17.5, max(1, np.log10(residuals.max() + 1) + 0.5)),
        trail(steps + 1j * np.log10(np.maximum(residuals, 1e-17))),
        title="log₁₀ of the gap |Φ|",
        xlabel="step",
    )
    basins = Panel(
        (310, 340),
        THETAS,
        DS,
        [*_basins(), *trail(iterates @ [1, 1j])],
        [
            Label(words, x + 1.02j, size=13, italic=False)
            for words, x in (("left", -2.6), ("slider right", 0), ("left", 2.6))
        ],
        title="x (m): click to choose a guess",
        xlabel="θ₃ (rad); faint: whole turns away",
        pickable=True,
    )
    note = f"No root after {steps[-1]} steps: the Jacobian is singular, or nearly so, at θ₃ = ±π/2."
    if outcome != "no root":
        note = f"It converges in {steps[-1]} steps to θ₃ = {iterates[-1, 0]:.4f} rad, "
        note += f"x = {iterates[-1, 1]:.4f} m: "
        note += "the assembly we want" if outcome == "slider right" else "the mirror assembly"
        note += f", but {abs(turns)} whole turn{'s' * (abs(turns) > 1)} away." if turns else "."
    return Scene(
        [[_broken_loop(*iterates.T)], [history], [basins]],
        frames=len(steps),
        mode="step",
        seconds=0.9 * len(steps),
        readouts=[
            Readout("step", steps.astype(float)),
            Readout("θ₃", iterates[:, 0], unit="rad"),
            Readout("x", iterates[:, 1], unit="m"),
            Readout("|Φ|", residuals, unit="m"),
        ],
        note=note.replace("-", "−"),
    )
