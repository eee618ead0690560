"""The outlines of standard involute gears, and where two of them touch."""

from dataclasses import dataclass

import numpy as np

from ..solve.inputs import Shaped
from ..view.scene import Places

ADDENDUM, DEDENDUM = 1.0, 1.25  # in modules
FLANK_POINTS = 7


@dataclass(frozen=True)
class Toothed:
    """A gear whose angle is that of the middle of a tooth. For a ring, it is that of a gap."""

    teeth: int
    module: float = 2.0
    pressure_angle: float = np.radians(20)
    ring: bool = False

    @property
    def pitch(self) -> float:
        return self.module * self.teeth / 2

    @property
    def base(self) -> float:
        return float(self.pitch * np.cos(self.pressure_angle))

    @property
    def outer(self) -> float:
        return self.pitch + self.module * (DEDENDUM if self.ring else ADDENDUM)

    @property
    def half_tooth(self) -> float:
        """The angle from the middle of a tooth to where its flank leaves the base circle."""
        return float(np.pi / 2 / self.teeth + np.tan(self.pressure_angle) - self.pressure_angle)

    def string(self, radius: float) -> float:
        """How much string is unwound from the base circle when its end is at this radius."""
        return float(np.sqrt(max(radius**2 - self.base**2, 0)))

    def outline(self, centre: complex, angle: Shaped) -> Places:
        """The whole gear at each angle. Inside the base circle, a flank is radial."""
        inner = self.pitch - self.module * (ADDENDUM if self.ring else DEDENDUM)
        # Crowded towards the tip, where a step of roll is longest.
        share = np.linspace(0, 1, FLANK_POINTS) ** 0.75
        roll = np.interp(share, (0, 1), (self.string(inner), self.string(self.outer))) / self.base
        flank = self.base * (1 + 1j * roll) * np.exp(1j * (self.half_tooth - roll))
        flank = np.r_[flank[0] * inner / abs(flank[0]), flank]
        tooth = np.r_[flank.conj(), flank[::-1]]
        whole = np.outer(np.exp(2j * np.pi * np.arange(self.teeth) / self.teeth), tooth).ravel()
        return centre + np.multiply.outer(np.exp(1j * np.asarray(angle)), whole)

    def meshing(self, other: "Toothed", angle: float, towards: float) -> float:
        """The angle of a gear whose axle lies ``towards`` there, with pitch circles touching."""
        return towards + np.pi + (np.pi - self.teeth * (angle - towards)) / other.teeth


@dataclass(frozen=True)
class Mesh:
    """A pinion at the origin, turning counter-clockwise, and the wheel that it drives on +x.

    Places on the line of action go by their distance from the pinion's base circle.
    """

    pinion: Toothed
    wheel: Toothed
    gap: float = 0.0  # between the pitch circles

    @property
    def distance(self) -> float:
        return self.pinion.pitch + self.wheel.pitch + self.gap

    @property
    def pressure_angle(self) -> float:
        return float(np.arccos((self.pinion.base + self.wheel.base) / self.distance))

    @property
    def length(self) -> float:
        """Of the line of action, from one base circle to the other."""
        return float(self.distance * np.sin(self.pressure_angle))

    @property
    def path(self) -> tuple[float, float]:
        """Where on the line a pair of teeth meets, and where it parts."""
        pinion, wheel = self.pinion, self.wheel
        return self.length - wheel.string(wheel.outer), pinion.string(pinion.outer)

    @property
    def base_pitch(self) -> float:
        return 2 * np.pi * self.pinion.base / self.pinion.teeth

    def place(self, along: Shaped) -> Shaped:
        return (self.pinion.base + 1j * along) * np.exp(-1j * self.pressure_angle)

    def angles(self, along: Shaped) -> tuple[Shaped, Shaped]:
        """The two gears' angles when a pair of teeth touches there."""
        pinion, wheel, lean = self.pinion, self.wheel, self.pressure_angle
        return (
            along / pinion.base - lean - pinion.half_tooth,
            (self.length - along) / wheel.base + np.pi - lean - wheel.half_tooth,
        )
