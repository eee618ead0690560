"""Random linkages of every class, and the comparison of the solver with the closed form.

Run this file to try many more than the tests do: python tests/random_linkages.py 10000
"""

import sys
import warnings
from collections import Counter

import numpy as np

import kinlib as kl


def four_bar(rng, scale):
    lengths = np.exp(rng.uniform(-1.5, 1.5, 4))
    style = rng.choice(["any", "change point", "nearly", "pairs"], p=[0.6, 0.15, 0.15, 0.1])
    if style == "pairs":
        lengths = rng.permutation(lengths[[0, 0, 1, 1] if rng.random() < 0.8 else [0, 0, 0, 0]])
    elif style != "any":
        short, second, third = np.sort(lengths[:3])
        lengths = rng.permutation([short, second, third, second + third - short])
    if style == "nearly" or (style == "pairs" and rng.random() < 0.3):
        lengths[rng.integers(4)] *= 1 + rng.choice([-1, 1]) * 10 ** rng.uniform(-9, -2)
    if 2 * lengths.max() >= lengths.sum():
        return four_bar(rng, scale)
    point = (rng.uniform(0, 2) * scale, rng.uniform(-3, 3))
    return kl.FourBar(*lengths * scale, branch=rng.choice(["open", "crossed"]), point=point)


def slider_crank(rng, scale):
    crank, rod = np.exp(rng.uniform(-1.5, 1.5, 2))
    offset = rng.uniform(-0.95, 0.95) * (rod if rng.random() < 0.5 else crank + rod)
    if rng.random() < 0.3:
        offset = rng.choice([-1, 1]) * (rod - crank)
        if rng.random() < 0.5:
            rod *= 1 + rng.choice([-1, 1]) * 10 ** rng.uniform(-9, -2)
    return kl.SliderCrank(crank * scale, rod * scale, offset * scale)


def turned(linkage, angle):
    """A four-bar with its ground at this angle, or a slider-crank on its far branch."""
    if isinstance(linkage, kl.SliderCrank):
        return kl.SliderCrank(linkage.crank, linkage.rod, linkage.offset, "far")
    lengths = linkage.crank, linkage.coupler, linkage.rocker, linkage.ground
    return kl.FourBar(*lengths, linkage.branch, linkage.point, ground_angle=angle)


def random_case(seed):
    """A linkage, its scale, and a drive that starts where it assembles."""
    rng = np.random.default_rng(seed)
    scale = 10 ** rng.uniform(-6, 6)
    linkage = (four_bar if rng.random() < 0.75 else slider_crank)(rng, scale)
    if seed % 3 == 1:
        linkage = turned(linkage, seed % 13 / 2 - 3)
    arcs = linkage.crank_limits
    tilt = getattr(linkage, "ground_angle", 0)
    low, high = arcs[rng.integers(len(arcs))] if arcs else (-np.pi, np.pi)
    start = rng.uniform(low, high)
    if rng.random() < 0.15:
        start = rng.choice([low, high] if arcs else tilt + np.pi / 2 * np.arange(-2, 3))
    count = rng.choice([2, 3, 5, 8, 13, 50, 400])
    style = rng.integers(3)
    if style == 0:
        drive = start + np.linspace(0, rng.choice([-2, -1, 1, 2]) * 2 * np.pi, count)
    elif style == 1:
        drive = start + np.cumsum([0, *rng.normal(0, 4 / np.sqrt(count), count - 1)])
    else:
        drive = np.array([start, *rng.uniform(low, high, count - 1)])
    return linkage, scale, (drive, rng.uniform(-3, 3), rng.uniform(-3, 3))


def run(method, arguments):
    """The poses reached, and where it locked."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", kl.SingularWarning)
        try:
            return method(*arguments), None
        except kl.LockupError as error:
            return error.motion, error.limit


def clearance(linkage, motion):
    """The sine of the transmission angle, which is zero at a singular pose."""
    theta3 = motion.pos["theta3"]
    return np.abs(np.sin(motion.pos.get("theta4", np.pi / 2) - theta3))


def blur(linkage, limit, name):
    """How far a coordinate moves in the last 1e-10 of crank angle, which counts as on the limit."""
    motions = [run(linkage.exact, ([limit, limit + nudge],))[0] for nudge in (1e-10, -1e-10)]
    return max(np.ptp(motion.pos[name]) for motion in motions)


def check(linkage, scale, arguments):
    """Assert that sweep and exact agree: to 1e-9 where the transmission angle is over 3°."""
    swept, swept_limit = run(linkage.sweep, arguments)
    exact, exact_limit = run(linkage.exact, arguments)
    assert len(swept) == len(exact)
    assert (swept_limit is None) == (exact_limit is None)
    if exact_limit is not None:
        assert abs(swept_limit - exact_limit) < 1e-8
    clear = clearance(linkage, exact) > 0.05
    for name in exact.pos:
        size = scale if name == "x" else 1
        for table, near in (("pos", 1e-6), ("vel", 1e-4), ("acc", 1e-3)):
            got, right = getattr(swept, table)[name] / size, getattr(exact, table)[name] / size
            assert np.isnan(got[np.isnan(right)]).all()
            assert (swept.singular & (clearance(linkage, exact) < 1e-3))[np.isnan(got)].all()
            error = np.nan_to_num(np.abs(got - right) / (1 + np.abs(right)))
            allowed = np.where(clear, 1e-9, near)
            for i in np.flatnonzero((error > allowed) & swept.singular & (table == "pos")):
                allowed[i] = blur(linkage, exact.pos["theta2"][i], name) / size
            assert (error <= allowed).all(), (name, table, error.max())


def main(count):
    kinds, wrong = Counter(), 0
    for seed in range(count):
        linkage, scale, arguments = random_case(seed)
        kinds[linkage.grashof.name if isinstance(linkage, kl.FourBar) else "slider-crank"] += 1
        try:
            check(linkage, scale, arguments)
        except (AssertionError, kl.KinematicsError) as error:
            wrong += 1
            print(f"seed {seed}: {linkage!r}: {error!r}")
    print(dict(kinds.most_common()))
    print(f"{wrong} wrong or refused, of {count}")
    return wrong


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])) > 0)
