"""Where a point's name can stand clear of everything drawn."""

import numpy as np

from .scene import Label, Shape

COMPASS = np.exp(2j * np.pi * np.arange(16) / 16)
HALF_HEIGHT = 8.0  # of a letter, in pixels


def place_labels(
    points: dict[str, np.ndarray], obstacles: list[Shape], pixel: float
) -> list[Label]:
    """Label each point, in every frame, on the side with most room."""
    frames = max(map(len, points.values()), default=1)
    walls = _segments(obstacles, frames, pixel)
    labels = []
    for text, place in points.items():
        here = np.broadcast_to(place / pixel, frames)[:, None]
        start, end, radius = walls[0] - here, walls[1] - here, walls[2]
        half = max(5.5 * len(text) - HALF_HEIGHT, 0)  # a label is a bar of twice this length
        along = np.linspace(-half, half, 1 + int(half / 4))
        offsets = np.concatenate([r * COMPASS + half * COMPASS.real for r in (20, 30, 42, 56)])

        # Try the nearest ring of places, and a wider one only in frames where that is full.
        room = np.full((frames, len(offsets)), -np.inf)
        for ring in np.split(np.arange(len(offsets)), 4):
            full = np.flatnonzero(room.max(axis=1) < 1)
            if not full.size:
                break
            gaps = [_gap(offsets[ring] + x, start[full], end[full], radius) for x in along]
            room[full[:, None], ring] = np.min(gaps, axis=0) - HALF_HEIGHT
        offset = offsets[_steadiest(room + 0.3 * np.tile(COMPASS.imag, 4))]
        labels.append(Label(text, place, offset))
        bar = (here + offset[:, None] + [-half, half]) * pixel
        more = _segments([Shape(bar, width=2 * HALF_HEIGHT + 4)], frames, pixel)
        walls = [np.concatenate(pair, axis=-1) for pair in zip(walls, more, strict=True)]
    return labels


def _segments(shapes: list[Shape], frames: int, pixel: float) -> list[np.ndarray]:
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


def _gap(spots: np.ndarray, start: np.ndarray, end: np.ndarray, radius: np.ndarray) -> np.ndarray:
    """Each spot's distance from the nearest segment: shape (frames, spots)."""
    x, y, dx, dy = (
        part.T.astype(np.float32, order="C")[:, None]
        for z in (start, end - start)
        for part in (z.real, z.imag)
    )
    x, y = spots.real.astype(np.float32)[:, None] - x, spots.imag.astype(np.float32)[:, None] - y
    share = np.clip((x * dx + y * dy) / (dx * dx + dy * dy + 1e-6), 0, 1)
    distance = np.sqrt((x - share * dx) ** 2 + (y - share * dy) ** 2) - radius[:, None, None]
    return np.fmin.reduce(distance, axis=0).T


def _steadiest(room: np.ndarray) -> np.ndarray:
    """A choice of place for each frame that stays clear, and moves as seldom as it can."""
    clear = room >= np.minimum(room.max(axis=1, keepdims=True), 1.5)
    choice = np.zeros(len(room), int)
    frame = 0
    while frame < len(room):
        lasts = np.logical_and.accumulate(clear[frame:]).sum(axis=0)
        best = np.lexsort((room[frame], lasts))[-1]
        choice[frame:] = best
        frame += max(lasts[best], 1)
    return choice
