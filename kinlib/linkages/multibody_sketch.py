"""What is drawn for a Multibody's bodies, joints and drivers."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from ..solve.description import Groove, Names, Sketch, Wheel
from .bodies import GROUND, Frames
from .drivers import Cylinder, Driver
from .joints import Gear, Guide, Joint, Slider, Slot


def sketch_of(frames: Frames, joints: Sequence[Joint], drivers: Sequence[Driver]) -> Sketch:
    still = {sp.Symbol(f"{x}_{GROUND}"): sp.S.Zero for x in ("x", "y", "theta")}
    fixed = tuple(frames.bodies[GROUND].points)
    points = {p: tuple(x.xreplace(still) for x in frames.place(GROUND, p)) for p in fixed}
    moving = {name: tuple(body.points) for name, body in frames.bodies.items() if name != GROUND}
    for name, own in moving.items():
        points |= {p: frames.place(name, p) for p in own if p not in points}
        points[name] = frames.place(name, None)

    def groove(joint: Guide, name: str, pin: str) -> Groove:
        """The joint's line, as two points that are not labelled."""
        (x, y), angle = joint.line(frames, name)
        ends = f"_slot {len(points)}", f"_slot {len(points) + 1}"
        points.update(zip(ends, [(x, y), (x + sp.cos(angle), y + sp.sin(angle))], strict=True))
        return Groove(pin, ends, joint.on)

    sliders: dict[str, float | Names] = {}
    seats, grooves, wheels = {}, [], []
    for joint in joints:
        if isinstance(joint, Slider):
            own = moving[joint.body]
            seats[joint.body] = seat = joint.at or (own[0] if len(own) == 1 else joint.body)
            if joint.on != GROUND:
                grooves.append(groove(joint, joint.body, seat))
            sliders[joint.body] = joint.angle if joint.on == GROUND else grooves[-1].line
        elif isinstance(joint, Slot):
            grooves.append(groove(joint, joint.point, joint.point))
        elif isinstance(joint, Gear):
            wheels += pitch_circles(frames, joint)
    for body, axle, other, *_ in wheels:  # a point off its axle, or nothing would show it turning
        (x, y), (x1, y1), angle = points[axle], points[other], frames.angle(body).xreplace(still)
        size = sp.sqrt((x1 - x) ** 2 + (y1 - y) ** 2) / 4
        points[f"_rim of {body}"] = x + size * sp.cos(angle), y + size * sp.sin(angle)
    rams = tuple((d.barrel, d.rod) for d in drivers if isinstance(d, Cylinder))
    weighty = tuple(name for name in moving if frames.bodies[name].mass)
    basic = Sketch(points, links={}, sliders=sliders, cylinders=rams, traces=(), fixed=fixed)
    basic = replace(basic, grooves=tuple(grooves), wheels=tuple(wheels))
    return replace(basic, bodies=moving, seats=seats, weighty=weighty)


def pitch_circles(frames: Frames, gear: Gear) -> list[Wheel]:
    """The two circles about the axles that roll on each other in this ratio, if there are any."""
    pair, on_carrier = (gear.first, gear.second), frames.bodies[gear.carrier].points
    one, other = (
        min(frames.bodies[name].points, key=lambda p: p not in on_carrier, default=name)
        for name in pair
    )
    if (ratio := gear.ratio) == 1 or GROUND in (one, other):
        return []
    return [
        Wheel(gear.first, one, other, abs(ratio / (ratio - 1)), ratio > 1),
        Wheel(gear.second, other, one, abs(1 / (ratio - 1)), 0 < ratio < 1),
    ]
