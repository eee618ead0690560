"""Steps 2 to 4: the Jacobian and the two right-hand sides, judged against the student's loops."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from ...check.exercise import misfit
from ...check.message import Wrong
from ...check.reading import quote
from ...check.words import Slip, code, entries, kind_of, rate_of, together
from .equations import Equations, value
from .step import Step

UNCHECKED = (
    "Your loops have not passed step 1, so this was compared with the solution's, whose rows may "
    "be in another order or direction."
)
Reading = tuple[Slip, sp.Matrix]


@dataclass(kw_only=True, eq=False, repr=False)
class Derivative(Step):
    """It is compared by value, at true poses, so that any true form of it passes."""

    layout = "It has one row for each of your loops' rows."

    @property
    def answer(self) -> sp.Matrix:  # type: ignore[override]
        return self.of(self.work.reference).copy()

    def of(self, equations: Equations) -> sp.Matrix:
        raise NotImplementedError

    def rates(self) -> list[str]:
        """The rates that it may hold."""
        return []

    def readings(self, equations: Equations) -> Iterator[Reading]:
        """The errors of method, each with the answer that it leads to."""
        yield from ()

    def judge(self, answer: Any) -> str | None:
        work, equations = self.work, self.work.equations
        evidence, states = f"your answer: {quote(answer)}", work.reference.states
        mine = self.read(answer, work.symbols[0] + self.rates())
        true = np.array(self.of(equations), object).squeeze()
        unchecked = "" if work.own else f" {UNCHECKED}"
        if mine.shape != true.shape and mine.shape != true.T.shape:
            text = f"{misfit(np.zeros(mine.shape), np.zeros(true.shape))} {self.layout}{unchecked}"
            raise Wrong(text, evidence)
        coordinates = {sp.Symbol(x) for x in (work.plan.driver, *work.plan.unknowns)}
        if not any(entry.free_symbols & coordinates for entry in mine.flat):
            states = states[:1]  # numbers, which can only be for the stated instant
        got = np.array([value(mine, state) for state in states])

        def right(wanted: object) -> np.ndarray:
            values = np.array([value(wanted, state).squeeze() for state in states])
            if values.shape != got.shape:
                return np.full(mine.shape, False)
            return abs(got - values).max(axis=0) <= 1e-3 * abs(values).max(axis=0) + 1e-9

        if (agree := right(true)).all():
            return None
        readings = [(slip, np.array(x, object).squeeze()) for slip, x in self.readings(equations)]
        slips = [slip for slip, wanted in readings if right(wanted).all()][:1]
        if not slips and np.isfinite(got).all():
            slips = self.slips(mine, true, agree, readings)
        if slips:
            raise Wrong(together(slips) + unchecked, evidence)
        where = entries(np.argwhere(~agree).tolist(), mine.shape)
        text = f"This does not follow from the loops{where}. Differentiate them term by term."
        raise Wrong(text + unchecked, evidence, named=False)


@dataclass(kw_only=True, eq=False, repr=False)
class Jacobian(Derivative):
    no_rates = "The Jacobian's derivatives are by the unknowns, not by time, so it has no rates."
    layout = "It has a row for each of your rows, and a column for each unknown: not the driver."

    def of(self, equations: Equations) -> sp.Matrix:
        return equations.J

    def readings(self, equations: Equations) -> Iterator[Reading]:
        q, driver = equations.unknowns, sp.Symbol(equations.plan.driver)
        for i, unknown in enumerate(q):
            words = f"a column is differentiated by {code(driver)}, and none by {code(unknown)}"
            slip = Slip(words, "The driver is known, so it has no column.")
            rest = q[:i] + q[i + 1 :]
            for place in range(len(q)):
                yield slip, equations.Phi.jacobian([*rest[:place], driver, *rest[place:]])


@dataclass(kw_only=True, eq=False, repr=False)
class Velocity(Derivative):
    no_rates = r"The terms in the unknown rates stay on the left, as $J\dot{\mathbf{q}}$."

    def of(self, equations: Equations) -> sp.Matrix:
        return equations.nu

    def rates(self) -> list[str]:
        return [rate_of(self.work.plan.driver)]

    def readings(self, equations: Equations) -> Iterator[Reading]:
        advice = "The driver's terms change sign as they cross to the right-hand side."
        yield Slip("the sign of the whole answer is reversed", advice), -equations.nu


@dataclass(kw_only=True, eq=False, repr=False)
class Acceleration(Derivative):
    no_rates = r"The terms in the unknown accelerations stay on the left, as $J\ddot{\mathbf{q}}$."

    def of(self, equations: Equations) -> sp.Matrix:
        return equations.gamma

    def rates(self) -> list[str]:
        return self.work.symbols[1]

    def readings(self, equations: Equations) -> Iterator[Reading]:
        gamma = equations.gamma
        advice = "Every term changes sign as it crosses to the right-hand side."
        yield Slip("the sign of the whole answer is reversed", advice), -gamma
        still = {sp.Symbol(rate_of(x.name)): 0 for x in equations.unknowns}
        words = "only the driver's terms are there: those in the unknowns' speeds are missing"
        advice = r"$J$ changes with time too, so $J\dot{\mathbf{q}}$ needs the product rule."
        if any(kind_of(x.name) == "angle" for x in equations.unknowns):
            yield Slip(words, advice), gamma.xreplace(still)
