"""Seeded tables as students' programs write them, from closed forms of their own."""

import math
from typing import NamedTuple

import numpy as np
import openpyxl
import pandas as pd
from numpy import cos, sin
from scipy.io import savemat

import kinlib as kl

# Each slip's first wrong stage, and words that the report must hold.
SHARED_SLIPS = {
    "jump": ("position", "jumps between branches"),
    "degrees": ("position", "degrees are used as radians"),
    "long link": ("position", "not"),
    "rpm": ("velocity", "rpm is used as rad/s"),
    "no speed": ("velocity", "speed is left out"),
    "slow": ("velocity", "the speed is"),
    "determinant": ("velocity", "sign is reversed"),
    "one second": ("velocity", "as if it were 1 s"),
    "angle as speed": ("velocity", "used as the driver's speed"),
    "crank dropped": ("acceleration", "crank's centripetal term is left out"),
    "crank flipped": ("acceleration", "sign of the crank's centripetal term"),
    "not squared": ("acceleration", "is not squared in"),
}
SLIPS = {
    "four-bar": SHARED_SLIPS
    | {
        "swapped": ("position", "the coupler and the rocker are swapped"),
        "arctangent": ("position", "wrong quadrant"),
        "middle dropped": ("acceleration", "coupler's centripetal term is left out"),
        "rocker flipped": ("acceleration", "sign of the rocker's centripetal term"),
        "both dropped": ("acceleration", "left out; and the rocker's centripetal term is left"),
        "other omega": ("acceleration", "`omega4` in place of `omega3`"),
    },
    "slider": SHARED_SLIPS
    | {
        "swapped": ("position", "the crank and the offset are swapped"),
        "no offset": ("position", "the offset is left out"),
        "middle dropped": ("acceleration", "rod's centripetal term is left out"),
        "harmonic": ("position", "obliquity is left out"),
    },
}
CONVENTIONS = {
    "four-bar": ["plain", "other branch", "reversed", "turned", "half turned", "unsigned", "time"],
    "slider": ["plain", "other branch", "below", "outer", "inner", "middle", "unsigned", "time"],
}
HEADERS = {
    "four-bar": [
        "theta2,theta3,theta4,omega3,omega4,alpha3,alpha4",
        "Theta 2,Theta 3,Theta 4,Omega 3,Omega 4,Alpha 3,Alpha 4",
        "th2,th3,th4,w3,w4,a3,a4",
        "θ₂,θ₃,θ₄,ω₃,ω₄,α₃,α₄",
        "crank_angle,coupler_angle,rocker_angle,coupler_vel,rocker_vel,coupler_acc,rocker_acc",
        "theta1,theta2,theta3,omega2,omega3,alpha2,alpha3",
    ],
    "slider": [
        "theta2,theta3,x,omega3,v,alpha3,a",
        "Crank Angle,Rod Angle,Piston Position,Rod Angular Velocity,Piston Velocity,"
        "Rod Angular Acceleration,Piston Acceleration",
        "angle,phi,ppos,phi_dot,pvel,phi_ddot,pacc",
        "θ2,θ3,xB,ω3,vB,α3,aB",
    ],
}
LAYOUTS = "csv", "bare", "tsv", "aligned", "european", "xlsx", "sheets", "mat", "dict", "frame"


def four_bar(a, b, c, d, t2, w2, side=1, slip=None):
    """Rows θ3, θ4, ω3, ω4, α3 and α4."""
    b, c = {"swapped": (c, b), "long link": (1.03 * b, c)}.get(slip, (b, c))
    diagonal = d - a * np.exp(1j * t2)
    opening = np.arccos((b * b + abs(diagonal) ** 2 - c * c) / (2 * b * abs(diagonal)))
    t3 = np.angle(diagonal) + side * opening
    t4 = np.angle(b * np.exp(1j * t3) - diagonal)
    t4 = np.arctan(np.tan(t4)) if slip == "arctangent" else t4
    sign = -1 if slip == "determinant" else 1
    w3 = sign * a * w2 * sin(t4 - t2) / (b * sin(t3 - t4))
    w4 = sign * a * w2 * sin(t2 - t3) / (c * sin(t4 - t3))
    crank, coupler = centripetal(w2, w4 if slip == "other omega" else w3, slip)
    rocker = w4**2 * {"rocker flipped": -1, "both dropped": 0}.get(slip, 1)
    inward = a * crank * np.exp(1j * t2) + b * coupler * np.exp(1j * t3)
    inward -= c * rocker * np.exp(1j * t4)
    a3 = sign * (inward * np.exp(-1j * t4)).real / (b * sin(t4 - t3))
    a4 = sign * (inward * np.exp(-1j * t3)).real / (c * sin(t4 - t3))
    return np.array([t3, t4, w3, w4, a3, a4])


def slider(r, rod, e, t2, w2, side=1, slip=None):
    """Rows θ3, x, ω3, ẋ, α3 and ẍ."""
    wrong = {"swapped": (e, rod, r), "no offset": (r, rod, 0), "long link": (r, 1.1 * rod, e)}
    r, rod, e = wrong.get(slip, (r, rod, e))
    t3 = np.arcsin((e - r * sin(t2)) / rod)
    t3 = np.where(side > 0, t3, np.pi - t3)
    sign = -1 if slip == "determinant" else 1
    w3 = -r * w2 * cos(t2) / (rod * cos(t3))
    crank, middle = centripetal(w2, w3, slip)
    a3 = (r * crank * sin(t2) + rod * middle * sin(t3)) / (rod * cos(t3))
    x = r * cos(t2) + rod * cos(t3)
    v = -r * w2 * sin(t2) - rod * w3 * sin(t3)
    a = -r * crank * cos(t2) - rod * middle * cos(t3) - rod * a3 * sin(t3)
    if slip == "harmonic":
        x, v, a = r * cos(t2) + rod * side, -r * w2 * sin(t2), -r * w2**2 * cos(t2)
    return np.array([t3, x, sign * w3, sign * v, sign * a3, sign * a])


def centripetal(w2, w3, slip):
    crank = w2**2 * {"crank dropped": 0, "crank flipped": -1}.get(slip, 1)
    middle = {"middle dropped": 0 * w3, "both dropped": 0 * w3, "not squared": w3}
    return crank, middle.get(slip, w3**2)


class Table(NamedTuple):
    mechanism: kl.Mechanism
    speed: float
    headers: list[str]
    units: list[str]
    columns: list[np.ndarray]
    form: str  # how each number is printed


def student_table(seed, kind, slip=None, convention="plain"):
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    rpm = pick(95, 130, 300, 450, 1000, 2500)
    speed, step = rpm * math.pi / 30, pick(1, 2, 5, 10, 15)
    theta = np.radians(np.arange(0, pick(360, 361, 721), step))
    if kind == "four-bar":
        sizes = pick((40, 120, 80, 100), (25, 95, 70, 85), (30, 90, 75, 110), (35, 105, 90, 120))
        mechanism, program = kl.FourBar(*sizes), four_bar
    else:
        sizes = pick((50, 160, 20), (43, 139, 12), (35, 125, -15), (60, 210, 25))
        if slip not in ("swapped", "no offset") and pick(True, False):
            sizes = *sizes[:2], 0
        mechanism, program = kl.SliderCrank(*sizes), slider
    side = -1 if convention == "other branch" else 1
    sides = np.where(theta % math.tau > 3.5, -side, side) if slip == "jump" else side
    speeds = {"rpm": rpm, "no speed": 1, "slow": speed * 0.97, "angle as speed": theta}
    angles = np.degrees(theta) if slip == "degrees" else theta
    rows = program(*sizes, angles, speeds.get(slip, speed), sides, slip)
    if slip == "one second":
        rows[2:4] = np.gradient(
            [np.unwrap(rows[0]), np.unwrap(rows[1], period=1e9 if program is slider else math.tau)],
            axis=1,
        )
        rows[4:] = np.gradient(rows[2:4], axis=1)
    turn = {"turned": random.uniform(0.4, 2.5), "half turned": math.pi}.get(convention, 0)
    travel = slider(*sizes, np.linspace(0, math.tau, 20001), 1)[1] if program is slider else [0]
    match convention:
        case "turned" | "half turned":
            theta, rows[:2] = theta + turn, rows[:2] + turn
        case "reversed":
            rows[1] += math.pi
        case "below":
            rows[::2] *= -1
        case "outer":
            rows[1::2] *= -1
            rows[1] += max(travel)
        case "inner" | "middle":
            rows[1] -= min(travel) if convention == "inner" else (min(travel) + max(travel)) / 2
        case "unsigned":
            rows[3] = abs(rows[3])

    angle, rate = pick(("deg", "rad"), ("deg", "rad"), ("rad", "rad"), ("deg", "deg"))
    length, pace = pick(("mm", "mm"), ("mm", "m"), ("m", "m"))
    bases = [angle] * 3 + [rate] * 4
    if program is slider:
        bases[2::2] = length, pace, pace
    low = pick(0, -math.pi)
    for i in range(1 if program is slider else 2):
        rows[i] = (rows[i] - low) % math.tau + low
    scale = {"deg": 180 / math.pi, "rad": 1, "mm": 1, "m": 1e-3}
    columns = [x * scale[base] for x, base in zip([theta, *rows], bases, strict=True)]
    units = [x + y for x, y in zip(bases, ["", "", "", "/s", "/s", "/s^2", "/s^2"], strict=True)]
    headers = pick(*HEADERS[kind]).split(",")
    if convention == "time":
        headers[0], units[0], columns[0] = pick("t", "Time"), "s", theta / speed
    forms = ["{!r}", "{:.6f}", "{:.6g}", "{:.5e}"] + ["{:.4g}"] * (slip != "degrees")
    forms += ["{:.3g}", "{:.3f}"] * (slip is None)
    kept = pick(range(7), range(7), (0, 2, 4, 6))
    parts = ([x[i] for i in kept] for x in (headers, units, columns))
    return Table(mechanism, speed, *parts, pick(*forms))


def saved(table, layout, folder):
    """The table as `review` is given it."""
    cells = [[table.form.format(float(x)) for x in row] for row in zip(*table.columns, strict=True)]
    numbers = np.array(cells, float)
    titled = [f"{name} ({unit})" for name, unit in zip(table.headers, table.units, strict=True)]
    path = (
        folder / f"results.{ {'sheets': 'xlsx', 'xlsx': 'xlsx', 'mat': 'mat'}.get(layout, 'txt') }"
    )

    def write(rows, separator, encoding="utf-8", mark="."):
        text = "".join(separator.join(row).replace(".", mark) + "\r\n" for row in rows)
        path.write_bytes(text.encode(encoding))

    match layout:
        case "csv":
            write([titled, *cells], ",", "utf-8-sig")
        case "bare":
            write(cells, ", ")
        case "tsv":
            write([["Results"], [], table.headers, table.units, *cells], "\t", "utf-16")
        case "european":
            write([titled, *cells, [], ["Max", *map(str, numbers.max(axis=0)[1:])]], ";", mark=",")
        case "aligned":
            top, *rest = ([x.rjust(36) for x in row] for row in [titled, *cells])
            write(
                [["Crank = 40 mm, run 2"], [], top, ["=" * 90], *rest, ["=" * 90], ["Peak: 3"]], ""
            )
        case "xlsx" | "sheets":
            book = openpyxl.Workbook()
            book.active.append(["Speed", table.speed])
            half = len(titled) // 2 + 1
            for part in (
                [slice(1, None)] if layout == "xlsx" else [slice(1, half), slice(half, None)]
            ):
                sheet = book.create_sheet()
                for row in [["Coursework 2"], [], titled, *numbers.tolist()]:
                    sheet.append([None, *row[:1], *row[part]])
            book.save(path)
        case "mat":
            plain = [x.replace(" ", "") for x in table.headers]
            names = plain if "".join(plain).isascii() else [f"out{i}" for i in range(1, 8)]
            savemat(path, dict(zip(names, numbers.T, strict=False)) | {"L": 100.0})
        case "dict":
            return dict(zip(table.headers, numbers.T, strict=True))
        case "frame":
            return pd.DataFrame(numbers, columns=titled).set_index(titled[0])
    return path


def reviewed(table, layout, folder):
    return kl.review(saved(table, layout, folder), table.mechanism, table.speed, unit="mm")
