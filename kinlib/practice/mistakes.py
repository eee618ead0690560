"""Diagnoses that more than one exercise gives, in the same words each time."""

DEGREES = (
    "It looks as if an angle in degrees went into `sin` or `cos`. They take radians: convert it "
    "with `np.radians` first."
)
IMAGINARY = (
    "Your function returns an ordinary number for a mechanism that cannot be assembled. The "
    "imaginary part was the only warning, and clipping it or throwing it away hides that."
)
