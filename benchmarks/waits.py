"""Time the waits that people notice. Each is timed in a new process, after the imports."""

import statistics
import subprocess
import sys

SET_UP = """
import tempfile, time, numpy as np, kinlib as kl
from tests import machines
kl.play, kl.save_animation
start = time.perf_counter()
"""
GIF = """
with tempfile.TemporaryDirectory() as folder:
    kl.save_animation(kl.FourBar(40, 120, 80, 100, point=(60, 0.5)), f"{folder}/a.gif")
"""
CASES = {
    "`kl.play` finds a bicycle suspension's travel": "kl.play(machines.bike_as_bodies())",
    **{
        f"A chain of {2 + 2 * n} bodies, to its first pose": f"machines.chain({n}).sweep(1.2)"
        for n in (10, 20, 40)
    },
    "A four-bar's GIF, with its plots": GIF,
}


def seconds(code):
    script = f"{SET_UP}{code}\nprint(time.perf_counter() - start)"
    run = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
    return float(run.stdout)


def main():
    for name, code in CASES.items():
        print(f"{name}: {statistics.median(seconds(code) for _ in range(3)):.2f} s")
