"""Time `kl.review` on long tables with one slip: python -m benchmarks review"""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import openpyxl
from scipy.io import savemat

import kinlib as kl

WIPER, SPEED = kl.FourBar(40, 120, 80, 100), kl.rpm(300)


def saved(rows, path):
    """A four-bar's seven columns, with every acceleration 10% high."""
    motion = WIPER.exact(np.linspace(0, 2 * np.pi, rows), SPEED)
    table = {name: np.degrees(x) for name, x in motion.pos.items()}
    table |= {f"omega{k}": motion.vel[f"theta{k}"] for k in (3, 4)}
    table |= {f"alpha{k}": 1.1 * motion.acc[f"theta{k}"] for k in (3, 4)}
    numbers = np.column_stack(list(table.values()))
    if path.suffix == ".csv":
        np.savetxt(path, numbers, "%.6f", ",", header=",".join(table), comments="")
    elif path.suffix == ".mat":
        savemat(path, table, do_compression=True)
    else:
        book = openpyxl.Workbook()
        for row in [list(table), *numbers.tolist()]:
            book.active.append(row)
        book.save(path)
    return path


def peak_megabytes(path):
    tracemalloc.start()
    kl.review(path, WIPER, SPEED)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main():
    with tempfile.TemporaryDirectory() as folder:
        kl.review(saved(361, Path(folder, "first.csv")), WIPER, SPEED)  # imports and compiles
        for name in ("a.csv", "a.mat", "a.xlsx"):
            for rows in (10_000, 100_000):
                path, start = saved(rows, Path(folder, name)), time.process_time()
                assert kl.review(path, WIPER, SPEED).stage == "acceleration"
                seconds = time.process_time() - start
                # Tracing would make a workbook take minutes.
                memory = "" if path.suffix == ".xlsx" else f"{peak_megabytes(path):6.0f} MB"
                print(f"{path.suffix:6}{rows:8,} rows {seconds:6.2f} s {memory}")
