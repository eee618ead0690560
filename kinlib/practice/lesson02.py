"""Exercises for lesson 02: Newton-Raphson."""

import numpy as np

from ..check.exercise import Edit, Mistake
from ..check.kinds import Design, Function, Number
from ..check.message import Wrong
from . import problem_a
from .mistakes import CONVERTED_TWICE, JACOBIAN_SIGN

_g, _slope = 0.05 - 0.2 * np.sin(0.8), -0.2 * np.cos(0.8)

one_step = Number(
    code="answer = 0.8 - (0.05 - 0.2 * np.sin(0.8)) / (-0.2 * np.cos(0.8))",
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
            "Is your calculator set to degrees? The 0.8 is in radians.",
            Edit("(0.8)", "(np.radians(0.8))"),
        ),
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
            Edit("np.cos(0.8)", "np.cos(0)"),
            Edit("np.cos(0.8)", "np.cos(np.arcsin(0.25))"),
        ),
        Mistake("The fraction is upside down: divide $g$ by its slope.", 0.8 - _slope / _g),
        Mistake("That is the new guess in degrees. Give radians.", np.degrees(0.8 - _g / _slope)),
    ],
)


def _three_equations(x: np.ndarray) -> np.ndarray:
    """[x[0]**2 + x[1] - 3, x[1]*x[2] - 6, x[0] + x[2] - 4]"""
    return np.array([x[0] ** 2 + x[1] - 3, x[1] * x[2] - 6, x[0] + x[2] - 4])


def _their_jacobian(x: np.ndarray) -> np.ndarray:
    """its 3 × 3 Jacobian"""
    return np.array([[2 * x[0], 1, 0], [0, x[2], x[1]], [1, 0, 1]])


_A = (problem_a.constraints, problem_a.jacobian)

my_newton = Function(
    code="""
        def my_newton(f, J, x0, tol, max_iter):
            x = np.array(x0, dtype=float)
            for _ in range(max_iter):
                if np.linalg.norm(f(x)) < tol:
                    break
                x = x - np.linalg.solve(J(x), f(x))
            return x
        """,
    # Few steps, so that a diverging mistake stays recognisable in spite of rounding.
    cases=[
        (*_A, np.array([0.6, 0.3]), 1e-10, 6),
        (*_A, np.array([1.0, 1.0]), 1e-10, 1),
        (*_A, np.array([1.0, 1.0]), 1e-10, 2),
        (*_A, np.array([0.6, 0.3]), 0.02, 6),
        (*_A, np.array([0.25, 0.28]), 0.01, 6),
        (_three_equations, _their_jacobian, np.array([1.2, 2.3, 2.6]), 1e-10, 6),
    ],
    hints=[
        "`for _ in range(max_iter):` caps the steps. Inside the loop, first test whether you have "
        "arrived, then take a step.",
        "`f` and `J` are functions. Call both at the current `x`, every time round: "
        "`np.linalg.norm(f(x))` is the residual.",
        r"The step solves $J\,\Delta x = -f$, which is `np.linalg.solve(J(x), -f(x))`. Add it to "
        "`x`, and return `x` after the loop as well.",
    ],
    reasoning=r"""
        Near $x$ the constraints are nearly linear: $f(x + \Delta x) \approx f(x) + J(x)\,\Delta x$.
        Setting that to zero gives the step, from $J\,\Delta x = -f$. Both $f$ and $J$ belong to the
        current $x$, so both are evaluated inside the loop.

        Testing before stepping means that a good guess costs no solve at all. The `for` loop ends
        even when there is no root, and the copy on the first line leaves the caller's guess alone.
        """,
    mistakes=[
        Mistake(
            "Your loop has no cap: it carries on past `max_iter` steps. Where there is no root it "
            "would never end.",
            Edit("range(max_iter)", "range(100)"),
        ),
        Mistake(
            r"The step goes the wrong way. Solve $J\,\Delta x = -f$ and add $\Delta x$: there is "
            "exactly one minus sign.",
            Edit("x - np", "x + np"),
        ),
        Mistake(
            "The Jacobian is evaluated at the wrong point: it stays at `x0`. Evaluate it at the "
            "current `x` each time round.",
            Edit("J(x)", "J(x0)"),
        ),
        Mistake(
            "The step keeps using the residual at `x0`. Evaluate `f` again at each new `x`.",
            Edit("f(x)", "f(x0)"),
            Edit("J(x), f(x)", "J(x0), f(x0)"),
        ),
        Mistake(
            "The step uses the transpose of the Jacobian. `J(x)` is already the right way round, "
            "and its inverse multiplies `f(x)` from the left.",
            Edit("J(x)", "J(x).T"),
        ),
        Mistake(
            "The step multiplies by the Jacobian. It has to undo it: use `np.linalg.solve`.",
            Edit("np.linalg.solve(J(x), f(x))", "J(x) @ f(x)"),
        ),
        Mistake(
            "Your function stops after one step. Is `return` inside the loop?",
            Edit("    return x", "        return x\n    return x"),
        ),
        Mistake(
            "The cap is out by one: take at most `max_iter` steps, and return the last iterate.",
            Edit("range(max_iter)", "range(max_iter + 1)"),
            Edit("range(max_iter)", "range(max_iter - 1)"),
        ),
        Mistake(
            "Your loop steps on after the residual is below `tol`. Test `norm(f(x))` against `tol` "
            "before each step, the first one included.",
            Edit("< tol", "< 1e-14"),
            Edit("if np", "if _ and np"),
            Edit("break", "return x - np.linalg.solve(J(x), f(x))"),
        ),
        Mistake(
            "When the steps run out, return the last iterate. Your function gives none.",
            Edit("    return x", "    else:\n        return None\n    return x"),
            Edit("    return x", "    else:\n        raise Exception\n    return x"),
        ),
    ],
)

next_error = Number(
    code="answer = 2e-6 / 1e-3**2 * 2e-6**2",
    hints=[
        r"Quadratic convergence means $e_{k+1} \approx C e_k^2$, with the same $C$ at every step.",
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
        def jacobian(x, b):
            theta, d = x
            return np.array([[-b * np.sin(theta), -b * np.cos(theta)], [-1, 0]])
        """,
    code="""
        def jacobian(x, b):
            theta, d = x
            return np.array([[-b * np.sin(theta), -1], [-b * np.cos(theta), 0]])
        """,
    cases=[(np.array([0.5, 0.3]), 0.2), (np.array([2.4, -0.1]), 0.35), (np.array([-1, 2.0]), 1.5)],
    hints=[
        "Each of the four derivatives is right. Say aloud what each entry is the derivative of, "
        "and with respect to what.",
        r"The top row should be all about $f_1 = a\cos\phi + b\cos\theta - d$.",
        r"The top right entry should be $\partial f_1/\partial d$. Where is that now?",
    ],
    reasoning=r"""
        The matrix was transposed. Row $i$ says how constraint $f_i$ responds to each unknown in
        turn, so that $J\,\Delta x$ is the change in $f$:

        $$J = \begin{bmatrix} -b\sin\theta & -1 \\ -b\cos\theta & 0 \end{bmatrix}.$$

        A transpose has the same determinant, so no solver complains of it. To catch one, nudge a
        single unknown: the change in $f$, divided by the nudge, should match that unknown's column.
        """,
    mistakes=[
        Mistake(
            JACOBIAN_SIGN,
            Edit("-b * np.sin", "b * np.sin"),
            Edit("-b * np.cos", "b * np.cos"),
            Edit("-b", "b"),
            Edit("-1", "1"),
        ),
        Mistake(
            "The signs were right as they stood, and the bug is still there. Look at where each "
            "entry sits.",
            lambda x, b: [[b * np.sin(x[0]), -b * np.cos(x[0])], [-1, 0]],
            lambda x, b: [[-b * np.sin(x[0]), b * np.cos(x[0])], [-1, 0]],
            lambda x, b: [[-b * np.sin(x[0]), -b * np.cos(x[0])], [1, 0]],
        ),
        Mistake(
            "The Jacobian is evaluated at the wrong point: `x` holds `theta` first, then `d`.",
            Edit("theta, d = x", "d, theta = x"),
        ),
        Mistake(
            r"Keep the order: $f_1$ above $f_2$, and the column for $\theta$ before that for $d$.",
            Edit("0]])", "0]])[::-1]"),
            Edit("0]])", "0]])[:, ::-1]"),
        ),
        Mistake(CONVERTED_TWICE, Edit("(theta)", "(np.radians(theta))")),
    ],
)


def _reaches_the_other_assembly(theta: float, d: float) -> None:
    if d <= 0:
        raise Wrong("Start with $d > 0$: the aim is to cross over from the usual side.")
    if abs(np.cos(theta)) < 1e-4:
        raise Wrong(r"The Jacobian is singular there, or very nearly: $\cos\theta = 0$.")
    if abs(theta) > np.pi / 2:
        note = " Is your angle in degrees? Give it in radians." if abs(theta) > 4 * np.pi else ""
        raise Wrong(rf"Start with the rod pointing forwards: $|\theta| < \pi/2$.{note}")
    try:
        theta, d = problem_a.solve(np.pi / 6, np.array([theta, d]))
    except (ArithmeticError, np.linalg.LinAlgError):
        raise Wrong("From that guess Newton does not converge.") from None
    if d > 0:
        raise Wrong(rf"Newton reaches $\theta = {theta:.4f}$, $d = {d:.4f}$: the usual assembly.")


other_assembly = Design(
    code="answer = (-1.25, 0.3)",
    rule=_reaches_the_other_assembly,
    praise=r"The guess for $\theta$ chose the assembly; the guess for $d$ had no say.",
    hints=[
        r"Look on the map for a stripe of the other assembly between $-\pi/2$ and $\pi/2$.",
        r"The first tangent must throw $\theta$ past $\pi/2$, so it has to be fairly flat.",
        r"The widest such stripe is on the negative side, a little beyond $-1$.",
    ],
    reasoning=r"""
        The second constraint, $0.05 - 0.2\sin\theta = 0$, does not hold $d$, so Newton's steps in
        $\theta$ depend on $\theta$ alone. Its roots are 0.2527 and $\pi - 0.2527 = 2.8889$.

        At $\theta = -1.25$ the tangent is shallow, and the first step lands at 2.55, close to the
        second root. Anything from about $-1.34$ to $-1.18$ does the same. So a guess can look much
        more like one assembly, and still lead to the other.
        """,
    mistakes=[
        Mistake(r"The order is $(\theta, d)$: have the two changed places?", (0.3, -1.25)),
    ],
)
