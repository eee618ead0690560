"""Animations saved for a report or a slide."""

import html
import io
import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from PIL import Image
from tqdm import tqdm

from ..solve.errors import KinematicsError
from ..solve.inputs import length
from ..solve.mechanism import Mechanism
from ..solve.motion import Motion
from .motion_scene import animate
from .player import bundle
from .scene import Scene
from .style import few_colours
from .to_matplotlib import Stage

FRAMES_A_SECOND = 20
PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>{title}</title></head>
<body style="max-width: 1040px; margin: 1em auto">{player}</body></html>
"""


def save_animation(
    motion: Motion | Mechanism,
    path: str | os.PathLike[str],
    *,
    show: Iterable[str] | None = None,
    unit: str | None = None,
    paths: Iterable[str] | None = None,
    arrows: Iterable[str] = (),
    title: str | None = None,
    seconds: float | None = None,
) -> None:
    """Save what ``play`` shows, as a ``.gif`` or as one ``.html`` file that needs nothing else.

    ``seconds`` is how long one pass through the poses takes. The other options are ``play``'s.
    """
    file = Path(path)
    if file.suffix.lower() not in (".gif", ".html"):
        raise KinematicsError(f"path must end in .gif or .html; got {str(path)!r}.")
    if not file.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {str(file.parent)!r} to save {file.name} in.")
    scene = animate(motion, show=show, unit=unit, paths=paths, arrows=arrows, title=title)
    if seconds is not None:
        scene.seconds = length("seconds", seconds)
    if file.suffix.lower() == ".gif":
        file.write_bytes(_gif(scene))
    else:
        title, player = html.escape(scene.title or file.stem), bundle(scene)["text/html"]
        file.write_text(PAGE.format(title=title, player=player), encoding="utf-8")


def _gif(scene: Scene) -> bytes:
    count = int(np.clip(scene.seconds * FRAMES_A_SECOND, 2, 240))
    loops = scene.mode == "loop"
    frames = np.linspace(0, scene.frames - 1, min(count, scene.frames - loops), endpoint=not loops)
    moments = [(round(frame), False) for frame in frames[:: scene.forward]] or [(0, False)]
    duration = max(20, round(1000 * scene.seconds / len(moments), -1))
    if not loops:
        moments += [(frame, True) for frame, _ in moments[-2:0:-1]]

    stage = Stage(scene)
    # With one palette for all, a frame stores only what has moved.
    palette = few_colours(stage.show(scene.first), 96)
    levels = palette.getpalette() or []  # Pillow would take an off-white for the paper
    palette.putpalette([255 if level > 247 else level for level in levels])
    images = [
        stage.show(*moment).quantize(palette=palette, dither=Image.Dither.NONE)
        for moment in tqdm(moments, "Drawing the GIF", leave=False, unit="frame")
    ]
    saved = io.BytesIO()
    images[0].save(saved, "gif", save_all=True, append_images=images[1:], duration=duration, loop=0)
    return saved.getvalue()
