"""What a column's header says that it holds. Its values have the last word."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048, "g": 9.81}
LENGTH_UNITS = ("mm", "cm", "m", "in", "ft")
RADIANS = {"rad": 1.0, "deg": math.pi / 180, "rev": math.tau, "rpm": math.tau / 60}
SECONDS = {"s": 1.0, "ms": 1e-3}
UNITS = {
    "deg": "deg(?:ree)?s?|grad(?:os)?|graus",
    "rad": "rad(?:ian)?s?",
    "rpm": "rpm|revmin|rmin",
    "rev": "rev(?:olution)?s?",
    "mm": "mm|millimet(?:er|re)s?",
    "cm": "cm|centimet(?:er|re)s?",
    "m": "m|met(?:er|re)s?",
    "in": "in|inch(?:es)?",
    "ft": "ft|feet",
}
SECOND = "(?:s|secs?|seconds?)"
WORDS = {  # what each says: an order, a kind, or nothing that matters
    "time": "time|tiempo|tempo|temps|zeit",
    "0 angle": "theta|teta|tht?|phi|psi|beta|gamma|angle|angulo|ang|winkel|obliquity",
    "1 angle": "omega|omg|om|w",
    "2 angle": "alpha|alfa|alph?|al|epsilon|eps",
    "0": "position|posicion|pos",
    "0 length": "displacement|displ?|distance|dist|travel|stroke|weg",
    "1": "velocity|velocidade?|vitesse|geschwindigkeit|speed|velo?|rate|dot",
    "2": "acceleration|aceleracion|beschleunigung|accel|accn?|acel|ddot|dotdot",
    "angle": "angular",
    "length": "linear",
    "": "of|the|link|from|tdc|bdc|exact|analytic(?:al)?|calc(?:ulated)?|theory|my|pin|con|"
    "connecting|results?|open|crossed|closed",
}
FOREIGN = re.compile(
    r"force|torque|moment|press|power|energy|work|mass|inertia|thrust|load|stress|volume|jerk|"
    r"error|resid|iter|ratio\b(?<!acceleratio)|advantage|primary|secondary|harmonic|relative|"
    r"tangential|normal|radial|centripetal|coriolis|difference|temperature|singular|coeff|"
    r"\b(sin|cos|tan|sqrt)|\b[vaxy] ?g ?\d\b|\b[va]g\b|"
    r"(/|\bper |\bd\w+ d) ?d? ?(theta|rad|deg)|"
    r"%|percent|normali[sz]ed|dimensionless|(?<!rev)(?<!\br)/ ?(min|hr?)\b|\b(mu ?|[udk])m\b|mph|"
    r"\b(err|diff|delta|f|n|nm|kn|j|kw|kg|[km]?pa|bar|cc|cg|com|rel|index|idx|step|row|det)\b"
)
NAMELESS = re.compile(r"(var|col|column|out|data|field|series|matrix|unnamed)\W*\d*")
SYNONYMS = {"piston": "slider", "conrod": "rod", "follower": "rocker", "output": "rocker"}
SYNONYMS |= {"input": "crank", "driver": "crank", "coupler": "rod", "block": "slider"}


class Target(NamedTuple):
    """A coordinate such as "theta4", or a point's "P.x", "P.y" or "P.size"; and which rate."""

    name: str
    order: int


class Heading(NamedTuple):
    order: int | None = None
    kind: str | None = None
    unit: str | None = None  # of the position: "deg" for deg/s too
    link: str = ""  # the number or the word by which it names one
    named: tuple[Target, ...] = ()  # what it is in the course's notation, if every word is known
    foreign: bool = False  # it is not kinematic, or only a part of something that is
    point: bool = False  # it names a point, though people letter their points in many ways
    strange: bool = False  # it has words that we do not know, so it may be something else
    told: bool = False  # it comes from the `columns` argument, and is not to be doubted


def spelt_out(header: str) -> str:
    text = unicodedata.normalize("NFKD", header.replace("º", "°").lower()).replace("°", " deg ")
    text = re.sub("(?<=[xsθq])\u0308|''|′′|\"$", " ddot ", text)
    text = re.sub("(?<=[xsθq])\u0307|(?<=\\w)['′]", " dot ", text)
    text = re.sub("[α-ω]", lambda m: f" {unicodedata.name(m[0]).split()[-1].lower()} ", text)
    text = re.sub(r"^d\^?2 ?(.+?) ?[/_] ?dt\^?2", r"\1 ddot", text.strip())
    text = re.sub(r"^d ?(.+?) ?[/_] ?dt(?![a-z])", r"\1 dot", text)
    return "".join(c for c in text if not unicodedata.combining(c)).replace("_", " ")


def unit_in(text: str) -> tuple[str, int | None] | None:
    """The unit that this whole text is, and how many times it is divided by seconds."""
    compact = "".join(re.findall(r"[^\W_]", text))
    if compact in ("rads", "degs", "ms") and compact in text:  # a plural, or a rate
        return compact[:-1], None
    for unit, form in UNITS.items():
        rate = rf"(?:{form})(?:per|p)?{SECOND}"
        orders = rf"(?:{form})", rate + "1?", rf"{rate}(?:2|sq|squared|{SECOND})"
        for order in (1, 2, 0) if len(re.findall("[a-z]+", text)) > 1 else (0, 1, 2):
            if re.fullmatch(orders[order], compact):
                return unit, order + (unit == "rpm")
    return ("s", 0) if re.fullmatch(SECOND, compact) else ("g", 2) if text == "(g)" else None


def is_unit(text: str) -> bool:
    return bool(unit_in(spelt_out(text))) or bool(re.fullmatch(r"[(\[].*[)\]]|N.?m?|bar", text))


def without_unit(text: str) -> tuple[str, str | None, int | None]:
    """The unit is in brackets, or is the longest ending that is one."""
    for bracket in re.finditer(r"[(\[{]([^()\[\]]*)[)\]}]", text):
        if found := unit_in(f"({bracket[1].strip()})"):
            return text.replace(bracket[0], " "), *found
    for start in re.finditer(r"(?<![a-z])[a-z]", text):
        if (found := unit_in(text[start.start() :])) and (start.start() or len(text) > 2):
            return text[: start.start()], *found
    return text, None, None


def words_in(name: str, known: Sequence[str]) -> list[str]:
    """Words and numbers. Known words that are run together, as in CrankAngle, are parted."""
    forms = "|".join([*map(re.escape, known), *WORDS.values()])
    words = []
    for run in re.findall(r"[^\W\d_]+|\d+", name):
        dotted = re.fullmatch(r"(dd?)?(theta|th|phi|x|s)(dd?)?(?:ot)?", run)
        if dotted and run not in known and (dots := dotted[1] or dotted[3]):
            words += [dotted[2], "d" if run == dotted[2] + "d" else dots + "ot"]
        elif run == "dd":
            words.append("ddot")
        elif parted := re.fullmatch(rf"({forms})({forms})?({forms})?", run):
            words += [run] if re.fullmatch(forms, run) else filter(None, parted.groups())
        else:
            words += filter(None, re.split("(pos|vel|acc)", run, maxsplit=1))
    return words


def read_heading(header: str, kinds: Mapping[str, str], links: Mapping[str, str]) -> Heading:
    """`kinds` has every curve's kind, and `links` the link that a coordinate belongs to."""
    text = re.sub(r"\d\d+ ?rpm|\w+ ?= ?[\d.]+", " run ", spelt_out(header))  # as in v_3000rpm
    if NAMELESS.fullmatch(text):
        return Heading()
    name, unit, per = without_unit(text)
    name = re.sub(r"\((?:t|theta ?2?)\)", "", name)
    exact = own_name(name, kinds)
    if not exact and (FOREIGN.search(text) or (per == 2 and text.rstrip(")] ").endswith("3"))):
        return Heading(foreign=True)
    parts = {coordinate: SYNONYMS.get(x, x) for coordinate, x in links.items()}
    if "slider" in parts.values():
        name = re.sub("^p(?=pos|vel|acc)", "piston ", name)
    words = words_in(name, [*SYNONYMS, *SYNONYMS.values(), *(x.lower() for x in links.values())])
    said = {w: key for w in words for key in WORDS if re.fullmatch(WORDS[key], w)}
    if not exact and (words == ["t"] or "time" in said.values() or (unit == "s" and not said)):
        unit = {"m": "ms"}.get(unit or "", unit)
        return Heading(0, "time", unit) if unit in (None, *SECONDS) else Heading()
    said |= {w: x for w, x in {"v": "1", "a": "2", "x": "0", "s": "0"}.items() if w in words[:1]}
    meanings = " ".join(said.values()).split()
    order = max((int(x) for x in meanings if x.isdigit()), default=None)
    kind = "angle" if "angle" in meanings else "length" if "length" in meanings else None
    if "d" in words and not order:  # a derivative, degrees or a distance: the values will tell
        order = 1 if words[0] == "d" and said else None
    others = [SYNONYMS.get(w, w) for w in words if w not in said and w != "d"]
    link = next(
        (w for w in others if w.isdigit() or w.lower() in map(str.lower, parts.values())), ""
    )
    if re.fullmatch(r"\W*(alpha|a|ang|x|s|w)\W*", name) or words[:1] == ["a"] and per == 0:
        order, kind = (order if per is None and "alpha" not in words else per), None
    if unit in (*RADIANS, *METRES) and not (kind == "angle" and unit in METRES):
        kind = "angle" if unit in RADIANS else "length"
        order = per if order is None or (per and not order) else order
    else:
        unit = None

    named = exact + (points := point_targets(name, kinds))
    if not exact and order is not None and set(others) <= {link}:
        coordinates = [x for x in kinds if "." not in x]
        own = [x for x in coordinates if link in (re.sub(r"\D", "", x), parts.get(x, "?").lower())]
        if not link or (link == "4" and not own):  # a slider is link 4
            own = [x for x in coordinates[1:] if kinds[x] == (kind or "length") == "length"]
            own = own if len(own) == 1 else []
        if kind is None and any(kinds[x] == "angle" for x in own):
            own = [x for x in own if kinds[x] == "angle" and words[0] not in ("v", "x", "s")]
        named += [Target(x, order) for x in own]
    fitting = [x for x in named if kind in (None, kinds[x.name]) or x in exact]
    fitting = [x for x in fitting if not per or x.order == per or x.order == order]
    strange = not fitting and bool(set(others) - {link} or "/" in name)
    return Heading(order, kind, unit, link, tuple(fitting), point=bool(points), strange=strange)


def own_name(name: str, kinds: Mapping[str, str]) -> list[Target]:
    """A curve under the mechanism's own name for it, as `Motion.to_csv` writes it."""
    compact = re.sub(r"[\W_]", "", name)
    return [
        Target(curve, order)
        for curve in kinds
        for order, ending in enumerate(("", "vel|dot", "acc|ddot"))
        if re.fullmatch(re.sub(r"[\W_]", "", spelt_out(curve)) + f"(?:{ending})", compact)
        and ("." not in curve or order or compact[0] != "a")  # ax may be an acceleration
    ]


def point_targets(name: str, kinds: Mapping[str, str]) -> list[Target]:
    """Px, y_B, vPx, a_B and the like."""
    compact, found = re.sub(r"[\W_]|point|coupler", "", name), []
    for curve in (x for x in kinds if "." in x):
        point, _, axis = curve.lower().rpartition(".")
        p, x = re.escape(point), "" if axis == "size" else axis
        for order, rate in enumerate(("(?:pos)?", "v(?:el)?", "a(?:cc)?")):
            if (x or order) and re.fullmatch(f"{rate}(?:{p}{x}|{x}{p})|{p}{rate}{x}", compact):
                found.append(Target(curve, order))
    return found
