"""Exercises for lesson 08: pin forces, multipliers, balancing and the toggle."""

import numpy as np

from ..check.exercise import Edit, Mistake
from ..check.kinds import Design, Function, Number
from ..check.message import Wrong
from ..linkages.slider_crank import SliderCrank
from .mistakes import CONVERTED_TWICE, DEGREES, LOST_SQUARE, MILLIMETRES, REVS, RPM

piston_pin = Number(
    tolerance=5e-3,
    code="""
        r, L = 40 / 1000, 140 / 1000
        omega2 = 6000 * 2 * np.pi / 60
        answer = 0.25 * -r * omega2**2 * (1 + r / L)
        """,
    hints=[
        r"Along the slide, the pin is all that acts on the piston: $B_x = m_4\ddot x_4$.",
        r"At $\theta_2 = 0$, lesson 01 found $\ddot x = -r\omega_2^2\,(1 + r/L)$.",
        r"In SI, $r = 0.04$ m and $\omega_2 = 628.3$ rad/s.",
    ],
    reasoning=r"""
        With $\omega_2 = 628.3$ rad/s, the acceleration at the outer dead centre is

        $$\ddot x = -0.04 \times 628.3^2 \times (1 + 40/140) = -20303 \text{ m/s}^2.$$

        So $B_x = 0.25\,\ddot x = -5076$ N. The rod is in tension, stopping a piston the weight of
        a mug with the force of half a tonne.
        """,
    mistakes=[
        Mistake(
            "The size is right. But the piston is being stopped and pulled back towards the crank.",
            Edit("* -r", "* r"),
        ),
        Mistake("That is the acceleration. Multiply by the mass.", Edit("0.25 *", "")),
        Mistake("The rod adds a second harmonic: a factor $1 + r/L$.", Edit("1 + r / L", "1")),
        Mistake(
            r"$1 - r/L$ belongs to the inner dead centre, at $180^\circ$.",
            Edit("1 + r", "1 - r"),
            Edit("-r * omega2**2 * (1 + r", "r * omega2**2 * (1 - r"),
        ),
        Mistake(RPM, Edit(" * 2 * np.pi / 60", "")),
        Mistake(REVS, Edit(" * 2 * np.pi", "")),
        Mistake(MILLIMETRES, Edit(" / 1000", "")),
        Mistake(LOST_SQUARE, Edit("**2", "")),
    ],
)

load_on_body = Function(
    code="""
        def load_on_body(theta, u, v, Fx, Fy):
            rho_x = u * np.cos(theta) - v * np.sin(theta)
            rho_y = u * np.sin(theta) + v * np.cos(theta)
            return Fx, Fy, rho_x * Fy - rho_y * Fx
        """,
    cases=[(0.6, 0.3, 0.1, 20.0, 50.0), (2.2, -0.4, 0.25, -7.0, 3.0), (-1.0, 1.5, 0.0, 4.0, -9.0)],
    hints=[
        "The force passes to the centre unchanged. Only the moment needs work.",
        r"$(u, v)$ is in the body's axes. Turn it through $\theta$, as in lesson 05, to get "
        r"$\boldsymbol{\rho}$.",
        r"$\rho_x = u\cos\theta - v\sin\theta$, and the moment is $\rho_x F_y - \rho_y F_x$.",
    ],
    reasoning=r"""
        The force is in the fixed axes, so the lever arm must be too:

        $$\rho_x = u\cos\theta - v\sin\theta, \qquad \rho_y = u\sin\theta + v\cos\theta.$$

        The result, $(F_x, F_y, \rho_x F_y - \rho_y F_x)$, is the pin's two rows of $C_q$,
        transposed and multiplied by the force. It is also how an applied force enters
        $\mathbf{Q}$.
        """,
    mistakes=[
        Mistake(
            r"$(u, v)$ is in the body's axes, and the force in the fixed ones. Turn the arm "
            r"through $\theta$ first.",
            Edit("(theta)", "(0)"),
        ),
        Mistake(
            "The moment has the wrong sign. Counter-clockwise is positive, as from an upward force "
            "to the right of the centre.",
            Edit("rho_x * Fy - rho_y * Fx", "rho_y * Fx - rho_x * Fy"),
        ),
        Mistake(
            "A force along $+x$, above the centre, turns the body clockwise: subtract that term.",
            Edit("- rho_y", "+ rho_y"),
        ),
        Mistake("The arm is turned the wrong way, clockwise.", Edit("(theta)", "(-theta)")),
        Mistake(CONVERTED_TWICE, Edit("(theta)", "(np.radians(theta))")),
    ],
)

multipliers_bug = Function(
    given="""
        def find_multipliers(C_q, M, q_ddot, Q):
            return np.linalg.solve(C_q, Q - M @ q_ddot)
        """,
    symptom="It solves the wrong system. A row of $C_q$ is a constraint, but each of Newton's "
    "equations belongs to a coordinate.",
    code="""
        def find_multipliers(C_q, M, q_ddot, Q):
            return np.linalg.solve(C_q.T, Q - M @ q_ddot)
        """,
    # One body, pinned at a point and turned by a motor.
    cases=[
        (np.array([[1, 0, -y], [0, 1, x], [0, 0, 1]]), np.diag(masses), np.array(a), np.array(Q))
        for x, y, masses, a, Q in [
            (0.3, 0.4, [2, 2, 0.5], [1.0, -3.0, 4.0], [0.0, -20.0, 0.0]),
            (-0.5, 0.2, [3, 3, 0.1], [-2.0, 5.0, -6.0], [7.0, 1.0, 2.0]),
        ]
    ],
    hints=[
        r"Compare it with $M\ddot{\mathbf{q}} + C_q^T\boldsymbol{\lambda} = \mathbf{Q}$, symbol by "
        "symbol.",
        "The matrix needs a *column* for each multiplier. $C_q$ has a *row* for each.",
    ],
    reasoning=r"""
        The transpose was missing. $C_q$ turns the rates of coordinates into the rates of
        constraints. Forces go the other way, from constraints to coordinates, through $C_q^T$.

        Because $C_q$ is square, NumPy has no way to notice. A balance of power does, at once.
        """,
    mistakes=[
        Mistake(
            r"The transpose is right. Now check the signs: $C_q^T\boldsymbol{\lambda} = "
            r"\mathbf{Q} - M\ddot{\mathbf{q}}$.",
            Edit("Q - M", "Q + M"),
            Edit("Q - M", "-Q + M"),
            Edit("Q - M", "-Q - M"),
        ),
        Mistake(
            "The signs were right before. Look at the matrix.",
            Edit(".T, Q - M", ", Q + M"),
            Edit(".T, Q - M", ", -Q + M"),
        ),
    ],
)


def _peak(k: float) -> float:
    """The greatest shaking force of the lesson's engine."""
    motion = SliderCrank(0.05, 0.15).exact(np.linspace(0, np.pi, 361), speed=100 * np.pi)
    unbalanced = motion.point("B").acc - k * motion.point("A").acc
    return 0.65 * np.hypot(*unbalanced.T).max()


def _shakes_little(k: float) -> None:
    if not 0 <= k <= 2:
        raise Wrong("$k$ is a fraction of the reciprocating mass. Try between 0 and 1.")
    if (peak := _peak(k)) >= 2400:
        way = "too light" if _peak(k + 1e-3) < peak else "too heavy"
        raise Wrong(f"The peak is {peak:.0f} N. That counterweight is {way}.")


counterweight = Design(
    code="answer = 0.6",
    rule=_shakes_little,
    hints=[
        "The peak falls from $k = 0$ to 0.5, and has risen again by 1. The best is in between.",
        "Loop over `np.linspace(0.5, 0.8, 16)`, as the cell above does, and print each peak.",
    ],
    reasoning=r"""
        The peak at $\theta_2 = 0$ is $m_B\,r\omega_2^2\,(1 + r/L - k)$, which falls as $k$ grows.
        The one across the cylinder, a little past $90^\circ$, rises. The best $k$ is where they are
        equal, and a search finds it close to 0.6.

        That is less than half of the 5511 N with no counterweight, and it is why single-cylinder
        engines are built with a *balance factor* of about 50% to 65%.
        """,
    mistakes=[
        Mistake(
            "A half would be best if there were no second harmonic. That adds to the peak at "
            r"$\theta_2 = 0$, so a heavier counterweight pays.",
            0.5,
        ),
        Mistake("That cancels the first harmonic along the cylinder, and adds it across.", 1.0),
    ],
)

clamp = Number(
    tolerance=5e-3,
    code="""
        advantage = 60 * np.sin(np.radians(70)) / (30 * np.sin(np.radians(2)))
        answer = 5 * advantage
        """,
    hints=[
        r"At the toggle, crank and coupler are in line. So here $|\theta_3 - \theta_2| = 2^\circ$.",
        "Find the mechanical advantage from the formula, and multiply the crank's torque by it.",
    ],
    reasoning=r"""
        The advantage is

        $$\frac{60\sin 70^\circ}{30\sin 2^\circ} = 53.85,$$

        so 5 N m holds 269.3 N m. At $1^\circ$ it would hold twice that. In a real clamp the limit
        is set by friction in the pins, and by the spring of the links.
        """,
    mistakes=[
        Mistake("That is the advantage. Multiply by the crank's torque.", Edit("5 * ", "")),
        Mistake(
            "That is the wrong way up. The rocker moves slowly, so it holds the *larger* torque.",
            Edit("5 * ", "5 / "),
        ),
        Mistake(
            "The lengths are swapped: the rocker's, $c$, goes on top.", Edit("5 * ", "5 / 4 * ")
        ),
        Mistake(
            r"The rocker's lever arm is $c\sin\mu$, not all of $c$.",
            Edit("np.radians(70)", "np.pi / 2"),
        ),
        Mistake(DEGREES, Edit("np.radians", "")),
    ],
)
