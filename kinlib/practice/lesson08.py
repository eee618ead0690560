"""Exercises for lesson 08: pin forces, multipliers, balancing and the toggle."""

import numpy as np

from ..check.exercise import Edit, Mistake
from ..check.kinds import Design, Function, Number
from ..check.message import Wrong
from ..linkages.slider_crank import SliderCrank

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
        With $\omega_2 = 628.3$ rad/s, the acceleration at top dead centre is

        $$\ddot x = -0.04 \times 628.3^2 \times (1 + 40/140) = -20303 \text{ m/s}^2.$$

        So $B_x = 0.25\,\ddot x = -5076$ N. The rod is in tension, stopping a piston the weight of
        a mug with the force of half a tonne.
        """,
    mistakes=[
        Mistake("That is the acceleration. Multiply by the mass.", Edit("0.25 *", "")),
        Mistake("That is for the lesson's piston of 0.4 kg.", Edit("0.25 *", "0.4 *")),
        Mistake("The rod adds a second harmonic: a factor $1 + r/L$.", Edit("1 + r / L", "1")),
        Mistake(
            r"$1 - r/L$ belongs to bottom dead centre, at $180^\circ$.",
            Edit("1 + r", "1 - r"),
            Edit("-r * omega2**2 * (1 + r", "r * omega2**2 * (1 - r"),
        ),
    ],
)

load_on_body = Function(
    code="""
        def load_on_body(theta, u, v, Fx, Fy):
            rho_x = u * np.cos(theta) - v * np.sin(theta)  # the lever arm's x part
            rho_y = u * np.sin(theta) + v * np.cos(theta)  # the lever arm's y part
            moment = rho_x * Fy - rho_y * Fx  # the moment
            return Fx, Fy, moment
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

        The result, $(F_x, F_y, \rho_x F_y - \rho_y F_x)$, is the pin's two rows of $J$,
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
            "The force is in the fixed axes already. Turn only the lever arm.",
            lambda t, u, v, Fx, Fy: (
                Fx * np.cos(t) - Fy * np.sin(t),
                Fx * np.sin(t) + Fy * np.cos(t),
                u * Fy - v * Fx,
            ),
        ),
    ],
)

multipliers_bug = Function(
    given="""
        def find_multipliers(J, M, q_ddot, Q):
            return np.linalg.solve(J, Q - M @ q_ddot)
        """,
    symptom="It solves the wrong system. A row of $J$ is a constraint, but each of Newton's "
    "equations belongs to a coordinate.",
    code="""
        def find_multipliers(J, M, q_ddot, Q):
            return np.linalg.solve(J.T, Q - M @ q_ddot)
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
        r"`J @ x` adds up the *columns* of $J$, each times an entry of `x`. What has to be added "
        "up here?",
        "The matrix needs a *column* for each multiplier. $J$ has a *row* for each.",
    ],
    reasoning=r"""
        The transpose was missing. $J$ turns the rates of coordinates into the rates of
        constraints. Forces go the other way, from constraints to coordinates, through $J^T$.

        Because $J$ is square, NumPy has no way to notice. A balance of power does, at once.
        """,
)


yoke_torque = Number(
    code="""
        m, r, omega2, theta2 = 2, 50 / 1000, 60.0, np.radians(30)
        xdot = -r * omega2 * np.sin(theta2)  # the yoke's velocity
        xddot = -r * omega2**2 * np.cos(theta2)  # the yoke's acceleration
        power = m * xdot * xddot  # the power
        answer = power / omega2
        """,
    hints=[
        "The crank's kinetic energy does not change. All the motor's power goes into the yoke's.",
        r"So $T\omega_2 = m\dot x\ddot x$. Differentiate $x$ twice.",
        r"$\dot x = -1.5$ m/s, and $\ddot x$ is negative too.",
    ],
    reasoning=r"""
        The yoke has $\dot x = -r\omega_2\sin\theta_2 = -1.5$ m/s and
        $\ddot x = -r\omega_2^2\cos\theta_2 = -155.9$ m/s². It is gaining speed, and takes the power
        $m\dot x\ddot x = 467.7$ W. Dividing by $\omega_2$ gives $T = 7.794$ N m.

        In general $T = \frac{1}{2} m r^2 \omega_2^2 \sin 2\theta_2$, which averages to nothing.
        """,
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
        a, c, mu, psi = 30, 60, np.radians(70), np.radians(2)
        advantage = c * np.sin(mu) / (a * np.sin(psi))  # the mechanical advantage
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
            r"The rocker's lever arm is $c\sin\mu$, not all of $c$.",
            Edit("np.radians(70)", "np.pi / 2"),
        ),
    ],
)
