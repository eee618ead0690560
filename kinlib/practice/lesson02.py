"""Exercises for lesson 02: Newton-Raphson."""

import numpy as np

from ..check.exercise import Edit, Mistake
from ..check.kinds import Design, Function, Number
from ..check.message import Wrong
from . import problem_a

_g, _slope = 0.05 - 0.2 * np.sin(0.8), -0.2 * np.cos(0.8)

one_step = Number(
    code="""
        guess = 0.8  # the guess
        g = 0.05 - 0.2 * np.sin(guess)  # the residual
        slope = -0.2 * np.cos(guess)  # the slope
        answer = guess - g / slope
        """,
    tolerance=5e-3,  # the subtraction magnifies the rounding of four-figure working
    hints=[
        r"Follow the tangent down to zero: the next guess is $\theta - g(\theta)/g'(\theta)$.",
        r"The slope is $g'(\theta) = -0.2\cos\theta$. Evaluate both $g$ and $g'$ at 0.8 radians.",
        "$g(0.8) = -0.09347$ and $g'(0.8) = -0.13934$. Watch the signs.",
    ],
    reasoning=r"""
        At the guess, $g = 0.05 - 0.2\sin 0.8 = -0.09347$ and $g' = -0.2\cos 0.8 = -0.13934$. The
        tangent there reaches zero at

        $$0.8 - \frac{-0.09347}{-0.13934} = 0.8 - 0.6708 = 0.1292.$$

        The root is 0.2527, so the step overshoots: the curve grows steeper on the way, and the
        tangent does not. Even so, the error has fallen from 0.55 to 0.12.
        """,
    mistakes=[
        Mistake(
            "The step goes the wrong way. Check the sign of the slope, and that $g/g'$ is "
            "subtracted.",
            0.8 + _g / _slope,
        ),
        Mistake(
            "That is the size of the step. Where does it take you, starting from 0.8?",
            _g / _slope,
            -_g / _slope,
        ),
        Mistake("That is the root itself. One step does not get all the way.", np.arcsin(0.25)),
        Mistake(
            "The slope is taken at the wrong point. The tangent touches the curve at the current "
            "guess, 0.8.",
            Edit("np.cos(guess)", "np.cos(0)"),
            Edit("np.cos(guess)", "np.cos(np.arcsin(0.25))"),
        ),
        Mistake("The fraction is upside down: divide $g$ by its slope.", 0.8 - _slope / _g),
    ],
)


def _three_equations(x: np.ndarray) -> np.ndarray:
    """[x[0]**2 + x[1] - 3, x[1]*x[2] - 6, x[0] + x[2] - 4]"""
    return np.array([x[0] ** 2 + x[1] - 3, x[1] * x[2] - 6, x[0] + x[2] - 4])


def _their_jacobian(x: np.ndarray) -> np.ndarray:
    """its 3 × 3 Jacobian"""
    return np.array([[2 * x[0], 1, 0], [0, x[2], x[1]], [1, 0, 1]])


_NEWTON = """
    def my_newton(Phi, q0, J, tol, max_iter):
        q = np.array(q0, dtype=float)  # the latest iterate
        for _ in range(max_iter):
            if np.linalg.norm(Phi(q)) < tol:
                break
            step = np.linalg.solve(J(q), -Phi(q))  # the step
            q = q + step  # the latest iterate
        return q
    """
# Few steps, so that a diverging mistake stays recognisable in spite of rounding.
_CASES = [
    (problem_a.constraints, np.array(q0), problem_a.jacobian, tol, steps)
    for q0, tol, steps in [
        ((-0.6, 0.3), 1e-10, 6),
        ((-1.0, 1.0), 1e-10, 1),
        ((-1.0, 1.0), 1e-10, 2),
        ((-0.6, 0.3), 0.02, 6),
        ((-0.25, 0.28), 0.01, 6),
    ]
] + [(_three_equations, np.array([1.2, 2.3, 2.6]), _their_jacobian, 1e-10, 6)]
_IN_THE_LOOP = [
    Mistake(
        "Your loop has no cap: it carries on past `max_iter` steps. Where there is no root it "
        "would never end.",
        Edit("range(max_iter)", "range(100)"),
    ),
    Mistake(
        "Your loop steps on after the residual is below `tol`. Test it before each step, the "
        "first one included.",
        Edit("< tol", "< 1e-14"),
        Edit("if np", "if _ and np"),
    ),
    Mistake(
        "When the steps run out, return the last iterate. Your function gives none.",
        Edit("    return q", "    else:\n        return None\n    return q"),
        Edit("    return q", "    else:\n        raise Exception\n    return q"),
    ),
]

my_newton = Function(
    code=_NEWTON,
    cases=_CASES,
    former=Function(
        code=_NEWTON.replace("(Phi, q0, J,", "(f, J, x0,")
        .replace("Phi(", "f(")
        .replace("q0", "x0"),
        cases=[(Phi, J, q0, tol, steps) for Phi, q0, J, tol, steps in _CASES],
        hints=(),
        reasoning="",
        mistakes=_IN_THE_LOOP,
    ),
    mistakes=_IN_THE_LOOP,
    hints=[
        "`for _ in range(max_iter):` caps the steps. Inside the loop, first test whether you have "
        "arrived, then take a step.",
        "`Phi` and `J` are functions. Call both at the current `q`, every time round: "
        "`np.linalg.norm(Phi(q))` is the size of the residual.",
        "There are two ways out: from inside the loop, when the test passes, and after it, when "
        "the steps have run out. Return `q` from both.",
    ],
    reasoning=r"""
        The step is the lesson's: solve $J\,\Delta\mathbf{q} = -\boldsymbol{\Phi}$, and add. Both
        belong to the current `q`, so both are evaluated inside the loop.

        Testing before stepping means that a good guess costs no solve at all. The `for` loop ends
        even when there is no root, and the copy on the first line leaves the caller's guess alone.
        """,
)

next_error = Number(
    code="""
        first = 1e-3  # the first error
        second = 2e-6  # the second error
        constant = second / first**2  # the constant
        answer = constant * second**2
        """,
    hints=[
        r"Quadratic convergence means $\varepsilon_{k+1} \approx C \varepsilon_k^2$, with one $C$.",
        "The two errors that you have are enough to find $C$.",
        "$C = 2$. Apply the rule once more, to the second error.",
    ],
    reasoning=r"""
        Each error is about a constant times the square of the one before. The first step gives the
        constant, $C = (2 \times 10^{-6})/(10^{-3})^2 = 2$, and so the next error is

        $$2 \times (2 \times 10^{-6})^2 = 8 \times 10^{-12}.$$

        The correct digits roughly double at each step: three, six, eleven. One step more would
        reach the limit of floating point.
        """,
    mistakes=[
        Mistake(
            "You squared the error, which is the main idea. There is a constant in front too: "
            "find it from the first step.",
            4e-12,
        ),
        Mistake(
            "That is linear convergence, with the same ratio at every step. Here each error goes "
            "as the square of the last.",
            4e-9,
            2e-9,
        ),
        Mistake("The power of ten is right. The 2 in the second error is squared too.", 2e-12),
    ],
)

jacobian_bug = Function(
    given="""
        def jacobian(q, L):
            theta3, x = q
            return np.array([[-L * np.sin(theta3), -L * np.cos(theta3)], [-1, 0]])
        """,
    code="""
        def jacobian(q, L):
            theta3, x = q
            return np.array([[-L * np.sin(theta3), -1], [-L * np.cos(theta3), 0]])
        """,
    cases=[(np.array([0.5, 0.3]), 0.2), (np.array([2.4, -0.1]), 0.35), (np.array([-1, 2.0]), 1.5)],
    hints=[
        "Each of the four derivatives is right. Say aloud what each entry is the derivative of, "
        "and with respect to what.",
        r"The top row should be all about $\Phi_1 = r\cos\theta_2 + L\cos\theta_3 - x$.",
        r"The top right entry should be $\partial\Phi_1/\partial x$. Where is that now?",
    ],
    reasoning=r"""
        The matrix was transposed. Row $i$ says how constraint $\Phi_i$ responds to each unknown in
        turn, so that $J\,\Delta\mathbf{q}$ is the change in $\boldsymbol{\Phi}$:

        $$J = \begin{bmatrix} -L\sin\theta_3 & -1 \\ -L\cos\theta_3 & 0 \end{bmatrix}.$$

        The lower left entry is not the lesson's, because this $\Phi_2$ has the opposite sign.

        A transpose has the same determinant, so no solver complains of it. To catch one, nudge a
        single unknown: the change in the rows, divided by the nudge, should match its column.
        """,
    mistakes=[
        Mistake(
            "The signs were right as they stood, and the bug is still there. Look at where each "
            "entry sits.",
            lambda x, b: [[b * np.sin(x[0]), -b * np.cos(x[0])], [-1, 0]],
            lambda x, b: [[-b * np.sin(x[0]), b * np.cos(x[0])], [-1, 0]],
            lambda x, b: [[-b * np.sin(x[0]), -b * np.cos(x[0])], [1, 0]],
        ),
    ],
)


def _reaches_the_other_assembly(theta: float, x: float) -> None:
    if x <= 0:
        raise Wrong("Start with $x > 0$: the aim is to cross over from the usual side.")
    if abs(np.cos(theta)) < 1e-4:
        raise Wrong(r"The Jacobian is singular there, or very nearly: $\cos\theta_3 = 0$.")
    if abs(theta) > np.pi / 2:
        note = " Is your angle in degrees? Give it in radians." if abs(theta) > 4 * np.pi else ""
        raise Wrong(rf"Start with the rod pointing forwards: $|\theta_3| < \pi/2$.{note}")
    try:
        theta, x = problem_a.solve(-np.pi / 6, np.array([theta, x]))
    except (ArithmeticError, np.linalg.LinAlgError):
        raise Wrong("From that guess Newton does not converge.") from None
    if x > 0:
        raise Wrong(rf"Newton reaches $\theta_3 = {theta:.4f}$, $x = {x:.4f}$: the usual assembly.")


other_assembly = Design(
    code="answer = (-1.25, 0.3)",
    rule=_reaches_the_other_assembly,
    praise=r"The guess for $\theta_3$ chose the assembly; the guess for $x$ had no say.",
    hints=[
        r"The mechanism is the lesson's, mirrored in the axis. So the map is mirrored too.",
        r"The first tangent must throw $\theta_3$ past $\pi/2$, so it has to be fairly flat.",
        r"On the lesson's map, the widest such stripe is a little beyond $+1$.",
    ],
    reasoning=r"""
        The second constraint, $-0.05 + 0.2\sin\theta_3 = 0$, does not hold $x$, so Newton's
        steps in $\theta_3$ depend on it alone. Its roots are 0.2527 and $\pi - 0.2527 = 2.8889$.

        At $\theta_3 = -1.25$ the tangent is shallow, and the first step lands at 2.55, close to the
        second root. Anything from about $-1.34$ to $-1.18$ does the same. So a guess can look much
        more like one assembly, and still lead to the other.
        """,
)
