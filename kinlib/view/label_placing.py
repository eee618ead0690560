"""Where a point's name can stand clear of everything drawn."""

import numpy as np

from ..solve.inputs import Array, Shaped
from .scene import Label, Places, Shape

COMPASS = np.exp(2j * np.pi * np.arange(16) / 16)
RINGS = (20, 30, 42, 56)  # from a point to its label, in pixels
HALF_HEIGHT = 8.0  # of a letter, in pixels


def place_labels(points: dict[str, Places], obstacles: list[Shape], pixel: float) -> list[Label]:
    """Label each point, in every frame, on the side with most room."""
    frames = max(map(len, points.values()), default=1)
    walls = _segments(obstacles, frames, pixel)
    labels = []
    for text, place in points.items():
        here = np.broadcast_to(place / pixel, frames)[:, None]
        start, end, radius = walls[0] - here, walls[1] - here, walls[2]
        half = max(5.5 * len(text) - HALF_HEIGHT, 0)  # a label is a bar of twice this length
        along = np.linspace(-half, half, 1 + int(half / 4)) if half >= 4 else [0]
        offsets = np.concatenate([r * COMPASS + half * COMPASS.real for r in RINGS])
        nearness = _gaps(np.zeros(1, complex), start, end, radius)[:, 0]

        # Try the nearest ring of places, and a wider one only in frames where that is full.
        room = np.full((frames, len(RINGS), len(COMPASS)), -np.inf)
        full = np.arange(frames)
        for ring, spots in enumerate(offsets.reshape(len(RINGS), -1)):
            near = (nearness[:, full] < RINGS[ring] + 2 * half + 2 * HALF_HEIGHT).any(axis=1)
            lines = start[full][:, near], end[full][:, near], radius[near]
            gaps = np.concatenate([_gaps(spots + x, *lines) for x in along])
            room[full, ring] = np.fmin.reduce(gaps, initial=99).T - HALF_HEIGHT
            if not (full := full[room[full, ring].max(axis=1) < 1]).size:
                break
        room += 0.3 * COMPASS.imag  # other things being equal, above the point
        offset = offsets[_steadiest(room.reshape(frames, -1))]
        labels.append(Label(text, place, offset))
        bar = (here + offset[:, None] + [-half, half]) * pixel
        more = _segments([Shape(bar, width=2 * HALF_HEIGHT + 4)], frames, pixel)
        walls = [np.concatenate(pair, axis=-1) for pair in zip(walls, more, strict=True)]
    return labels


def _segments(shapes: list[Shape], frames: int, pixel: float) -> list[Shaped]:
    """The starts, ends and half-widths of the shapes' straight pieces, in pixels."""
    starts: list[int] = []
    ends: list[int] = []
    radii: list[float] = []
    places = np.empty((frames, sum(shape.places.shape[1] for shape in shapes)), complex)
    first = 0
    for shape in shapes:
        corners = list(range(first, first := first + shape.places.shape[1]))
        places[:, corners[0] : first] = shape.places / pixel
        following = corners[1:] + corners[:1] * (bool(shape.fill) or len(corners) == 1)
        starts += corners[: len(following)]
        ends += following
        radii += [shape.width / 2] * len(following)
    return [places[:, starts], places[:, ends], np.array(radii, np.float32)]


def _gaps(spots: Places, start: Places, end: Places, radius: Array) -> Array:
    """Each spot's distance from each segment: shape (segments, spots, frames)."""
    x, y, dx, dy = (
        part.T.astype(np.float32, order="C")[:, None]
        for z in (start, end - start)
        for part in (z.real, z.imag)
    )
    x, y = spots.real.astype(np.float32)[:, None] - x, spots.imag.astype(np.float32)[:, None] - y
    square = dx * dx + dy * dy + 1e-6
    share = (x * (dx / square) + y * (dy / square)).clip(0, 1)
    x -= share * dx
    y -= share * dy
    return np.sqrt(x * x + y * y) - radius[:, None, None]


def _steadiest(room: Array) -> list[int]:
    """A choice of place for each frame that stays clear, and moves as seldom as it can."""
    clear = room >= np.minimum(room.max(axis=1, keepdims=True), 1.5)
    choice = np.zeros(len(room), int)
    frame = 0
    while frame < len(room):
        lasts = np.logical_and.accumulate(clear[frame:]).sum(axis=0)
        best = np.lexsort((room[frame], lasts))[-1]
        choice[frame:] = best
        frame += max(lasts[best], 1)
    return list(choice)
