"""What the five steps of a drill share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from ...check.exercise import Exercise
from ...check.message import Wrong
from ...check.reading import expressions, numbers, quote
from ...check.terms import name_slips
from ...check.words import Slip, code, listed, rate_of
from .equations import Equations
from .plan import Plan


class Work:
    """One problem, and the last true loops that the student gave for it."""

    def __init__(self, plan: Plan):
        self.plan, self.reference = plan, Equations(plan, plan.loops)
        self.own: Equations | None = None

    @property
    def equations(self) -> Equations:
        return self.own or self.reference

    @cached_property
    def order(self) -> list[str]:
        """The symbols, as the loops meet them."""
        plan = self.plan
        met = [x for walk in plan.walks for v, _ in walk for x in (v.length, rate_of(v.length))]
        return list(dict.fromkeys([*met, *plan.unknowns, *plan.given]))

    @cached_property
    def symbols(self) -> tuple[list[str], list[str]]:
        """The names for the loops, and those that the later steps add."""
        plan = self.plan
        coordinates = [plan.driver, *plan.unknowns]
        rates = [*map(rate_of, coordinates), rate_of(plan.driver, 2)]
        return [*sorted(plan.dimensions, key=lambda x: (len(x), x.lower())), *coordinates], rates


class Help(NamedTuple):
    hints: list[str]
    reasoning: str
    code: str


@dataclass(kw_only=True, eq=False, repr=False)
class Step(Exercise):
    """Its hints and solution are written when they are asked for, to suit the student's loops."""

    work: Work
    teach: Callable[[Work, Equations], Help]
    hints: Sequence[str] = ()
    reasoning: str = ""
    code: str = ""
    no_rates = ""  # why a rate that was found in the answer has no place there

    def hint(self) -> None:
        self.hints = self.teach(self.work, self.work.equations).hints
        super().hint()

    @property
    def worked(self) -> str:
        _, self.reasoning, self.code = self.teach(self.work, self.work.equations)
        return super().worked

    def names(self) -> dict[str, Any]:
        return super().names() | {x: sp.Symbol(x) for group in self.work.symbols for x in group}

    def read(self, answer: Any, allowed: Sequence[str]) -> np.ndarray:
        """The answer as expressions, in no symbols but these."""
        plan, evidence = self.work.plan, f"your answer: {quote(answer)}"
        try:
            entries = expressions(answer)
        except (sp.SympifyError, TypeError, ValueError, AttributeError):
            numbers(answer, dict.fromkeys(allowed, 1.0))  # which may know what is wrong with it
            entries = np.array(None)
        if not entries.size or not all(isinstance(x, sp.Expr) for x in entries.flat):
            raise Wrong(
                "Give SymPy expressions, in a `sp.Matrix` or a list.", evidence, named=False
            )
        if any(entry.has(sp.nan, sp.zoo, sp.oo, -sp.oo) for entry in entries.flat):
            raise Wrong("Your answer holds NaN or infinity.", evidence, named=False)
        stray = sorted({x.name for entry in entries.flat for x in entry.free_symbols} - {*allowed})
        rates = {rate_of(x, n) for x in (plan.driver, *plan.unknowns) for n in (1, 2)}
        if stray:
            advice = f"Use only {listed(map(code, allowed))}."
            advice = self.no_rates if rates.issuperset(stray) else advice
            raise Wrong(f"Your answer holds {listed(map(code, stray[:4]))}. {advice}", evidence)
        return entries

    def slips(
        self,
        mine: np.ndarray,
        true: np.ndarray,
        right: np.ndarray,
        readings: Sequence[tuple[Slip, np.ndarray]] = (),
    ) -> list[Slip]:
        """How they differ, with a number in place of each given that the student has not named."""
        plan = self.work.plan
        used = {x.name for entry in mine.flat for x in entry.free_symbols}
        held = {x.name for entry in true.flat for x in entry.free_symbols}
        accounts = [name_slips(mine, true, right, plan.parts, readings)]
        if any(abs(x) > 2 for entry in mine.flat for x in entry.atoms(sp.Number)):
            values = {sp.Symbol(x): plan.given[x] for x in plan.given.keys() - {plan.driver} - used}
            accounts = [name_slips(mine, true, right, plan.parts, readings, values), *accounts]
        if (used - held) & plan.dimensions.keys() and not held & plan.dimensions.keys():
            values = {sp.Symbol(x): plan.dimensions[x] for x in plan.dimensions}
            numeric = np.vectorize(lambda x: x.xreplace(values), [object])(mine)
            accounts = [name_slips(numeric, true, right, plan.parts, readings)]
        return min(filter(None, accounts), key=len, default=[])
