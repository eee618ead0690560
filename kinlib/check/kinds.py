"""The kinds of exercise, by what the student hands in."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from types import SimpleNamespace
from typing import Any

import numpy as np
import sympy as sp

from . import guard
from .comparing import Tolerance
from .edits import COMMON, LIKELY, RARE, USUAL
from .exercise import Exercise, Trial, misfit, read
from .functions import Function as Function
from .message import Wrong
from .reading import expressions, numbers, quote
from .search import SECONDS, search
from .terms import name_slips
from .words import either, listed, together

# SymPy's names, for running a solution on numbers, which is a hundred times quicker.
NUMERIC = SimpleNamespace(sin=np.sin, cos=np.cos, tan=np.tan, sqrt=np.sqrt, Matrix=np.array)


@dataclass(kw_only=True, eq=False, repr=False)
class Number(Exercise):
    """A number, or several. A hand calculation passes, with π as 3.14 if need be."""

    tolerance: float = 3e-3

    def rounding(self, wanted: np.ndarray) -> float:
        return 0.0 if wanted.all() else 1e-10  # a right answer may itself be tiny

    def name_slip(self, answer: Any, trials: list[Trial], first_off: Trial) -> None:
        """The fewer the figures, the more slips fit by chance, and so the fewer are tried."""
        got, wanted = first_off.outcome, numbers(self.answer)
        if not isinstance(got, np.ndarray) or misfit(got, wanted) or not got.all():
            return
        if all(isinstance(x, int) for x in np.ravel(np.array(self.answer, object))):
            return  # nearly any count is some slip away from any other
        if got.size == 1 and self.agree(-got, wanted):
            return
        if near := self._factor(got, wanted, [2]):
            raise Wrong(near, first_off.evidence)
        figures = max(len(f"{abs(x):.11e}".partition("e")[0].rstrip("0")) - 1 for x in got.flat)
        if got.size == 1 and figures < 2:  # a guess, such as 2
            return
        # Round numbers make round ratios in many ways, however many figures are given.
        ratio = float(got.flat[0] / (wanted.flat[0] or 1))
        telling = figures >= 8 and abs(Fraction(ratio).limit_denominator(200) / ratio - 1) > 1e-7
        rough = 3e-3 if figures < 4 else 1.5e-3
        for error, pairs, share in [
            *[(1e-7, COMMON if telling else None, 0.6)] * (figures >= 8),
            (rough, USUAL if figures > 3 else None, 0.5 if figures >= 8 else 1),
        ]:
            tolerance = Tolerance(error, 0)

            def passes(source: str, tolerance: Tolerance = tolerance) -> bool:
                value = numbers(self.evaluate(source))
                return value.shape == got.shape and bool(tolerance.matches(value, got).all())

            code = self.searchable(self.code, passes)
            if fits := search([code], RARE if pairs else LIKELY, pairs, True, SECONDS * share):
                if text := either([fit.slips for fit in fits], "That is what comes out if "):
                    raise Wrong(text, first_off.evidence)
                break
        if near := self._factor(got, wanted, [4, 10, 1000]):
            raise Wrong(near, first_off.evidence)

    def _factor(self, got: np.ndarray, wanted: np.ndarray, factors: list[int]) -> str | None:
        for factor in factors:
            for ratio, way in (factor, "large"), (1 / factor, "small"):
                if Tolerance(1e-3, 0).matches(got, ratio * wanted).all():
                    return f"That is too {way} by a factor of {factor}."
        return None


@dataclass(kw_only=True, eq=False, repr=False)
class Design(Number):
    """Numbers that must meet a specification: `rule(*numbers)` raises Wrong if they do not.

    If they are `lengths`, named here, a design that misses is told which way a passing one lies.
    """

    rule: Callable[..., None]
    lengths: Sequence[str] = ()

    def judge(self, answer: Any) -> None:
        (trial,) = self.trials(answer)
        if not isinstance(trial.outcome, np.ndarray):
            raise Wrong(str(trial.outcome), trial.evidence, named=False)
        if unfit := misfit(trial.outcome, numbers(self.answer)):
            raise Wrong(unfit, trial.evidence, named=False)
        if not (miss := self._miss(trial.outcome)):
            return
        if diagnosis := self.recognise([trial]):
            raise Wrong(diagnosis, trial.evidence)
        if not miss.verdict.named:
            self.name_slip(answer, [trial], trial)
        if not self.lengths and (diagnosis := self.rearrangement([trial])):
            raise Wrong(diagnosis, trial.evidence)
        advice = self._advice(trial.outcome) if self.lengths else ""
        raise Wrong(f"{miss} {advice}".strip(), trial.evidence, named=miss.verdict.named)

    def _miss(self, design: np.ndarray) -> Wrong | None:
        try:
            with np.errstate(all="ignore"):
                self.rule(*design.flat)
        except Wrong as wrong:
            return wrong
        return None

    def _advice(self, design: np.ndarray) -> str:
        """The least change of one length that passes; or else the way to the solution."""
        for factor in 1.004 ** np.arange(1, 300):
            for i, name in enumerate(self.lengths):
                for scale, way in (factor, "longer"), (1 / factor, "shorter"):
                    if not self._miss(design * np.where(np.arange(len(design)) == i, scale, 1)):
                        return f"A {way} {name} would meet the whole specification."
        gaps = zip(self.lengths, numbers(self.answer) - design, design, strict=True)
        ways = [
            f"a {'longer' if gap > 0 else 'shorter'} {n}"
            for n, gap, x in gaps
            if abs(gap) > 0.01 * abs(x)
        ]
        return f"No one length can mend it. There is a design that passes with {listed(ways)}."


@dataclass(kw_only=True, eq=False, repr=False)
class Choice(Exercise):
    """One of `options`, which maps each name to its other names. Case and hyphens are ignored."""

    options: Mapping[str, Sequence[str]]

    def trials(self, answer: Any) -> list[Trial]:
        def letters(name: str) -> str:
            return re.sub(r"\b(an?|the|and|mechanism|linkage)\b|[\W_]", "", name.lower())

        evidence = f"your answer: {quote(answer)}"
        for i, (name, others) in enumerate(self.options.items()):
            if isinstance(answer, str) and letters(answer) in map(letters, [name, *others]):
                return [Trial(np.array(float(i)), evidence)]
        names = ", ".join(f'`"{name}"`' for name in self.options)
        return [Trial(Wrong(f"Answer with one of {names}.", named=False), evidence)]

    def describe(self, got: Any, wanted: Any) -> str:
        return "It is one of the others."


@dataclass(kw_only=True, eq=False, repr=False)
class Expression(Exercise):
    """SymPy expressions in the `symbols` named, compared by value so that any form passes.

    Each symbol is given unrelated positive values, unless `samples` lists the values to use.
    With true poses there, an answer passes in which a true relation has eliminated a symbol.
    """

    symbols: str
    samples: Sequence[Sequence[float]] = ()

    def names(self) -> dict[str, Any]:
        return super().names() | {name: sp.Symbol(name) for name in self.symbols.split()}

    @property
    def values(self) -> list[dict[str, float]]:
        names = self.symbols.split()
        spread = np.random.RandomState(0).uniform(0.2, 6, (6, len(names))).round(2).tolist()
        return [dict(zip(names, sample, strict=True)) for sample in self.samples or spread]

    def trials(self, answer: Any) -> Iterator[Trial]:
        quoted = f"your answer: {quote(answer)}"
        for values in self.values:
            evidence = "at " + ", ".join(f"{name} = {quote(x)}" for name, x in values.items())
            trial, _ = guard.run(read, answer, quoted, values)
            if isinstance(trial, guard.Stopped):
                raise Wrong("SymPy could not evaluate your answer in time.", named=False)
            if isinstance(trial, BaseException):
                raise trial
            if isinstance(trial.outcome, np.ndarray):
                trial = Trial(trial.outcome, f"{evidence}\nyours is {quote(trial.outcome)}")
            yield trial

    def was_edited(self, answer: Any) -> bool:
        return bool((expressions(answer) != expressions(self.evaluate(self.given))).any())

    def name_slip(self, answer: Any, trials: list[Trial], first_off: Trial) -> None:
        outcomes = [trial.outcome for trial in trials if isinstance(trial.outcome, np.ndarray)]
        if len(outcomes) < len(trials) or not any(outcome.any() for outcome in outcomes):
            return
        true = expressions(self.answer)
        if any(misfit(outcome, np.zeros(true.shape)) for outcome in outcomes):
            return
        mine, right = expressions(answer), np.full(true.shape, True)
        for got, trial in zip(outcomes, self.right_trials, strict=True):
            right &= self.matches(got, np.asarray(trial.outcome))
        slips = name_slips(mine, true, right, self.parts)
        samples = self.values

        def passes(source: str) -> bool:
            compiled = compile(source, "<solution>", "exec")
            for values, outcome in zip(samples, outcomes, strict=True):
                exec(compiled, names := {"np": np, "sp": NUMERIC, **values})
                if not self.agree(outcome, numbers(names["answer"])):
                    return False
            return True

        if len(slips) != 1 and (
            fits := search([self.searchable(self.code, passes)], pairs=None if slips else COMMON)
        ):
            slips = fits[0].slips
        if slips:
            raise Wrong(together(slips), first_off.evidence)
