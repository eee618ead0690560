"""Name the slips in a symbolic answer, by pairing its terms with the true ones."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np
import sympy as sp

from .words import CHAIN_RULE, TRANSPOSED, Slip, code, entries, kind_of, listed, term_name

MOST_SLIPS, UNLIKE = 3, 99
CORIOLIS = "That product of rates arises twice, once from each factor of the product rule."


class Wave(NamedTuple):
    function: str
    angle: sp.Expr


class Term(NamedTuple):
    """A number, times powers of symbols, of sines and cosines, and of anything else."""

    size: float
    powers: dict[sp.Expr | Wave, float]
    name: str
    whole: sp.Expr


def terms_of(
    expression: sp.Expr, parts: Mapping[str, str], values: Mapping[sp.Symbol, float] | None = None
) -> list[Term]:
    """The terms when it is multiplied out. Each is named before `values` are put in."""
    terms = []
    for whole in filter(None, sp.Add.make_args(sp.expand(expression, deep=False).expand())):
        names = {symbol.name: 1.0 for symbol in sorted(whole.free_symbols, key=str)}
        names |= {x.name: float(p) for x, p in factors(whole) if x.is_Symbol}
        size, powers = 1.0, dict[sp.Expr | Wave, float]()
        for base, power in factors(whole.xreplace(values or {})):
            if base.is_number:
                size *= complex(base**power).real
            elif isinstance(base, sp.sin | sp.cos | sp.tan):
                # SymPy may write sin(δ - θ) for -sin(θ - δ), which would look like two slips.
                angle = base.args[0]
                lead = min(angle.free_symbols, key=lambda x: ("theta" not in x.name, x.name))
                if angle.coeff(lead).is_negative:
                    angle, size = -angle, size * (1 if base.func == sp.cos else (-1) ** int(power))
                angle = angle.evalf().xreplace(
                    {x: round(x, 3) for x in angle.evalf().atoms(sp.Float)}
                )
                powers[Wave(base.func.__name__, sp.nsimplify(angle, rational=True))] = float(power)
            else:
                powers[base] = float(power)
        terms.append(Term(size, powers, term_name(names, parts), whole))
    return terms


def factors(product: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    pairs = [(factor, *factor.as_base_exp()) for factor in sp.Mul.make_args(sp.S(product))]
    return [(base, power) if power.is_Number else (factor, 1) for factor, base, power in pairs]


def differences(mine: Term, true: Term) -> list[Slip] | None:
    """What turns the true term into this one. In each clause, {} stands for the term."""
    change = {x: mine.powers.get(x, 0) - true.powers.get(x, 0) for x in true.powers | mine.powers}
    extra, lost = ([x for x in change if side * change[x] > 0] for side in (1, -1))
    slips = [Slip("the sign of {} is wrong")] * (mine.size * true.size < 0)
    if not np.isclose(ratio := abs(mine.size / true.size), 1, rtol=2e-3):
        advice = CORIOLIS if "Coriolis" in true.name and ratio == 0.5 else ""
        way = "has lost a" if ratio < 1 else "has an extra"
        slips.append(Slip(f"{{}} {way} factor of {max(ratio, 1 / ratio):.4g}", advice))
    for x in [*extra, *lost]:
        if not isinstance(x, Wave | sp.Symbol):
            return None
        if mine.powers.get(x, 0) == -true.powers.get(x, 0):
            wrong, right = ("multiplied", "divided")[:: 1 if x in extra else -1]
            advice = "In Python, `a / b * c` multiplies by `c`." * (x in extra)
            slips.append(Slip(f"{{}} is {wrong} by {spelt(x)}, and should be {right}", advice))
            (extra if x in extra else lost).remove(x)
    for wanted in lost:
        alike = [x for x in extra if type(x) is type(wanted) and change[x] == -change[wanted]]
        if found := min(alike, key=lambda x: unlikeness(x, wanted), default=None):
            extra.remove(found)
            divides = change[wanted] > 0 or true.powers.get(found, 0) < 0
            slips += exchanged(*(found, wanted)[:: -1 if divides else 1])
        else:
            slips.append(factor_slip(wanted, mine, true))
    return slips + [factor_slip(x, mine, true) for x in extra]


def unlikeness(one: sp.Symbol | Wave, other: sp.Symbol | Wave) -> bool:
    if isinstance(one, Wave) and isinstance(other, Wave):
        return bool(one.angle != other.angle)
    return kind_of(str(one)) != kind_of(str(other))


def spelt(x: sp.Expr | Wave) -> str:
    return code(f"{x.function}({x.angle})" if isinstance(x, Wave) else x)


def factor_slip(x: sp.Expr | Wave, mine: Term, true: Term) -> Slip:
    have, want = mine.powers.get(x, 0), true.powers.get(x, 0)
    advice = CHAIN_RULE if kind_of(str(x)) == "rate" else ""
    if isinstance(x, Wave) and not have:
        return Slip("{} has lost a sine or a cosine")
    if (have, want) == (1, 2):
        return Slip(f"{spelt(x)} is not squared in {{}}", advice)
    if (have, want) == (2, 1):
        return Slip(f"in {{}}, {spelt(x)} should not be squared", advice)
    way = "has lost a" if abs(have) < abs(want) else "has an extra"
    return Slip(f"{{}} {way} factor {spelt(x)}", advice)


def exchanged(found: sp.Expr | Wave, wanted: sp.Expr | Wave) -> list[Slip]:
    if not (isinstance(found, Wave) and isinstance(wanted, Wave)):
        if (kind_of(str(found)), kind_of(str(wanted))) == ("angle", "rate"):
            return [Slip("{} has an angle where its rate belongs", CHAIN_RULE)]
        return [Slip(f"{{}} has {spelt(found)} in place of {spelt(wanted)}")]
    slips = []
    if found.function != wanted.function:
        one, other = sorted((found.function, wanted.function), reverse=True)
        slips.append(Slip(f"`{one}` and `{other}` are mixed up in {{}}"))
    have, want = found.angle.free_symbols, wanted.angle.free_symbols
    gap = sp.expand(found.angle - wanted.angle)
    if gap == 0:
        return slips
    if have < want and gap.free_symbols == want - have:
        words = f"the angle in {{}} leaves out {listed(map(code, sorted(map(str, want - have))))}"
    elif have == want and len(gap.free_symbols) == 1 and len(have) > 1:
        words = f"in the angle of {{}}, {code(gap.free_symbols.pop())} has the wrong sign"
    elif have == want:
        return [*slips, Slip("the angle in {} is off", "Is a fixed angle in radians, and signed?")]
    elif found.angle.is_Symbol and wanted.angle.is_Symbol:
        words = f"{{}} has {code(found.angle)} in place of {code(wanted.angle)}"
    else:
        words = f"{{}} has the wrong angle, {code(found.angle)}"
    return [*slips, Slip(words)]


def compare(mine: Sequence[Term], true: Sequence[Term]) -> list[tuple[Slip, str]] | None:
    """The fewest slips that turn one sum into the other, each with the term that it is in."""
    from scipy.optimize import linear_sum_assignment  # here, because it is slow to import

    table = [[differences(m, t) for t in true] for m in mine]
    costs = np.full((len(mine) + len(true),) * 2, 1.3)  # of a term that has no partner
    costs[len(mine) :, len(true) :] = 0
    for i, j in np.ndindex(len(mine), len(true)):
        slips = table[i][j]
        shared = mine[i].powers.keys() & true[j].powers.keys() or len(true[j].powers) < 2
        fair = slips is not None and len(slips) <= (2 if shared else 1)
        costs[i, j] = (
            0.8 * len(slips or ()) + 0.01 * (mine[i].name != true[j].name) if fair else UNLIKE
        )
    found, missing, spare = [], [], []
    for i, j in zip(*linear_sum_assignment(costs), strict=True):
        if i < len(mine) and j < len(true):
            found += [(slip, true[j].name) for slip in table[i][j] or ()]
        elif j < len(true):
            missing.append((Slip("{} is missing"), true[j].name))
        elif i < len(mine):
            twice = [t.name for t in true if t.powers == mine[i].powers]
            spare.append((Slip("{} does not belong"), (twice or [mine[i].name])[0]))
    # One term lost and another gained is no explanation: it may be the same term in another form.
    return None if missing and spare else found + missing + spare


def gathered(
    found: Mapping[tuple[int, ...], list[tuple[Slip, str]]], shape: Sequence[int]
) -> list[Slip]:
    """One slip for each kind, with the terms and the entries that it is in."""
    places: dict[Slip, list[tuple[str, tuple[int, ...]]]] = {}
    for index, slips in found.items():
        for slip, name in slips:
            places.setdefault(slip, []).append((name, index))
    merged = []
    for slip, where in places.items():
        names, indices = (list(dict.fromkeys(column)) for column in zip(*where, strict=True))
        terms = names[0] if len(names) == 1 else f"each of {listed(names)}"
        merged.append(slip._replace(clause=slip.clause.format(terms) + entries(indices, shape)))
    return merged


def rearranged(true: np.ndarray) -> Iterator[tuple[Slip, np.ndarray]]:
    """The right entries with the wrong sign throughout, or in the wrong places."""
    yield Slip("the sign of the whole answer is reversed"), np.asarray(-true, object)
    if true.ndim == 2:
        yield TRANSPOSED, true.T
    for axis, word in enumerate(("rows", "columns")[: true.ndim]):
        for order in list(permutations(range(min(true.shape[axis], 4))))[1:]:
            if len(order) == true.shape[axis]:
                yield Slip(f"the {word} are in another order"), true.take(order, axis)


def name_slips(
    mine: np.ndarray,
    true: np.ndarray,
    right: np.ndarray,
    parts: Mapping[str, str],
    readings: Sequence[tuple[Slip, np.ndarray]] = (),
    values: Mapping[sp.Symbol, float] | None = None,
) -> list[Slip]:
    """The shortest account of how an array of expressions differs from the true one, if any.

    Entries marked `right` are so in whatever form they come. Each of `readings` is a slip and the
    answer that it leads to. `values` are for an answer with numbers in place of its dimensions.
    """
    cache: dict[tuple[sp.Expr, sp.Expr], list[tuple[Slip, str]] | None] = {}

    def entry(got: sp.Expr, wanted: sp.Expr) -> list[tuple[Slip, str]] | None:
        if (got, wanted) not in cache:
            tries = [(got, wanted)]
            if any(w.args[0].is_Add for w in sp.Tuple(got, wanted).atoms(sp.sin, sp.cos)):
                tries.append((sp.expand_trig(got), sp.expand_trig(wanted)))
            found = (compare(terms_of(g, parts), terms_of(w, parts, values)) for g, w in tries)
            cache[got, wanted] = min((x for x in found if x is not None), key=len, default=None)
        return cache[got, wanted]

    best, least = [], 0.6 + 0.75 * sum(len(terms_of(x, parts)) for x in true.flat) + 2
    for start, wanted in [(None, true), *readings, *rearranged(true)]:
        if wanted.shape != mine.shape:
            continue
        found, cost = {}, 1.05 * bool(start)
        for index in np.ndindex(mine.shape):
            slips = [] if not start and right[index] else entry(mine[index], wanted[index])
            cost += UNLIKE if slips is None else len(slips)
            found[index] = slips or []
            if cost >= least:
                break
        account = ([start] if start else []) + gathered(found, mine.shape)
        if cost < least and 0 < len(account) <= MOST_SLIPS:
            best, least = account, cost
    return best
