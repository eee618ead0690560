"""Make the README's animation: python docs/make_images.py"""

from pathlib import Path

import kinlib as kl

linkage = kl.FourBar(crank=40, coupler=120, rocker=80, ground=100, point=(60, 0.5))
kl.save_animation(linkage, Path(__file__).parent / "images" / "four_bar.gif", unit="mm", seconds=3)
