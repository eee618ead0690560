"""Exercises for lesson 06: Problem E, the fastest slider."""

import numpy as np

from ..check.exercise import Edit, Mistake
from ..check.kinds import Design, Expression, Function, Number
from ..check.message import Wrong
from .mistakes import DEGREES, IMAGINARY

speed_bug = Function(
    given="""
        def slider_speed(r, L, theta2, omega):
            root = np.emath.sqrt(L**2 - (r * np.sin(theta2)) ** 2)
            return (omega * r * np.sin(theta2) * (1 + r * np.cos(theta2) / root)).real
        """,
    symptom="This rod cannot reach the slider's line, yet the function gives the slider a speed.",
    code="""
        def slider_speed(r, L, theta2, omega):
            square = L**2 - (r * np.sin(theta2)) ** 2
            root = np.sqrt(np.where(square > 0, square, np.nan))
            return omega * r * np.sin(theta2) * (1 + r * np.cos(theta2) / root)
        """,
    cases=[
        (5.0, 15.0, 0.7, 70.0),
        (10.0, 3.0, 0.7, 70.0),
        (6.0, 5.0, 0.7, 70.0),
        (2.0, 7.0, 2.0, 10.0),
        (4.0, 3.0, 1.2, 10.0),
    ],
    hints=[
        "For the input that fails, compare the rod with the height of the crank pin. What is "
        "under the square root?",
        "`np.emath.sqrt` of a negative number is imaginary. What does `.real` do to that warning?",
        "Plain `np.sqrt` gives NaN for a negative number, and NaN carries through any arithmetic.",
    ],
    reasoning=r"""
        If $L < r\sin\theta_2$ the rod cannot reach the slider's line, and the root is imaginary.
        `.real` threw that part away and left $\omega r\sin\theta_2$, a believable speed for a
        machine that cannot exist. A contour plot would draw it, and an optimiser might choose it.

        Return NaN there, and the plot leaves the region blank. `np.where` does so for a whole grid
        at once, without the warning that `np.sqrt` gives for a negative number.
        """,
    mistakes=[
        Mistake(
            IMAGINARY,
            Edit("np.where(square > 0, square, np.nan)", "abs(square)"),
            Edit("np.nan", "0"),
            Edit("return omega", "return 0 if square < 0 else omega"),
            lambda r, L, theta2, omega: abs(
                omega
                * r
                * np.sin(theta2)
                * (1 + r * np.cos(theta2) / np.emath.sqrt(L**2 - (r * np.sin(theta2)) ** 2))
            ),
        ),
        Mistake(
            "The imaginary part now shows, which is honest, but a plot cannot use it. Return "
            "`np.nan` for that design.",
            Edit("np.sqrt(np.where(square > 0, square, np.nan))", "np.emath.sqrt(square)"),
        ),
        Mistake(
            "An error would stop a whole contour plot for one impossible design. Return `np.nan`.",
            Edit("    root =", "    if square < 0:\n        raise ValueError\n    root ="),
        ),
        Mistake(
            "That test is too strict. A rod shorter than the crank cannot go all the way round, "
            "but it assembles at this angle if it reaches the slider's line.",
            Edit("square > 0", "L > r"),
            Edit("square > 0", "L >= 2.5 * r"),
        ),
    ],
)

feasible = Function(
    code="""
        def feasible(r, L):
            if not (0.5 <= r <= 10 and 2.5 <= L <= 25 and L >= 2.5 * r):
                return False
            theta2 = np.radians(40)
            x = r * np.cos(theta2) + np.sqrt(L**2 - (r * np.sin(theta2)) ** 2)
            return 10 <= x <= 20
        """,
    # A design just inside and just outside each edge of the region, and some far outside.
    cases=[
        (4.0, 14.0),
        (6.0, 15.8),
        (6.0, 16.0),
        (5.0, 12.6),
        (5.0, 12.4),
        (2.0, 8.7),
        (2.0, 8.4),
        (0.6, 15.0),
        (0.4, 15.0),
        (1.0, 19.1),
        (1.0, 19.4),
        (11.0, 28.0),
        (1.0, 2.0),
        (9.0, 3.0),
    ],
    hints=[
        "There are bounds on $r$, bounds on $L$, the ratio, and two limits on $x$. All must hold.",
        r"Compute $x$ at $40^\circ$, in radians. Python can chain comparisons: `10 <= x <= 20`.",
        "Test the bounds and the ratio first. If they hold, the square root in $x$ is real.",
    ],
    reasoning=r"""
        A design is feasible only if every constraint holds, so join them with `and`. The bounds and
        the ratio need no geometry, so they go first. Once $L \ge 2.5r$, the rod is sure to reach
        the slider's line, and

        $$x = r\cos\theta_2 + \sqrt{L^2 - r^2\sin^2\theta_2}$$

        is real. Only four of the seven constraints touch the feasible region: the ratio, the two
        limits on $x$, and $r \ge 0.5$.
        """,
    mistakes=[
        Mistake(DEGREES, Edit("np.radians(40)", "40")),
        Mistake(
            r"Check the ratio: the rod must be at least 2.5 times the crank.",
            Edit("L >= 2.5 * r", "L <= 2.5 * r"),
            Edit("L >= 2.5 * r", "L >= 3 * r"),
        ),
        Mistake(
            "The slider has two limits, and both must hold.",
            *(Edit("10 <= x <= 20", test) for test in ("10 <= x", "x <= 20", "True")),
        ),
        Mistake(
            r"The limits on $x$ apply at $40^\circ$ only, not over the whole turn.",
            Edit("10 <= x <= 20", "10 <= L - r and L + r <= 20"),
            Edit("10 <= x <= 20", "10 <= L + r <= 20"),
        ),
    ],
)

corner = Expression(
    symbols="H k theta2",
    samples=[(20, 2.5, 0.7), (10, 3.5, 1.2), (7, 1.6, 0.3), (3, 4, 2.1)],
    code="answer = H / (sp.cos(theta2) + sp.sqrt(k**2 - sp.sin(theta2) ** 2))",
    hints=[
        "At a corner both constraints hold as equations. Write $x = H$, and put $L = kr$ in it.",
        "Both terms under the square root now have a factor $r^2$. Take it outside.",
        r"You should have $r(\cos\theta_2 + \sqrt{k^2 - \sin^2\theta_2}) = H$.",
    ],
    reasoning=r"""
        With $L = kr$ the triangle has a fixed shape, and $r$ only sets its size:

        $$x = r\cos\theta_2 + \sqrt{k^2r^2 - r^2\sin^2\theta_2} =
        r(\cos\theta_2 + \sqrt{k^2 - \sin^2\theta_2}).$$

        Setting $x = H$ gives

        $$r = \frac{H}{\cos\theta_2 + \sqrt{k^2 - \sin^2\theta_2}}.$$

        For $H = 20$, $k = 2.5$ and $40^\circ$ this is 6.285, with $L = 15.71$.
        """,
    mistakes=[
        Mistake(
            "That is the rod's length at the corner. Give the crank's.", Edit("H /", "k * H /")
        ),
        Mistake(
            "That root belongs to the other assembly, with the slider behind the crank pin. Check "
            "the sign in front of each term.",
            Edit("+ sp.sqrt", "- sp.sqrt"),
            Edit("(sp.cos", "(-sp.cos"),
        ),
        Mistake(
            r"That puts the limit at the end of the stroke, where $x = L + r$. Here it applies at "
            r"the angle $\theta_2$.",
            Edit("(theta2)", "(0)"),
        ),
        Mistake(
            "The rod is tilted, so it covers less than its own length along the slider's line.",
            Edit("sp.sin(theta2)", "0"),
            Edit("k**2 -", "k**2 +"),
        ),
        Mistake(
            r"That holds only at $40^\circ$. Keep the angle as a symbol: `sp.cos(theta2)`.",
            Edit("(theta2)", "(np.radians(40))"),
        ),
    ],
)


def _corner(k: float, theta2: float) -> tuple[float, float]:
    r = 20 / (np.cos(theta2) + np.sqrt(k**2 - np.sin(theta2) ** 2))
    return r, k * r


def _speed(r: float, L: float, theta2: float) -> float:
    root = np.sqrt(L**2 - (r * np.sin(theta2)) ** 2)
    return 70 * r * np.sin(theta2) * (1 + r * np.cos(theta2) / root)


_FORTY, _SIXTY = np.radians([40, 60])
_best = _speed(*_corner(2.5, _FORTY), _FORTY)

price = Number(
    tolerance=5e-3,
    code="""
        price_of_room = 18.624
        answer = price_of_room * (20.5 - 20)
        """,
    hints=[
        "A multiplier is a price: the gain in the best speed for each unit by which its "
        "constraint is relaxed.",
        r"Take the multiplier of $x \le 20$, not that of the ratio.",
        "That multiplier is 18.62, and the limit moves by half a unit.",
    ],
    reasoning=r"""
        The multiplier of $x \le 20$ is 18.624: the speed gained for each unit of extra room. Half a
        unit buys $18.624 \times 0.5 = 9.312$.

        A multiplier is a slope, so such a prediction is usually only approximate. Here it is exact.
        The best triangle keeps its shape and grows in proportion to the limit, and so does its
        speed: $372.48 \times 0.5/20 = 9.312$.
        """,
    mistakes=[
        Mistake("That is the price of a whole unit. How far does the limit move?", _best / 20),
        Mistake("That uses the ratio's price. This limit is the housing's.", 25.383 / 2),
        Mistake(
            "That is the new best speed, or the price of the whole limit. Give only the gain.",
            _best * 20.5 / 20,
        ),
        Mistake("Multiply the price by the change in the limit, 0.5.", _best * 2 / 20),
        Mistake(
            "The size is right, but more room cannot make the best design slower. A minimiser "
            "works on minus the speed, which reverses the sign.",
            -_best / 40,
        ),
        Mistake(DEGREES, _speed(*_corner(2.5, 40), 40) / 40),
    ],
)


def _is_the_new_optimum(r: float, L: float) -> None:
    if np.allclose((r, L), _corner(3.5, _SIXTY), rtol=1e-3):
        return
    if np.allclose((r, L), _corner(3.5, _SIXTY), rtol=0.01):
        raise Wrong("That is the right corner. Now solve for it, to four figures.")
    if not (0.5 <= r <= 10 and 2.5 <= L <= 25):
        raise Wrong(r"That is outside the bounds, $0.5 \le r \le 10$ and $2.5 \le L \le 25$.")
    # A design picked by eye sits near its constraint, on either side.
    if L < 0.995 * 3.5 * r:
        raise Wrong(f"That is not feasible: $L/r = {L / r:.4g}$, and it must be at least 3.5.")
    x = r * np.cos(_SIXTY) + np.sqrt(L**2 - (r * np.sin(_SIXTY)) ** 2)
    if not 10 <= x <= 20 * 1.005:
        raise Wrong(f"That is not feasible: $x = {x:.4g}$, and it must be from 10 to 20.")
    for line, on_it in [("$x = 20$", x > 0.99 * 20), ("$L = 3.5r$", L < 1.01 * 3.5 * r)]:
        if on_it:
            raise Wrong(
                f"That lies on one constraint only, {line}. Picked by eye? The speed goes on "
                "rising along that line, until a second constraint stops it."
            )
    raise Wrong("That is feasible, but no constraint is holding it back: a longer crank is faster.")


redesign = Design(
    code="""
        sixty = np.radians(60)
        best_r = 20 / (np.cos(sixty) + np.sqrt(3.5**2 - np.sin(sixty) ** 2))
        answer = (best_r, 3.5 * best_r)
        """,
    rule=_is_the_new_optimum,
    hints=[
        "The speed still rises with a longer crank and a shorter rod. Which constraints stop you?",
        "The same two as before: the ratio, now $L = 3.5r$, and $x = 20$.",
        r"Use the formula for the corner, with $H = 20$, $k = 3.5$ and $60^\circ$ in radians.",
    ],
    reasoning=r"""
        At $60^\circ$ the speed still rises with $r$ and falls with $L$, so the best design is again
        pressed into the corner where the ratio limit meets $x = 20$:

        $$r = \frac{20}{\cos 60^\circ + \sqrt{3.5^2 - \sin^2 60^\circ}} = 5.140,
        \qquad L = 3.5r = 17.99.$$

        Both lengths are within their bounds, so the corner is feasible. The speed there is 357.5.
        """,
    mistakes=[
        Mistake(
            "That is the old optimum. Both the angle and the ratio limit have changed.",
            _corner(2.5, _FORTY),
        ),
        Mistake("The angle is right, but the ratio limit is now 3.5.", _corner(2.5, _SIXTY)),
        Mistake(r"The ratio is right, but the angle is now $60^\circ$.", _corner(3.5, _FORTY)),
        Mistake(DEGREES, _corner(3.5, 60), (25 / 3.5, 25)),
    ],
)
