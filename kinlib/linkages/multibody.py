"""Cartesian coordinates: (x, y, θ) for every body, and constraint rows written for you."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Self

import sympy as sp

from ..solve.description import Description
from ..solve.drive import Drive
from ..solve.errors import AssemblyError, KinematicsError
from ..solve.groups import Redundant
from ..solve.mechanism import Mechanism
from ..solve.system import Vector
from .bodies import Body, Frames, Unsaid, coordinates
from .drawn_pose import DrawnPose
from .drivers import Driver
from .freedoms import check_parts, misfit, write_rows
from .from_drawing import Drawing, Links
from .joints import Joint
from .multibody_sketch import sketch_of


class Multibody(Mechanism):
    """A mechanism made of bodies, joints and a driver, or of several drivers that run in time.

    Its coordinates are ``x_NAME``, ``y_NAME`` and ``theta_NAME`` for each body's centre, the
    ground included. Its points are the bodies' points, and each centre under its body's name.
    The rows come in the order ground, joints, drivers.
    """

    bodies: tuple[Body, ...]  #: The bodies, in the order of the coordinates.
    #: The joint or driver that each equation belongs to, and None for the ground's three.
    row_parts: tuple[Joint | Driver | None, ...]

    def __init__(
        self,
        bodies: Iterable[Body],
        joints: Iterable[Joint],
        driver: Driver | Sequence[Driver],
        *,
        _drawing: Drawing | None = None,  # from_sketch's: every sweep is driven from it
    ):
        bodies, joints = tuple(bodies), tuple(joints)
        drivers = tuple(driver) if isinstance(driver, list | tuple) and driver else (driver,)
        check_parts(bodies, joints, drivers)
        parts, rows = zip(*write_rows(frames := Frames(bodies), joints, drivers), strict=True)
        vars(self).update(bodies=bodies, row_parts=parts)
        if len(rows) != 3 * len(bodies):
            raise KinematicsError(misfit(bodies, joints, drivers))

        guess: dict[str, float] = {}
        for body in bodies:
            angle = math.nan if isinstance(body.angle, Unsaid) else body.angle
            pose = _drawing.pose(body) if _drawing else (math.nan, math.nan, angle)
            guess.update(zip((x.name for x in coordinates(body.name)), pose, strict=True))
        self._description = Description(
            rows,
            driver=drivers[0]._coordinate if drivers[0].speed is None else "t",
            guess=guess,
            sketch=sketch_of(frames, joints, drivers),
            params=frames.dimensions,
            angles=frozenset(["angle", *list(guess)[2::3]]),
            geared=any(joint.toothed for joint in joints),
        )
        try:
            self._description.model()
        except Redundant:
            raise KinematicsError(misfit(bodies, joints, drivers)) from None
        self._drawn = None
        if _drawing:
            values = {sp.Symbol(name): x for name, x in (guess | frames.dimensions).items()}
            settings = [float(d.measure(frames, joints).xreplace(values)) for d in drivers]
            self._drawn = DrawnPose(self._description, drivers, settings)

    @classmethod
    def from_sketch(
        cls,
        points: Mapping[str, object],
        links: Links,
        driver: Driver | Sequence[Driver],
        joints: Iterable[Joint] = (),
        lengths: Mapping[str | tuple[str, str], float] | None = None,
        *,
        masses: Mapping[str, float] | None = None,
        centres: Mapping[str, object] | None = None,
        inertias: Mapping[str, float] | None = None,
    ) -> Self:
        """A mechanism from its drawing. Every sweep is on the assembly reached by driving from it.

        A link's angle is the direction from its first point to its second.

        Args:
            points: each point's (x, y) as drawn, in any one pose.
            links: the points that each link carries, as ``"A B"`` or a list. Links that share a
                point are pinned there. One link is ``"ground"``.
            driver: a ``Motor``, ``Cylinder`` or ``Push``, or a list of them with speeds.
            joints: the sliders, slots and gears. A guide with no ``through`` is where it is
                drawn: through the pin, or the sliding link's first point.
            lengths: exact distances, such as ``{"A B": 100}``, where the drawing is rough.
            masses: each link's mass, for ``forces``.
            centres: each link's centre of mass, as (x, y) in the drawing or as one of its points.
                By default it is the mean of the link's points.
            inertias: each link's moment of inertia about its centre.
        """
        drawing = Drawing(points, links, [joints] if isinstance(joints, Joint) else list(joints))
        drawing.correct(lengths or {})
        bodies = drawing.bodies(masses or {}, centres or {}, inertias or {})
        return cls(bodies, drawing.joints, driver, _drawing=drawing)

    def carriers(self, point: str) -> list[str]:
        """The names of the bodies that have this point."""
        return [body.name for body in self.bodies if point in body.points]

    def home(self) -> float:
        return self._drawn.home() if self._drawn else super().home()

    def _guess(self, drive: Drive, s: float) -> Vector:
        if not (drawn := self._drawn):
            return super()._guess(drive, s)
        if pose := drawn.pose_at(s) or (s != drive.start and drawn.pose_at(drive.start)):
            return pose
        ends = self.limits(drawn.home()) if drive.start != drawn.home() else None
        spell = self._description.spell
        raise AssemblyError(
            f"The mechanism cannot be driven from its drawing to {spell(s)}: it locks on the way."
            + (f" It goes from {' to '.join(map(spell, ends))}." if ends else "")
        )

    def _identity(self) -> object:
        return repr((self.bodies, self.row_parts, self._description.guess))

    def __repr__(self) -> str:
        joints = {part for part in self.row_parts if isinstance(part, Joint)}
        return f"Multibody({', '.join(body.name for body in self.bodies)}; {len(joints)} joints)"
