"""The subject's words for a slip, and for the term that it is in."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

KINDS = {
    "acceleration": r"alpha\d*|[^\W_]+ddot",
    "rate": r"omega\d*|\w+dot|rate",
    "angle": r"(theta|phi|psi|beta|delta|mu)\d*|\w*angle|degrees",
}
CHAIN_RULE = "By the chain rule, each differentiation of a sine or cosine brings out one rate."
IN_RADIANS = "`sin` and `cos` take radians, and their inverses give radians."


class Slip(NamedTuple):
    """A clause that says what went wrong, and perhaps a sentence of advice."""

    clause: str
    advice: str = ""


TRANSPOSED = Slip(
    "the matrix is transposed", "Each row belongs to one equation, and each column to one unknown."
)


HALF_POWER = Slip("`**1/2` halves, and takes no root", "Write `np.sqrt`, or `**0.5`.")


def kind_of(name: str) -> str:
    """What a name stands for, by the course's conventions: a "length" is anything else."""
    return next((kind for kind, form in KINDS.items() if re.fullmatch(form, name)), "length")


def rate_of(name: str, order: int = 1) -> str:
    """The course's name for a time derivative: omega3 and alpha3 for theta3; sdot and sddot."""
    if name.startswith("theta"):
        return name.replace("theta", ("omega", "alpha")[order - 1])
    return name + "d" * order + "ot"


def term_name(powers: Mapping[str, float], parts: Mapping[str, str], unowned: str = "") -> str:
    """What an engineer calls a product of these symbols. `parts` lists each link's symbols.

    `unowned`, if given, is the name for a term that belongs to no one link.
    """
    owners = {
        name: link
        for link, own in parts.items()
        for symbol in own.split()
        for name in (symbol, rate_of(symbol), rate_of(symbol, 2))
    }
    kinds = {kind: [n for n in powers if kind_of(n) == kind] for kind in (*KINDS, "length")}
    turning = [n for n in kinds["rate"] + kinds["acceleration"] if n.startswith(("omega", "alpha"))]
    what = ""
    if kinds["acceleration"]:
        what = "tangential " if turning else "sliding "
    elif len(kinds["rate"]) == 2 and len(turning) == 1:
        what = "Coriolis "
    elif len(turning) == 1 and powers[turning[0]] == 2:
        what = "centripetal "
    for names in (kinds["length"], turning, kinds["angle"], powers):
        if len(links := {owners[name] for name in names if name in owners}) == 1:
            link = links.pop()
            if not what and len(powers) == 1 and len(parts[link].split()) > 1:
                return f"the {link}'s term in {code(*powers)}"
            return f"the {link}'s {what}term"
    if unowned:
        return unowned
    if what or not powers:
        return f"the {what or 'constant '}term"
    return f"the term in {listed(map(code, list(powers)[:3]))}"


def code(text: object) -> str:
    """Anyone's text as a span of code, in which nothing can be markup."""
    flat = " ".join(re.sub(r"[`$\\]", " ", str(text)).split())
    return f"`{flat if len(flat) <= 60 else flat[:59] + '…'}`"


def listed(items: Iterable[object], word: str = "and") -> str:
    *most, last = map(str, dict.fromkeys(items))
    return f"{', '.join(most)} {word} {last}" if most else last


def entries(indices: Sequence[Sequence[int]], shape: Sequence[int]) -> str:
    """Where these entries are, counted from 1 as on paper. Nothing, if that is everywhere."""
    if len(shape) == 2 and len(indices) == 1:
        return f" (row {indices[0][0] + 1}, column {indices[0][1] + 1})"
    if not shape or len(rows := sorted({index[0] + 1 for index in indices})) == shape[0]:
        return ""
    return f" (row{'s' * (len(rows) > 1)} {listed(rows)})"


def together(slips: Sequence[Slip], lead: str = "") -> str:
    """Slips that were all made, as sentences. `lead` runs on into the first."""
    clauses = [slip.clause for slip in slips]
    if len(clauses) > 1 and not lead:
        lead = f"There are {('two', 'three')[len(clauses) > 2]} slips: "
    text = f"{lead}{'; and '.join(clauses)}."
    return " ".join(
        [text[0].upper() + text[1:], *dict.fromkeys(s.advice for s in slips if s.advice)]
    )


def either(fits: Sequence[Sequence[Slip]], lead: str = "") -> str | None:
    """The one explanation that fits; both, if two do; and neither, if more do."""
    distinct = list({tuple(slip.clause for slip in fit): fit for fit in fits}.items())
    if len(distinct) == 2:
        one, other = (" and ".join(clauses) for clauses, _ in distinct)
        return f"Two different slips would give this. Either {one}, or {other}."
    return together(distinct[0][1], lead) if len(distinct) == 1 else None
