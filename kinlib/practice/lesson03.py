"""Exercises for lesson 03: the slider-crank through a whole turn, and an engine."""

import dis
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ..check.exercise import Edit, Mistake
from ..check.kinds import Design, Function, Number
from ..check.message import Wrong
from . import problem_a
from .mistakes import (
    ANGLE_FOR_RATE,
    CONVERTED_TWICE,
    JACOBIAN_SIGN,
    LOST_SQUARE,
    MILLIMETRES,
    REVS,
    RPM,
    TRANSPOSED,
)

_BOTH_UNITS = "Two conversions are missing: millimetres to metres, and rpm to rad/s."


def _remark_on_iterating(rates: Callable[..., Any]) -> str | None:
    """Newton gives the right rates, so only the code can show that it was used."""
    if not hasattr(rates, "__code__"):
        return None
    names = " ".join(rates.__code__.co_names).lower()
    loops = any("BACKWARD" in step.opname for step in dis.get_instructions(rates))
    if re.search(r"newton|[fn]solve|\broot\b", names) or loops and re.search("solve|inv", names):
        return (
            "Your code seems to iterate, though, and it need not. The velocity equations are "
            "linear in the rates: one `np.linalg.solve` is exact, with no guess and no Newton loop."
        )
    return None


rod_and_piston_rates = Function(
    code="""
        def rates(phi, theta, omega, a, b):
            J = np.array([[-b * np.sin(theta), -1], [-b * np.cos(theta), 0]])
            f_phi = np.array([-a * np.sin(phi), a * np.cos(phi)])
            theta_dot, d_dot = np.linalg.solve(J, -f_phi * omega)
            return theta_dot, d_dot
        """,
    cases=[
        (phi, float(np.arcsin(a * np.sin(phi) / b)), omega, a, b)
        for phi, omega, a, b in [(0.5, 2.0, 0.1, 0.2), (2.2, 30.0, 0.05, 0.15), (4.0, -3.0, 2, 7)]
    ],
    rule=_remark_on_iterating,
    hints=[
        r"Differentiating $f = 0$ gives $J\dot x = -f_\phi\,\omega$, which is linear in the rates.",
        r"$J$ is the Jacobian that Newton used, at the solved $\theta$. $f_\phi$ holds the "
        r"derivatives of the two constraints with respect to $\phi$.",
        r"$f_\phi = (-a\sin\phi, a\cos\phi)$. Finish with one call to `np.linalg.solve`.",
    ],
    reasoning=r"""
        The constraints stay at zero, so their time derivative is zero: $J\dot x = -f_\phi\,\omega$.
        Written out,

        $$\begin{bmatrix} -b\sin\theta & -1 \\ -b\cos\theta & 0 \end{bmatrix}
        \begin{bmatrix} \dot\theta \\ \dot d \end{bmatrix} =
        \begin{bmatrix} a\omega\sin\phi \\ -a\omega\cos\phi \end{bmatrix}.$$

        Once the pose is known, everything but the two rates is a number. One linear solve is
        exact, and there is nothing to iterate.
        """,
    mistakes=[
        Mistake(TRANSPOSED, Edit("solve(J,", "solve(J.T,")),
        Mistake(
            r"Both signs are reversed. $f_\phi\,\omega$ takes a minus sign when it moves to the "
            "right-hand side.",
            Edit("-f_phi", "f_phi"),
        ),
        Mistake(
            JACOBIAN_SIGN + r" In Problem A, $\theta$ is measured below the axis.",
            Edit("-b * np.sin", "b * np.sin"),
            Edit("-b * np.cos", "b * np.cos"),
            Edit("-b", "b"),
            Edit("-1", "1"),
        ),
        Mistake(r"Check the sign of the derivative of $a\cos\phi$.", Edit("-a", "a")),
        Mistake(
            r"The Jacobian is evaluated at the wrong point. It needs the rod's solved angle, "
            r"$\theta$.",
            Edit("(theta)", "(phi)"),
            Edit("(theta)", "(0)"),
        ),
        Mistake(ANGLE_FOR_RATE, Edit("* omega", "* phi"), Edit("* omega", "* theta")),
        Mistake(
            r"These are rates per radian of crank. The chain rule multiplies them by $\omega$.",
            Edit(" * omega", ""),
        ),
        Mistake(CONVERTED_TWICE, Edit("(phi)", "(np.radians(phi))")),
        Mistake(
            "That is the pose, which Newton has already found. The rates need no Newton loop: "
            "they come from one linear solve.",
            Edit("return theta_dot, d_dot", "return theta, a * np.cos(phi) + b * np.cos(theta)"),
        ),
    ],
)

_ONE_GUESS = (
    "One guess is still reused for the whole sweep. It may suit this mechanism, but nothing keeps "
    "it near the pose as the crank turns. Let the guess move with the crank."
)


def _guess_moves(sweep: Callable[..., Any]) -> None:
    guesses = []

    def solve(phi: float, guess: np.ndarray) -> np.ndarray:
        guesses.append(tuple(guess))
        return problem_a.solve(phi, guess)

    sweep(np.linspace(0.5, 2.5, 9), solve, np.array([0.2, 0.3]))
    if len(set(guesses)) <= 2:
        raise Wrong(_ONE_GUESS)


sweep_bug = Function(
    given="""
        def sweep(angles, solve, guess):
            poses = []
            for phi in angles:
                poses.append(solve(phi, guess))
            return np.array(poses)
        """,
    symptom="Part of the way round, the piston jumps to the far side of the crank.",
    code="""
        def sweep(angles, solve, guess):
            poses = []
            for phi in angles:
                guess = solve(phi, guess)
                poses.append(guess)
            return np.array(poses)
        """,
    cases=[
        (np.array([3.5, 3.9, 4.3, 4.7]), problem_a.solve, np.array([1.0, 1.0])),
        (np.array([0.5, 1.0, 1.5, 2.0]), problem_a.solve, np.array([3.0, 0.0])),
        (np.linspace(0.5, 6.5, 13), problem_a.solve, np.array([0.0, 0.0])),
    ],
    angles=[0],
    rule=_guess_moves,
    hints=[
        "`solve` is sound: every pose that it returns closes the loop. What decides which of the "
        "two assemblies it finds?",
        "The guess suits the first crank angle. How well does it suit the later ones?",
        "The best guess for each pose is the pose just before it.",
    ],
    reasoning="""
        Every angle started from the same guess. As the crank turns, the true pose moves away from
        that guess, until Newton lands on the mirror assembly or whole turns away. Those poses
        satisfy the constraints, so no residual gives them away.

        A real mechanism moves only a little between neighbouring angles, so start each solve from
        the last answer. This warm start keeps to one assembly, and takes fewer steps as well.
        """,
    mistakes=[
        Mistake(_ONE_GUESS, Edit("solve(phi, guess)", "solve(phi, poses[0] if poses else guess)")),
        Mistake(
            "Each pose is recorded one step late: solve first, then append.",
            Edit("poses = []", "poses, angles = [guess], angles[:-1]"),
        ),
        Mistake(
            "Making $d$ positive afterwards hides the jump, but the pose no longer closes the "
            "loop. Stop the jump from happening.",
            lambda angles, solve, guess: [
                (theta, abs(d)) for theta, d in (solve(phi, guess) for phi in angles)
            ],
        ),
        Mistake(
            "A fixed guess of your own is no cure: the caller's `guess` chooses the assembly. "
            "Start from that one, and let it move with the crank.",
            Edit("solve(phi, guess)", "solve(phi, (0, 0))"),
            Edit("poses = []", "poses, guess = [], (0, 0)"),
        ),
    ],
)

to_si = Function(
    code="""
        def to_si(crank_mm, rod_mm, rpm):
            omega = rpm * 2 * np.pi / 60
            return crank_mm / 1000, rod_mm / 1000, omega, 2 * np.pi / omega
        """,
    cases=[(50.0, 150.0, 3000.0), (32.0, 110.0, 9000.0), (1250.0, 2600.0, 102.0)],
    hints=[
        "Return four values: two lengths in metres, a speed in rad/s and a time in seconds.",
        r"One revolution is $2\pi$ radians, and one minute is 60 seconds.",
        r"The period is the time to turn through $2\pi$ radians at $\omega$ radians a second.",
    ],
    reasoning=r"""
        Divide millimetres by 1000. At $N$ revolutions a minute the crank turns through $2\pi N$
        radians in 60 seconds, so

        $$\omega = \frac{2\pi N}{60}, \qquad T = \frac{2\pi}{\omega} = \frac{60}{N}.$$

        As a check, 3000 rpm is 50 turns a second: 314.2 rad/s and 0.02 s. Convert once, where the
        numbers come in, and no later formula needs a factor.
        """,
    mistakes=[
        Mistake(
            RPM,
            Edit(" * 2 * np.pi / 60", ""),
            Edit("omega, 2", "rpm, 2"),
            Edit("omega, 2 * np.pi / omega", "rpm, 1 / rpm"),
        ),
        Mistake(REVS, Edit(" * 2 * np.pi / 60", " / 60"), Edit("omega, 2", "rpm / 60, 2")),
        Mistake(
            MILLIMETRES,
            Edit(" / 1000", ""),
            Edit("crank_mm / 1000", "crank_mm"),
            Edit("rod_mm / 1000", "rod_mm"),
        ),
        Mistake(
            _BOTH_UNITS,
            lambda crank, rod, rpm: (crank, rod, rpm, 2 * np.pi / rpm),
            lambda crank, rod, rpm: (crank, rod, rpm, 60 / rpm),
        ),
        Mistake(
            "A metre is 1000 millimetres, so divide by 1000.",
            Edit("/ 1000", "/ 100"),
            Edit("/ 1000", "* 1000"),
        ),
        Mistake(
            "Your crank speed is 60 times too large: that is radians per minute.",
            Edit(" / 60", ""),
            Edit("omega, 2", "omega * 60, 2"),
        ),
        Mistake(
            r"Only the period is off. It is the time in seconds for one turn of $2\pi$ radians.",
            Edit("2 * np.pi / omega", "1 / omega"),
            Edit("2 * np.pi / omega", "1 / rpm"),
            Edit("2 * np.pi / omega", "rpm / 60"),
        ),
    ],
)

peak_acceleration = Number(
    code="answer = -0.032 * (9000 * 2 * np.pi / 60) ** 2 * (1 + 32 / 110)",
    praise="That is about 3700 times gravity.",
    hints=[
        "Convert to metres and rad/s first.",
        r"Put $\theta_2 = 0$ in the acceleration at steady speed. Every sine vanishes, and two "
        "terms are left.",
        r"At $\theta_2 = 0$, $\ddot x = -r\omega_2^2(1 + r/L)$.",
    ],
    reasoning=r"""
        In SI units $r = 0.032$ m and $\omega_2 = 942.5$ rad/s. At $\theta_2 = 0$ the crank pin's
        centripetal acceleration and the rod's both lie along the cylinder, and they add:

        $$\ddot x = -r\omega_2^2(1 + r/L) = -28424 \times 1.2909 = -36693.$$

        The unit is m/s², and the sign is negative because the piston, at its farthest, is being
        pulled back. A piston of 200 g needs a force of 7.3 kN.
        """,
    mistakes=[
        Mistake(
            RPM + " Squared, that makes the acceleration 91 times too large.",
            Edit(" * 2 * np.pi / 60", ""),
        ),
        Mistake(REVS, Edit(" * 2 * np.pi", "")),
        Mistake(MILLIMETRES, Edit("0.032", "32")),
        Mistake(_BOTH_UNITS, Edit("0.032 * (9000 * 2 * np.pi / 60)", "32 * 9000")),
        Mistake(LOST_SQUARE, Edit(" ** 2", "")),
        Mistake(
            "That is the crank pin's acceleration alone. The rod is swinging too, and adds a term "
            "in $r/L$.",
            Edit("32 / 110", "0"),
        ),
        Mistake(
            r"At $\theta_2 = 0$ the rod's term adds to the crank's. They oppose each other at "
            r"$180^\circ$.",
            Edit("1 + 32", "1 - 32"),
            Edit("1 + 32", "-1 + 32"),
        ),
        Mistake(
            "The size is right. The piston is at its farthest from the crank: which way is it "
            "about to move?",
            Edit("-0.032", "0.032"),
        ),
        Mistake("That is in multiples of $g$. Give it in m/s².", Edit("-0.032", "-0.032 / 9.81")),
    ],
)


def _time_ratio_is_met(offset: float) -> None:
    if abs(offset) >= 100:
        raise Wrong("With an offset of $L - r = 100$ mm or more, the crank cannot turn fully.")
    beta = np.arcsin(abs(offset) / 100) - np.arcsin(abs(offset) / 200)
    ratio = (np.pi + beta) / (np.pi - beta)
    if abs(ratio - 1.2) > 0.005:
        advice = "a larger" if ratio < 1.2 else "a smaller"
        unit = " It is in millimetres here." if 0 < abs(offset) < 1 else ""
        raise Wrong(f"That gives a time ratio of {ratio:.4f}. Try {advice} offset.{unit}")


quick_return = Design(
    code="""
        beta = np.pi * (1.2 - 1) / (1.2 + 1)
        travel = np.sqrt(200**2 + 100**2 - 2 * 200 * 100 * np.cos(beta))
        answer = 200 * 100 * np.sin(beta) / travel
        """,
    rule=_time_ratio_is_met,
    hints=[
        "With no offset the ratio is 1, and it grows with the offset. Trial and error will do: "
        "`check` tells you the ratio that you reached.",
        "At each end of the stroke the crank and rod are in line, so the slider is $L + r$ or "
        r"$L - r$ from the pivot. If those two lines are $\beta$ apart, the ratio is "
        r"$(\pi + \beta)/(\pi - \beta)$.",
        r"You need $\beta = \pi/11$, where $\beta = \arcsin(e/100) - \arcsin(e/200)$ for an offset "
        "$e$ in mm.",
    ],
    reasoning=r"""
        At the ends of the stroke the slider is $L + r = 200$ mm and $L - r = 100$ mm from the
        pivot, along lines $\beta$ apart. The crank turns through $\pi + \beta$ for one stroke and
        $\pi - \beta$ for the other, so a ratio of 1.2 needs $\beta = \pi/11$.

        The two lines and the stroke form a triangle, and the cosine rule gives a stroke of
        107.8 mm. The offset $e$ is that triangle's height. Writing twice its area in two ways,

        $$107.8\,e = 200 \times 100 \times \sin\beta,$$

        so $e = 52.3$ mm, on either side of the pivot.
        """,
    mistakes=[
        Mistake("That looks like metres. Give the offset in millimetres.", 0.05227, -0.05227)
    ],
)
