"""Make the README's pictures: python docs/make_images.py"""

from pathlib import Path

import sympy as sp

import kinlib as kl
from kinlib.practice import drill

IMAGES = Path(__file__).parent / "images"

linkage = kl.FourBar(crank=40, coupler=120, rocker=80, ground=100, point=(60, 0.5))
kl.save_animation(linkage, IMAGES / "four_bar.gif", unit="mm", seconds=3)

loops = drill("four-bar", seed=7).loops
beta = sp.Symbol("beta")
loops.check(loops.answer.subs(beta, -beta))
(IMAGES / "open_loop.png").write_bytes(loops.picture)
