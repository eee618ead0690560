"""Step 5: the numbers. The first row that is wrong is explained, and the rest must wait for it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import Any

import numpy as np
import sympy as sp

from ...check.message import Wrong
from ...check.reading import is_blank, numbers, quote
from ...check.terms import CORIOLIS, terms_of
from ...check.words import CHAIN_RULE, TRANSPOSED, Slip, code, either, kind_of, listed, rate_of
from .equations import value
from .step import Step

STAGES = ("positions", "velocities", "accelerations")
Reading = tuple[list[Slip], np.ndarray]


@dataclass(kw_only=True, eq=False, repr=False)
class Instant(Step):
    tolerance: float = 3e-3  # four figures, and the rounding of four-figure working on the way

    @property
    def answer(self) -> np.ndarray:  # type: ignore[override]
        state = self.work.reference.states[0]
        return np.array([self.work.plan.q(state, order) for order in range(3)])

    def is_untouched(self, answer: Any) -> bool:
        return is_blank(answer[:1] if isinstance(answer, list | tuple) else answer)

    def judge(self, answer: Any) -> None:
        evidence, wanted = f"your answer: {quote(answer)}", self.answer
        rows = [row for row in answer if not is_blank(row)] if is_blank(answer) else answer
        got = numbers(rows)
        if np.iscomplexobj(got) or not np.isfinite(got).all():
            raise Wrong("Every entry must be a real number.", evidence, named=False)
        if got.shape == wanted.T.shape and (got.shape != wanted.shape or self._right(got.T[0], 0)):
            got = got.T
        if not got.size or got.size % wanted.shape[1] or got.size > wanted.size:
            text = f"Give three rows of {wanted.shape[1]}: positions, velocities, accelerations."
            raise Wrong(text, evidence)
        for stage, row in enumerate(got := got.reshape(-1, wanted.shape[1])):
            if not self._right(row, stage):
                sound = f"The {listed(STAGES[:stage])} are right. " if stage else ""
                text, named = self._explain(row, stage)
                raise Wrong(sound + text, evidence, named=named)
        if len(got) < 3:
            text = f"The {listed(STAGES[: len(got)])} are right. Now add the {STAGES[len(got)]}."
            raise Wrong(text, status="untouched")

    def _close(self, row: np.ndarray, wanted: np.ndarray, stage: int) -> np.ndarray:
        units = self.work.plan.units
        error, turns = row - wanted, (units == 1) & (stage == 0)
        error = np.where(turns, (error + np.pi) % (2 * np.pi) - np.pi, error)
        # A small rate is a difference of large terms, and is no more exact than they are.
        floor = 0.2 * abs(wanted / units).max() * units if stage else 0
        return abs(error) <= self.tolerance * np.where(turns, 0.6, np.maximum(abs(wanted), floor))

    def _right(self, row: np.ndarray, stage: int) -> bool:
        return bool(self._close(row, self.answer[stage], stage).all())

    def _explain(self, row: np.ndarray, stage: int) -> tuple[str, bool]:
        plan, wanted = self.work.plan, self.answer[stage]
        names = [rate_of(x, stage) if stage else x for x in plan.unknowns]
        if self._right(np.where(plan.units == 1, np.radians(row), row), stage):
            return f"The {STAGES[stage]} are in degrees. Give them in radians.", True
        searches = [self._in_rates(stage, 1), self._in_rates(stage, 2)] if stage else []
        searches = [self._in_units(names, wanted, stage), *searches, self._in_signs(names, wanted)]
        for readings in searches if stage else [*searches, self._in_pose(row)]:
            fits = [slips for slips, values in readings if self._close(row, values, stage).all()]
            if text := either(fits, f"The {STAGES[stage]} are what comes out if "):
                return text, True
        off = [
            code(x) for x, ok in zip(names, self._close(row, wanted, stage), strict=True) if not ok
        ]
        text = f"{listed(off)} {'are' if off[1:] else 'is'} off."
        if np.allclose(row, wanted, rtol=0.03):
            text += " It is close: carry more figures, and let Newton-Raphson converge."
        return text, False

    def _in_units(self, names: list[str], wanted: np.ndarray, stage: int) -> Iterator[Reading]:
        angles = self.work.plan.units == 1
        metres = Slip("the lengths are given in metres", "Give them in millimetres.")
        if not angles.all():
            yield [metres], np.where(angles, wanted, wanted / 1000)
        for order in list(permutations(range(len(names))))[1:]:
            slip = Slip("they are in another order", f"Give {listed(map(code, names))}.")
            yield [slip], wanted[list(order)]

    def _in_signs(self, names: list[str], wanted: np.ndarray) -> Iterator[Reading]:
        for name, flip in zip(names, np.eye(len(names)), strict=True):
            yield [Slip(f"the sign of {code(name)} is wrong")], wanted * (1 - 2 * flip)
            if kind_of(name) == "angle":
                advice = "Its vector points the other way: was a plain arctangent used?"
                yield [Slip(f"{code(name)} is half a turn out", advice)], wanted + np.pi * flip

    def _in_pose(self, row: np.ndarray) -> Iterator[Reading]:
        """Poses that Newton-Raphson finds near this one, when it is not the pose in the sketch."""
        plan, drive = self.work.plan, self.work.plan.given[self.work.plan.driver]
        other = Slip("the loops close in another assembly", "Guess the pose from the sketch.")
        raw = Slip("the driver's angle, in degrees, is used as if it were in radians")
        for slip, at in [(other, drive), (raw, np.degrees(drive))]:
            if abs(plan.gaps(pose := list(plan.steps(at, row))[-1])).max() < 1e-9:
                yield [slip], plan.q(pose)

    def _in_rates(self, stage: int, count: int) -> Iterator[Reading]:
        """The solutions with `count` slips in the right-hand side's terms, or with one in J."""
        equations, state = self.work.reference, self.work.reference.states[0]
        side = (equations.nu, equations.gamma)[stage - 1]
        J, right = value(equations.J, state), value(side, state).ravel()
        slips = list(term_slips(side, self.work.plan.parts, state))
        for group in combinations(slips, count):
            if len({term for term, _, _ in group}) == count:
                changed = right + sum(change for _, _, change in group)
                yield [slip for _, slip, _ in group], np.linalg.solve(J, changed)
        if count == 1:
            if len({term for term, _, _ in slips}) > 1:
                yield [Slip("the whole right-hand side has the wrong sign")], -self.answer[stage]
            yield [TRANSPOSED], np.linalg.solve(J.T, right)
            yield [Slip("the Jacobian multiplies, where it should be solved with")], J @ right


def term_slips(
    side: sp.Matrix, parts: Mapping[str, str], state: Mapping[str, float]
) -> Iterator[tuple[str, Slip, np.ndarray]]:
    """Each term's name, with a slip in it and the change that this makes to the right-hand side."""
    columns: dict[str, np.ndarray] = {}
    rates: dict[str, str] = {}
    for i, row in enumerate(side):
        for term in terms_of(row, parts):
            columns.setdefault(term.name, np.zeros(len(side)))[i] += value(term.whole, state)
            speeds = [str(x) for x in term.powers if kind_of(str(x)) == "rate"]
            rates[term.name] = speeds[0] if len(speeds) == 1 else ""
    for name, column in columns.items():
        factors = {Slip(f"{name} is missing"): 0.0, Slip(f"the sign of {name} is wrong"): -1}
        factors[Slip(f"{name} has an extra factor of 2")] = 2
        factors[Slip(f"{name} has lost a factor of 2", CORIOLIS * ("Coriolis" in name))] = 0.5
        if rate := rates[name]:
            factors[Slip(f"{name} has lost a factor {code(rate)}", CHAIN_RULE)] = 1 / state[rate]
        yield from ((name, slip, (factor - 1) * column) for slip, factor in factors.items())
