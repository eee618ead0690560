"""Exercises for lesson 12: two motion laws, offset and swinging followers, and a cam's size."""

import numpy as np

from ..check.exercise import Edit, Mistake
from ..check.kinds import Design, Function, Number
from ..check.message import Wrong

hand_over = Function(
    code="""
        def hand_over(slope):
            jerk_row = [24, 60, 120, 210]
            rows = np.array([[1, 1, 1, 1], [4, 5, 6, 7], [12, 20, 30, 42], jerk_row], dtype=float)
            return np.linalg.solve(rows, [1, slope, 0, 0])
        """,
    cases=[(0,), (1.5,), (0.8,)],
    hints=[
        "The rows are $f$, $f'$ and $f''$ at $u = 1$. The next is the third derivative there.",
        "Differentiate $u^4$ three times, and put $u = 1$. Do the same for each of the others.",
    ],
    reasoning=r"""
        The third derivative of $u^k$ at $u = 1$ is $k(k - 1)(k - 2)$.

        With a final slope of 0 the coefficients are $35, -84, 70, -20$: the 4-5-6-7 law. Its jerk
        has no jump, and it pays for that with a higher peak of acceleration than the 3-4-5 law's.
        """,
    mistakes=[
        Mistake(
            "Each differentiation lowers the power by one, so the three factors are not equal.",
            Edit("[24, 60, 120, 210]", "[64, 125, 216, 343]"),
        ),
        Mistake(
            "That is the fourth derivative. Jerk is the third.",
            Edit("[24, 60, 120, 210]", "[24, 120, 360, 840]"),
        ),
    ],
)

valve = Number(
    tolerance=5e-3,
    code="""
        h, beta, omega2 = 8 / 1000, np.radians(150), 1500 * 2 * np.pi / 60
        f = 64 * np.polynomial.Polynomial([0, 1, -1]) ** 3
        answer = h * f.deriv(2)(0.5) * omega2**2 / beta**2
        """,
    hints=[
        "Let $u$ run from 0 to 1 over the whole event. There are three conditions at each end and "
        "one in the middle, so the polynomial has seven coefficients.",
        "You can solve for them. Or notice that $u^3$ meets the conditions at one end, and "
        "$(1 - u)^3$ those at the other.",
        r"$f = 64\,u^3(1 - u)^3$. Find $f''$ in the middle, and scale it by $h$, $\beta$ and "
        r"$\omega_2$.",
    ],
    reasoning=r"""
        $f = c\,u^3(1 - u)^3$ starts and ends with no lift, slope or acceleration, and
        $f(\tfrac12) = 1$ makes $c = 64$. Then $f''(\tfrac12) = -24$. With
        $\omega_2/\beta = 60$ s⁻¹, the acceleration is $-24 \times 0.008 \times 60^2 = -691.2$ m/s².

        The cam can only push. So the valve's spring must supply all of this, about $70\,g$, or the
        follower will leave the cam.
        """,
    mistakes=[
        Mistake(
            "At full lift the valve is at rest, but it does not dwell, so its acceleration need "
            "not be zero. Use one polynomial for the whole event.",
            0,
        ),
        Mistake(
            r"That is $f''$. Now scale it to the real lift and the real time.",
            Edit("h * f.deriv(2)(0.5) * omega2**2 / beta**2", "f.deriv(2)(0.5)"),
        ),
        Mistake(
            "That comes from $u^2(1 - u)^2$, whose acceleration jumps at each end.",
            Edit(
                "64 * np.polynomial.Polynomial([0, 1, -1]) ** 3",
                "16 * np.polynomial.Polynomial([0, 1, -1]) ** 2",
            ),
        ),
        Mistake(
            r"Your polynomial spans the opening *and* the closing, so $\beta$ is the whole angle.",
            Edit("radians(150)", "radians(75)"),
        ),
    ],
)

offset_pitch = Function(
    code="""
        def offset_pitch(theta2, s, Rb, Rr, e):
            y = np.sqrt((Rb + Rr) ** 2 - e**2) + s
            B = e + 1j * y
            pitch = B * np.exp(-1j * theta2)
            return pitch.real, pitch.imag
        """,
    cases=[(0.7, 4.5, 40, 10, 14.5), (2.0, 17, 32, 8, -9.5), (3.9, 11, 25, 12, 20.5)],
    hints=[
        "With no lift, the roller rests on the base circle. How far is its centre from $O_2$?",
        "That distance is the hypotenuse of a right triangle, one of whose sides is $e$. The lift "
        "is then added straight upwards.",
    ],
    reasoning=r"""
        With no lift, $B$ is $R_b + R_r$ from $O_2$ and $e$ to the side, so its height is
        $\sqrt{(R_b + R_r)^2 - e^2}$. The follower slides vertically, so the lift adds to that
        height, and not to the radius. The inversion is the same as before.
        """,
    mistakes=[
        Mistake(
            "Off to one side, the roller sits *lower* on the base circle than it does at the top.",
            Edit("np.sqrt((Rb + Rr) ** 2 - e**2)", "Rb + Rr"),
            Edit("- e**2", "+ e**2"),
        ),
        Mistake(
            "The lift is along the follower's slide, not along the radius. Add it to the height.",
            Edit("(Rb + Rr) ** 2 - e**2) + s", "(Rb + Rr + s) ** 2 - e**2)"),
        ),
        Mistake(
            "The roller does not touch the base circle straight below its centre. The contact is "
            "on the line from $O_2$ to $B$.",
            Edit("np.sqrt((Rb + Rr) ** 2 - e**2)", "np.sqrt(Rb**2 - e**2) + Rr"),
        ),
    ],
)

swinging_arm = Number(
    tolerance=5e-3,
    code="""
        theta2, theta3, ratio, d, Rr = np.radians(30), np.radians(140), -0.25, 80, 10
        B = d + 70 * np.exp(1j * theta3)
        I23 = d * ratio / (ratio - 1)
        contact = B + Rr * (I23 - B) / abs(I23 - B)
        on_cam = contact * np.exp(-1j * theta2)
        answer = (on_cam.real, on_cam.imag)
        """,
    hints=[
        r"Find $B$, then $I_{23}$, then the contact, all in the fixed frame. Invert last.",
        r"$I_{23}$ is on the line through the two pivots, at the $x$ where cam and arm have the "
        r"same velocity: $\omega_2 x = \omega_3(x - 80)$.",
        r"$B = (26.38, 45.00)$ and $I_{23} = (16, 0)$. Go 10 mm from one towards the other.",
    ],
    reasoning=r"""
        The roller's centre is at $B = (26.38, 45.00)$. By Kennedy's theorem $I_{23}$ is on the $x$
        axis, and $\omega_2 x = \omega_3(x - 80)$ puts it at $x = 16$. The contact is 10 mm from $B$
        towards it, at $(24.13, 35.25)$. Turning that back through $30^\circ$ gives
        $(38.52, 18.46)$ on the cam.

        Do the same at every angle, and you have the whole profile.
        """,
    mistakes=[
        Mistake(
            "That is the contact in the fixed frame. Now find where it is on the cam.",
            Edit("contact * np.exp(-1j * theta2)", "contact"),
        ),
        Mistake(
            "That is the roller's centre, on the pitch curve. The cam's surface is a roller's "
            "radius inside it.",
            Edit("contact * np.exp", "B * np.exp"),
        ),
        Mistake(
            r"You went from $B$ towards $O_2$. The normal points there only in a dwell: in "
            r"general it passes through $I_{23}$.",
            Edit("d * ratio / (ratio - 1)", "0"),
        ),
        Mistake(
            r"The cam has turned forwards by $\theta_2$, so to get into its frame, turn *back*.",
            Edit("-1j * theta2", "1j * theta2"),
        ),
        Mistake(
            r"Cam and arm turn opposite ways, so $I_{23}$ lies *between* their pivots.",
            Edit("-0.25", "0.25"),
        ),
    ],
)

least_height = Function(
    code="""
        def least_height(s, slope, e, limit):
            run = np.abs(slope - e)
            return np.max(run / np.tan(limit) - s)
        """,
    cases=[
        (np.array([0.0, 9, 20, 12]), np.array([0.0, 21, 0, -8]), 5, 0.52),
        (np.array([0.0, 7, 16, 8]), np.array([0.0, 12, 0, -13]), 6, 0.6),
        (np.array([0.0, 4, 10, 6]), np.array([0.0, 9, 0, -15]), -4, 0.45),
    ],
    hints=[
        r"Cam and follower still have the same velocity at $(s', 0)$, so $I_{23}$ has not moved. "
        "But $B$ has.",
        r"The normal runs from $(s', 0)$ to $(e, y)$. It must not lean too far to *either* side.",
    ],
    reasoning=r"""
        The normal runs from $I_{23} = (s', 0)$ to $B = (e, y)$, so $\tan\varphi = (s' - e)/y$. Its
        size is what matters.

        A positive offset eases the rise and makes the fall steeper. That is often a good bargain:
        on the rise the cam works against the spring and the load, and on the fall the spring does
        the work.
        """,
    mistakes=[
        Mistake(
            "The normal leans one way on the rise and the other on the fall, and the limit holds "
            "on both. Take the size of the whole distance.",
            Edit("np.abs(slope - e)", "slope - e"),
            Edit("np.abs(slope - e)", "np.abs(slope) - e"),
            Edit("np.abs(slope - e)", "e - slope"),
        ),
        Mistake(
            "That is the distance for a follower with no offset. $B$ is now at $x = e$.",
            Edit("slope - e", "slope"),
            Edit("np.abs(slope - e)", "slope"),
        ),
        Mistake(
            r"On the rise, $I_{23}$ is to the right of $O_2$. Moving $B$ to the right brings it "
            "more nearly overhead.",
            Edit("slope - e", "slope + e"),
            Edit("np.abs(slope - e)", "slope + e"),
        ),
        Mistake(
            "That cam is safe, but larger than it need be: where the slope is steepest, the "
            "follower has already risen. Keep one distance for each angle.",
            Edit("np.abs(slope - e)", "np.abs(slope - e).max()"),
        ),
    ],
)


def _steepest_and_sharpest(base: float) -> tuple[float, float]:
    """The peak pressure angle in degrees, and the least radius of the cam's shoulders."""
    u, beta = np.linspace(0, 1, 1001), np.radians(45)
    s = 10 * np.polynomial.Polynomial([0, 0, 0, 10, -15, 6])
    y, slope, bend = base + 20 + s(u), s.deriv()(u) / beta, s.deriv(2)(u) / beta**2
    curvature = (y**2 + 2 * slope**2 - y * bend) / (y**2 + slope**2) ** 1.5
    return np.degrees(np.arctan(slope / y)).max(), 1 / curvature.max() - 20


def _is_just_large_enough(base: float) -> None:
    if base <= 0:
        raise Wrong("A base circle needs a radius greater than zero.")
    steepest, shoulder = _steepest_and_sharpest(base)
    if steepest > 30.01:
        raise Wrong(f"The pressure angle reaches {steepest:.1f}°, which is over 30°.")
    if shoulder < 4.95:  # so that the least radius passes when rounded to a tenth
        fault = (
            "the cam is undercut"
            if shoulder < 0
            else f"the shoulders have a radius of only {shoulder:.2f} mm"
        )
        raise Wrong(f"The pressure angle is within its limit, but {fault}.")
    steepest, shoulder = _steepest_and_sharpest(base - 1)
    if steepest <= 30 and shoulder >= 5:
        raise Wrong("That cam works, but so does one whose base radius is 1 mm smaller.")


stamp = Design(
    code="""
        h, beta, Rr = 10, np.radians(45), 20
        u = np.linspace(0, 1, 1001)
        s = h * (10 * u**3 - 15 * u**4 + 6 * u**5)
        slope = h / beta * (30 * u**2 - 60 * u**3 + 30 * u**4)
        bend = h / beta**2 * (60 * u - 180 * u**2 + 120 * u**3)
        for Rb in np.arange(1, 100, 0.5):
            y = Rb + Rr + s
            curvature = (y**2 + 2 * slope**2 - y * bend) / (y**2 + slope**2) ** 1.5
            steepest, shoulder = np.arctan(slope / y).max(), 1 / curvature.max() - Rr
            if steepest <= np.radians(30) and shoulder >= 5:
                break
        answer = Rb
        """,
    rule=_is_just_large_enough,
    praise="Here the shoulders, and not the pressure angle, set the size.",
    hints=[
        r"Tabulate $s$, $s'$ and $s''$ over the rise. Then try base circles in a loop, from small "
        "to large.",
        "The curvature formula is for the pitch curve. The cam's own radius is smaller, by the "
        "radius of the roller.",
    ],
    reasoning=r"""
        The pressure angle alone would allow a base radius of about 17 mm, but that cam is
        undercut. For shoulders of 5 mm, the pitch curve's least radius must be 25 mm, and that
        takes a base radius of 32.3 mm.

        A smaller roller would give a smaller cam, if its bearing could take the load.
        """,
    mistakes=[
        Mistake(
            "That is the radius out to the roller's centre. Take off the roller's own.",
            Edit("answer = Rb", "answer = Rb + Rr"),
            52.3,
        ),
    ],
)
