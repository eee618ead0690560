"""Exercises for lesson 10: a V-engine, an oscillating engine, a steering gear and a press."""

import numpy as np

from ..check.exercise import Edit, Mistake
from ..check.kinds import Function, Number

bank_jacobian = Function(
    code="""
        def bank_jacobian(L, theta3, beta):
            n3 = np.array([-np.sin(theta3), np.cos(theta3)])
            bore = np.array([np.cos(beta), np.sin(beta)])
            J = np.column_stack([L * n3, -bore])
            return J
        """,
    cases=[(130, 0.797, 1.05), (150, 2.437, 2.1), (120, 0.846, 0.8)],
    parts={"rod": "L theta3", "piston": "beta"},
    hints=[
        "The triangle has the crank's side, the rod's side and the piston's. Which way does each "
        "of the last two point?",
        r"$r\omega_2\mathbf{n}_2 + L\omega_3\mathbf{n}_3 = \dot x\,(\cos\beta, \sin\beta)$. Take "
        r"the unknown sides to the left. The columns are what multiplies $\omega_3$ and $\dot x$.",
    ],
    reasoning=r"""
        The rod's side is square to the rod. The piston does not turn, so its side lies *along* the
        bore:

        $$L\omega_3\,\mathbf{n}_3 - \dot x\,(\cos\beta, \sin\beta) = -r\omega_2\,\mathbf{n}_2.$$

        The two columns are parallel only if the rod is square to the bore, which cannot happen
        while the rod is longer than the crank.
        """,
    mistakes=[
        Mistake(
            "A rocker's side is square to the rocker, but a piston moves *along* its bore.",
            Edit("[np.cos(beta), np.sin(beta)]", "[-np.sin(beta), np.cos(beta)]"),
            Edit("[np.cos(beta), np.sin(beta)]", "[np.sin(beta), -np.cos(beta)]"),
        ),
        Mistake(
            "The rod cannot stretch, so its side is *square* to it, not along it.",
            Edit("[-np.sin(theta3), np.cos(theta3)]", "[np.cos(theta3), np.sin(theta3)]"),
        ),
        Mistake(
            r"That bore lies along the $x$ axis. This one is at the angle $\beta$.",
            Edit("[np.cos(beta), np.sin(beta)]", "[1, 0]"),
        ),
        Mistake(
            "The two sides are the *columns* of the Jacobian, and you have made them its rows. "
            "`np.column_stack` stands them upright.",
            Edit("np.column_stack", "np.array"),
        ),
    ],
)

known_sides = Function(
    code="""
        def known_sides(r, s, theta2, theta3, omega2, omega3, s_dot):
            e2 = np.array([np.cos(theta2), np.sin(theta2)])
            e3 = np.array([np.cos(theta3), np.sin(theta3)])
            n3 = np.array([-np.sin(theta3), np.cos(theta3)])
            gamma = r * omega2**2 * e2 + s * omega3**2 * e3 - 2 * s_dot * omega3 * n3
            return gamma
        """,
    cases=[
        (20, 62.4, 1.0, -0.273, 9, -0.848, 172.1),
        (25, 103.7, 2.6, -0.125, -6, -1.324, -60.7),
        (30, 91.1, 4.4, 0.319, 4, 0.777, -96.9),
    ],
    parts={"crank": "r theta2", "rod": "s theta3"},
    hints=[
        r"Differentiate $r\,\mathbf{e}_2 + s\,\mathbf{e}_3$ twice. The crank gives one side, and "
        "the rod gives four.",
        r"Two of the five hold $\ddot s$ or $\alpha_3$, and stay on the left. The other three "
        "change sign as they cross to the right.",
    ],
    reasoning=r"""
        The five sides add up to zero, because $O_4$ does not move:

        $$-r\omega_2^2\,\mathbf{e}_2 - s\omega_3^2\,\mathbf{e}_3 + 2\dot s\omega_3\,\mathbf{n}_3
        + \ddot s\,\mathbf{e}_3 + s\alpha_3\,\mathbf{n}_3 = \mathbf{0}.$$

        The first three are known, and $\boldsymbol{\gamma}$ is their sum with its sign changed.
        """,
    mistakes=[
        Mistake(
            "The rod slides in a cylinder that turns, so there is a Coriolis side too.",
            Edit("- 2 * s_dot * omega3 * n3", ""),
        ),
        Mistake(
            "The Coriolis side is *square* to the slide, not along it.",
            Edit("omega3 * n3", "omega3 * e3"),
        ),
    ],
)

tiller = Number(
    tolerance=5e-3,
    code="""
        h, v, theta4 = 0.5, 0.2, np.radians(55)
        s = h / np.sin(theta4)
        s_dot = v * np.cos(theta4)
        omega4 = -v * np.sin(theta4) / s
        alpha4 = -2 * s_dot * omega4 / s
        answer = (omega4, alpha4)
        """,
    hints=[
        r"The velocity polygon is a right triangle. Its hypotenuse is $v$, and its other sides are "
        r"$\dot s$ along the tiller and $s\omega_4$ across it, where $s = O_4A$.",
        "The pin has no acceleration, so the four sides of the route by the tiller lead back to "
        "the origin.",
        "Two of those four lie across the tiller, and they must cancel.",
    ],
    reasoning=r"""
        The pin is $s = h/\sin\theta_4 = 0.6104$ m from $O_4$. Split its velocity along the tiller
        and across it: $\dot s = v\cos\theta_4 = 0.1147$ m/s, and $s\omega_4 = -v\sin\theta_4$, so
        $\omega_4 = -0.2684$ rad/s.

        The pin does not accelerate, so the acceleration polygon is a rectangle. Across the tiller,
        $s\alpha_4 + 2\dot s\omega_4 = 0$, and $\alpha_4 = 0.1009$ rad/s². All of it comes from the
        Coriolis side. To check, differentiate $h\cot\theta_4 = vt$ twice.
        """,
    mistakes=[
        Mistake(
            r"$\omega_4$ is right. But a steady ram does not make a steady tiller: the block "
            "slides on a link that turns, so there is a Coriolis side.",
            Edit("-2 * s_dot", "0 * s_dot"),
        ),
        Mistake(
            r"$\omega_4$ is right, and your Coriolis side is half as long as it should be.",
            Edit("-2 * s_dot", "-s_dot"),
        ),
        Mistake(
            r"$\omega_4$ is right. The Coriolis and tangential sides must *cancel*, so they point "
            "opposite ways.",
            Edit("-2 * s_dot", "2 * s_dot"),
        ),
        Mistake(
            r"The block is further from $O_4$ than $h$. Find its distance along the tiller.",
            Edit("h / np.sin(theta4)", "h"),
        ),
        Mistake(
            "Only the part of $v$ that lies *across* the tiller turns it. The rest is sliding.",
            Edit("-v * np.sin(theta4) / s", "-v / s"),
        ),
        Mistake(
            "Check the sense. As the ram moves to the right, the tiller turns clockwise.",
            Edit("-v *", "v *"),
            Edit("(omega4, alpha4)", "(-omega4, alpha4)"),
        ),
    ],
)

piston_centre = Function(
    code="""
        def piston_centre(A, B, beta):
            towards_I14 = np.array([-np.sin(beta), np.cos(beta)])
            steps = np.linalg.solve(np.column_stack([B - A, -towards_I14]), -A)
            return A + steps[0] * (B - A)
        """,
    cases=[
        (np.array([-20.0, 35.0]), 150 * np.array([np.cos(1.05), np.sin(1.05)]), 1.05),
        (np.array([45.0, 20.0]), 130 * np.array([np.cos(2.1), np.sin(2.1)]), 2.1),
    ],
    hints=[
        "An instant centre lies on the line through any point of the link, square to that point's "
        "velocity.",
        "Every point of the piston moves along the bore. So all those lines are parallel, and "
        "meet at infinity. Give their direction.",
    ],
    reasoning=r"""
        Sliding is turning about a centre infinitely far away, square to the slide. So the line
        from $I_{12}$ to $I_{14}$ is the line through $O_2$ square to the bore, and $I_{24}$ is
        where the rod, extended if need be, crosses it. Either sense of that direction will do.
        """,
    mistakes=[
        Mistake(
            "A centre lies *square* to the velocity, and your direction is along the bore.",
            Edit("[-np.sin(beta), np.cos(beta)]", "[np.cos(beta), np.sin(beta)]"),
        ),
        Mistake(
            r"That direction takes no account of the bore, which is at the angle $\beta$.",
            Edit("[-np.sin(beta), np.cos(beta)]", "[0, 1]"),
            Edit("[-np.sin(beta), np.cos(beta)]", "[1, 0]"),
        ),
    ],
)

engine_torque = Number(
    code="""
        force = 8000
        arm = np.hypot(-36, 27) / 1000
        answer = force * arm
        """,
    hints=[
        r"$I_{24}$ moves as a point of the crank. It also moves as a point of the piston, and all "
        "the piston's points have the same velocity.",
        r"So the piston's speed is $\omega_2$ times the distance from $O_2$ to $I_{24}$. Now set "
        "the power that goes in equal to the power that comes out.",
    ],
    reasoning=r"""
        $I_{24}$ is 45 mm from $O_2$, so the piston's speed is $0.045\,\omega_2$. The powers are
        equal, $F \times 0.045\,\omega_2 = T\omega_2$, so $T = 360$ N m. The piston acts as if it
        pushed squarely on a lever that reached from $O_2$ to $I_{24}$.
        """,
    mistakes=[
        Mistake(
            r"The bore is tilted, so use the whole distance from $O_2$ to $I_{24}$, and not one of "
            "its components.",
            8000 * 0.036,
            8000 * 0.027,
        ),
    ],
)

press = Number(
    tolerance=5e-3,
    code="""
        def crossing(P, u, Q, w):
            steps = np.linalg.solve(np.column_stack([u, -w]), Q - P)
            return P + steps[0] * u

        O2, A, B, O4, C = np.array([(0, 0), (30, 40), (140, 20), (160, 120), (160, -60)])
        I24 = crossing(A, B - A, O2, O4 - O2)
        I46 = crossing(B, C - B, O4, np.array([1, 0]))
        ratio = np.linalg.norm(I24 - O2) / np.linalg.norm(I24 - O4)
        arm = np.linalg.norm(I46 - O4) / 1000
        answer = (I24[0], I46[0], 50 / (ratio * arm))
        """,
    also_right=[Edit("50 /", "-50 /")],  # the force's sign depends on which way the motor turns
    hints=[
        "Links 1, 2, 3 and 4 are a four-bar whose ground is not level. Links 1, 4, 5 and 6 are a "
        "slider-crank.",
        r"$I_{24}$ is on $AB$ and on $O_2O_4$. $I_{46}$ is on $BC$, and on the level line through "
        r"$O_4$.",
        r"$I_{24}$ gives $\omega_4/\omega_2$, and $I_{46}$ gives the ram's speed for each unit of "
        r"$\omega_4$. Then balance the power, in metres.",
    ],
    reasoning=r"""
        $AB$ crosses $O_2O_4$ at $I_{24} = (48.78, 36.59)$, which is 60.98 mm from $O_2$ and
        139.02 mm from $O_4$. So $\omega_4/\omega_2$ is 0.4386 in size.

        The ram slides vertically, so $I_{16}$ is at infinity to the side. $BC$ crosses the level
        line through $O_4$ at $I_{46} = (115, 120)$, 45 mm from $O_4$. The ram therefore moves
        $0.4386 \times 45 = 19.74$ mm for each radian of the crank, and the force is
        $50/0.01974 = 2533$ N. As the knee straightens, $I_{46}$ closes in on $O_4$, and the force
        grows without limit.
        """,
    mistakes=[
        Mistake(
            r"The ground of this four-bar is not level: $I_{24}$ is on the line through $O_2$ and "
            r"$O_4$.",
            Edit("O2, O4 - O2)", "O2, np.array([1, 0]))"),
        ),
        Mistake(
            r"Both centres are right. The link whose pivot is *nearer* to $I_{24}$ must turn "
            "faster, so your velocity ratio is upside down.",
            Edit("50 / (ratio * arm)", "50 * ratio / arm"),
        ),
        Mistake(
            "Both centres are right, but that force is for a torque on link 4. The motor turns "
            "link 2.",
            Edit("(ratio * arm)", "arm"),
        ),
        Mistake(
            "The force is right. The first two are the centres' distances from $O_2$ and $O_4$: "
            "give their $x$ coordinates.",
            Edit("I24[0], I46[0]", "np.linalg.norm(I24), 1000 * arm"),
        ),
    ],
)
