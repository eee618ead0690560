"""Exercises for lesson 09: Freudenstein's equation, spacing, defects and body guidance."""

import numpy as np

from ..check.exercise import Edit, Mistake
from ..check.kinds import Design, Function, Number
from ..check.message import Wrong
from ..linkages.four_bar import FourBar
from ..solve.errors import KinematicsError
from .mistakes import DEGREES

lengths_from = Function(
    code="""
        def lengths_from(K1, K2, K3, d):
            a, c = d / K1, d / K2
            b = np.sqrt(a**2 + c**2 + d**2 - 2 * a * c * K3)
            return a, b, c
        """,
    cases=[(2.5, 1.25, 0.5625, 100.0), (1.6, 2.2, 1.1, 8.0), (0.45, 0.35, 0.85, 0.9)],
    hints=[
        "$K_1$ and $K_2$ each hold only one unknown length. Start with those.",
        "With $a$ and $c$ known, multiply the definition of $K_3$ by $2ac$, and solve for $b^2$.",
    ],
    reasoning=r"""
        From the definitions, $a = d/K_1$ and $c = d/K_2$. Then $2acK_3 = a^2 - b^2 + c^2 + d^2$, so

        $$b = \sqrt{a^2 + c^2 + d^2 - 2acK_3}.$$

        When the $K$s come from real positions, the root is always real: it is the distance from
        $A$ to $B$ in each of them.
        """,
)

four_points = Number(
    tolerance=5e-3,
    code="""
        n, j = 4, np.arange(1, 5)
        answer = 5 - 5 * np.cos((2 * j - 1) * np.pi / (2 * n))
        """,
    hints=[
        "The range has $x_m = 5$ and $h = 5$, and $n = 4$.",
        r"The four angles are $22.5^\circ$, $67.5^\circ$, $112.5^\circ$ and $157.5^\circ$.",
    ],
    reasoning=r"""
        With $x_m = h = 5$, the points are $5 - 5\cos\phi$ for $\phi = 22.5^\circ$, $67.5^\circ$,
        $112.5^\circ$ and $157.5^\circ$: that is 0.3806, 3.087, 6.913 and 9.619.

        To picture them, stand a semicircle on the range, cut it into four equal arcs, and drop the
        middle of each arc onto the axis. They crowd towards the ends, and never reach them.
        """,
    mistakes=[
        Mistake("The values are right. Give them in rising order.", Edit("5 - 5", "5 + 5")),
        Mistake(
            r"Those are for $-1 \le u \le 1$. Stretch and shift them to this range.",
            Edit("5 - 5 *", "-"),
        ),
        Mistake("$h$ is *half* the width of the range.", Edit("5 - 5", "5 - 10")),
        Mistake(
            "Those are evenly spaced. Chebyshev's points crowd towards the ends.",
            np.linspace(0, 10, 4),
            (2, 4, 6, 8),
            (1.25, 3.75, 6.25, 8.75),
        ),
        Mistake("In Python, `/ 2 * n` multiplies by `n`. Write `/ (2 * n)`.", np.zeros(4)),
        Mistake("The angle has $2n$ underneath, which is 8.", Edit("(2 * n)", "n")),
    ],
)

branch_sine = Function(
    code="""
        def branch_sine(theta2, theta4, a, c, d):
            across = d + c * np.cos(theta4) - a * np.cos(theta2)  # the coupler's x part
            up = c * np.sin(theta4) - a * np.sin(theta2)  # the coupler's y part
            theta3 = np.arctan2(up, across)
            return np.sin(theta4 - theta3)
        """,
    cases=[
        (0.52, 1.22, 45.0, 63.0, 100.0),
        (2.62, 3.49, 45.0, 63.0, 100.0),
        (1.0, 2.09, 2.1, 2.6, 0.9),
    ],
    hints=[
        r"$A$ is at $a\,(\cos\theta_2, \sin\theta_2)$. $B$ is found in the same way, from "
        "$O_4 = (d, 0)$.",
        r"$\theta_3$ is the direction of $B - A$. Use `np.arctan2(y, x)`.",
    ],
    reasoning=r"""
        Both pins are known from the precision point, so the coupler is the vector $B - A$, and
        `arctan2` gives its direction in the right quadrant.

        For the flap, the three sines are positive, positive and negative. The sign can change only
        where coupler and rocker come into line, and a crank-rocker's never do.
        """,
    parts={"crank": "a", "rocker": "c", "ground": "d"},
    mistakes=[
        Mistake(
            "That cross product has the right sign, but it is $b$ times the sine. Divide by the "
            "coupler's length.",
            Edit("np.sin(theta4 - theta3)", "np.sin(theta4 - theta3) * np.hypot(across, up)"),
        ),
    ],
)


def _moves_the_flap(a: float, b: float, c: float) -> None:
    wanted = np.array([70, 100, 145])
    try:
        motion = FourBar(a, b, c, 100).exact(np.radians([30, 90, 150]))
    except KinematicsError as error:
        raise Wrong(f"That linkage does not run. {error}", named=False) from None
    reached = np.degrees(motion.pos["theta4"]) % 360
    if not np.allclose(reached, wanted, atol=0.2):
        angles = ", ".join(rf"${angle:.1f}^\circ$" for angle in reached)
        raise Wrong(f"On the open branch, your flap is at {angles}.", named=False)


flap = Design(
    code="""
        theta2, theta4 = np.radians([30, 90, 150]), np.radians([70, 100, 145])
        rows = np.column_stack([np.cos(theta4), -np.cos(theta2), np.ones(3)])
        K1, K2, K3 = np.linalg.solve(rows, np.cos(theta2 - theta4))
        a, c = 100 / K1, 100 / K2
        answer = (a, np.sqrt(a**2 + c**2 + 100**2 - 2 * a * c * K3), c)
        """,
    rule=_moves_the_flap,
    praise="All three positions are on the open branch.",
    hints=[
        "The lesson's `freudenstein` does the algebra. It takes arrays of angles, in radians.",
        "It returns $(a, b, c, d)$, and you need the first three.",
    ],
    reasoning=r"""
        Solve Freudenstein's equation for the new third position, and then sweep the result: this
        time the open branch passes through all three.

        The first design asked the flap to turn $100^\circ$ while the crank turned its last
        $60^\circ$. When a synthesis fails, the specification is usually what must give.
        """,
    mistakes=[
        Mistake("That is the design with the circuit defect.", Edit("145", "200")),
        Mistake(DEGREES, Edit("np.radians", "np.array")),
        Mistake(
            "The crank's angles and the flap's have changed places.",
            Edit("theta2, theta4 =", "theta4, theta2 ="),
        ),
    ],
)

moving_pin = Number(
    tolerance=5e-3,
    code="""
        places = np.array([[72.60661, 62.40120], [54.72064, 81.35678], [11.12195, 78.00523]])
        angles = np.radians([25.64455, 18.19531, 23.48073])
        dx, dy = (np.array([20, -10]) - places).T
        u = dx * np.cos(angles) + dy * np.sin(angles)
        v = -dx * np.sin(angles) + dy * np.cos(angles)
        seen = np.column_stack([u, v])
        squares = u**2 + v**2
        answer = np.linalg.solve(2 * (seen[1:] - seen[0]), squares[1:] - squares[0])
        """,
    hints=[
        "Seen from the body, it is the ground that moves, and the fixed pivot has three places.",
        r"In each pose, take the vector from the body's point to the pivot. Its parts along "
        r"$(\cos\theta, \sin\theta)$ and $(-\sin\theta, \cos\theta)$ are the pivot's $(u, v)$.",
        "The pin is equally far from those three places, so `centre_of` finds it.",
    ],
    reasoning="""
        Invert the problem: hold the body still, and let the ground move. The pivot then has three
        places in the body's own axes. The link keeps it at one distance from the pin, so the pin is
        the centre of the circle through them, $(-34.83, -41.02)$.

        As a check, `centre_of(pin_places(u, v))` gives back $(20, -10)$.
        """,
    mistakes=[
        Mistake(
            "The pivot's three places have to be in the body's axes, so turn each back through the "
            "body's angle.",
            Edit("(angles)", "(0 * angles)"),
        ),
    ],
)
