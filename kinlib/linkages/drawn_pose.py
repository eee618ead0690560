"""Drive a mechanism from the pose in which it was drawn to wherever a sweep starts."""

import math
import warnings
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ..solve.description import Description
from ..solve.errors import AssemblyError, KinematicsError
from ..solve.inputs import Array
from ..solve.mechanism import Mechanism
from ..solve.motion import LockupError, Motion
from ..solve.system import Vector
from .drivers import Driver, Motor


class DrawnPose:
    """``values`` are the drivers' angles and lengths in the drawing, and the guess is its pose."""

    def __init__(self, description: Description, drivers: Sequence[Driver], values: Vector):
        self.description, self.drivers, self.values = description, drivers, np.array(values)
        pose = None
        with suppress(AssemblyError):
            pose = self._drive_to(self.values)
        if pose is None and description.driver != "t":
            with suppress(AssemblyError):  # exact lengths may not reach as far as the drawing did
                self.values = np.array([Mechanism._described(description).home()])
                pose = self._drive_to(self.values)
        if pose is None:
            raise AssemblyError("The lengths cannot be met: the links do not join up as drawn.")
        if pose.singular:
            raise KinematicsError(
                "The drawing is at a singular pose, such as a dead centre of its driver, where the "
                "links could go either way. Draw it a little to the side that you mean."
            )
        self.description = description._replace(guess=dict(list(pose.pos.items())[1:]))

    def home(self) -> float:
        """The driver value of the drawing; with several drivers, the time 0."""
        first, drawn = self.drivers[0], float(self.values[0])
        if first.speed is None:
            return drawn
        alone = len(self.drivers) == 1
        return (drawn - first.start) / first.speed if first.speed and alone else 0.0

    def pose_at(self, s: float) -> Vector | None:
        """The pose that driving reaches at this driver value; None if it locks on the way."""
        targets = np.array([s if d.speed is None else d.start + d.speed * s for d in self.drivers])
        # A crank that cannot turn fully may still get there, but for whole turns.
        turn = 0 if self.description.geared else math.tau
        turns = [turn * isinstance(driver, Motor) for driver in self.drivers]
        near = targets - np.round((targets - self.values) / math.tau) * turns
        for goal in (targets, near, near - np.sign(near - self.values) * turns):
            with suppress(LockupError):
                return list(self._drive_to(goal).pos.values())[1:]
        return None

    def _drive_to(self, targets: Array) -> Motion:
        path, params = [self.values[0], targets[0]], dict(self.description.params)
        if self.description.driver == "t":  # all set out together, and arrive in one second
            path = [0, 1]
            for i, driver in enumerate(self.drivers):
                start, speed = driver.timing(i)
                params |= {start: float(self.values[i]), speed: float(targets[i] - self.values[i])}
        with warnings.catch_warnings(action="ignore"):  # the user's own sweep will give them
            return Mechanism._described(self.description._replace(params=params)).sweep(path)[1]
