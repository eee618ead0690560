"""The work that is timed: build with new lengths, then solve one turn with both rates.

Each case takes a length factor and the crank angles, and returns the output's acceleration
(theta4, or the slider's x) at unit crank speed, so that the cases can be checked on each other.
"""

import numpy as np
import sympy as sp
from scipy.optimize import fsolve

import kinlib as kl

FOUR_BAR = np.array([40.0, 120.0, 80.0, 100.0])
ENGINE = np.array([0.15, 0.35])

a, b, c, d, theta2, theta3, theta4, x = sp.symbols("a b c d theta2 theta3 theta4 x")
AX, AY = a * sp.cos(theta2) + b * sp.cos(theta3), a * sp.sin(theta2) + b * sp.sin(theta3)
FOUR_BAR_LOOP = [AX - c * sp.cos(theta4) - d, AY - c * sp.sin(theta4)]
ENGINE_LOOP = [AX - x, AY]


def four_bar_lengths(factor):
    return (FOUR_BAR * [factor, 1, 1, 1]).tolist()


def engine_lengths(factor):
    return (ENGINE * [factor, 1]).tolist()


def four_bar_sweep(factor, angles):
    return kl.FourBar(*four_bar_lengths(factor)).sweep(angles).acc["theta4"]


def four_bar_exact(factor, angles):
    return kl.FourBar(*four_bar_lengths(factor)).exact(angles).acc["theta4"]


def four_bar_mechanism(factor, angles):
    params = dict(zip((a, b, c, d), four_bar_lengths(factor), strict=True))
    linkage = kl.Mechanism(FOUR_BAR_LOOP, theta2, {theta3: 0.5, theta4: 1.0}, params)
    return linkage.sweep(angles).acc["theta4"]


def engine_sweep(factor, angles):
    return kl.SliderCrank(*engine_lengths(factor)).sweep(angles).acc["x"]


def engine_exact(factor, angles):
    return kl.SliderCrank(*engine_lengths(factor)).exact(angles).acc["x"]


def engine_mechanism(factor, angles):
    params = dict(zip((a, b), engine_lengths(factor), strict=True))
    return kl.Mechanism(ENGINE_LOOP, theta2, {theta3: 0, x: 0.5}, params).sweep(angles).acc["x"]


def cartesian_sweep(factor, angles):
    crank, rod = engine_lengths(factor)
    bodies = [
        kl.Body("ground", {"O": (0, 0)}),
        kl.Body.bar("crank", "O", "A", crank),
        kl.Body.bar("rod", "A", "B", rod),
        kl.Body("piston", {"B": (0, 0)}),
    ]
    joints = [kl.Pin("O"), kl.Pin("A"), kl.Pin("B"), kl.Slider("piston")]
    return kl.Multibody(bodies, joints, kl.Motor("crank", speed=1)).sweep(angles).acc["x_piston"]


def fsolve_loop(f, jacobian, push, gamma, q, angles):
    """The usual script: a warm start, then two linear solves, at each pose."""
    results = np.empty((len(angles), 3, len(q)))
    for i, angle in enumerate(angles):
        q = fsolve(f, q, args=(angle,))
        matrix = jacobian(q)
        v = np.linalg.solve(matrix, push(angle))
        results[i] = q, v, np.linalg.solve(matrix, gamma(q, v, angle))
    return results[:, 2]


def four_bar_fsolve(factor, angles):
    a, b, c, d = four_bar_lengths(factor)
    sin, cos = np.sin, np.cos
    return fsolve_loop(
        lambda q, t: [
            a * cos(t) + b * cos(q[0]) - c * cos(q[1]) - d,
            a * sin(t) + b * sin(q[0]) - c * sin(q[1]),
        ],
        lambda q: np.array([[-b * sin(q[0]), c * sin(q[1])], [b * cos(q[0]), -c * cos(q[1])]]),
        lambda t: [a * sin(t), -a * cos(t)],
        lambda q, v, t: [
            a * cos(t) + b * cos(q[0]) * v[0] ** 2 - c * cos(q[1]) * v[1] ** 2,
            a * sin(t) + b * sin(q[0]) * v[0] ** 2 - c * sin(q[1]) * v[1] ** 2,
        ],
        [0.5, 1.0],
        angles,
    )[:, 1]


def engine_fsolve(factor, angles):
    a, b = engine_lengths(factor)
    sin, cos = np.sin, np.cos
    return fsolve_loop(
        lambda q, t: [a * cos(t) + b * cos(q[0]) - q[1], a * sin(t) + b * sin(q[0])],
        lambda q: np.array([[-b * sin(q[0]), -1], [b * cos(q[0]), 0]]),
        lambda t: [a * sin(t), -a * cos(t)],
        lambda q, v, t: [
            a * cos(t) + b * cos(q[0]) * v[0] ** 2,
            a * sin(t) + b * sin(q[0]) * v[0] ** 2,
        ],
        [0.0, 0.5],
        angles,
    )[:, 1]


def cartesian_fsolve(factor, angles):
    r, h = (length / 2 for length in engine_lengths(factor))
    constant = np.zeros((12, 12))
    constant[range(12), [0, 1, 2, 3, 4, 6, 7, 9, 10, 10, 11, 5]] = 1
    constant[range(3, 9), [0, 1, 3, 4, 6, 7]] = -1

    def arms(q):
        return r * np.cos(q[5]), r * np.sin(q[5]), h * np.cos(q[8]), h * np.sin(q[8])

    def f(q, t):
        cx, cy, rx, ry = arms(q)
        return constant @ q - [0, 0, 0, cx, cy, cx + rx, cy + ry, rx, ry, 0, 0, t]

    def jacobian(q):
        cx, cy, rx, ry = arms(q)
        matrix = constant.copy()
        matrix[3:7, 5], matrix[5:9, 8] = (cy, -cx, cy, -cx), (ry, -rx, ry, -rx)
        return matrix

    def gamma(q, v, t):
        cx, cy, rx, ry = arms(q) * v[[5, 5, 8, 8]] ** 2
        return [0, 0, 0, -cx, -cy, -cx - rx, -cy - ry, -rx, -ry, 0, 0, 0]

    start = [0, 0, 0, r, 0, 0, 2 * r + h, 0, 0, 2 * (r + h), 0, 0]
    last = np.eye(12)[11]
    return fsolve_loop(f, jacobian, lambda t: last, gamma, start, angles)[:, 9]


def pylinkage_turn(crank, far_pivot, make_dyad, angles):
    """Positions and accelerations of pylinkage's output joint. It steps before it records."""
    from pylinkage.actuators import Crank
    from pylinkage.components import Ground
    from pylinkage.simulation import Linkage

    step = angles[1] - angles[0]
    near, far = Ground(0.0, 0.0), Ground(far_pivot, 0.0)
    driver = Crank(anchor=near, radius=crank, angular_velocity=step, initial_angle=-step)
    linkage = Linkage([near, far, driver, make_dyad(driver.output, near, far)])
    linkage.set_input_velocity(driver, 1.0, 0.0)
    pos, _, acc = linkage.step_fast_with_kinematics(len(angles))
    return pos[:, 3], acc[:, 3]


def four_bar_pylinkage(factor, angles):
    from pylinkage.dyads import RRRDyad

    a, b, c, d = four_bar_lengths(factor)
    pos, acc = pylinkage_turn(a, d, lambda A, _, O4: RRRDyad(A, O4, b, c, x=130, y=70), angles)
    return ((pos[:, 0] - d) * acc[:, 1] - pos[:, 1] * acc[:, 0]) / c**2


def engine_pylinkage(factor, angles):
    from pylinkage.dyads import RRPDyad

    a, b = engine_lengths(factor)
    return pylinkage_turn(a, 1.0, lambda *ends: RRPDyad(*ends, b, x=a + b, y=0), angles)[1][:, 0]
