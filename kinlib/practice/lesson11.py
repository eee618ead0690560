"""Exercises for lesson 11: a rack, a ring, two planetary trains and two geared linkages."""

from ..check.exercise import Edit, Mistake
from ..check.kinds import Expression, Function, Number

rack_contact = Function(
    code="""
        def rack_contact(N, m, phi):
            r = m * N / 2
            after = np.sqrt((r + m) ** 2 - (r * np.cos(phi)) ** 2) - r * np.sin(phi)
            before = m / np.sin(phi)
            return (before + after) / (np.pi * m * np.cos(phi))
        """,
    cases=[(18, 2, 0.349), (25, 3, 0.436), (40, 1.5, 0.253)],
    hints=[
        "Contact starts where the line of action crosses the straight line of the rack's tips.",
        r"That line is $m$ from the pitch line, and the line of action meets both at the angle "
        r"$\varphi$. Draw the right triangle, whose hypotenuse you want.",
    ],
    reasoning=r"""
        The line of action crosses the rack's pitch line at the pitch point, at the angle $\varphi$.
        To get $m$ away from the pitch line, and reach the tips, it must run for $m/\sin\varphi$.

        This also shows how small a pinion can be. Its base circle is only $r\sin\varphi$ back along
        the line, so we need $N \ge 2/\sin^2\varphi$. At $20^\circ$ that is 17.1 teeth.
        """,
    mistakes=[
        Mistake(
            "That takes the rack for a second gear as small as the pinion. The rack's tips lie on "
            "a straight line.",
            Edit("m / np.sin(phi)", "after"),
        ),
        Mistake(
            "That goes all the way back to the pinion's base circle. Contact starts later, at the "
            "rack's tips.",
            Edit("m / np.sin(phi)", "r * np.sin(phi)"),
        ),
    ],
)

ring_contact = Number(
    tolerance=5e-3,
    code="""
        m, phi, r_planet, r_ring = 2, np.radians(20), 24, 72
        to_planet_tip = np.sqrt((r_planet + m) ** 2 - (r_planet * np.cos(phi)) ** 2)
        to_ring_tip = np.sqrt((r_ring - m) ** 2 - (r_ring * np.cos(phi)) ** 2)
        between = (r_ring - r_planet) * np.sin(phi)
        path = to_planet_tip - to_ring_tip + between
        answer = path / (np.pi * m * np.cos(phi))
        """,
    hints=[
        "Both axles are now on the same side of the pitch point. So are both the points where the "
        "line of action touches a base circle.",
        r"Those points are $r\sin\varphi$ from the pitch point, for each gear's own $r$. From "
        "each, Pythagoras gives the distance to that gear's tip circle.",
        "The ring's tip circle has a radius of 70 mm. It crosses the line 6.67 mm from the pitch "
        "point. Where does the planet's cross it?",
    ],
    reasoning=r"""
        Measure along the line of action from the pitch point. The planet's base circle touches it
        $24\sin 20^\circ = 8.208$ mm back, and its tips cross it 12.937 mm on from there: 4.729 mm
        past the pitch point. The ring's base circle touches it 24.625 mm back, on the *same* side,
        and its tips cross it 17.956 mm on from there: 6.669 mm short of the pitch point.

        The path is 11.398 mm long and the base pitch is 5.904 mm, so the contact ratio is 1.93. A
        ring wraps round its planet, and keeps more teeth at work than an external gear does.
        """,
    mistakes=[
        Mistake(
            "That is for two external gears. A ring's teeth point inwards, and its axle is on the "
            "same side of the pitch point as the planet's.",
            Edit(
                "to_planet_tip - to_ring_tip + between",
                "to_planet_tip + np.sqrt(74**2 - (72 * np.cos(phi)) ** 2) - 96 * np.sin(phi)",
            ),
        ),
        Mistake(
            "The ring's teeth point inwards, so its tip circle is *smaller* than its pitch circle.",
            Edit("r_ring - m", "r_ring + m"),
        ),
        Mistake(
            "That is the length of the path. How many base pitches is it?",
            Edit("path / (np.pi * m * np.cos(phi))", "path"),
        ),
        Mistake(
            "Along the line of action, the teeth are one *base* pitch apart, and you have divided "
            "by their spacing on the pitch circle.",
            Edit("np.pi * m * np.cos(phi)", "np.pi * m"),
        ),
    ],
)

stepped_planet = Function(
    code="""
        def stepped_planet(Ns, Na, Nb, Nr):
            sun_row = [Na, -Ns - Na]
            ring_row = [Nb, Nr - Nb]
            J = np.array([sun_row, ring_row], dtype=float)
            return np.linalg.solve(J, [-Ns, 0])
        """,
    cases=[(18, 45, 21, 84), (24, 36, 18, 78), (20, 50, 25, 95)],
    hints=[
        "Which of the planet's two gears meets the ring, and is that mesh external or internal?",
        r"Write that mesh as it is seen from the carrier, and put $\omega_r = 0$. Then collect the "
        r"terms in $\omega_p$, and those in $\omega_c$.",
    ],
    reasoning=r"""
        The ring meets the gear with $N_b$ teeth, internally:
        $N_b(\omega_p - \omega_c) - N_r(\omega_r - \omega_c) = 0$. With $\omega_r = 0$, that is
        $N_b\,\omega_p + (N_r - N_b)\,\omega_c = 0$. Any multiple of this row will do.

        With 18, 45, 21 and 84 teeth the carrier turns 11 times slower than the sun, where a plain
        planet between the same sun and ring would give 5.67.
        """,
    mistakes=[
        Mistake(
            "That is the row of an external mesh. Seen from the carrier, a ring and its planet "
            "turn the *same* way.",
            Edit("[Nb, Nr - Nb]", "[Nb, -Nr - Nb]"),
        ),
        Mistake(
            r"The ring meets the planet's other gear, with $N_b$ teeth.",
            Edit("[Nb, Nr - Nb]", "[Na, Nr - Na]"),
        ),
        Mistake(
            r"The ring is still, but seen from the carrier it turns at $-\omega_c$. Its teeth "
            "belong in the carrier's column.",
            Edit("[Nb, Nr - Nb]", "[Nb, -Nb]"),
        ),
        Mistake(
            r"Take $\omega_c$ from the planet's speed too, not only from the ring's.",
            Edit("[Nb, Nr - Nb]", "[Nb, Nr]"),
        ),
    ],
)

two_suns = Number(
    code="""
        N_fixed, N_a, N_b, N_output, carrier = 40, 20, 21, 39, 1300
        planet_seen = -N_fixed / N_a * (0 - carrier)
        output_seen = -N_b / N_output * planet_seen
        answer = carrier + output_seen
        """,
    hints=[
        "There are two external meshes, and both have their axles on the carrier. The unknowns "
        "are the planet's speed and the output's.",
        r"Seen from the carrier, the fixed sun turns at $-1300$ rpm. Follow that through the two "
        "meshes, and then step off the carrier again.",
    ],
    reasoning=r"""
        The rows are $40(0 - \omega_c) + 20(\omega_p - \omega_c) = 0$ and
        $21(\omega_p - \omega_c) + 39(\omega_o - \omega_c) = 0$. Seen from the carrier, the planet
        turns at 2600 rpm and the output at $-1400$ rpm. Add the carrier's 1300, and the output
        turns at $-100$ rpm.

        The output is the small difference of two large speeds. So four gears of modest size give a
        reduction of 13, backwards, and a single tooth more or less would change it greatly.
        """,
    mistakes=[
        Mistake(
            "That is the output's speed as seen from the carrier. Add the carrier's own.",
            -1400,
            1400,
        ),
        Mistake(
            "Both meshes are external, and each reverses the direction. Seen from the carrier, the "
            "two suns turn the same way.",
            2700,
        ),
        Mistake(
            "The ratio of the train is upside down. At each mesh, the gear with fewer teeth turns "
            "faster.",
            1300 * (1 - 20 * 39 / (40 * 21)),
        ),
        Mistake(
            "The planet's two gears differ, so they do not cancel as an idler would.",
            1300 * (1 - 40 / 39),
        ),
    ],
)

sun_and_planet = Expression(
    symbols="r L theta2 theta3 omega2 N3 N5",
    code="""
        omega3 = -r * omega2 * sp.cos(theta2) / (L * sp.cos(theta3))
        answer = omega2 - N3 / N5 * (omega3 - omega2)
        """,
    hints=[
        "Which link holds the two axles a fixed distance apart? That is the carrier.",
        r"The planet turns with the rod, at $\omega_3$. Write the external mesh as it is seen from "
        r"the crank, and solve for $\omega_5$.",
    ],
    reasoning=r"""
        The crank is the carrier, and the planet turns with the rod. So the row is
        $N_3(\omega_3 - \omega_2) + N_5(\omega_5 - \omega_2) = 0$.

        With equal gears, $\omega_5 = 2\omega_2 - \omega_3$. The rod only rocks, so the flywheel
        makes *two* turns for each one of the crank.
        """,
    mistakes=[
        Mistake(
            "That holds for axles fixed in the ground. The planet's axle is carried round by the "
            "crank, so measure both speeds from the crank.",
            Edit("omega2 - N3 / N5 * (omega3 - omega2)", "-N3 / N5 * omega3"),
        ),
        Mistake(
            "That is the flywheel's speed as seen from the crank. Add the crank's own.",
            Edit("omega2 - N3", "-N3"),
        ),
        Mistake(
            "The mesh is external. Seen from the crank, the two gears turn opposite ways.",
            Edit("omega2 - N3", "omega2 + N3"),
        ),
        Mistake(
            "The ratio is upside down. The gear with fewer teeth turns faster.",
            Edit("N3 / N5", "N5 / N3"),
        ),
    ],
)

yoke = Number(
    tolerance=5e-3,
    code="""
        a, p, theta2, omega2 = 40, 10, np.radians(50), 10
        ratio = 1 - 60 / 20
        theta3, omega3 = ratio * theta2, ratio * omega2
        x_dot = -a * omega2 * np.sin(theta2) - p * omega3 * np.sin(theta3)
        x_ddot = -a * omega2**2 * np.cos(theta2) - p * omega3**2 * np.cos(theta3)
        answer = (x_dot, x_ddot)
        """,
    hints=[
        r"There are two unknowns: the planet's angle $\theta_3$, and the yoke's position $x$. The "
        "mesh gives one row, and the slot gives the other.",
        r"The mesh is internal, the ring's angle is 0, and the crank is the carrier. The slot is "
        r"upright, so it says only that $x$ is the $x$ coordinate of $P$.",
        r"The mesh gives $\theta_3 = -2\theta_2$. Differentiate the slot's row twice.",
    ],
    reasoning=r"""
        The mesh is $20(\theta_3 - \theta_2) - 60(0 - \theta_2) = 0$, so $\theta_3 = -2\theta_2$.
        The slot is $40\cos\theta_2 + 10\cos\theta_3 - x = 0$. Differentiating,
        $\dot x = -503.4$ mm/s and $\ddot x = -1877$ mm/s².

        At $\theta_2 = 180^\circ$ the two terms of $\ddot x$ cancel. The yoke all but stands still
        there for a while, which is what this mechanism is for.
        """,
    mistakes=[
        Mistake(
            r"$-3\theta_2$ is the planet's angle as seen from the crank. Add the crank's own.",
            Edit("1 - 60 / 20", "-60 / 20"),
        ),
        Mistake(
            "That planet rolls round the *outside* of the fixed gear. This mesh is internal.",
            Edit("1 - 60 / 20", "1 + 60 / 20"),
        ),
    ],
)
