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

paired_planets = Function(
    code="""
        def paired_planets(Ns, Na, Nb, Nr):
            sun_row = [Na, 0, -Ns - Na]
            planets_row = [Na, Nb, -Na - Nb]
            ring_row = [0, Nb, Nr - Nb]
            J = np.array([sun_row, planets_row, ring_row], dtype=float)
            return np.linalg.solve(J, [-Ns, 0, 0])
        """,
    cases=[(30, 18, 21, 90), (24, 20, 17, 84), (36, 19, 23, 102)],
    praise="The carrier turns *against* the sun.",
    hints=[
        "Is the mesh between two planets external or internal? From which link are both of their "
        "axles at rest?",
        r"Write that mesh as it is seen from the carrier. Then collect the terms in $\omega_a$, "
        r"in $\omega_b$ and in $\omega_c$.",
    ],
    reasoning=r"""
        The mesh is external, and both axles are on the carrier:
        $N_a(\omega_a - \omega_c) + N_b(\omega_b - \omega_c) = 0$. Any multiple of this row will do.

        Both planets are idlers, so their teeth cancel, and $\omega_c = N_s/(N_s - N_r)$. With 30
        and 90 teeth that is $-0.5$. The second planet has made a reverse gear.
        """,
    mistakes=[
        Mistake(
            "That is the row of an internal mesh. Seen from the carrier, two planets turn "
            "*opposite* ways.",
            Edit("[Na, Nb, -Na - Nb]", "[Na, -Nb, Nb - Na]"),
        ),
        Mistake(
            r"That holds for axles fixed in the ground. These ride on the carrier, so take "
            r"$\omega_c$ from both speeds.",
            Edit("[Na, Nb, -Na - Nb]", "[Na, Nb, 0]"),
        ),
        Mistake(
            "Each planet's speed goes with its *own* teeth, so that the smaller turns faster.",
            Edit("[Na, Nb, -Na - Nb]", "[Nb, Na, -Na - Nb]"),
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
        Mistake(
            "That is a speed of the planet. Follow it through the second mesh, to the output.",
            3900,
            2600,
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
        Mistake(
            r"That is for a planet that never turns. This one rocks with the rod, at $\omega_3$.",
            Edit("(omega3 - omega2)", "(0 - omega2)"),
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
        answer = (omega3, x_dot, x_ddot)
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
        $\omega_3 = -20$ rad/s, $\dot x = -503.4$ mm/s and $\ddot x = -1877$ mm/s².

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
        Mistake(
            "The yoke's rates are right. But a planet that rolls inside a fixed ring turns "
            "*against* its crank.",
            Edit("1 - 60 / 20", "60 / 20 - 1"),
        ),
    ],
)
