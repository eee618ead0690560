"""Exercises for lesson 01: freedoms, the vector loop, and its derivatives."""

import numpy as np

from ..check.exercise import Edit, Mistake
from ..check.kinds import Expression, Function, Number

mobility = Number(
    code="answer = 3 * (7 - 1) - 2 * (6 + 2)",
    praise="Two freedoms, and one cylinder to drive each.",
    hints=[
        "Gruebler's count is $3(n - 1) - 2j$, for $n$ links and $j$ joints that each leave one "
        "freedom. The frame is one of the links.",
        "Each cylinder is two links, a barrel and a rod, with a sliding joint between them.",
        "There are seven links. Count a pin at each end of each cylinder, two more pins for the "
        "boom and the stick, and then the sliding joints.",
    ],
    reasoning=r"""
        The links are the frame, the boom, the stick, two barrels and two rods: $n = 7$. There are
        six pins (boom to frame, stick to boom, and both ends of both cylinders) and two sliding
        joints, one inside each cylinder: $j = 8$. So

        $$M = 3(n - 1) - 2j = 18 - 16 = 2.$$

        That agrees with the machine: the operator has one lever for each cylinder, and when both
        are held the arm cannot move.
        """,
    mistakes=[
        Mistake("The frame is a link, but it cannot move: only $n - 1$ links have freedoms.", 5),
        Mistake(
            "Did you count only the pins? A rod slides in its barrel, and a sliding joint takes "
            "away two freedoms just as a pin does.",
            6,
        ),
        Mistake(
            "That is the count with each cylinder as one rigid bar, as when the valves are shut. "
            "A working cylinder is two links and a sliding joint.",
            0,
        ),
        Mistake(
            "Was the frame left out of $n$? The $n - 1$ in the formula already sets it aside.", -1
        ),
        Mistake(
            "Each joint takes away two freedoms. A sliding joint stops both turning and sideways "
            "movement. Check too that you have every pin.",
            4,
            10,
        ),
        Mistake(
            "Each joint takes away two freedoms, so an odd answer means a miscount of the links. "
            "Each cylinder is two of them.",
            1,
            3,
        ),
    ],
)

piston_position = Function(
    code="""
        def piston_position(degrees, r, L):
            theta2 = np.radians(degrees)  # the crank's angle
            return r * np.cos(theta2) + np.sqrt(L**2 - (r * np.sin(theta2)) ** 2)
        """,
    parts={"crank": "r", "rod": "L"},
    cases=[(30.0, 0.05, 0.15), (135.0, 2.0, 7.0), (250.0, 32.0, 110.0), (0.0, 0.1, 0.2)],
    hints=[
        "Drop a perpendicular from the crank pin to the slider's line. It splits $x$ into two "
        "lengths, one under the crank and one under the rod.",
        r"The pin is at height $r\sin\theta_2$, so Pythagoras gives the length under the rod.",
        "`np.sin` and `np.cos` take radians: start with `theta2 = np.radians(degrees)`.",
    ],
    reasoning=r"""
        The crank pin is at $(r\cos\theta_2, r\sin\theta_2)$. The rod is the hypotenuse of a right
        triangle of height $r\sin\theta_2$, and its base makes up the rest of the distance:

        $$x = r\cos\theta_2 + \sqrt{L^2 - r^2\sin^2\theta_2}.$$

        Convert the angle once, as it comes in. As a check, $0^\circ$ gives $L + r$ and $180^\circ$
        gives $L - r$.
        """,
    mistakes=[
        Mistake(
            "The rod is the hypotenuse, so under the root the pin's height squared is subtracted.",
            Edit("L**2 -", "L**2 +"),
        ),
        Mistake(
            "That is the other assembly, with the slider to the left of the crank pin.",
            Edit("+ np.sqrt", "- np.sqrt"),
        ),
        Mistake(
            "Under the root, square the whole height of the crank pin: both $r$ and the sine.",
            Edit("(r * np.sin(theta2)) ** 2", "r * np.sin(theta2) ** 2"),
            Edit("(r * np.sin(theta2)) ** 2", "r**2 * np.sin(theta2)"),
            Edit("(r * np.sin(theta2)) ** 2", "r**2 * np.sin(theta2**2)"),
        ),
    ],
)

rod_rate = Expression(
    symbols="r L theta2 theta3 omega2",
    # Poses that close the loop, so that a form with theta3 eliminated has the same values.
    samples=[
        (r, L, theta2, -np.arcsin(r * np.sin(theta2) / L), omega2)
        for r, L, theta2, omega2 in [(2, 5, 0.7, 3), (3, 4, 2.2, 1.5), (0.5, 1.3, 4.0, 7)]
    ],
    code="answer = -r * omega2 * sp.cos(theta2) / (L * sp.cos(theta3))",
    hints=[
        "Both angles change with time; $r$ and $L$ do not. Differentiate each term with respect "
        "to time.",
        r"By the chain rule, $r\sin\theta_2$ becomes $r\omega_2\cos\theta_2$. The other term goes "
        "the same way.",
        r"You should have $r\omega_2\cos\theta_2 + L\omega_3\cos\theta_3 = 0$. Solve it for "
        r"$\omega_3$.",
    ],
    reasoning=r"""
        The constraint holds at every instant, so its time derivative is zero too:

        $$r\omega_2\cos\theta_2 + L\omega_3\cos\theta_3 = 0.$$

        This is linear in the unknown rate, so

        $$\omega_3 = -\frac{r\omega_2\cos\theta_2}{L\cos\theta_3}.$$

        At $\theta_2 = 0$ the crank pin is rising while the far end of the rod stays level, so the
        rod turns clockwise. The minus sign says the same.
        """,
    mistakes=[
        Mistake(
            r"The rod's term needs differentiating too: $\sin\theta_3$ gives a cosine.",
            Edit("sp.cos(theta3)", "1"),
            Edit("sp.cos(theta3)", "sp.sin(theta3)"),
        ),
        Mistake(
            "There are sines where cosines belong. Either a sine was not differentiated, or this "
            "is the first row with the piston's speed lost.",
            Edit("sp.cos", "sp.sin"),
        ),
    ],
)

yoke_acceleration = Expression(
    symbols="r theta2 omega2 alpha2",
    given="answer = -r * omega2 * sp.cos(theta2) - r * alpha2 * sp.sin(theta2)",
    symptom="One term is not a length divided by a time squared.",
    code="answer = -r * omega2**2 * sp.cos(theta2) - r * alpha2 * sp.sin(theta2)",
    hints=[
        "Every term of an acceleration is a length divided by a time squared. Check each one.",
        r"The velocity is $-r\omega_2\sin\theta_2$. Both $\omega_2$ and $\theta_2$ change with "
        "time, so the product rule gives two terms.",
        r"Differentiating $\sin\theta_2$ brings out an $\omega_2$, and there is one there already.",
    ],
    reasoning=r"""
        The first term as given is a length per second, so it cannot be an acceleration.
        Differentiate $\dot x = -r\omega_2\sin\theta_2$ by the product rule, and the chain rule
        brings out a second $\omega_2$:

        $$\ddot x = -r\omega_2^2\cos\theta_2 - r\alpha_2\sin\theta_2.$$

        A test at $\omega_2 = 1$ would never show this bug. A check of the units shows it at once.
        """,
)

lever_jacobian = Expression(
    symbols="r h s theta2 theta4",
    # Poses that close the loop, so that a form with s or theta4 eliminated has the same values.
    samples=[
        (r, h, abs(pin := 1j * h + r * np.exp(1j * theta2)), theta2, np.angle(pin))
        for r, h, theta2 in [(2, 5, 0.7), (3, 4, 2.6), (0.5, 1.3, 4.0)]
    ],
    parts={"crank": "r theta2", "lever": "s theta4"},
    code="""
        answer = sp.Matrix([
            [s * sp.sin(theta4), -sp.cos(theta4)],
            [-s * sp.cos(theta4), -sp.sin(theta4)],
        ])
        """,
    hints=[
        r"Row 1 belongs to $\Phi_1$ and row 2 to $\Phi_2$. Column 1 holds the derivatives with "
        r"respect to $\theta_4$, and column 2 those with respect to $s$.",
        r"These are partial derivatives: $\theta_2$ is held still, so the terms in $r$ and $h$ "
        "vanish.",
        r"The top left entry is the derivative of $-s\cos\theta_4$ with respect to $\theta_4$, "
        r"which is $+s\sin\theta_4$.",
    ],
    reasoning=r"""
        Only the last term of each constraint holds an unknown. Differentiate $-s\cos\theta_4$
        (row 1) and $-s\sin\theta_4$ (row 2), first by $\theta_4$ and then by $s$:

        $$J = \begin{bmatrix} s\sin\theta_4 & -\cos\theta_4 \\
        -s\cos\theta_4 & -\sin\theta_4 \end{bmatrix}.$$

        Its determinant is $-s$, so the rates can be found unless the crank pin passes through the
        lever's pivot.
        """,
    mistakes=[
        Mistake(
            r"The first column is differentiated by $\theta_2$. That is the driver, which is known "
            "and has no column.",
            Edit(
                "[s * sp.sin(theta4), -sp.cos(theta4)],\n    [-s * sp.cos(theta4),",
                "[-r * sp.sin(theta2), -sp.cos(theta4)],\n    [r * sp.cos(theta2),",
            ),
        ),
    ],
)
