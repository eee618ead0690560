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


_RATES = """
    def rates(theta2, theta3, omega2, r, L):
        J = np.array([[-L * np.sin(theta3), -1], [L * np.cos(theta3), 0]])  # the Jacobian
        nu = r * omega2 * np.array([np.sin(theta2), -np.cos(theta2)])  # the right-hand side
        return np.linalg.solve(J, nu)
    """
_POSES = [
    (theta2, float(-np.arcsin(r * np.sin(theta2) / L)), omega2, r, L)
    for theta2, omega2, r, L in [(0.5, 2.0, 0.1, 0.2), (2.2, 30.0, 0.05, 0.15), (4.0, -3.0, 2, 7)]
]

rod_and_piston_rates = Function(
    code=_RATES,
    parts={"crank": "r theta2", "rod": "L theta3"},
    cases=_POSES,
    rule=_remark_on_iterating,
    former=Function(  # its rod's angle is measured below the axis
        code="""
            def rates(phi, theta, omega, a, b):
                J = np.array([[-b * np.sin(theta), -1], [-b * np.cos(theta), 0]])  # the Jacobian
                nu = a * omega * np.array([np.sin(phi), -np.cos(phi)])  # the right-hand side
                return np.linalg.solve(J, nu)
            """,
        cases=[(phi, -theta3, *rest) for phi, theta3, *rest in _POSES],
        rule=_remark_on_iterating,
        hints=(),
        reasoning="",
    ),
    hints=[
        r"The constraints' time derivatives are zero, and are linear in $\omega_3$ and $\dot x$.",
        r"The unknown rates are multiplied by the $J$ that Newton used, at the solved $\theta_3$. "
        "The crank's terms cross to the right.",
        r"The right-hand side is $r\omega_2(\sin\theta_2, -\cos\theta_2)$. Finish with one call to "
        "`np.linalg.solve`.",
    ],
    reasoning=r"""
        The constraints stay at zero, so their time derivative is zero. Written out,

        $$\begin{bmatrix} -L\sin\theta_3 & -1 \\ L\cos\theta_3 & 0 \end{bmatrix}
        \begin{bmatrix} \omega_3 \\ \dot x \end{bmatrix} =
        \begin{bmatrix} r\omega_2\sin\theta_2 \\ -r\omega_2\cos\theta_2 \end{bmatrix}.$$

        Once the pose is known, everything but the two rates is a number. One linear solve is
        exact, and there is nothing to iterate.
        """,
    mistakes=[
        Mistake(
            "That is the pose, which Newton has already found. The rates need no Newton loop: "
            "they come from one linear solve.",
            Edit("np.linalg.solve(J, nu)", "theta3, r * np.cos(theta2) + L * np.cos(theta3)"),
        ),
    ],
)

_ONE_GUESS = (
    "One guess is still reused for the whole sweep. It may suit this mechanism, but nothing keeps "
    "it near the pose as the crank turns. Let the guess move with the crank."
)


def _guess_moves(sweep: Callable[..., Any]) -> None:
    guesses = []

    def solve(theta2: float, guess: np.ndarray) -> np.ndarray:
        guesses.append(tuple(guess))
        return problem_a.solve(theta2, guess)

    sweep(np.linspace(0.5, 2.5, 9), solve, np.array([-0.2, 0.3]))
    if len(set(guesses)) <= 2:
        raise Wrong(_ONE_GUESS)


sweep_bug = Function(
    given="""
        def sweep(angles, solve, guess):
            poses = []
            for theta2 in angles:
                poses.append(solve(theta2, guess))
            return np.array(poses)
        """,
    symptom="Part of the way round, the piston jumps to the far side of the crank.",
    code="""
        def sweep(angles, solve, guess):
            poses = []
            for theta2 in angles:
                guess = solve(theta2, guess)
                poses.append(guess)
            return np.array(poses)
        """,
    cases=[
        (np.array([3.5, 3.9, 4.3, 4.7]), problem_a.solve, np.array([-1.0, 1.0])),
        (np.array([0.5, 1.0, 1.5, 2.0]), problem_a.solve, np.array([-3.0, 0.0])),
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
        Mistake(
            _ONE_GUESS, Edit("solve(theta2, guess)", "solve(theta2, poses[0] if poses else guess)")
        ),
        Mistake(
            "Each pose is recorded one step late: solve first, then append.",
            Edit("poses = []", "poses, angles = [guess], angles[:-1]"),
        ),
        Mistake(
            "Making $x$ positive afterwards hides the jump, but the pose no longer closes the "
            "loop. Stop the jump from happening.",
            lambda angles, solve, guess: [
                (theta3, abs(x)) for theta3, x in (solve(theta2, guess) for theta2 in angles)
            ],
        ),
        Mistake(
            "A fixed guess of your own is no cure: the caller's `guess` chooses the assembly. "
            "Start from that one, and let it move with the crank.",
            Edit("solve(theta2, guess)", "solve(theta2, (0, 0))"),
            Edit("poses = []", "poses, guess = [], (0, 0)"),
        ),
    ],
)

to_si = Function(
    code="""
        def to_si(crank_mm, rod_mm, rpm):
            omega = rpm * 2 * np.pi / 60  # the crank's speed
            period = 2 * np.pi / omega  # the period
            return crank_mm / 1000, rod_mm / 1000, omega, period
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
            r"Only the period is off. It is the time in seconds for one turn of $2\pi$ radians.",
            Edit("2 * np.pi / omega", "1 / omega"),
            Edit("2 * np.pi / omega", "1 / rpm"),
            Edit("2 * np.pi / omega", "rpm / 60"),
        ),
    ],
)

peak_acceleration = Number(
    code="""
        r, L = 32 / 1000, 110 / 1000
        omega2 = 9000 * 2 * np.pi / 60
        answer = -r * omega2**2 * (1 + r / L)
        """,
    praise="That is about 3700 times gravity.",
    hints=[
        "Convert to metres and rad/s first.",
        r"With both angles zero, the second row of the velocity equations is "
        r"$L\omega_3 = -r\omega_2$.",
        r"The first row of the acceleration equations is $-\ddot x = r\omega_2^2 + L\omega_3^2$.",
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
            "That is the crank pin's acceleration alone. The rod is swinging too, and adds a term "
            "in $r/L$.",
            Edit("r / L", "0"),
        ),
        Mistake(
            r"At $\theta_2 = 0$ the rod's term adds to the crank's. They oppose each other at "
            r"$180^\circ$.",
            Edit("1 + r", "1 - r"),
            Edit("1 + r", "-1 + r"),
        ),
        Mistake(
            "The size is right. The piston is at its farthest from the crank: which way is it "
            "about to move?",
            Edit("-r", "r"),
        ),
        Mistake(
            "That is for the lesson's 3000 rpm. This engine runs at 9000.", Edit("9000", "3000")
        ),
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
