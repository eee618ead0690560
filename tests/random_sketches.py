"""Random six-bars and eight-bars, and their motion by ruler and compass, with no solver.

Each grows from a crank by pairs of links, whose place follows from two circles, a circle and a
line, or two lines. Run this file to try many: python tests/random_sketches.py 1000
"""

import sys

import numpy as np

import kinlib as kl

CLEAR = 0.15  # the sine of the angle at which two loci must cross


def unit(z):
    return z / abs(z)


class Sketch:
    """A place is x + iy. A link's motion maps crank angles to (turn, shift) from the drawing."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.points, self.links, self.joints, self.steps = {}, {"ground": []}, [], []
        pivot, self.drawn = self.new_point("ground"), rng.uniform(-3, 3)
        pin = self.new_point(at=self.points[pivot] + 0.3 * np.exp(1j * self.drawn))
        self.links["crank"], self.kinds = [pivot, pin], []
        for _ in range(rng.choice([2, 3])):
            self.kinds.append(rng.choice(["pinned", "sliding", "slotted", "yoked"]))
            last = rng.choice(list(self.links)[-2:] if self.steps else ["crank"])
            last = last if self.links[last] else "crank"
            other = rng.choice([n for n in self.links if n != last and self.links[n]])
            start = pin if last == "crank" else self.new_point(last)
            names = [f"link{len(self.links) + i}" for i in (0, 1)]
            self.steps.append(getattr(self, self.kinds[-1])(start, last, other, *names))

    def new_point(self, link=None, at=None):
        name = f"P{len(self.points)}"
        self.points[name] = complex(*self.rng.normal(size=2)) if at is None else at
        if link:
            self.links[link].append(name)
        return name

    def guide(self, link):
        """A direction in the drawing, and its angle from the link's own."""
        first, second, *_ = [self.points[p] for p in self.links[link]] + [None]
        along = np.exp(1j * self.rng.uniform(-3, 3))
        return along, np.angle(along if link == "ground" else along / (second - first))

    def pinned(self, start, last, other, one, two):
        end, knee = self.new_point(other), self.new_point()
        self.links |= {one: [start, knee], two: [end, knee]}
        a, b, c = (self.points[p] for p in (start, end, knee))

        def step(moves):
            p, q = carry(moves[last], a), carry(moves[other], b)
            cosine = (abs(q - p) ** 2 + abs(c - a) ** 2 - abs(c - b) ** 2) / abs(q - p) / abs(c - a)
            angle = np.sign(((c - a) / (b - a)).imag) * np.arccos(cosine / 2)
            r = p + abs(c - a) * unit(q - p) * np.exp(1j * angle)
            moves |= {one: taking(a, p, (r - p) / (c - a)), two: taking(b, q, (r - q) / (c - b))}
            return unit((r - p) / (r - q)).imag

        return step

    def sliding(self, start, last, other, rod, block):
        self.new_point(other)
        (along, angle), seat = self.guide(other), self.new_point()
        self.links |= {rod: [start, seat], block: [seat, self.new_point()]}
        self.joints.append(kl.Slider(block, on=other, angle=angle))
        a, c = self.points[start], self.points[seat]

        def step(moves):
            p, o, u = carry(moves[last], a), carry(moves[other], c), moves[other][0] * along
            seen = (p - o) / u
            run = np.sign(((c - a) / along).real) * np.sqrt(abs(c - a) ** 2 - seen.imag**2)
            r = o + (seen.real + run) * u
            moves |= {rod: taking(a, p, (r - p) / (c - a)), block: taking(c, r, moves[other][0])}
            return run / abs(c - a)

        return step

    def slotted(self, start, last, other, lever, _):
        pivot = self.new_point(other)
        self.links[lever] = [pivot, self.new_point()]
        along, angle = self.guide(lever)
        self.joints.append(kl.Slot(start, lever, angle=angle))
        a, b = self.points[start], self.points[pivot]

        def step(moves):
            p, q, drawn = carry(moves[last], a), carry(moves[other], b), (a - b) / along
            run = np.sign(drawn.real) * np.sqrt(abs(p - q) ** 2 - drawn.imag**2)
            moves[lever] = taking(b, q, (p - q) / (run + 1j * drawn.imag) / along)
            return run / np.maximum(abs(p - q), 1)

        return step

    def yoked(self, start, last, other, yoke, _):
        self.new_point(other)
        self.links[yoke] = [self.new_point(), self.new_point()]
        (along, angle), (across, slant) = self.guide(other), self.guide(yoke)
        self.joints += [kl.Slider(yoke, on=other, angle=angle), kl.Slot(start, yoke, angle=slant)]
        a = self.points[start]

        def step(moves):
            turn, o = moves[other][0], carry(moves[other], a)
            run = ((carry(moves[last], a) - o) / (turn * across)).imag / (along / across).imag
            moves[yoke] = taking(a, o + run * along * turn, turn)
            return (along / across).imag + 0 * run

        return step

    def places(self, angles):
        """Every point at these crank angles, and where all is clear of singular poses."""
        pivot, still = self.points["P0"], np.ones(len(angles))
        turn = np.exp(1j * (angles - self.drawn))
        moves = {"ground": (still, 0 * still), "crank": taking(pivot, pivot, turn)}
        with np.errstate(all="ignore"):
            clear = np.all([np.abs(step(moves)) > CLEAR for step in self.steps], axis=0)
            links = self.links.items()
            return {p: carry(moves[n], self.points[p]) for n, own in links for p in own}, clear

    def model(self, scale):
        points = {name: (scale * z.real, scale * z.imag) for name, z in self.points.items()}
        return kl.Multibody.from_sketch(points, self.links, kl.Motor("crank"), self.joints)


def carry(move, place):
    return move[0] * place + move[1]


def taking(drawn, place, turn):
    return turn, place - turn * drawn


def check(seed):
    """Compare a sweep that starts away from the drawing. False if the sketch can hardly move."""
    sketch = Sketch(seed)
    angles = sketch.drawn + sketch.rng.choice([-1, 1]) * np.linspace(0, 7, 3501)
    angles = angles[np.logical_and.accumulate(sketch.places(angles)[1])]
    if len(angles) < 100:
        return False
    drive, scale, h = (
        angles[np.linspace(-1, -len(angles), 5).astype(int)],
        10.0 ** (seed % 7 - 3),
        2e-5,
    )
    motion = sketch.model(scale).sweep(drive)
    before, now, after = (sketch.places(drive + shift)[0] for shift in (-h, 0, h))
    for name, z in now.items():
        pos, vel, acc = (part @ [1, 1j] / scale for part in motion.point(name))
        size = 1 + np.abs(acc).max()
        assert np.abs(pos - z).max() < 1e-9 * size, name
        assert np.abs(vel - (after[name] - before[name]) / (2 * h)).max() < 1e-5 * size, name
        assert np.abs(acc - (after[name] - 2 * z + before[name]) / h**2).max() < 1e-3 * size, name
    return True


if __name__ == "__main__":
    tried = wrong = 0
    for seed in range(int(sys.argv[1])):
        try:
            tried += check(seed)
        except (AssertionError, kl.KinematicsError) as error:
            tried, wrong = tried + 1, wrong + 1
            print(f"seed {seed}: {Sketch(seed).kinds}: {error!r}")
    print(f"{wrong} wrong or refused, of {tried} that could move")
    sys.exit(wrong > 0)
