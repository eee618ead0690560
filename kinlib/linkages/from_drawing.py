"""Read bodies and joints off a drawing. A place in the plane is a complex number x + iy here."""

from cmath import phase, rect
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from ..solve import inputs
from ..solve.errors import AssemblyError, KinematicsError
from .bodies import GROUND, Body, Unsaid
from .joints import Gear, Joint, Pin, Slider, Slot

Links = Mapping[str, str | Sequence[str]]
Places = dict[str, complex]


class Drawing:
    """Each link gets a frame: its origin on its first point, and its x axis towards its second."""

    def __init__(self, points: Mapping[str, object], links: Links, joints: Sequence[Joint]):
        if not (isinstance(points, Mapping) and isinstance(links, Mapping) and GROUND in links):
            raise KinematicsError(
                'points and links are dicts, such as {"O": (0, 0), "A": (3, 4)} and '
                '{"ground": "O", "crank": "O A"}, and one link must be named "ground".'
            )
        self.at = {name: place(f"Point {name}", xy) for name, xy in points.items()}
        self.links = {n: inputs.names_from(f"Link {n}", ends, self.at) for n, ends in links.items()}
        self.angles = {GROUND: 0.0}
        for name, ends in ((n, ends) for n, ends in self.links.items() if n != GROUND):
            if not ends or (ends[1:] and self.at[ends[0]] == self.at[ends[1]]):
                raise KinematicsError(f"Link {name} needs one point, or two that are apart.")
            if ends[1:]:
                self.angles[name] = phase(self.at[ends[1]] - self.at[ends[0]])
        carried = [point for ends in self.links.values() for point in ends]
        if spare := ", ".join(point for point in self.at if point not in carried):
            raise KinematicsError(f"No link carries {spare}. Add each to one, or to the ground.")
        self.runners = {  # the point that runs along each guide. Multibody reports wrong names.
            joint: pin
            for joint in joints
            if isinstance(joint, Slider | Slot) and (pin := self._runner(joint))
        }
        self._aim_blocks()
        self.shapes = {
            n: {p: self.local(n, self.at[p]) for p in ends} for n, ends in self.links.items()
        }
        pins = [Pin(point) for point in self.at if carried.count(point) > 1]
        self.joints = pins + [self._as_drawn(joint) for joint in joints if joint not in pins]

    def origin(self, link: str) -> complex:
        return 0j if link == GROUND else self.at[self.links[link][0]]

    def local(self, link: str, place: complex) -> complex:
        return (place - self.origin(link)) * rect(1, -self.angles[link])

    def _runner(self, joint: Slider | Slot) -> str | None:
        if joint.on not in self.links:
            return None
        if isinstance(joint, Slot):
            return joint.point if joint.point in self.at else None
        return next((p for p in self.links.get(joint.body, ()) if joint.at in (None, p)), None)

    def _aim_blocks(self) -> None:
        """A link of one point shows no direction. It lies along its guide, or aims at its pin."""
        angles, sliders = self.angles, [j for j in self.runners if isinstance(j, Slider)]
        for guide, pin in self.runners.items():
            for slider in sliders * len(sliders):  # repeated, as blocks may slide on blocks
                if slider.on in angles:
                    angles.setdefault(slider.body, angles[slider.on] + slider.angle)
                elif slider.body in angles:
                    angles[slider.on] = angles[slider.body] - slider.angle
            if guide.on not in angles:
                angles[guide.on] = phase(self.at[pin] - self.origin(guide.on)) - guide.angle
            if isinstance(guide, Slider):
                angles.setdefault(guide.body, angles[guide.on] + guide.angle)
        self.angles = dict.fromkeys(self.links, 0.0) | angles

    def _as_drawn(self, joint: Joint) -> Joint:
        """The joint, with whatever it leaves unsaid taken from the drawing."""
        if isinstance(joint, Gear) and isinstance(joint.phase, Unsaid):
            base = self.angles.get(joint.carrier, 0)
            first, second = (self.angles.get(n, 0) - base for n in (joint.first, joint.second))
            return replace(joint, phase=second - joint.ratio * first)
        if not isinstance(joint, Slider | Slot) or joint not in self.runners:
            return joint
        pin, shape, along = self.runners[joint], self.shapes[joint.on], rect(1, joint.angle)
        seen = self.local(joint.on, self.at[pin]) - shape.get(str(joint.through), 0)
        aside, size = (seen / along).imag, max(abs(z - self.at[pin]) for z in self.at.values())
        if joint.through is None:
            shape[through := f"_guide of {pin} on {joint.on}"] = 1j * aside * along
            joint = replace(joint, through=through)
        elif joint.through in shape and abs(aside) > 0.1 * size:
            raise KinematicsError(
                f"{pin} is drawn {abs(aside):.4g} away from the line of {joint}. Its angle is "
                "measured from that link's first two points; on the ground, from +x."
            )
        if isinstance(joint, Slot):
            return joint
        twist = self.angles[joint.body] - self.angles[joint.on] - joint.angle
        return replace(joint, at=pin, twist=twist)

    def correct(self, lengths: Mapping[str | tuple[str, str], float]) -> None:
        """Give these pairs of points their exact distances, in every link that carries both."""
        exact: dict[str, dict[frozenset[str], float]] = {}
        for key, value in lengths.items():
            ends = frozenset(inputs.names_from("lengths", key, self.at))
            links = [name for name, own in self.links.items() if ends <= {*own}]
            if len(ends) != 2 or not links:
                raise KinematicsError(f'lengths takes two points of one link, "A B"; got {key!r}.')
            for link in links:
                exact.setdefault(link, {})[ends] = inputs.length(f"The length {key}", value)
        for link, distances in exact.items():
            shape = {point: self.shapes[link][point] for point in self.links[link]}
            self.shapes[link] |= reshaped(link, shape, distances)

    def bodies(
        self,
        masses: Mapping[str, float],
        centres: Mapping[str, object],
        inertias: Mapping[str, float],
    ) -> list[Body]:
        for argument, table in (("masses", masses), ("centres", centres), ("inertias", inertias)):
            inputs.names_from(argument, table, self.links)
        bodies = []
        for name, shape in self.shapes.items():
            own, where = self.links[name], f"The centre of {name}"
            centre = 0j if name == GROUND else sum(shape[point] for point in own) / len(own)
            if isinstance(given := centres.get(name), str):
                centre = shape[inputs.names_from(where, [given], own)[0]]
            elif given is not None:
                centre = self.local(name, place(where, given))
            points = {point: parts(z) for point, z in shape.items()}
            heft = {"mass": masses.get(name, 0.0), "inertia": inertias.get(name, 0.0)}
            bodies.append(Body(name, points, angle=self.angles[name], centre=parts(centre), **heft))
        return bodies

    def pose(self, body: Body) -> tuple[float, float, float]:
        centre = self.origin(body.name) + complex(*body.centre) * rect(1, body.angle)
        return centre.real, centre.imag, body.angle


def parts(z: complex) -> tuple[float, float]:
    return z.real, z.imag


def place(name: str, given: object) -> complex:
    return complex(*inputs.pair(name, parts(given) if isinstance(given, complex) else given))


def reshaped(link: str, shape: Places, exact: Mapping[frozenset[str], float]) -> Places:
    """A link's points with these distances exact, and its other distances as near drawn as can be.

    Its first point stays. On the ground the others move no more than they must.
    """
    names, z = list(shape), np.array(list(shape.values()))
    pairs = [frozenset(pair) for pair in combinations(names, 2)]
    signs = np.array([np.subtract(*pair) for pair in combinations(np.eye(len(z)), 2)])
    wanted = np.array(list(map(exact.get, pairs, abs(signs @ z))))
    firm = np.array([pair in exact for pair in pairs])
    weights = np.where(firm, 1, 0 if link == GROUND else 1e-7)
    for _ in range(100):  # Gauss-Newton, which leaves points that are drawn in line in line
        slopes = (weights * np.exp(1j * np.angle(signs @ z)))[:, None] * signs[:, 1:]
        gaps = weights * (wanted - abs(signs @ z))
        z[1:] += np.linalg.lstsq(slopes.view(float), gaps, rcond=1e-11)[0].view(complex)
    if not np.allclose(abs(signs @ z)[firm], wanted[firm], rtol=1e-9, atol=0):
        listed = ", ".join(f"{' '.join(sorted(pair))} = {x:g}" for pair, x in exact.items())
        raise AssemblyError(f"The lengths cannot be met: no {link} like that drawn has {listed}.")
    z *= 1 if link == GROUND else rect(1, -phase(z[1]))  # its x axis is towards its second point
    return dict(zip(names, z.tolist(), strict=True))
