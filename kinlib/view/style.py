"""The course's colours, lettering and matplotlib style."""

import io
import re
import unicodedata

import matplotlib as mpl
import numpy as np
from IPython import get_ipython
from matplotlib.figure import Figure
from PIL import Image

# The first six are Okabe and Ito's, which stay distinct under colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C613C", "#5D3A9B")
CRANK, ROD, ROCKER, TRACE = COLOURS[:4]
INK, GREY, PAPER = "#222222", "#808080", "#FFFFFF"
ARROWS = {"velocity": INK, "acceleration": COLOURS[7]}

STYLE = {
    "figure.figsize": (7.5, 3.8),
    "figure.dpi": 100,
    "figure.constrained_layout.use": True,
    "font.size": 12,
    "axes.titlesize": 13,
    "xtick.labelsize": 11,
    "ytick.labelsize": 11,
    "legend.fontsize": 11,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "#DDDDDD",
    "axes.prop_cycle": mpl.rcsetup.cycler(color=COLOURS),
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#E4E4E4",
    "lines.linewidth": 2,
}
GREEK = "alpha|beta|gamma|delta|theta|mu|rho|sigma|tau|phi|psi|omega"


def use_style() -> None:
    """Give your own plots the course's look: C0 is the crank, C1 the rod, C2 the rocker."""
    import matplotlib.pyplot as plt

    plt.close(plt.figure())  # a notebook's backend starts here, and would undo what follows
    plt.style.use(STYLE)
    if (shell := get_ipython()) and Figure in shell.display_formatter.formatters["image/png"]:
        shell.display_formatter.formatters["image/png"].for_type(
            Figure, lambda figure: small_png(figure) if figure.axes else None
        )


def small_png(picture: Figure | Image.Image) -> bytes:
    """The picture as a PNG of 256 colours, which looks the same at a third of the size."""
    if isinstance(picture, Figure):
        picture.savefig(full := io.BytesIO(), format="png", dpi="figure", bbox_inches="tight")
        picture = Image.open(full)
    few_colours(picture).save(small := io.BytesIO(), "png", optimize=True)
    return small.getvalue()


def few_colours(image: Image.Image, colours: int = 256) -> Image.Image:
    """The image on a palette that keeps its commonest colours, the paper and the links, exact."""
    image = image.convert("RGB")
    reduced = image.quantize(colours, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    palette = np.reshape(reduced.getpalette() or [], (-1, 3))
    pixels = np.asarray(image).reshape(-1, 3)
    _, where, count = np.unique(pixels @ [65536, 256, 1], return_index=True, return_counts=True)
    commonest = where[np.argsort(count, kind="stable")[-32:]]
    palette[np.asarray(reduced).ravel()[commonest]] = pixels[commonest]
    reduced.putpalette(palette.ravel().tolist())
    return reduced


def lettering(name: str) -> str:
    """A name as a textbook prints it: theta2 becomes θ₂, and O4 becomes O₄."""
    name = re.sub(
        rf"^({GREEK})(?![a-z])", lambda m: unicodedata.lookup(f"greek small letter {m[1]}"), name
    )
    digits = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
    name = re.sub(r"(?<=^[^\W\d])_?(\d+)$", lambda m: m[1].translate(digits), name)
    return name.replace("_", " ")
