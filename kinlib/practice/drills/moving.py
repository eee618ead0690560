"""A drill's mechanism in the player: the reward for a true set of loops."""

from dataclasses import replace
from math import tau

import numpy as np
import sympy as sp

from ...check.words import rate_of
from ...solve.description import Groove, Wheel
from ...solve.mechanism import Mechanism
from ...view.player import Player, play
from .plan import Plan

LINKS = {"theta2": "crank", "theta3": "coupler", "theta4": "rocker"}  # which sets their colours


def mechanism_of(plan: Plan) -> Mechanism:
    pose, points = plan.poses[0], {p: plan.symbolic(path) for p, path in plan.paths.items()}
    links: dict[str, list[str]] = {}
    sliders: dict[str, object] = {}
    cylinders, grooves = [], []
    for v in plan.vectors:
        angle, fixed = plan.directions[v].expression, v.length in plan.dimensions
        name = LINKS.get(v.angle, v.angle)
        if v.part == "cylinder":
            cylinders.append((v.tail, v.head))
        elif v.angle and fixed:
            links[name] = list(dict.fromkeys([*links.get(name, ()), v.tail, v.head]))
        elif v.angle or v.part == "slot":  # a line that moves
            points["_end"] = points[v.tail] + pose[v.length] * sp.Matrix(
                [sp.cos(angle), sp.sin(angle)]
            )
            if v.angle:
                sliders[v.head] = (v.tail, "_end")
                bare_line = v.tail.startswith("O") and len(plan.walks) == 1
                links |= {name: [v.tail, "_end"]} if bare_line else {}
            grooves.append(Groove(v.head, (v.tail, "_end"), name or v.tail))
        elif not fixed:
            sliders[v.head] = plan.directions[v].at(pose)
    guess = {x: pose[x] for x in plan.unknowns}
    picture = {"points": points, "links": links, "sliders": sliders, "cylinders": cylinders}
    bare = Mechanism(plan.loops, plan.driver, guess, plan.dimensions, **picture)  # type: ignore[arg-type]
    wheels = []
    if k := plan.given.get("k"):
        wheels.append(Wheel("crank", "O2", "O5", k / (1 + k), False))
        wheels.append(Wheel("theta5", "O5", "O2", 1 / (1 + k), False))
    sketch = replace(bare.sketch, grooves=tuple(grooves), wheels=tuple(wheels))
    return Mechanism._described(bare._description._replace(sketch=sketch))


def player(plan: Plan) -> Player:
    """The whole travel, on the assembly in the sketch."""
    mechanism, start = mechanism_of(plan), plan.given[plan.driver]
    drive = np.linspace(0, tau, 73)
    if limits := mechanism.limits(start):
        reach = 0.25 * start if "cylinder" in plan.parts else max(tau, 3 * start)
        low, high = np.clip(limits, start - reach, start + reach)
        drive = np.linspace(low, high, 61)[3:-3]
    speed = plan.given[rate_of(plan.driver)]
    return play(mechanism.sweep(np.r_[start, drive], speed)[1:], show=[], unit="mm")
