"""The fastest slider-crank: speed contours and constraints over the plane of designs (r, L)."""

import numpy as np

from ...linkages.slider_crank import SliderCrank
from ...view.mechanism_panel import mechanism_panel
from ...view.scene import GAP, Label, Panel, Scene, Shape
from ...view.style import COLOURS, GREY, INK, PAPER, ROCKER
from .explorer import Explorer, slider

OMEGA = 70.0
R, L, X = (0.5, 10.0), (2.5, 25.0), (10.0, 20.0)  # the bounds on crank, rod and slider position
R_SHOWN, L_SHOWN = (0.3, 11.0), (2.5, 26.0)
REACH, RATIO = COLOURS[3], COLOURS[7]  # as in lesson 06's figures


def optimum() -> Explorer:
    """Look for the crank r and rod L that give the greatest slider speed at 70 rad/s."""
    return Explorer(
        _scene,
        picks=("r", "rod"),
        r=slider("crank r", 4.0, *R_SHOWN, 0.01),
        rod=slider("rod L", 14.0, *L_SHOWN, 0.01),
        theta=slider("θ₂ (°)", 40, 10, 90, 1),
        ratio=slider("least L/r", 2.5, 1.5, 5, 0.1),
    )


def best_design(theta: float, ratio: float) -> tuple[float, float]:
    """Up to 90°, speed grows with r and with r/L: take L = ratio·r, as large as x and r allow."""
    r = min(X[1] / (np.cos(theta) + np.sqrt(ratio**2 - np.sin(theta) ** 2)), R[1])
    return r, ratio * r


def _map(theta: float, ratio: float) -> Panel:
    sin, cos = np.sin(theta), np.cos(theta)
    corners = np.array([R_SHOWN[1], R_SHOWN[1] * (1 + 1j * sin), 0])
    shapes, labels = [Shape(corners, GREY, 0, GREY, 0.3, name="no assembly")], []

    def rod_for(x: float, r: np.ndarray) -> np.ndarray:
        return np.where(x >= r * cos, np.hypot(x - r * cos, r * sin), np.nan)

    r = np.linspace(R[0], best_design(theta, ratio)[0], 60)
    top = np.minimum(rod_for(X[1], r), L[1])
    bottom = np.fmax(np.maximum(ratio * r, L[0]), rod_for(X[0], r))
    region = np.r_[r + 1j * bottom, (r + 1j * top)[::-1]]
    shapes.append(Shape(region, ROCKER, 0, ROCKER, 0.25, name="feasible"))

    # With s = x - r cos θ, the speed ω r sin θ (1 + r cos θ / s) is a quadratic in r.
    s = np.r_[np.geomspace(0.02, 24, 60), 27]
    gap = 100 if theta > 0.3 else 50
    for speed in range(gap, 9 * gap, gap):
        k = speed / (OMEGA * sin)
        r = 2 * k / (1 + np.sqrt(1 + 4 * k * cos / s))
        line = r + 1j * np.hypot(s, r * sin)
        shapes.append(Shape(line, GREY, 1, name=f"speed {speed}"))
        place = np.interp(23.5, line.imag, r) + 23.5j
        if place.real > 10.5:
            place = 10.5 + 1j * np.interp(10.5, r, line.imag)
        labels.append(Label(str(speed), place, colour=GREY, size=12, italic=False))

    r = np.linspace(*R_SHOWN, 40)
    box = np.array(R)[[0, 1, 1, 0, 0]] + 1j * np.array(L)[[0, 0, 1, 1, 0]]
    shapes.append(Shape(box, INK, 1, dashed=True))
    for words, rod, colour, near in (
        (f"x = {X[0]:g}", rod_for(X[0], r), REACH, 1.4),
        (f"x = {X[1]:g}", rod_for(X[1], r), REACH, 1.4),
        (f"L = {ratio:g} r", ratio * r, RATIO, 12 / ratio),
    ):
        shapes.append(Shape(np.where(np.isnan(rod), GAP, r + 1j * rod), colour, 2, name=words))
        offset = 13j if colour == REACH else 34 - 6j
        labels.append(Label(words, near + 1j * np.interp(near, r, rod), offset, colour, 14, False))
    title = "rod L, with contours of slider speed"
    return Panel(
        (470, 370), R_SHOWN, L_SHOWN, shapes, labels, title=title, xlabel="crank r", pickable=True
    )


def _scene(r: float, rod: float, theta: float, ratio: float) -> Scene:
    theta = np.radians(theta)
    plane, best = _map(theta, ratio), complex(*best_design(theta, ratio))
    star = np.exp(1j * np.pi * (0.5 + np.arange(10) / 5)) * np.tile([12, 5], 5)
    per_pixel = np.array([np.ptp(R_SHOWN), np.ptp(L_SHOWN)]) / plane.box[2:]
    star = best + star.real * per_pixel[0] + 1j * star.imag * per_pixel[1]
    plane.shapes += [
        Shape(star, INK, 1, COLOURS[4], name="optimum"),
        Shape([complex(r, rod)], PAPER, 14),
        Shape([complex(r, rod)], INK, 10, name="design"),
    ]
    fastest = -SliderCrank(best.real, best.imag).exact(theta, OMEGA).vel["x"]
    goal = f"★ The optimum is r = {best.real:.3f}, L = {best.imag:.3f}, with speed {fastest:.1f}."

    checks = {
        f"{R[0]:g} ≤ r ≤ {R[1]:g}": R[0] <= r <= R[1],
        f"{L[0]:g} ≤ L ≤ {L[1]:g}": L[0] <= rod <= L[1],
        f"L ≥ {ratio:g} r": rod >= ratio * r - 1e-9,
    }
    if rod > r * np.sin(theta) + 1e-6:
        pose = SliderCrank(r, rod).exact(theta, OMEGA)
        x, speed = pose.pos["x"], -pose.vel["x"]
        checks |= {f"x ≥ {X[0]:g}": x >= X[0] - 1e-9, f"x ≤ {X[1]:g}": x <= X[1] + 1e-9}
        drawing = mechanism_panel(pose, (400, 370), pixel=max(r * np.cos(theta) + rod, 22) / 320)
        verdict = "feasible" if all(checks.values()) else "not feasible"
        words = f"● Speed {speed:.1f} at x = {x:.2f}: {verdict}."
    else:
        reason = f"The rod cannot reach: L ≤ r sin θ₂ = {r * np.sin(theta):.2f}."
        drawing = Panel(
            (400, 370), (-1, 1), (-1, 1), labels=[Label(reason, 0, size=16, italic=False)]
        )
        words = "● This design cannot be assembled and driven."
    marks = "     ".join(f"{'✓' if holds else '✗'} {name}" for name, holds in checks.items())
    return Scene([[plane], [drawing]], note=f"{words}   {goal}\n{marks}")
