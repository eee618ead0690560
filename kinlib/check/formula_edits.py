"""The slips that people make in a formula: in its terms, factors, functions and symbols."""

import ast
from collections.abc import Iterator
from itertools import permutations, product

from .edits import (
    COMMON,
    LIKELY,
    RARE,
    USUAL,
    Edit,
    Listing,
    called,
    factors,
    is_square,
    terms,
    text,
)
from .words import CHAIN_RULE, HALF_POWER, IN_RADIANS, Slip, code, kind_of, listed

WAVES = ("sin", "cos", "tan")
CONFUSED = [("sin", "cos"), ("sin", "tan"), ("arcsin", "arccos"), ("arcsin", "arctan")]
CONFUSED += [("asin", "acos"), ("min", "max")]
TO_DEGREES, TO_RADIANS = "((§)*57.29577951308232)", "((§)*0.017453292519943295)"
DEGREES = Slip("an angle in degrees is used as if it were in radians", IN_RADIANS)
TWICE = Slip("an angle that is already in radians is converted again", IN_RADIANS)
CALCULATOR = Slip(
    "an angle in radians is taken for degrees",
    "Is an angle converted twice, or a calculator set to degrees?",
)
RPM = "One revolution is $2\\pi$ radians, and one minute is 60 seconds."
BRACKETS = "Python multiplies and divides before it adds."
UNITS = {  # what it means when these factors are lost
    "1000": Slip("a length is left in millimetres"),
    "60": Slip("a factor of 60, between minutes and seconds, is lost", RPM),
    "2 pi": Slip("a factor of $2\\pi$, between revolutions and radians, is lost", RPM),
    "2 60 pi": Slip("a speed in rpm is used as if it were in rad/s", RPM),
    "30 pi": Slip("a speed in rpm is used as if it were in rad/s", RPM),
    "180 pi": DEGREES,
}
SCALES = {
    "1000": "1000, as between metres and millimetres",
    "60": "60, as between minutes and seconds",
    "6.283185307179586": "$2\\pi$, as between revolutions and radians",
    "57.29577951308232": "$180/\\pi$, as between degrees and radians",
    "9.549296585513721": "$60/2\\pi$, as between rpm and rad/s",
    "9.81": "$g$",
    "100": "100",
    "10": "10",
}
HOLDERS = ast.Assign | ast.AugAssign | ast.Return | ast.Lambda | ast.List | ast.Tuple


def formula_edits(listing: Listing) -> Iterator[Edit]:
    yield from of_sums(listing)
    yield from of_brackets(listing)
    yield from of_functions(listing)
    yield from of_angles(listing)
    yield from of_symbols(listing)


def advice_on(name: str) -> str:
    return CHAIN_RULE if kind_of(name) == "rate" else ""


def of_sums(listing: Listing) -> Iterator[Edit]:
    """Each term and each whole value: alone, and with those like it in the other rows."""
    # Nearly any edit of a test switches it off, and so tells nothing of the slip.
    tests = [n.test for n in listing.nodes if isinstance(n, ast.If | ast.While)]
    spared = {node for test in tests for node in ast.walk(test)}
    alike: dict[frozenset[str], list[ast.expr]] = {}
    for node in listing.nodes:
        if not isinstance(node, ast.BinOp | ast.UnaryOp | ast.Call | ast.Name | ast.Constant):
            continue
        above, name = listing.parent[node], listing.name(node)
        is_target = isinstance(getattr(node, "ctx", None), ast.Store)
        unpacked = isinstance(node, ast.Name) and isinstance(above, ast.Assign)
        if is_target or unpacked or node in spared or called(above) == "range":
            continue
        in_sum = len(terms(above)) > 1
        argument = isinstance(above, ast.Call) and node in above.args
        if in_sum and node in terms(above):
            alike.setdefault(frozenset(listing.powers(node)), []).append(node)
            yield from of_term(listing, [node], name, in_sum=True)
        elif isinstance(above, HOLDERS) or (argument and called(above) == "solve"):
            yield from of_term(listing, [node], name, in_sum=False)
        holds = isinstance(above, HOLDERS) or argument or in_sum or is_square(above)
        if holds and len(terms(node)) == 1:
            yield from of_units(listing, node)
            yield from of_factors(listing, node)
        for value, words in SCALES.items() if isinstance(above, HOLDERS) else ():
            rarity, clause = LIKELY if "," in words else RARE, f"{name} is out by a factor of "
            yield listing.each([node], f"((§)*{value})", rarity, clause + words)
            yield listing.each([node], f"((§)/{value})", rarity, clause + words)
    for names, nodes in alike.items():
        if names and len(nodes) > 1:
            yield from of_term(listing, nodes, f"{listing.name(nodes[0])}, in each place,", True)


def of_term(listing: Listing, nodes: list[ast.expr], name: str, in_sum: bool) -> Iterator[Edit]:
    """A term lost, negated or scaled."""
    yield listing.each(nodes, "(-(§))", COMMON, f"the sign of {name} is wrong")
    if in_sum or isinstance(listing.parent[nodes[0]], ast.List):
        words = f"{name} is missing", f"{name} does not belong"
        yield listing.each(nodes, "(0*(§))", COMMON, *words)
    for factor in ["2", *listing.uses]:
        spelt, advice = "of 2" if factor == "2" else listing.variable(factor), advice_on(factor)
        extra = Slip(f"{name} has an extra factor {spelt}", advice)
        lost = Slip(f"{name} has lost a factor {spelt}", advice)
        rarity = LIKELY if factor == "2" or listing.own else RARE
        yield listing.each(nodes, f"((§)*{factor})", rarity, extra, lost)
        yield listing.each(nodes, f"((§)/{factor})", RARE, lost, extra)
    if not in_sum:
        yield listing.each(nodes, "(1/(§))", LIKELY, f"{name} is upside down")
        yield listing.each(nodes, "abs(§)", LIKELY, f"{name} has lost its sign", None)
        yield listing.each(nodes, "((§)**0.5)", RARE, None, f"{name} needs its square root taken")


def of_brackets(listing: Listing) -> Iterator[Edit]:
    """A pair of brackets that the student left out, across two terms."""
    for node in (n for n in listing.nodes if isinstance(n, ast.BinOp) and len(terms(n)) > 1):
        slip = Slip(f"brackets are missing in {code(text(node))}", BRACKETS)
        for (first, _), (last, _) in product(factors(terms(node)[-2]), factors(node.right)):
            yield listing.edit([(first, "(§"), (last, "§)")], COMMON, None, slip)


def of_units(listing: Listing, node: ast.expr) -> Iterator[Edit]:
    """A conversion left out, or made the wrong way."""
    for unit, slip in UNITS.items():
        found = [f for f, _ in factors(node) if text(f).split(".pi")[-1] in ("", *unit.split())]
        spelt = sorted("pi" if text(f).endswith("pi") else text(f) for f in found)
        found = [f for f in found if "pi" in unit or not text(f).endswith("pi")]
        if len(found) == len(unit.split()) and {*unit.split()} <= {*spelt}:
            yield listing.each(found, "1", USUAL, slip, TWICE if slip == DEGREES else None)
            yield listing.each(found, "(1/§)", COMMON, "a conversion of units goes the wrong way")


def of_factors(listing: Listing, node: ast.expr) -> Iterator[Edit]:
    """A factor lost or misplaced, a power lost or gained, and brackets."""
    name, all_of = listing.name(node), factors(node)
    for index, (factor, way) in enumerate(all_of):
        words, advice = factor_name(listing, factor), advice_on(text(factor))
        if len(all_of) > 1 and text(factor) not in UNITS:
            gone = Slip(f"{name} has lost {words}", advice)
            extra = f"{words} does not belong in {name}"
            yield listing.each([factor], "((§)**0)", COMMON, gone, extra)
            ways = permutations(("divided", "multiplied"))
            turned = [f"{name} is {wrong} by {words}, and should be {x}" for wrong, x in ways]
            yield listing.each([factor], "(1/(§))", LIKELY, *turned[::way])
        if isinstance(factor, ast.BinOp) and is_square(factor):
            yield from of_square(listing, factor, name)
        elif len(terms(factor)) > 1:
            bare = text(node).replace(f"({text(factor)})", text(factor), 1)
            slip = Slip(f"a sum in {name} has lost its brackets", BRACKETS)
            yield listing.each([node], f"({bare})", COMMON, slip, None)
        elif not isinstance(factor, ast.Constant):
            needed = Slip(f"{words} in {name} should be squared", advice)
            needless = f"{words} in {name} should not be squared"
            yield listing.each([factor], "((§)**2)", LIKELY, needless, needed)
        if index and all_of[index - 1][1] == -1:
            advice = "In Python, `a / b * c` multiplies by `c`: bracket the whole denominator."
            slip = Slip(f"only part of the denominator of {name} is under the line", advice)
            rest = [factor for factor, _ in all_of[index:]]
            yield listing.each(rest, "(1/(§))", USUAL, *(slip, None)[::-way])


def factor_name(listing: Listing, factor: ast.expr) -> str:
    if not listing.own and text(factor) in listing.meanings:
        return listing.meanings[text(factor)]
    if listing.own or isinstance(factor, ast.Name | ast.Constant | ast.Attribute):
        return f"the factor {code(text(factor))}"
    inside = listed(map(listing.variable, listing.powers(factor) or {"": 0}))
    if called(factor) in WAVES:
        return f"the sine or cosine of {inside}"
    return f"the factor in {inside}"


def of_square(listing: Listing, square: ast.BinOp, name: str) -> Iterator[Edit]:
    base, advice = square.left, advice_on(text(square.left))
    words = f"{factor_name(listing, base)} in {name}"
    lost = Slip(f"{words} is not squared", advice)
    yield listing.each([square.right], "1", COMMON, lost, f"{words} should not be squared")
    doubled = Slip(f"{words} is doubled, not squared", "A square is `**2`, with two stars.")
    yield listing.each([square], f"(({text(base)})*2)", LIKELY, doubled, None)
    for inner, _ in factors(base) * (len(factors(base)) > 1):
        missed = f"the square in {name} should cover {factor_name(listing, inner)} too"
        covered = f"the square in {name} should not cover {code(text(inner))}"
        yield listing.each([square], f"(§/({text(inner)}))", COMMON, missed, covered)
    if isinstance(base, ast.Call) and called(base) in WAVES and base.args:
        inside = f"the angle in {name} is squared, and not its sine or cosine"
        new = f"{text(base.func)}(({text(base.args[0])})**2)"
        yield listing.each([square], new, LIKELY, inside, None)


def calls_of(listing: Listing, *names: str) -> list[ast.Call]:
    return [n for n in listing.nodes if isinstance(n, ast.Call) and n.args and called(n) in names]


def renamed(call: ast.Call, new: str) -> str:
    return text(call.func).removesuffix(called(call)) + new


def of_functions(listing: Listing) -> Iterator[Edit]:
    """One function for another, or left out."""
    for pair in CONFUSED:
        swaps = [(n.func, renamed(n, pair[called(n) == pair[0]])) for n in calls_of(listing, *pair)]
        rarity, words = COMMON + ("tan" in pair[1]), f"`{pair[0]}` and `{pair[1]}` are mixed up"
        for swap in swaps:
            yield listing.edit([swap], rarity, f"{words} in {listing.name(swap[0])}")
        if len(swaps) > 1:
            yield listing.edit(swaps, rarity, f"{words} throughout")
    for call in calls_of(listing, "sqrt", "abs", "arcsin", "arccos", *WAVES):
        what = {"sqrt": "square root", "abs": "absolute value"}.get(called(call))
        words = f"the {what or code(called(call))} in {listing.name(call)}"
        rarity = COMMON if called(call) == "sqrt" else LIKELY
        yield listing.each([call.func], "", rarity, f"{words} is left out", f"{words} is needless")
    for call in calls_of(listing, "sqrt"):
        yield listing.each([call], f"(({text(call.args[0])})/2)", LIKELY, HALF_POWER, None)
    for call in calls_of(listing, "arctan2", "atan2"):
        y, x = f"({text(call.args[0])})", f"({text(call.args[-1])})"
        slip = Slip("`arctan2` has its arguments the wrong way round", "It takes $y$, then $x$.")
        yield listing.each([call], f"{text(call.func)}({x}, {y})", COMMON, slip)
        advice = "`np.arctan2(y, x)` can tell a direction from its opposite."
        slip = Slip("a plain arctangent puts a direction in the wrong quadrant", advice)
        yield listing.each([call], f"{renamed(call, 'arctan')}({y}/{x})", COMMON, slip, None)


def of_angles(listing: Listing) -> Iterator[Edit]:
    """Degrees for radians, and clockwise for counter-clockwise."""
    angles = [call.args[0] for call in calls_of(listing, *WAVES)]
    converted = calls_of(listing, "radians", "deg2rad", "rad")
    for calls in filter(None, [converted, *([call] for call in converted)]):
        yield listing.each(calls, TO_DEGREES, USUAL, DEGREES, TWICE)
        backwards = "an angle is converted the wrong way, as if from radians to degrees"
        yield listing.each(calls, TO_DEGREES.replace("§", TO_DEGREES), COMMON, backwards, None)
    alike = [[x for x in angles if listing.powers(x) == listing.powers(one)] for one in angles]
    for group in filter(None, [angles, *alike, *([angle] for angle in angles)]):
        yield listing.each(group, TO_RADIANS, COMMON, CALCULATOR, DEGREES)
        yield listing.each(group, TO_DEGREES, COMMON + (not converted), DEGREES, TWICE)
        clockwise = "an angle is taken clockwise, and should be counter-clockwise"
        yield listing.each(group, "(-(§))", LIKELY, clockwise)
    for name in (name for name in listing.inputs if kind_of(name) == "angle" and not listing.own):
        if uses := listing.uses.get(name):
            yield listing.each(uses, TO_RADIANS, COMMON, CALCULATOR)


def of_symbols(listing: Listing) -> Iterator[Edit]:
    """One quantity in place of another, or lost wherever it comes."""
    for one, other in permutations(listing.uses, 2):
        kinds, uses = {kind_of(one), kind_of(other)}, listing.uses[one]
        # A student's name for a value of their own, such as w3, need not say what kind it is.
        vague = listing.own and any(
            kind_of(x) == "length" and x not in listing.inputs for x in (one, other)
        )
        if (len(kinds) > 1 and "length" in kinds and not vague) or not uses:
            continue
        advice = CHAIN_RULE if kinds == {"angle", "rate"} else ""
        old, new = listing.variable(one), listing.variable(other)
        for group in [uses, *([use] for use in uses * (len(uses) > 1))]:
            place = listing.name(group[0])
            where = f" in {place}" * (group is not uses and place != old)
            made = Slip(f"{new} is used in place of {old}{where}", advice)
            mended = Slip(f"{old} is used in place of {new}{where}", advice)
            yield listing.each(group, other, LIKELY, made, mended)
        if one < other and listing.uses[other]:
            both = [(use, other) for use in uses] + [(use, one) for use in listing.uses[other]]
            yield listing.edit(both, LIKELY, f"{old} and {new} have changed places")
            for line in {use.lineno for use in uses} if listing.own else ():
                here = [(use, name) for use, name in both if use.lineno == line]
                if len(here) < len(both) and len({name for _, name in here}) == 2:
                    yield listing.edit(here, LIKELY, f"{old} and {new} have changed places")
    last = listing.tree.body[-1]
    for name, uses in listing.uses.items():
        words = listing.variable(name)
        if isinstance(last, ast.Assign) and name in listing.meanings:
            stopped = f"you stop at {words}, which is a step on the way"
            yield listing.each([last.value], name, COMMON, stopped, None)
        if len(uses) > 1:
            yield listing.each(uses, "(-§)", LIKELY, f"{words} has the wrong sign throughout")
            yield listing.each(uses, "(0*§)", LIKELY, f"{words} is left out", None)
            yield listing.each(uses, "(§**0)", LIKELY, f"{words} is lost as a factor", None)
