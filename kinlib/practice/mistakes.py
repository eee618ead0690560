"""Diagnoses that more than one exercise gives, in the same words each time."""

DEGREES = (
    "It looks as if an angle in degrees went into `sin` or `cos`. They take radians: convert it "
    "with `np.radians` first."
)
CONVERTED_TWICE = "The angles here are already in radians, so they need no conversion."
RPM = (
    "Your crank speed is 9.55 times too large: rpm used as rad/s? A revolution is $2\\pi$ radians "
    "and a minute is 60 seconds."
)
REVS = (
    "Your crank speed is $2\\pi$ times too small: revolutions per second used as rad/s? Each "
    "revolution is $2\\pi$ radians."
)
MILLIMETRES = "Your lengths are 1000 times too large: millimetres left unconverted?"
ANGLE_FOR_RATE = (
    "There is an angle where its rate belongs. By the chain rule, the time derivative of "
    "$\\sin\\theta$ is $\\omega\\cos\\theta$, not $\\theta\\cos\\theta$."
)
LOST_SQUARE = (
    "A factor of $\\omega$ is lost. Each of the two differentiations brings one out, so the "
    "centripetal terms carry $\\omega^2$."
)
TRANSPOSED = (
    "The Jacobian is transposed. Each **row** belongs to one constraint, and each **column** to "
    "one unknown."
)
JACOBIAN_SIGN = (
    "A sign in the Jacobian is wrong. The derivative of $\\cos$ is $-\\sin$ and that of $\\sin$ is "
    "$+\\cos$; each term also keeps the sign it had in its constraint."
)
IMAGINARY = (
    "Your function returns an ordinary number for a mechanism that cannot be assembled. The "
    "imaginary part was the only warning, and clipping it or throwing it away hides that."
)
