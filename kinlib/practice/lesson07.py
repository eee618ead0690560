"""Exercises for lesson 07: the shaper, the six-bar, the walking leg and the boom."""

import numpy as np

from ..check.exercise import Edit, Mistake
from ..check.kinds import Expression, Function, Number

slide_acceleration = Expression(
    symbols="r s theta2 theta4 omega2 omega4",
    # True motions, so that a form that uses the velocity equation has the same values.
    samples=[
        (r, s, theta2, theta4, omega2, r * omega2 * np.cos(theta2 - theta4) / s)
        for r, s, theta2, theta4, omega2 in [
            (2, 5, 0.7, 1.3, 3),
            (3, 4.4, 2.6, 1.9, 1.5),
            (0.5, 1.3, 4.0, 1.8, 7),
        ]
    ],
    parts={"crank": "r theta2", "lever": "s theta4"},
    code="answer = s * omega4**2 - r * omega2**2 * sp.cos(theta2 - theta4)",
    hints=[
        r"In the acceleration equation, keep only the terms along $\mathbf{e}_4$.",
        r"On the left, $\mathbf{e}_2$ has the component $\cos\psi$ along the lever, where "
        r"$\psi = \theta_2 - \theta_4$.",
        r"You should have $-r\omega_2^2\cos\psi = \ddot s - s\omega_4^2$.",
    ],
    reasoning=r"""
        Along the lever, the crank pin's acceleration $-r\omega_2^2\,\mathbf{e}_2$ has the component
        $-r\omega_2^2\cos\psi$. On the right, only $\ddot s$ and the centripetal term point that
        way. So $-r\omega_2^2\cos\psi = \ddot s - s\omega_4^2$, and

        $$\ddot s = s\omega_4^2 - r\omega_2^2\cos(\theta_2 - \theta_4).$$

        The Coriolis term is square to the lever, so it has no part in this.
        """,
)

time_ratio = Number(
    tolerance=5e-3,
    code="""
        r, beta = 0.1, np.radians(18)
        answer = r / np.sin(beta)
        """,
    hints=[
        r"Work backwards: the ratio gives $\beta$, and $\beta$ gives $h$.",
        r"Solve $\pi + 2\beta = 1.5\,(\pi - 2\beta)$.",
        r"$\beta = 18^\circ$, and $\sin\beta = r/h$.",
    ],
    reasoning=r"""
        From $\pi + 2\beta = 1.5\,(\pi - 2\beta)$ we get $5\beta = \pi/2$, so $\beta = 18^\circ$.
        Then $h = r/\sin\beta = 0.3236$ m.

        A more distant pivot makes the two strokes more alike. As $h$ comes down towards $r$, the
        ratio grows without limit.
        """,
    mistakes=[
        Mistake(
            r"The crank gains $\beta$ at *each* end of the slow stroke: it turns through "
            r"$\pi + 2\beta$.",
            0.1 / np.sin(np.pi / 5),
        ),
        Mistake(
            r"The right angle is at $A$, so $h$ is the hypotenuse: use the sine, not the tangent.",
            0.1 / np.tan(np.pi / 10),
        ),
        Mistake(r"That is $\beta$. Now use it to find $h$.", 18, np.pi / 10),
    ],
)

second_loop = Function(
    given="""
        def second_loop(theta4, theta5, theta6, delta):
            def e(angle):
                return np.array([np.cos(angle), np.sin(angle)])

            O4, O6 = np.array([100, 0]), np.array([160, 0])
            return O4 + 100 * e(-delta) + 60 * e(theta5) - O6 - 40 * e(theta6)
        """,
    symptom="The output link stands still while the crank turns.",
    code="""
        def second_loop(theta4, theta5, theta6, delta):
            def e(angle):
                return np.array([np.cos(angle), np.sin(angle)])

            O4, O6 = np.array([100, 0]), np.array([160, 0])
            return O4 + 100 * e(theta4 - delta) + 60 * e(theta5) - O6 - 40 * e(theta6)
        """,
    also_right=[
        Edit(
            "return O4 + 100 * e(theta4 - delta) + 60 * e(theta5) - O6 - 40 * e(theta6)",
            "return O6 + 40 * e(theta6) - 60 * e(theta5) - 100 * e(theta4 - delta) - O4",
        )
    ],
    cases=[(1.1, -2.3, -1.5, 1.05), (2.0, -0.4, 0.7, 0.8), (1.6, 0.3, 2.2, 0.35)],
    hints=[
        "What ties the second loop to the first? Turn the plate, and see whether this changes.",
        r"$\delta$ is measured from the plate's first arm, but `e` wants an absolute angle.",
        r"The arm $O_4C$ is $\delta$ clockwise from the arm $O_4B$, whose angle is $\theta_4$.",
    ],
    reasoning=r"""
        $\delta$ is an angle *within* the plate. The arm's direction in the plane is
        $\theta_4 - \delta$. With $-\delta$ alone, $C$ is a fixed point, and the second loop is a
        rigid triangle that never hears of the first.

        The solver cannot know that, since the equations have a perfectly good solution. The drawing
        gives it away: the output stands still.
        """,
    mistakes=[
        Mistake(
            r"The arm $O_4C$ is *clockwise* from $O_4B$, and angles count counter-clockwise.",
            Edit("theta4 - delta", "theta4 + delta"),
            Edit("theta4 - delta", "delta - theta4"),
        ),
        Mistake(
            r"That points the arm at $B$. $C$ is the angle $\delta$ further round the plate.",
            Edit("theta4 - delta", "theta4"),
        ),
    ],
)

rocking_cylinder = Number(
    code="""
        r, L = 80, 250
        lean = np.arcsin(r / L)  # the greatest angle between rod and slide
        answer = 2 * np.degrees(lean)
        """,
    hints=[
        "The angle between rod and slide is the same in every inversion.",
        "In an engine the slide is still, and the rod leans. When does it lean the most?",
        "When the crank is square to the slide. It leans as far the other way, half a turn later.",
    ],
    reasoning=r"""
        Relative motion does not depend on which link is fixed. In the engine the rod leans from the
        slide by up to $\arcsin(r/L) = 18.66^\circ$, to each side. Hold the rod still instead, and
        the slide does the leaning: $37.33^\circ$ in all.

        That is the slotted lever's $\sin\beta = r/h$ again, with the rod as its $h$.
        """,
    mistakes=[
        Mistake("That is to one side only. It swings as far the other way.", Edit("2 * np", "np")),
        Mistake(
            "At the limit the crank is square to the *slide*, so the rod is the hypotenuse.",
            Edit("arcsin", "arctan"),
        ),
    ],
)

leg_joints = Number(
    code="""
        links_at = {"O": 2, "Q": 4, "A": 3, "B": 3, "C": 4, "D": 3, "E": 3, "F": 2}
        joints_at = {pin: links - 1 for pin, links in links_at.items()}
        answer = (joints_at["A"], joints_at["C"], sum(joints_at.values()))
        """,
    hints=[
        "A joint ties one link to one other. How many links does the pin $A$ pass through?",
        "A pin through $k$ links ties $k - 1$ of them to the first, so it is $k - 1$ joints.",
        "Count each letter in the bars' names, and remember the ground at $O$ and at $Q$.",
    ],
    reasoning=r"""
        A pin through $k$ links takes two freedoms from each link after the first, so it counts as
        $k - 1$ joints. That makes 1 at each of $O$ and $F$, 2 at each of $A$, $B$, $D$ and $E$, and
        3 at each of $Q$ and $C$: 16 in all.

        Then $M = 3 \cdot 11 - 2 \cdot 16 = 1$. With $j = 8$ the count would claim 17 freedoms.
        """,
    mistakes=[
        Mistake("A pin through more than two links counts as more than one joint.", (1, 1, 8)),
        Mistake(
            "That counts every pair of links at a pin. Tie each to the first, and the rest are "
            "tied to each other already.",
            *((3, 6, total) for total in (22, 23, 26)),
        ),
        Mistake(
            "Those are the numbers of links at each pin. Two links make only one joint.",
            *((3, 4, total) for total in (16, 22, 24)),
        ),
        Mistake(
            "$A$ and $C$ are right. In the total, the ground is a link too, at $O$ and at $Q$.",
            (2, 3, 14),
            (2, 3, 15),
        ),
    ],
)

boom_rate = Number(
    tolerance=5e-3,
    code="""
        h, r, length, rate = 0.5, 1.2, 1.5, 0.08
        theta = np.arcsin((length**2 - h**2 - r**2) / (2 * h * r))
        answer = length * rate / (h * r * np.cos(theta))
        """,
    hints=[
        "Position first, then velocity, as always.",
        r"The cosine rule gives $\sin\theta = (\ell^2 - h^2 - r^2)/2hr$.",
        r"$\theta = 27.82^\circ$. Put that in the formula for $\dot\theta$.",
    ],
    reasoning=r"""
        First the pose: $\sin\theta = (2.25 - 0.25 - 1.44)/1.2 = 0.4667$, so $\cos\theta = 0.8844$.
        Then

        $$\dot\theta = \frac{1.5 \times 0.08}{0.5 \times 1.2 \times 0.8844} = 0.2261
        \text{ rad/s}.$$

        That is over three times $\dot\ell/r$, because the cylinder meets the boom at a shallow
        angle, and $A$ must move a long way to lengthen it a little.
        """,
    mistakes=[
        Mistake(
            r"$\dot\ell/r$ would be right only if the cylinder were square to the boom.", 0.08 / 1.2
        ),
        Mistake(r"That is the rate at $\theta = 0$. Find the boom's angle first.", 0.2),
        Mistake(
            r"The derivative of $\sin\theta$ is $\dot\theta\cos\theta$: divide by the cosine.",
            Edit("np.cos", "np.sin"),
        ),
        Mistake(
            "Both sides of the cosine rule bring out a 2 when differentiated, and they cancel.",
            Edit("* rate", "* rate * 2"),
            Edit("* rate", "* rate / 2"),
        ),
    ],
)
