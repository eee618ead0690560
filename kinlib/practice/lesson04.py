"""Exercises for lesson 04: the four-bar linkage."""

import numpy as np
import sympy as sp

from ..check.exercise import Edit, Mistake
from ..check.kinds import Choice, Design, Expression, Function, Number
from ..check.message import Wrong
from .mistakes import IMAGINARY

coupler_point = Function(
    code="""
        def coupler_point(theta2, phi3, a, p, delta):
            x = a * np.cos(theta2) + p * np.cos(theta2 + phi3 + delta)
            y = a * np.sin(theta2) + p * np.sin(theta2 + phi3 + delta)
            return x, y
        """,
    parts={"crank": "a", "coupler": "p"},
    cases=[(1.0, 1.8, 2.1, 1.6, 0.5), (2.5, -0.9, 40.0, 60.0, -0.7), (-0.6, 0.4, 0.3, 0.7, 2.0)],
    hints=[
        "Walk from the crank's pivot to A, then from A to P, and add the two vectors.",
        r"$\phi_3$ is measured from the crank, and $\delta$ from the coupler. A sine or cosine "
        "needs the angle from the $x$ axis.",
        r"The coupler points along $\theta_2 + \phi_3$, and AP is turned $\delta$ further.",
    ],
    reasoning=r"""
        The crank takes us to A. Each relative angle adds to the one before, so the direction from
        A to P, measured from the $x$ axis, is $\theta_2 + \phi_3 + \delta$:

        $$P = \begin{bmatrix} a\cos\theta_2 + p\cos(\theta_2 + \phi_3 + \delta) \\
        a\sin\theta_2 + p\sin(\theta_2 + \phi_3 + \delta) \end{bmatrix}.$$

        As a check, $p = b$ and $\delta = 0$ give the end of the left arm.
        """,
    mistakes=[
        Mistake(
            r"Relative and absolute angles are mixed. $\phi_3$ is measured from the crank, and "
            r"$\delta$ from the coupler, so neither is an angle from the $x$ axis.",
            *(Edit("theta2 + phi3 + delta", x) for x in ("phi3 + delta", "theta2 + delta")),
            Edit("cos(theta2 + phi3", "cos(phi3"),
            Edit("sin(theta2 + phi3", "sin(phi3"),
        ),
        Mistake(r"That point is on the line AB. Turn by $\delta$ as well.", Edit(" + delta", "")),
        Mistake("That is pin A. Carry on to P.", Edit("+ p *", "+ 0 *")),
        Mistake("That is P as seen from A. Add the crank's vector.", Edit("= a *", "= 0 *")),
    ],
)

_s, _theta, _s_dot, _omega = sp.symbols("s theta sdot omega")
_velocity = [
    _s_dot * sp.cos(_theta) - _s * _omega * sp.sin(_theta),
    _s_dot * sp.sin(_theta) + _s * _omega * sp.cos(_theta),
]

quadratic_term = Expression(
    symbols="s theta sdot omega",
    code="""
        answer = sp.Matrix([
            -2 * sdot * omega * sp.sin(theta) - s * omega**2 * sp.cos(theta),
            2 * sdot * omega * sp.cos(theta) - s * omega**2 * sp.sin(theta),
        ])
        """,
    praise="The term with the 2 is the Coriolis acceleration. It returns in lesson 07.",
    hints=[
        r"Work from the inside out. $\Phi_z\dot z$ is the time derivative of the two rows.",
        r"Its first row is $\dot s\cos\theta - s\omega\sin\theta$. Differentiate that by $s$ and "
        r"by $\theta$, holding the rates still.",
        r"You should have $-\omega\sin\theta$ and $-\dot s\sin\theta - s\omega\cos\theta$. "
        r"Multiply the first by $\dot s$ and the second by $\omega$, and add.",
    ],
    reasoning=r"""
        The first row of $\Phi_z\dot z$ is $\dot s\cos\theta - s\omega\sin\theta$. Its derivative by
        $s$ is $-\omega\sin\theta$, and by $\theta$ it is $-\dot s\sin\theta - s\omega\cos\theta$.
        Multiply each by its own rate and add, then do the same for the second row:

        $$\begin{bmatrix}
        -2\dot s\omega\sin\theta - s\omega^2\cos\theta \\
        2\dot s\omega\cos\theta - s\omega^2\sin\theta
        \end{bmatrix}$$

        Beside the centripetal term there is a product of two *different* rates, which arises twice.
        That is the Coriolis acceleration, and the recipe found it without being told.
        """,
    mistakes=[
        Mistake(
            r"That is $\Phi_z\dot z$, the inner part. Differentiate it by $z$, and multiply by "
            r"$\dot z$ once more.",
            _velocity,
        ),
    ],
)

tip_acceleration = Number(
    code="""
        length, theta4 = 0.45, np.radians(120)
        omega4, alpha4 = -3, 8
        answer = length * alpha4 * np.array([-np.sin(theta4), np.cos(theta4)]) - (
            length * omega4**2 * np.array([np.cos(theta4), np.sin(theta4)])
        )
        """,
    hints=[
        r"Counter-clockwise is positive. Settle the signs of $\omega_4$ and $\alpha_4$ first.",
        r"It turns clockwise, so $\omega_4 = -3$. Slowing down means that $\alpha_4$ has the "
        r"opposite sign to $\omega_4$.",
        r"Add $\ell\alpha_4$ along $\mathbf{n}$, and $\ell\omega_4^2$ back along $\mathbf{e}$.",
    ],
    reasoning=r"""
        The arm turns clockwise and is slowing, so $\omega_4 = -3$ and $\alpha_4 = +8$. At
        $120^\circ$, $\mathbf{e} = (-0.5, 0.866)$ and $\mathbf{n} = (-0.866, -0.5)$.

        The tangential part is $3.6\,\mathbf{n}$, and the centripetal part $-4.05\,\mathbf{e}$,
        whichever way the arm turns. Their sum is $(-1.093, -5.307)$ m/s².
        """,
    mistakes=[
        Mistake(
            r"The tangential part points the wrong way. Slowing down makes $\alpha_4$ opposite to "
            r"$\omega_4$, and that is negative here.",
            Edit("-3, 8", "-3, -8"),
        ),
    ],
)

grashof_class = Choice(
    code='answer = "double-rocker"',
    options={
        "crank-rocker": ["Grashof crank-rocker"],
        "drag link": ["double-crank", "crank-crank", "Grashof double-crank"],
        "double-rocker": ["rocker-rocker", "Grashof double-rocker"],
        "rocker-crank": ["Grashof rocker-crank"],
        "triple-rocker": ["non-Grashof", "non-Grashof triple-rocker"],
    },
    praise="Only the coupler turns fully.",
    hints=[
        "Compare the shortest plus the longest with the sum of the other two.",
        "If Grashof's condition holds, the shortest link turns fully relative to all the others. "
        "Which link is that?",
        "It is the coupler. Can either of the links pinned to the ground turn fully?",
    ],
    reasoning="""
        The shortest and longest sum to $30 + 80 = 110$, less than the $70 + 60 = 130$ of the other
        two, so Grashof's condition holds and the shortest link turns fully. That link is the
        coupler. It tumbles end over end while the two links pinned to the ground only rock.

        Calling a link the crank does not make it turn: a motor there would jam.
        """,
    mistakes=[
        Mistake(
            "A crank-rocker has the crank as its shortest link. Is that so here?", "crank-rocker"
        ),
        Mistake("A drag link has the ground as its shortest link. Is that so here?", "drag link"),
        Mistake(
            "A rocker-crank has the rocker as its shortest link. Is that so here?", "rocker-crank"
        ),
        Mistake(
            "A triple-rocker fails Grashof's condition. Add the shortest to the longest again, and "
            "compare with the other two.",
            "triple-rocker",
        ),
    ],
)

_RAISE = 'raise ValueError("the linkage cannot be assembled at this crank angle")'

transmission_bug = Function(
    given="""
        def transmission(theta2, a, b, c, d):
            diagonal2 = a**2 + d**2 - 2 * a * d * np.cos(theta2)
            return np.emath.arccos((b**2 + c**2 - diagonal2) / (2 * b * c)).real
        """,
    symptom="This linkage cannot be assembled, yet the function gives it an angle.",
    code=f"""
        def transmission(theta2, a, b, c, d):
            diagonal2 = a**2 + d**2 - 2 * a * d * np.cos(theta2)
            cosine = (b**2 + c**2 - diagonal2) / (2 * b * c)
            if abs(cosine) > 1:
                {_RAISE}
            return np.arccos(cosine)
        """,
    cases=[
        (1.0, 2.1, 1.6, 2.6, 0.9),
        (3.0, 40.0, 90.0, 80.0, 100.0),
        (1.0, 70.0, 30.0, 80.0, 60.0),
        (3.0, 70.0, 30.0, 80.0, 60.0),
        (0.2, 70.0, 30.0, 80.0, 60.0),
    ],
    hints=[
        "Work out the argument of `arccos` for the input that fails. Could it be a cosine?",
        "Beyond ±1, `np.emath.arccos` returns a complex number. What does `.real` do to that "
        "warning?",
        "Give the cosine a name. If its size is more than 1, `raise ValueError(...)`.",
    ],
    reasoning=r"""
        The coupler, the rocker and the diagonal from A to the rocker's pivot form a triangle. If
        the diagonal is longer than $b + c$ or shorter than $|b - c|$ there is no such triangle,
        and the cosine rule gives a "cosine" beyond $\pm 1$.

        Its inverse is complex, and `.real` threw away the imaginary part, leaving a believable
        0 or $\pi$. Test the cosine, and say what is wrong.
        """,
    mistakes=[
        Mistake(
            "That gives NaN or a complex number for the impossible pose, which is more honest, but "
            "easy to miss. Test the cosine yourself and raise `ValueError`.",
            Edit(_RAISE, "pass"),
            Edit(_RAISE, "return np.emath.arccos(cosine)"),
        ),
        Mistake(
            IMAGINARY, Edit(_RAISE, "return abs(np.emath.arccos(cosine))"), Edit(_RAISE, "return 0")
        ),
        Mistake(
            "You have caught one way to fail. The diagonal can be too long, and also too short.",
            *(
                Edit(
                    f"if abs(cosine) > 1:\n        {_RAISE}", f"if {test}:\n        {_RAISE}{rest}"
                )
                for test in ("cosine > 1", "cosine < -1")
                for rest in ("", "\n    cosine = np.clip(cosine, -1, 1)")
            ),
        ),
        Mistake(
            "The error has to be raised, with `raise`. Printing it or returning it does not stop "
            "the caller.",
            Edit("raise", "return"),
            Edit(_RAISE, "return None"),
        ),
    ],
)


def _angle_between(p: float, q: float, opposite: float) -> float:
    return float(np.degrees(np.arccos((p**2 + q**2 - opposite**2) / (2 * p * q))))


def _wipes_sixty_degrees(a: float, b: float, c: float) -> None:
    shortest, p, q, longest = sorted([a, b, c, 100])
    if shortest <= 0:
        raise Wrong("Every length must be positive.")
    if longest >= shortest + p + q:
        raise Wrong("These links cannot close the loop. The ground is 100: use the same unit.")
    if shortest + longest >= p + q:
        raise Wrong(
            f"Grashof's condition is not met: shortest plus longest is {shortest + longest:.4g}, "
            f"which must be less than the {p + q:.4g} of the other two."
            + " Equal is not enough: at a change point the wiper could leave on either branch."
            * bool(np.isclose(shortest + longest, p + q))
        )
    if a > shortest:
        raise Wrong(
            "In a crank-rocker the crank is the shortest link. It comes first in the answer."
        )
    swing = _angle_between(c, 100, b + a) - _angle_between(c, 100, b - a)
    if abs(swing - 60) > 1:
        raise Wrong(f"It is a crank-rocker, but it swings {swing:.2f}°.")
    low, high = _angle_between(b, c, 100 - a), _angle_between(b, c, 100 + a)
    if low < 40 or high > 140:
        raise Wrong(
            f"The swing is right, but the transmission angle runs from {low:.2f}° to {high:.2f}°. "
            "Keep it within 40° to 140°."
        )


wiper = Design(
    code="""
        half_swing = np.radians(30)
        answer = (60 * np.sin(half_swing), np.sqrt(100**2 - (60 * np.cos(half_swing)) ** 2), 60)
        """,
    rule=_wipes_sixty_degrees,
    lengths=("crank", "coupler", "rocker"),
    praise="It turns fully, sweeps 60° and pushes well all the way round.",
    hints=[
        "Many designs work. Choose the rocker first, say 60, and draw both ends of its swing.",
        "At each end the crank and coupler are in line. Put the crank's pivot on the line "
        "through the two positions of B: the chord between them is then twice the crank.",
        r"That gives $a = c\sin 30^\circ$. The coupler reaches from the crank's pivot to the "
        "middle of the chord, so Pythagoras gives its length.",
    ],
    reasoning=r"""
        Choose a rocker $c = 60$. At the ends of its swing B is $b + a$ and $b - a$ from the crank's
        pivot. Put that pivot in line with both positions. The chord between them is then $2a$, so
        $a = c\sin 30^\circ = 30$.

        The middle of the chord is $b$ from the crank's pivot and $c\cos 30^\circ$ from the
        rocker's, at a right angle, so

        $$b = \sqrt{100^2 - (c\cos 30^\circ)^2} = 85.44.$$

        Grashof's condition holds, as $130 < 145.44$. The transmission angle is at its extremes
        when the crank lies along the ground: $54.2^\circ$ and $125.8^\circ$.
        """,
    mistakes=[
        Mistake(
            "The chord spans the whole swing, so the crank, which is half the chord, goes with "
            "half the swing.",
            Edit("radians(30)", "radians(60)"),
        ),
    ],
)
