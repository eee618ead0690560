"""Time the solver beside its peers, and hold the results against the targets."""

import statistics
import subprocess
import sys
import time

import numpy as np

from . import cases

POSES = (360, 3_600, 36_000)
GROUPS = {
    "four_bar": ("sweep", "mechanism", "exact", "pylinkage", "fsolve"),
    "engine": ("sweep", "mechanism", "exact", "pylinkage", "fsolve"),
    "cartesian": ("sweep", "fsolve"),
}
TARGETS = [
    *((g, m, "fsolve", 100) for g in ("four_bar", "engine") for m in ("sweep", "mechanism")),
    *((g, m, "pylinkage", 1) for g in ("four_bar", "engine") for m in ("sweep", "mechanism")),
    *((g, "exact", "pylinkage", 4) for g in ("four_bar", "engine")),
    ("cartesian", "sweep", "fsolve", 20),
]
FIRST_SWEEP = """
import numpy, kinlib
kinlib.FourBar(40, 120, 80, 100).sweep(numpy.linspace(0, 6.28, 3600))
"""
MANY_POSES = """
import sys, time, numpy
from benchmarks.cases import cartesian_sweep
cartesian_sweep(1.0, [0.0])
start = time.perf_counter()
cartesian_sweep(1.0, numpy.linspace(0, 6.28, int(sys.argv[1])))
seconds = time.perf_counter() - start
try:
    from resource import RUSAGE_SELF, getrusage
    peak = getrusage(RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
except ImportError:
    peak = float("nan")
print(f"{seconds:.3f} s, {seconds / int(sys.argv[1]) * 1e9:.0f} ns a pose, peak {peak:.0f} MB")
"""


def seconds(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def time_group(group, poses):
    """Median times. The methods take turns, so that a busy spell slows them all alike."""
    angles = np.linspace(0, 2 * np.pi, poses, endpoint=False)
    methods = {name: getattr(cases, f"{group}_{name}") for name in GROUPS[group]}
    right = methods["sweep"](1.0, angles)
    for name, method in methods.items():
        np.testing.assert_allclose(method(1.0, angles), right, atol=1e-5, err_msg=name)
    times = {name: [] for name in methods}
    factors = iter(np.linspace(0.95, 1.05, 1000))
    for _ in range(3 if poses > 10_000 else 9):
        for name, method in methods.items():
            for _ in range(1 if name == "fsolve" else 11):
                times[name].append(seconds(method, next(factors), angles))
    return {name: statistics.median(samples) for name, samples in times.items()}


def python(*arguments):
    return subprocess.run(
        [sys.executable, "-c", *arguments], check=True, capture_output=True, text=True
    ).stdout.strip()


def main():
    # First, while this process is small: a child's peak memory starts from its parent's.
    for poses in (10_000, 100_000, 1_000_000):
        print(f"12 coordinates, {poses:>9,} poses: {python(MANY_POSES, str(poses))}")

    pairs = [[seconds(python, c) for c in ("import numpy, sympy", FIRST_SWEEP)] for _ in range(9)]
    bare, first = np.median(pairs, axis=0)
    print(f"\nNew process: import numpy, sympy {bare:.3f} s; first sweep {first:.3f} s")
    print(f"  {first / bare:.2f} times (target: at most 1.5)")

    print(f"\n{'ms for one turn':<22}" + "".join(f"{poses:>10,}" for poses in POSES))
    times = {}
    for group, names in GROUPS.items():
        times[group] = {poses: time_group(group, poses) for poses in POSES}
        for name in names:
            row = "".join(f"{1e3 * times[group][poses][name]:10.2f}" for poses in POSES)
            print(f"{group + ' ' + name:<22}{row}")

    print("\nAt 3,600 poses")
    for group, ours, peer, target in TARGETS:
        ratio = times[group][3_600][peer] / times[group][3_600][ours]
        verdict = "met" if ratio >= target else "MISSED"
        print(f"  {group} {ours}: {ratio:.2f} times as fast as {peer} (target {target}: {verdict})")
