"""Draw each assignment's diagram, and put it in the source notebook.

Run `python diagrams.py` after changing one. As a data URI, a diagram travels inside the one file
that a student is given, and shows in Colab, as an attachment does not. Points are complex numbers.
"""

import base64
import re
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
from matplotlib.axes import Axes

import kinlib as kl
from kinlib.view.style import CRANK, GREY, INK, ROCKER, ROD, small_png


def write(ax: Axes, at: complex, text: str, colour: str = INK) -> None:
    ax.text(at.real, at.imag, text, color=colour, size=14, ha="center", va="center")


def line(ax: Axes, *points: complex, style: str = "--") -> None:
    ax.plot(np.real(points), np.imag(points), style, color=GREY, lw=1, zorder=0)


def arrow(ax: Axes, start: complex, end: complex, style: str = "->") -> None:
    look = {"arrowstyle": style, "color": INK, "lw": 1.1, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (end.real, end.imag), (start.real, start.imag), arrowprops=look, zorder=20)


def angle(ax: Axes, at: complex, start: float, end: float, radius: float, text: str) -> None:
    """An arc from a dashed reference line, with an arrow in the sense it is measured."""
    line(ax, at, at + 1.3 * radius * np.exp(1j * start))
    arc = at + radius * np.exp(1j * np.linspace(start, end, 30))
    ax.plot(arc.real, arc.imag, color=INK, lw=1.1, zorder=20)
    arrow(ax, arc[-4], arc[-1])
    write(ax, at + (radius + 0.14) * np.exp(0.5j * (start + end)), text)


def beside(ax: Axes, start: complex, end: complex, text: str, colour: str) -> None:
    """Name a link, on its left as seen from its start."""
    write(ax, (start + end) / 2 + 0.17j * (end - start) / abs(end - start), text, colour)


def sheet(x: tuple[float, float], y: tuple[float, float]) -> Axes:
    ax = plt.figure(figsize=(7, 7 * np.ptp(y) / np.ptp(x))).add_axes((0, 0, 1, 1))
    ax.set(xlim=x, ylim=y, aspect="equal")
    ax.set_axis_off()
    return ax


def draw(ax: Axes, pose: kl.Motion, names: dict[str, complex]) -> list[complex]:
    """Draw a pose, name its points at the given offsets, and return where they are."""
    kl.draw(pose, ax=ax, labels=False)
    points = [complex(*pose.point(name).pos) for name in names]
    for point, (name, offset) in zip(points, names.items(), strict=True):
        write(ax, point + offset, f"${name[0]}_{{{name[1:]}}}$")
    return points


def slider_crank(crank: str, rod: str, turn: str, reach: str, tilt: str = "") -> Axes:
    ax = sheet((-0.55, 3.95), (-0.75, 1.3))
    pose = kl.SliderCrank(1.15, 2.5).exact(0.9)
    O2, A, B = draw(ax, pose, {"O2": -0.24 + 0.06j, "A": 0.2j, "B": 0.27j})
    line(ax, O2, B)
    beside(ax, O2, A, crank, CRANK)
    beside(ax, A + 0.3 * (B - A), B, rod, ROD)
    angle(ax, O2, 0, 0.9, 0.42, turn)
    if tilt:
        angle(ax, A, 0, pose.pos["theta3"], 0.85, tilt)
    for end in (O2, B):
        line(ax, end - 0.3j, end - 0.58j, style="-")
    arrow(ax, O2 - 0.5j, B - 0.5j, "<->")
    write(ax, B / 2 - 0.38j, reach)
    return ax


def four_bar() -> Axes:
    ax = sheet((-0.9, 4.1), (-0.4, 2.5))
    pose = kl.FourBar(1.2, 2.3, 2.05, 2.7).exact(1.25)
    theta3, theta4 = pose.pos["theta3"], pose.pos["theta4"]
    names = {"O2": -0.28 + 0.05j, "A": -0.2 + 0.08j, "B": 0.2j, "O4": -0.28 + 0.16j}
    O2, A, B, O4 = draw(ax, pose, names)
    line(ax, O2, O4)
    for start, end, text, colour in [
        (O2, A, "$a$", CRANK),
        (A + 0.35 * (B - A), B, "$b$", ROD),
        (B, O4, "$c$", ROCKER),
        (O4, O2, "$d$", INK),
    ]:
        beside(ax, start, end, text, colour)
    angle(ax, O2, 0, 1.25, 0.45, r"$\theta_1$")
    angle(ax, A, 1.25, theta3, 0.55, "")
    write(ax, A + 0.62 + 0.62j, r"$\varphi_1 < 0$")
    angle(ax, O4, 0, theta4, 0.45, r"$\varphi_2$")
    angle(ax, B, theta3 + np.pi, theta4 + np.pi, 0.4, r"$\mu$")
    return ax


def bodies_apart() -> Axes:
    ax = sheet((-0.6, 5.9), (-0.95, 1.95))
    bodies = [  # name, centre, angle, half-length, colour, pins, where the name goes
        ("1, ground", 0j, 0.0, 0.0, GREY, [0], -0.5j),
        ("2, crank", 1.2 + 0.7j, 0.9, 0.7, CRANK, [-1, 1], 0.35 - 0.85j),
        ("3, rod", 3.35 + 0.7j, -0.45, 1.2, ROD, [-1, 1], -0.35 - 0.55j),
        ("4, piston", 5.2 + 0j, 0.0, 0.0, ROCKER, [0], -0.5j),
    ]
    pins = []
    for number, (name, centre, turn, half, colour, ends, offset) in enumerate(bodies, 1):
        along = np.exp(1j * turn)
        width, height = (half + 0.13, 0.13) if half else (0.25, 0.2)
        box = centre + along * (
            np.array([1, 1, -1, -1]) * width + np.array([1j, -1j, -1j, 1j]) * height
        )
        ax.fill(box.real, box.imag, color=colour, alpha=0.35)
        arrow(ax, centre, centre + 0.34 * along)
        arrow(ax, centre, centre + 0.34j * along)
        ax.plot(centre.real, centre.imag, ".", color=INK)
        write(ax, centre + offset, name, colour)
        if half:
            angle(ax, centre, 0, turn, 0.5 if turn > 0 else 0.8, rf"$\ \ \theta_{number}$")
        pins += [centre + end * half * along for end in ends]
    ax.plot(np.real(pins), np.imag(pins), "o", color=INK, mfc="white", ms=8, zorder=30)
    for name, first, second in zip("OAB", pins[::2], pins[1::2], strict=True):
        line(ax, first, second, style=":")
        write(ax, (first + second) / 2 + 0.2j, f"${name}$")
    return ax


def design_brief() -> Axes:
    ax = slider_crank("$r$", "$L$", r"$\theta_2$", "$x$")
    for x, text in [(2.6, r"$x_\mathrm{min}$"), (3.6, r"$x_\mathrm{max}$")]:
        line(ax, x - 0.25j, x + 0.85j)
        write(ax, x + 1j, text)
    return ax


def both_ends() -> Axes:
    ax = sheet((-1.05, 3.75), (-0.75, 2.3))
    a, b, c, d = 0.7, 2.2, 1.9, 2.7
    linkage = kl.FourBar(a, b, c, d)
    out, back = (np.arccos((e**2 + d**2 - c**2) / (2 * e * d)) for e in (b + a, b - a))
    folded, pose = linkage.exact(back + np.pi), linkage.exact(out)
    far = [complex(*folded.point(name).pos) for name in ("O2", "A", "B", "O4")]
    ax.plot(np.real(far), np.imag(far), "o-", color="#C8C8C8", lw=4, mfc="white", zorder=0)
    names = {"O2": -0.3 + 0.08j, "A": -0.05 + 0.22j, "B": 0.2j, "O4": 0.28 + 0.08j}
    O2, A, B, O4 = draw(ax, pose, names)
    line(ax, O2, O4)
    for start, end, text, colour in [
        (A, O2 + 0.4 * A, "$a$", CRANK),
        (B - 0.4 * (B - A), A, "$b$", ROD),
        (B, O4, "$c$", ROCKER),
        (O4, O2, "$d$", INK),
    ]:
        beside(ax, start, end, text, colour)
    angle(ax, O4, pose.pos["theta4"], folded.pos["theta4"], 0.7, r"$\psi$")
    angle(ax, B, pose.pos["theta3"] + np.pi, pose.pos["theta4"] + np.pi, 0.4, r"$\mu$")
    return ax


def problem_a() -> Axes:
    return slider_crank("$a$", "$b$", r"$\varphi$", "$d$", r"$\theta$")


def engine() -> Axes:
    return slider_crank("$r$", "$L$", r"$\theta_2$", "$x$", r"$\theta_3$")


DIAGRAMS = {
    "1_engine": engine,
    "2_newton_raphson": problem_a,
    "3_four_bar": four_bar,
    "4_cartesian": bodies_apart,
    "5_optimization": design_brief,
    "7_design": both_ends,
}

if __name__ == "__main__":
    for name, diagram in DIAGRAMS.items():
        path = Path(__file__).parent / "source" / name / f"{name}.ipynb"
        notebook = nbformat.read(path, 4)
        diagram()
        uri = "data:image/png;base64," + base64.b64encode(small_png(plt.gcf())).decode()
        for cell in notebook.cells:
            cell.source = re.sub(r"data:image/png;base64,[\w+/=]*", uri, cell.source)
        nbformat.write(notebook, path)
