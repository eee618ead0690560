"""A mechanism's true curves, on each of its assemblies, and with other lengths."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ...linkages.four_bar import LINKS, FourBar
from ...linkages.slider_crank import SliderCrank
from ...solve.errors import KinematicsError
from ...solve.inputs import Array
from ...solve.mechanism import Mechanism
from ...solve.motion import LockupError

Curves = dict[str, Array]  # each has three rows: position, velocity and acceleration
TRANSMISSION = "transmission.angle"
FARTHEST = 100 * math.tau  # that a driver is followed, if its motion does not repeat


class Drive(NamedTuple):
    values: Array
    speed: Array
    accel: Array

    def at(self, rows: np.ndarray) -> "Drive":
        return Drive(*(x[rows] for x in self))


def wrapped(angle: Array | float) -> Array:
    return angle - math.tau * np.rint(np.divide(angle, math.tau))


class Assembly:
    """One branch of a mechanism. Its curves are NaN wherever it cannot go."""

    def __init__(self, mechanism: Mechanism, home: float | None = None):
        self.mechanism, self.home = mechanism, mechanism.home() if home is None else home
        self.names = [x.name for x in (mechanism.driver, *mechanism.unknowns)]
        self.driver, self.cranked = self.names[0], mechanism.kind(self.names[0]) == "angle"
        if isinstance(mechanism, FourBar | SliderCrank):
            self.solve, arcs, self.repeats = mechanism.exact, mechanism.crank_limits, True
        else:
            self.solve, limits = mechanism.sweep, mechanism.limits(self.home)
            arcs, self.repeats = (limits,) if limits else (), self.cranked
            if self.cranked and not limits:
                turned = self.solve([self.home, self.home + math.tau]).pos
                self.repeats = all(abs(wrapped(np.ptp(x))) < 1e-6 for x in turned.values())
        self.arcs = arcs or [(-math.inf, math.inf)]

    def curves(self, drive: Drive, points: bool = False) -> Curves:
        names = self.kinds if points else self.names
        found = {name: np.full((3, len(drive.values)), np.nan) for name in names}
        for low, high in self.arcs:
            s, start = drive.values, self.home if low < self.home < high else (low + high) / 2
            if self.repeats:
                first = low if math.isfinite(low) else start
                s = first + (s - first + 1e-12) % math.tau - 1e-12
            far = FARTHEST if self.cranked else 1e3 * (abs(start) + 1)
            within = (s >= low) & (s <= high) & (np.abs(s - start) < far)
            rows = np.flatnonzero(within & np.isfinite(drive.speed))
            rows = rows[np.argsort(s[rows])]
            # Every sweep sets out from one pose, and so is on one branch whatever the rows.
            setting_out = [start, min(start + 1e-6, high)]
            rates = (np.append([1.0, 1.0], x[rows]) for x in drive[1:])
            try:
                motion = self.solve(np.append(setting_out, s[rows]), *rates)
            except LockupError as error:
                motion = error.motion
            tables = motion.pos, motion.vel, motion.acc
            solved = {name: np.array([table[name] for table in tables]) for name in self.names}
            for point in self.points * points:
                x, y = np.array(motion.point(point)).transpose(2, 0, 1)
                solved |= {f"{point}.x": x, f"{point}.y": y, f"{point}.size": np.hypot(x, y)}
            if TRANSMISSION in names:
                between = solved["theta4"] - solved["theta3"]
                between[0] = wrapped(between[0])
                solved[TRANSMISSION] = between * np.sign(between[0])
            for name, curve in solved.items():
                found[name][:, rows[: max(len(motion) - 2, 0)]] = curve[:, 2:]
        found[self.driver] = np.array(drive)
        return found

    @cached_property
    def points(self) -> list[str]:
        sketch = self.mechanism.sketch
        return [x for x in sketch.points if x not in sketch.fixed and not x.startswith("_")]

    @cached_property
    def kinds(self) -> dict[str, str]:
        """Whether each curve is an angle, a length or a time."""
        kinds: dict[str, str] = {name: self.mechanism.kind(name) for name in self.names}
        kinds |= {f"{p}.{part}": "length" for p in self.points for part in ("x", "y", "size")}
        return kinds | ({TRANSMISSION: "angle"} if isinstance(self.mechanism, FourBar) else {})

    @cached_property
    def links(self) -> dict[str, str]:
        """The link that each coordinate belongs to, where that is known."""
        if isinstance(self.mechanism, FourBar):
            return dict(zip(self.names, LINKS, strict=False))
        if isinstance(self.mechanism, SliderCrank):
            return dict(zip(self.names, ("crank", "rod", "slider"), strict=True))
        sketch = self.mechanism.sketch
        links = {f"{x}_{body}": body for body in sketch.bodies for x in ("x", "y", "theta")}
        for link, (first, second, *_) in ((k, v) for k, v in sketch.links.items() if v[1:]):
            ends = zip(sketch.points[first], sketch.points[second], strict=True)
            used = {x.name for a, b in ends for x in (a - b).free_symbols} & {*self.names}
            if len(angles := [x for x in used if self.kinds[x] == "angle"]) == 1:
                links.setdefault(angles[0], link)
        return {name: link for name, link in links.items() if name in self.names}

    @cached_property
    def moving(self) -> list[str]:
        """The unknowns that a table is about: of bodies, the angle or else the travel."""
        rates = {name: self.turn[name][1:] for name in self.names}
        names = [x for x in self.names[1:] if np.nanmax(np.abs(rates[x]), initial=0) > 1e-9]
        centres = [f"{axis}_{x[6:]}" for x in names for axis in "xy" if x.startswith("theta_")]
        own = [x for x in names if not np.allclose(rates[x], rates[self.driver], equal_nan=True)]
        return [x for x in own if x not in centres] or self.names[1:]

    @cached_property
    def same(self) -> dict[str, str]:
        """The curves that only repeat a coordinate, as a slider's B.x and B's speed repeat x."""
        same: dict[str, str] = {}
        for name, other in product(self.kinds, [self.driver, *self.moving]):
            own, theirs = self.turn[name], self.turn[other]
            if name.endswith(".size"):
                own, theirs = own[1:], np.abs(theirs[1:])
            elif self.kinds[name] == "angle":
                own, theirs = own[1:], theirs[1:]
            if name not in self.moving and self.kinds[name] == self.kinds[other]:
                if np.allclose(own, theirs, atol=1e-9, equal_nan=True):
                    same.setdefault(name, other)
        return same

    @cached_property
    def turn(self) -> Curves:
        """The whole travel, finely enough to find its ends."""
        low, high = self.arcs[0] if np.isfinite(self.arcs[0]).all() else (0, math.tau)
        s = np.linspace(0, math.tau, 1441) if self.cranked else np.linspace(low, high, 1441)
        return self.curves(Drive(s, s * 0 + 1, s * 0), points=True)

    @cached_property
    def lengths(self) -> dict[str, float]:
        """The dimensions that a program would be given, under the names that the user knows."""
        if isinstance(self.mechanism, FourBar | SliderCrank):
            names = LINKS if isinstance(self.mechanism, FourBar) else ("crank", "rod", "offset")
            return {name: getattr(self.mechanism, name) for name in names}
        return {} if self.mechanism.sketch.bodies else dict(self.mechanism.params)

    def changed(self, changes: Mapping[str, Any]) -> "Assembly | None":
        """The same mechanism but for these lengths, or this branch; None if there is none."""
        it = self.mechanism
        with suppress(KinematicsError, ArithmeticError):
            if isinstance(it, FourBar | SliderCrank):
                given = {name: x for name, x in vars(it).items() if not name.startswith("_")}
                return Assembly(type(it)(**given | dict(changes)))
            start = {**self.solve(self.home).pos, **changes}
            old = it._description
            placed = {f"{axis}_{body}" for axis in "xy" for body in it.sketch.bodies}
            guess = {k: math.nan if k in placed else start[k] for k in old.guess}
            params = {name: start.get(name, x) for name, x in old.params.items()}
            return Assembly(
                Mechanism._described(old._replace(guess=guess, params=params)), self.home
            )
        return None

    @cached_property
    def others(self) -> list["Assembly"]:
        """The other branches. In general they are found by starting with some angles mirrored."""
        if isinstance(it := self.mechanism, FourBar | SliderCrank):
            names = ["open", "crossed"] if isinstance(it, FourBar) else ["near", "far"]
            return list(filter(None, [self.changed({"branch": names[it.branch == names[0]]})]))
        angles = [name for name in self.names[1:] if self.kinds[name] == "angle"]
        home, found, random = self.solve(self.home).pos, [self], np.random.default_rng(0)
        seen = [np.array([home[name] for name in angles])]
        guesses = [-seen[0], math.pi - seen[0], *random.uniform(-3, 3, (4, len(angles)))]
        for guess in guesses if angles else ():
            other = self.changed(dict(zip(angles, guess.tolist(), strict=True)))
            if other and len(found) < 4:
                pose = np.array([other.solve(self.home).pos[name] for name in angles])
                if all(np.abs(wrapped(pose - x)).max() > 1e-5 for x in seen):
                    found, seen = [*found, other], [*seen, pose]
        return found[1:]
