"""The kinds of exercise, by what the student hands in."""

import inspect
import re
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from . import guard
from .exercise import BLANK, Exercise, Trial, misfit, read
from .message import Wrong
from .reading import clip, is_blank, numbers, quote

ENDLESS = (
    "Your code was still running after several seconds, so it was stopped. Does every loop have a "
    "cap on its steps, and does something change each time round?"
)


@dataclass(kw_only=True, eq=False, repr=False)
class Number(Exercise):
    """A number, or several. A hand calculation to four figures passes."""

    tolerance: float = 1e-3

    def rounding(self, wanted: np.ndarray) -> float:
        return 0.0 if wanted.all() else 1e-10  # a right answer may itself be tiny


@dataclass(kw_only=True, eq=False, repr=False)
class Design(Number):
    """Numbers that must meet a specification: `rule(*numbers)` raises Wrong if they do not."""

    rule: Callable[..., None]

    def judge(self, answer: Any) -> None:
        (trial,) = self.trials(answer)
        if not isinstance(trial.outcome, np.ndarray):
            raise Wrong(str(trial.outcome), trial.evidence)
        if unfit := misfit(trial.outcome, numbers(self.answer)):
            raise Wrong(unfit, trial.evidence)
        try:
            with np.errstate(all="ignore"):
                self.rule(*trial.outcome.flat)
        except Wrong as wrong:
            raise Wrong(self.recognise([trial]) or str(wrong), trial.evidence) from None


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
        listed = ", ".join(f'`"{name}"`' for name in self.options)
        return [Trial(Wrong(f"Answer with one of {listed}."), evidence)]

    def describe(self, got: Any, wanted: Any) -> str:
        return str(got) if isinstance(got, Wrong) else "It is one of the others."


@dataclass(kw_only=True, eq=False, repr=False)
class Expression(Exercise):
    """SymPy expressions in the `symbols` named, compared by value so that any form passes.

    Each symbol is given unrelated positive values, unless `samples` lists the values to use.
    """

    symbols: str
    samples: Sequence[Sequence[float]] = ()

    def names(self) -> dict[str, Any]:
        return super().names() | {name: sp.Symbol(name) for name in self.symbols.split()}

    def trials(self, answer: Any) -> Iterator[Trial]:
        names = self.symbols.split()
        spread = np.random.RandomState(0).uniform(0.2, 6, (6, len(names))).round(2).tolist()
        quoted = f"your answer: {quote(answer)}"
        for sample in self.samples or spread:
            values = dict(zip(names, sample, strict=True))
            evidence = "at " + ", ".join(f"{name} = {quote(x)}" for name, x in values.items())
            trial, _ = guard.run(read, answer, quoted, values)
            if isinstance(trial, guard.Stopped):
                raise Wrong("SymPy could not evaluate your answer in time. Try a simpler form.")
            if isinstance(trial, BaseException):
                raise trial
            if isinstance(trial.outcome, np.ndarray):
                trial = Trial(trial.outcome, f"{evidence}\nyours is {quote(trial.outcome)}")
            yield trial


@dataclass(kw_only=True, eq=False, repr=False)
class Function(Exercise):
    """A function, called with each of `cases`: it must return or raise as the solution does.

    A function among the arguments is shown by its docstring. If the results cannot show everything,
    `rule(function)` looks further once they are right, and raises Wrong or returns a remark.
    """

    cases: Sequence[Sequence[Any]]
    rule: Callable[[Callable[..., Any]], str | None] | None = None

    def judge(self, answer: Any) -> str | None:
        if not callable(answer) or isinstance(answer, sp.Symbol):
            text = "Pass the function itself to `check`: its name, with no brackets after it."
            raise Wrong(text, f"your answer: {quote(answer)}")
        super().judge(answer)
        remark = guard.run(self.rule, answer)[0] if self.rule else None
        if isinstance(remark, BaseException):
            raise remark if isinstance(remark, Exception) else Wrong(ENDLESS)
        return remark

    def trials(self, answer: Any) -> Iterator[Trial]:
        return (self._call(answer, case) for case in self.cases)

    def describe(self, got: Any, wanted: Any) -> str:
        if isinstance(got, np.ndarray) and isinstance(wanted, np.ndarray):
            return f"Your function goes wrong on this input. {super().describe(got, wanted)}"
        return super().describe(got, wanted)

    def _call(self, function: Callable[..., Any], case: Sequence[Any]) -> Trial:
        inputs = [
            f"{name} = {x.__doc__ if callable(x) else quote(x)}"
            for name, x in zip(inspect.signature(self.answer).parameters, case, strict=True)
        ]
        gap = ", " if len(", ".join(inputs)) < 70 else "\n          "
        evidence = f"input:    {gap.join(inputs)}"

        def attempt() -> Trial:
            result = function(*deepcopy(case))
            if is_blank(result):
                raise Wrong(BLANK, status="untouched")
            return read(result, f"{evidence}\nreturned: {quote(result)}")

        result, printed = guard.run(attempt)
        printed = printed and f"\nprinted:\n{clip(printed)}"
        if isinstance(result, Trial):
            return Trial(result.outcome, result.evidence + printed)
        if isinstance(result, guard.Stopped):
            raise Wrong(ENDLESS, evidence + printed)
        if isinstance(result, Wrong) or "ellipsis" in quote(result).lower():  # sums with a `...`
            raise Wrong(BLANK, status="untouched")
        lines = [evidence, f"raised:   {quote(result)}", *_line_at_fault(result, function)]
        return Trial(result, "\n".join(lines) + printed)


def _line_at_fault(error: BaseException, function: Callable[..., Any]) -> list[str]:
    """The student's own line, not the one deep in NumPy where the error surfaced."""
    file = getattr(getattr(function, "__code__", None), "co_filename", None)
    frames = traceback.extract_tb(error.__traceback__)
    return [f"at:       {clip(f.line)}" for f in frames if f.filename == file and f.line][-1:]
