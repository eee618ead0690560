"""Find the edit, or the two, after which some code behaves as it should."""

import ast
import inspect
import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from textwrap import dedent
from typing import Any, NamedTuple

from . import guard
from .edits import COMMON, LIKELY, RARE, Edit, Listing, spliced
from .formula_edits import formula_edits
from .program_edits import program_edits
from .words import Slip

SECONDS = 1.2  # of the processor's time for one answer, so that a reply never takes two
# A student's function is run again for each edit, so not if it might act on the world.
ACTIONS = {
    "open",
    "input",
    "plt",
    "os",
    "shutil",
    "subprocess",
    "Path",
    "save",
    "savetxt",
    "to_csv",
}


class Code(NamedTuple):
    """The solution, or the student's `own` code, and the test that an edited copy must pass."""

    source: str
    edits: Sequence[Edit]
    passes: Callable[[str], bool]
    own: bool = False
    lead: str = ""  # for code that is already one slip away from the solution

    def words(self, edit: Edit) -> Slip | None:
        return edit.mended if self.own else edit.made


class Fit(NamedTuple):
    slips: list[Slip]
    lines: list[str]  # of the student's own code
    lead: str


def edits_of(listing: Listing) -> list[Edit]:
    """Every slip that could be in this code: once, and wherever the same text comes."""
    found = [*formula_edits(listing), *program_edits(listing)]
    source, alike = listing.source.encode(), dict[tuple[bytes, str], list[Edit]]()
    for edit in (edit for edit in found if len(edit.splices) == 1):
        start, end, new = edit.splices[0]
        alike.setdefault((source[start:end], new), []).append(edit)
    for first, *rest in (group for group in alike.values() if len(group) > 1):
        made, mended = (
            x and x._replace(clause=f"{x.clause} (and again elsewhere)") for x in first[1:3]
        )
        splices = tuple({edit.splices[0] for edit in (first, *rest)})
        found.append(Edit(splices, made, mended, max(first.rarity, LIKELY), first.line))
    # Words for a nameless number would mean nothing to someone who has not seen the solution.
    vague = re.compile("``|constant term")
    return [edit for edit in found if listing.own or not vague.search(str(edit.made))]


def search(
    codes: Sequence[Code],
    rarest: int = RARE,
    pairs: int | None = COMMON,
    every: bool = False,
    seconds: float = SECONDS,
) -> list[Fit]:
    """The likeliest explanation or, for evidence too thin to choose by, `every` one as likely.

    Two edits are tried together if one of them is no rarer than `pairs`.
    """
    deadline = time.process_time() + guard.SLOWER * seconds
    with guard.quiet():
        for code, equals in likeliest_first(codes, rarest, pairs):
            fits: list[Fit] = []
            for edits in equals:
                if time.process_time() > deadline:
                    return []
                lines = [code.source.splitlines()[edit.line - 1].strip() for edit in edits]
                if any(fit.lines == lines for fit in fits) and not every:
                    continue
                if works(code, edits):
                    slips = list(dict.fromkeys(filter(None, map(code.words, edits))))
                    fits.append(Fit(slips, list(dict.fromkeys(lines)) * code.own, code.lead))
                    # Their own code may be mended on either of two lines: both are offered.
                    if not every and (not code.own or len(edits) > 1 or len(fits) > 1):
                        break
            if fits:
                return fits
    return []


def likeliest_first(
    codes: Sequence[Code], rarest: int, pairs: int | None
) -> Iterator[tuple[Code, Iterable[tuple[Edit, ...]]]]:
    usable = [[e for e in code.edits if code.words(e) and e.rarity <= rarest] for code in codes]
    for rarity in range(rarest + 1):
        for code, edits in zip(codes, usable, strict=True):
            yield code, [(edit,) for edit in edits if edit.rarity == rarity]
    for rarity in range(LIKELY + 1) if pairs is not None else ():
        for code, edits in zip(codes[::-1], usable[::-1], strict=True):
            firsts = [e for e in edits if e.rarity <= min(rarity, pairs or 0) and not code.lead]
            seconds = [e for e in edits if e.rarity == rarity]
            both = product(seconds, firsts)
            yield code, ((a, b) for b, a in both if a.rarity < b.rarity or a.splices < b.splices)


def works(code: Code, edits: Sequence[Edit]) -> bool:
    source = spliced(code.source.encode(), [splice for edit in edits for splice in edit.splices])
    if re.search(r"\b(while|for)\b", source):  # an edit may leave it with no end
        return guard.run(code.passes, source, seconds=0.05)[0] is True
    try:
        return code.passes(source)
    except (Exception, SystemExit):
        return False


def source_of(function: Callable[..., Any]) -> str | None:
    """A function's own text, if Python kept it and it is safe to run again and again."""
    with suppress(OSError, TypeError, SyntaxError, AttributeError):
        if ACTIONS.isdisjoint(function.__code__.co_names):
            whole, first = (
                "".join(inspect.findsource(function)[0]),
                function.__code__.co_firstlineno,
            )
            kinds = ast.FunctionDef, ast.Lambda
            found = [
                n for n in ast.walk(ast.parse(whole)) if isinstance(n, kinds) and n.lineno == first
            ]
            if len(found) == 1 and isinstance(found[0], ast.Lambda):
                return f"answer = ({ast.get_source_segment(whole, found[0])})"
            if len(found) == 1:
                return dedent(ast.get_source_segment(whole, found[0], padded=True) or "")
    return None


def rebuilt(function: Callable[..., Any], source: str) -> Callable[..., Any]:
    """An edited copy of a function, which sees the names that the function saw and changes none."""
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    names = function.__globals__ | {name: cell.cell_contents for name, cell in cells}
    made: dict[str, Callable[..., Any]] = {}
    exec(source, names, made)
    return made.popitem()[1]
