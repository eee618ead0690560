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
    walls = [_segments(shape, frames, pixel) for shape in obstacles]
    labels = []
    for text, place in points.items():
        start, end, radius = (np.concatenate(part, axis=1) for part in zip(*walls, strict=True))
        here = np.broadcast_to(place / pixel, frames)[:, None]
        start, end = start - here, end - here
        half = max(5.5 * len(text) - HALF_HEIGHT, 0)  # a label is a bar of twice this length
        along = np.linspace(-half, half, 1 + int(half / 4))
        offsets = np.concatenate([r * COMPASS + half * COMPASS.real for r in (20, 30, 42, 56)])

        # Try the nearest ring of places, and a wider one only in frames where that is full.
        room = np.full((frames, len(offsets)), -np.inf)
        for ring in np.split(np.arange(len(offsets)), 4):
            full = np.flatnonzero(room.max(axis=1) < 1)
            gaps = [_gap(offsets[ring] + x, start[full], end[full], radius[full]) for x in along]
            room[full[:, None], ring] = np.min(gaps, axis=0) - HALF_HEIGHT
        offset = offsets[_steadiest(room + 0.3 * np.tile(COMPASS.imag, 4))]
        labels.append(Label(text, place, offset))
        bar = (here + offset[:, None] + [-half, half]) * pixel
        walls.append(_segments(Shape(bar, width=2 * HALF_HEIGHT + 4), frames, pixel))
    return labels


def _segments(shape: Shape, frames: int, pixel: float) -> tuple[np.ndarray, ...]:
    """The starts, ends and half-widths of a shape's straight pieces, in pixels."""
    places = np.broadcast_to(shape.places / pixel, (frames, shape.places.shape[1]))
    start, end = places, np.roll(places, -1, axis=1)
    if not shape.fill and places.shape[1] > 1:
        start, end = start[:, :-1], end[:, :-1]
    return start, end, np.full(start.shape, shape.width / 2, np.float32)


def _gap(spots: np.ndarray, start: np.ndarray, end: np.ndarray, radius: np.ndarray) -> np.ndarray:
    """Each spot's distance from the nearest segment: shape (frames, spots)."""
    x, y, dx, dy = (
        part.T.astype(np.float32, order="C")[:, None]
        for z in (start, end - start)
        for part in (z.real, z.imag)
    )
    x, y = spots.real.astype(np.float32)[:, None] - x, spots.imag.astype(np.float32)[:, None] - y
    share = np.clip((x * dx + y * dy) / (dx * dx + dy * dy + 1e-6), 0, 1)
    distance = np.sqrt((x - share * dx) ** 2 + (y - share * dy) ** 2) - radius.T[:, None]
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
