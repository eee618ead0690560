"""Exercises for lesson 05: Cartesian coordinates."""

import numpy as np

from ..check.exercise import Edit, Mistake
from ..check.kinds import Expression, Function, Number
from .mistakes import ANGLE_FOR_RATE, CONVERTED_TWICE, LOST_SQUARE

_CLOCKWISE = (
    "The point is turned clockwise: the rotation matrix is transposed. At a quarter turn the "
    "body's $u$ axis should point along $+y$, and its $v$ axis along $-x$."
)

body_point = Function(
    code="""
        def body_point(x, y, theta, u, v):
            X = x + u * np.cos(theta) - v * np.sin(theta)
            Y = y + u * np.sin(theta) + v * np.cos(theta)
            return X, Y
        """,
    cases=[(1.0, 2.0, 0.5, 0.4, 0.3), (0.3, -0.1, 2.4, -0.175, 0.05), (-4.0, 5.0, -1.1, 2.0, -3.0)],
    hints=[
        "Start at the body's centre. Go $u$ along its first axis, then $v$ along its second.",
        r"The first axis points along $(\cos\theta, \sin\theta)$. The second is a quarter turn "
        "further on.",
        r"The second axis is $(-\sin\theta, \cos\theta)$.",
    ],
    reasoning=r"""
        Seen from the ground, the body's axes are $(\cos\theta, \sin\theta)$ and
        $(-\sin\theta, \cos\theta)$. They are the columns of its rotation matrix. Turn the point
        with the body, then add the position of the centre:

        $$\begin{bmatrix} X \\ Y \end{bmatrix} = \begin{bmatrix} x \\ y \end{bmatrix} +
        \begin{bmatrix} \cos\theta & -\sin\theta \\ \sin\theta & \cos\theta \end{bmatrix}
        \begin{bmatrix} u \\ v \end{bmatrix}.$$

        A pin joint says that two such points, one on each body, are in the same place.
        """,
    mistakes=[
        Mistake(_CLOCKWISE, Edit("(theta)", "(-theta)")),
        Mistake(
            r"Check the signs. The body's $v$ axis points along $(-\sin\theta, \cos\theta)$.",
            Edit("- v", "+ v"),
            Edit("+ v", "- v"),
        ),
        Mistake(
            "Body and ground coordinates are mixed: $(u, v)$ has to turn with the body before it "
            "is added.",
            Edit("(theta)", "(0)"),
        ),
        Mistake(
            "That is measured from the body's centre. Add the centre's own position.",
            Edit("return X, Y", "return X - x, Y - y"),
        ),
        Mistake(
            "The centre $(x, y)$ is already in ground coordinates. Turn only $(u, v)$.",
            Edit("    X =", "    x, y, u, v = 0, 0, x + u, y + v\n    X ="),
        ),
        Mistake(
            "Each of $u$ and $v$ contributes to both $X$ and $Y$.",
            Edit(" v *", " 0 *"),
            lambda x, y, theta, u, v: (x + u * np.cos(theta), y + v * np.sin(theta)),
        ),
        Mistake(CONVERTED_TWICE, Edit("(theta)", "(np.radians(theta))")),
    ],
)

count = Number(
    code="answer = (3 * 6, 3 * 6 - 3 - 2 * 7)",
    praise="The one row left is the driver's.",
    hints=[
        r"Every body has $(x, y, \theta)$, and the ground is a body too.",
        "Holding the ground still takes three rows. A pin makes two points coincide, in $x$ and "
        "in $y$.",
        "A square Jacobian needs as many rows as coordinates. Subtract the rows that you have.",
    ],
    reasoning=r"""
        Six bodies have $6 \times 3 = 18$ coordinates. The ground takes 3 rows and the pins
        $7 \times 2 = 14$, which makes 17. One more is needed: the driver.

        This is Gruebler's count in other words, $3(6 - 1) - 2 \times 7 = 1$. Each freedom needs
        one driver.
        """,
    mistakes=[
        Mistake(
            "Here the ground is a body like any other. It has three coordinates, and three rows "
            "that hold it still.",
            (15, 1),
            (15, -2),
        ),
        Mistake("The coordinates are right. Did you count the ground's three rows?", (18, 4)),
        Mistake(
            "The coordinates are right. A pin gives two rows, one for $x$ and one for $y$.",
            (18, 8),
            (18, -6),
        ),
        Mistake(
            "The coordinates are right. The second number is the rows still missing, once the "
            "ground's and the pins' are written and before any driver.",
            (18, 17),
            (18, 18),
            (18, 0),
        ),
        Mistake("A body has an angle as well as a position.", (12, 1), (12, -5), (12, -4)),
    ],
)

_ROW = "q[5] - omega * t - theta0"

driver_bug = Function(
    given="""
        def driver_row(q, t, omega, theta0):
            return q[2] - omega * t - theta0
        """,
    symptom="In this pose the crank is exactly where the motor should have it, so the row should "
    "be zero.",
    code=f"""
        def driver_row(q, t, omega, theta0):
            return {_ROW}
        """,
    also_right=[Edit(_ROW, f"-({_ROW})")],
    # The ground is in its place, so that the crank's angle relative to the ground passes too.
    cases=[
        (
            np.array([0, 0, 0, 0.0405, 0.0631, 1, 0.244, 0.0631, -0.369, 0.407, 0, 0]),
            0.005,
            150,
            0.25,
        ),
        (np.array([0, 0, 0, -0.03, 0.07, 2.1, 0.1, 0.06, -0.38, 0.26, 0.01, 0.02]), 0.3, 4.0, -0.5),
    ],
    hints=[
        "Write out the twelve entries of `q`, and number them from 0.",
        "Whose angle is `q[2]`? Does another row already say what that angle is?",
        "The ground has entries 0, 1 and 2. The crank has the next three.",
    ],
    reasoning=r"""
        `q[2]` is the ground's angle: the driver was put on the wrong body. Another row already
        holds that angle at zero, so two rows of the Jacobian were the same, and nothing at all
        set the crank's angle. The rank fell to 11.

        Counting from 0, the crank has entries 3, 4 and 5, so its angle is `q[5]`.
        """,
    mistakes=[
        Mistake(
            "The driver is on the ground's angle, which another row holds at zero. The rest of "
            "the row was right as it stood.",
            Edit(_ROW, "q[2] + omega * t - theta0"),
            Edit(_ROW, "q[2] - omega * t + theta0"),
            Edit(_ROW, "q[2] + omega * t + theta0"),
            Edit(_ROW, "q[2] - omega * t"),
        ),
        Mistake(
            "That entry is a position, not an angle. Python counts from 0, and each body has "
            r"$(x, y, \theta)$ in that order.",
            *(Edit("q[5]", f"q[{i}]") for i in (3, 4, 6, 7, 9, 10)),
        ),
        Mistake(
            "That is an angle, but of another body. The motor turns the crank.",
            Edit("q[5]", "q[8]"),
            Edit("q[5]", "q[11]"),
        ),
        Mistake(
            r"That is the right body. The row must be zero at the angle $\omega t + \theta_0$.",
            Edit("- omega", "+ omega"),
            Edit("- theta0", "+ theta0"),
            Edit(" - theta0", ""),
        ),
    ],
)

pin_gamma = Expression(
    symbols="u v theta omega",
    code="""
        answer = omega**2 * sp.Matrix([
            u * sp.cos(theta) - v * sp.sin(theta),
            u * sp.sin(theta) + v * sp.cos(theta),
        ])
        """,
    hints=[
        r"Differentiate each row twice with respect to time. $u$ and $v$ are constants.",
        r"The terms in $\ddot x$, $\ddot y$ and $\ddot\theta$ make up $C_q\ddot q$. Whatever is "
        r"left moves to the right-hand side, and is $\gamma$.",
        r"The first row leaves $-\omega^2(u\cos\theta - v\sin\theta)$, before it moves.",
    ],
    reasoning=r"""
        Differentiating the first row twice gives

        $$\ddot x - \ddot\theta(u\sin\theta + v\cos\theta) -
        \omega^2(u\cos\theta - v\sin\theta) = 0.$$

        The first two terms belong to $C_q\ddot q$. The last crosses to the right and changes sign.
        The second row goes the same way, so

        $$\gamma = \omega^2 \begin{bmatrix} u\cos\theta - v\sin\theta \\
        u\sin\theta + v\cos\theta \end{bmatrix}.$$

        This is $\omega^2$ times the vector from the centre to the pin: the centripetal acceleration
        of a centre that circles the pin.
        """,
    mistakes=[
        Mistake(
            r"The size is right. $\gamma$ is on the right-hand side of $C_q\ddot q = \gamma$, so "
            "the terms change sign on the way there.",
            Edit("omega**2", "-omega**2"),
        ),
        Mistake(LOST_SQUARE, *(Edit("omega**2", s) for s in ("omega", "-omega", "1", "-1", "0"))),
        Mistake(
            ANGLE_FOR_RATE,
            *(Edit("omega**2", s) for s in ("theta**2", "-theta**2", "theta * omega")),
        ),
        Mistake(_CLOCKWISE, Edit("(theta)", "(-theta)")),
        Mistake(
            "The sines and cosines have been differentiated only once. The second time brings "
            "them back to where they began, with a minus sign.",
            *(
                Edit("\n])", f"\n]).diff(theta) / {factor}")
                for factor in ("1", "-1", "omega", "-omega")
            ),
        ),
    ],
)
