"""Exercises for lesson 05: Cartesian coordinates."""

import numpy as np

from ..check.exercise import Edit, Mistake
from ..check.kinds import Expression, Function, Number
from ..linkages.four_bar import FourBar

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

_ROW = "q[5] - omega2 * t - theta0"

driver_bug = Function(
    given="""
        def driver_row(q, t, omega2, theta0):
            return q[2] - omega2 * t - theta0
        """,
    symptom="In this pose the crank is exactly where the motor should have it, so the row should "
    "be zero.",
    code=f"""
        def driver_row(q, t, omega2, theta0):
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
            "That entry is a position, not an angle. Python counts from 0, and each body has "
            r"$(x, y, \theta)$ in that order.",
            *(Edit("q[5]", f"q[{i}]") for i in (3, 4, 6, 7, 9, 10)),
        ),
        Mistake(
            "That is an angle, but of another body. The motor turns the crank.",
            Edit("q[5]", "q[8]"),
            Edit("q[5]", "q[11]"),
        ),
    ],
)

_ACROSS = "-(pin_x - x3) * sp.sin(theta3) + (pin_y - y3) * sp.cos(theta3)"

slot_row = Expression(
    symbols="x2 y2 theta2 x3 y3 theta3 u",
    code=f"""
        pin_x = x2 + u * sp.cos(theta2)
        pin_y = y2 + u * sp.sin(theta2)
        answer = {_ACROSS}
        """,
    also_right=[Edit(_ACROSS, f"-({_ACROSS})")],
    hints=[
        "Find the pin's place first, and then the vector to it from body 3's centre.",
        "That vector may have any length along the slot. It must have none square to it.",
        r"Square to the slot is $(-\sin\theta_3, \cos\theta_3)$. Take the dot product.",
    ],
    reasoning=r"""
        The pin is at $X = x_2 + u\cos\theta_2$, $Y = y_2 + u\sin\theta_2$. Its distance from the
        slot's line is its offset from body 3's centre, measured square to the slot:

        $$-(X - x_3)\sin\theta_3 + (Y - y_3)\cos\theta_3 = 0.$$

        Either sign will do. Setting the slope $(Y - y_3)/(X - x_3)$ equal to $\tan\theta_3$ says
        the same, but breaks down whenever the slot is vertical.
        """,
    mistakes=[
        Mistake(
            "That is the distance *along* the slot, which is the one that is free to change.",
            Edit(_ACROSS, "(pin_x - x3) * sp.cos(theta3) + (pin_y - y3) * sp.sin(theta3)"),
        ),
        Mistake(
            "That holds the pin on the line, but it is not its distance from it, and it breaks "
            "down when the slot is vertical. Multiply through, to leave a sine and a cosine.",
            *(
                Edit(_ACROSS, f"{sign}({_ACROSS}) / sp.cos(theta3) / {run}")
                for sign in "+-"
                for run in ("1", "(pin_x - x3)")
            ),
        ),
    ],
)

raised_slide = Number(
    code="""
        r, L, e, omega2, theta2 = 0.15, 0.35, 0.05, 150, np.radians(60)
        theta3 = np.arcsin((e - r * np.sin(theta2)) / L)
        omega3 = -r * omega2 * np.cos(theta2) / (L * np.cos(theta3))
        alpha3 = r * omega2**2 * np.sin(theta2) + L * omega3**2 * np.sin(theta3)
        alpha3 = alpha3 / (L * np.cos(theta3))
        x = r * np.cos(theta2) + L * np.cos(theta3)
        xdot = -r * omega2 * np.sin(theta2) - L * omega3 * np.sin(theta3)
        xddot = -r * omega2**2 * np.cos(theta2) - L * omega3**2 * np.cos(theta3)
        answer = (x, xdot, xddot - L * alpha3 * np.sin(theta3))
        """,
    hints=[
        r"The slider's first row, number 9 counting from 0, becomes $y_4 - 0.05 = 0$.",
        r"A constant has no derivative, so $J$, $\boldsymbol{\nu}$ and $\boldsymbol{\gamma}$ are "
        "as they were. Only `Phi_at` needs making again.",
        "Then call `solve` at the time for 60°, and take entry 9 of each of its three results.",
    ],
    reasoning=r"""
        Set `Phi[9] = piston[1] - 0.05`, make `Phi_at` again, and call `solve`. The Jacobian's
        formula does not change, but its values do, because the rod is at another angle.

        The piston is at 0.4158 m, with $-22.12$ m/s and $-1394$ m/s². The code below finds the
        same from the two-row loop, which is a good check on a twelve-row model.
        """,
    mistakes=[
        Mistake(
            "That is with the crank at 0°. `solve` takes a time: the angle, divided by the speed.",
            Edit("np.radians(60)", "0"),
        ),
        Mistake(
            "That is the piston of the lesson. Did you make `Phi_at` again, after the change?",
            Edit("0.05,", "0,"),
        ),
        Mistake(
            "That lowers the slide. The row must be zero when $y_4 = 0.05$.",
            Edit("0.05,", "-0.05,"),
        ),
    ],
)


def _faulty_jacobian() -> np.ndarray:
    """A four-bar's, in which pin B's row for y was pasted from pin A's and never changed."""
    theta2, theta3, theta4 = FourBar(4, 12, 8, 10).exact(1.0).pos.values()
    crank, coupler, rocker = np.array([2, 6, 4]) * np.exp(1j * np.array([theta2, theta3, theta4]))
    # Each pin's two bodies, each with the arm from its centre to the pin.
    pins = [
        (1, -crank, 0, 0),
        (2, -coupler, 1, crank),
        (3, rocker, 2, coupler),
        (3, -rocker, 0, 10),
    ]
    J = np.zeros((12, 12))
    J[[0, 1, 2, 11], [0, 1, 2, 5]] = 1  # the ground, and the driver
    for row, (one, arm, other, other_arm) in zip(range(3, 11, 2), pins, strict=True):
        for body, rho, sign in (one, arm, 1), (other, other_arm, -1):
            stamp = np.array([[1, 0, -rho.imag], [0, 1, rho.real]])
            J[row : row + 2, 3 * body : 3 * body + 3] = sign * stamp
    J[8] = J[6]
    return J.round(3) + 0.0


FAULTY_JACOBIAN = _faulty_jacobian()

faulty_row = Number(
    code="answer = 8",
    hints=[
        "Find its rank. Then `null_space(faulty.T)` shows which rows repeat each other.",
        "Two rows are the same. Which pin does each belong to, and which bodies should it join?",
        "Print them. The crank's columns are 3 to 5, the coupler's 6 to 8, and the rocker's 9 on.",
    ],
    reasoning="""
        The rank is 11, and the null space of the transpose is non-zero at rows 6 and 8: they are
        the same row. Both have their entries in the columns of the crank and the coupler.

        That is right for row 6, which is pin $A$'s $y$. But row 8 is pin $B$'s, and should join the
        coupler to the rocker. It was pasted, and not changed.
        """,
    mistakes=[
        Mistake(
            "That is one of the two rows that repeat, but it joins the bodies that its pin should.",
            6,
        ),
        Mistake("That row is sound. Did you count from 1? Python counts from 0.", 7, 9),
    ],
)

pin_gamma = Expression(
    symbols="u v theta omega x y",
    # Poses with the pin at the origin, so that a form in x and y has the same values.
    samples=[
        (u, v, theta, omega, (centre := -(u + 1j * v) * np.exp(1j * theta)).real, centre.imag)
        for u, v, theta, omega in [(2, 5, 0.7, 3), (3, 0.4, 2.2, 1.5), (0.5, 1.3, 4.0, 7)]
    ],
    code="""
        answer = omega**2 * sp.Matrix([
            u * sp.cos(theta) - v * sp.sin(theta),
            u * sp.sin(theta) + v * sp.cos(theta),
        ])
        """,
    hints=[
        r"Differentiate each row twice with respect to time. $u$ and $v$ are constants.",
        r"The terms in $\ddot x$, $\ddot y$ and $\ddot\theta$ make up $J\ddot q$. Whatever is "
        r"left moves to the right-hand side, and is $\gamma$.",
        r"The first row leaves $-\omega^2(u\cos\theta - v\sin\theta)$, before it moves.",
    ],
    reasoning=r"""
        Differentiating the first row twice gives

        $$\ddot x - \ddot\theta(u\sin\theta + v\cos\theta) -
        \omega^2(u\cos\theta - v\sin\theta) = 0.$$

        The first two terms belong to $J\ddot q$. The last crosses to the right and changes sign.
        The second row goes the same way, so

        $$\gamma = \omega^2 \begin{bmatrix} u\cos\theta - v\sin\theta \\
        u\sin\theta + v\cos\theta \end{bmatrix}.$$

        This is $\omega^2$ times the vector from the centre to the pin: the centripetal acceleration
        of a centre that circles the pin.
        """,
    mistakes=[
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
