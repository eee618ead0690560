"""An exercise whose answer is a function."""

import inspect
import traceback
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from . import guard
from .edits import COMMON
from .exercise import BLANK, Exercise, Trial, read
from .message import Wrong
from .python_slips import ignored_inputs, read_error, same_code
from .reading import clip, is_blank, numbers, quote
from .search import Code, rebuilt, search, source_of
from .words import either

ENDLESS = (
    "Your code was still running after a second or so, and was stopped. Does every loop have a "
    "cap on its steps, and does something change each time round?"
)
STILL_THERE = "The bug is still there, and your edit has changed what was right: now "


@dataclass(kw_only=True, eq=False, repr=False)
class Function(Exercise):
    """A function, called with each of `cases`: it must return or raise as the solution does.

    A function among the arguments is shown by its docstring. If the results cannot show everything,
    `rule(function)` looks further once they are right, and raises Wrong or returns a remark.
    `former` is the exercise in an earlier release's letters, where those change what is right.
    """

    cases: Sequence[Sequence[Any]]
    rule: Callable[[Callable[..., Any]], str | None] | None = None
    former: "Function | None" = None

    def judge(self, answer: Any) -> str | None:
        if not callable(answer) or isinstance(answer, sp.Symbol):
            text = "Pass the function itself to `check`: its name, with no brackets after it."
            raise Wrong(text, f"your answer: {quote(answer)}")
        if self.former and self._is_former(self.former, answer):
            return self.former.judge(answer)
        excuse = super().judge(answer)
        remark = guard.run(self.rule, answer)[0] if self.rule else None
        if isinstance(remark, BaseException):
            raise remark if isinstance(remark, Exception) else Wrong(ENDLESS)
        return remark or excuse

    def _is_former(self, former: "Function", answer: Any) -> bool:
        """By the names of its arguments or, if those do not tell, by what it does."""
        try:
            names = list(inspect.signature(answer).parameters)
        except ValueError:
            names = []
        now, then = (sum(map(str.__eq__, names, x._inputs())) for x in (self, former))
        if now != then:
            return then > now
        return not self.alike(list(self.trials(answer)), self.right_trials)

    def trials(self, answer: Any) -> Iterator[Trial]:
        return (self._call(answer, case) for case in self.cases)

    def excuse(self, trials: list[Trial]) -> str | None:
        rough = self.code.replace("np.pi", "3.14").replace("np.radians(", "3.14 / 180 * (")
        if rough == self.code:
            return None
        for trio in zip(trials, self.right_trials, self.trials(self.evaluate(rough)), strict=True):
            got, wanted, worst = (np.asarray(trial.outcome) for trial in trio)
            if got.dtype != float or got.shape != wanted.shape:
                return None
            if not (
                self.matches(got, wanted) | (abs(got - wanted) <= 1.1 * abs(worst - wanted))
            ).all():
                return None
        return "A constant is rounded, though. In code, `np.pi` costs nothing and is exact."

    def was_edited(self, answer: Any) -> bool:
        return not same_code(answer, self.evaluate(self.given))

    def name_slip(self, answer: Any, trials: list[Trial], first_off: Trial) -> None:
        error, evidence = first_off.outcome, first_off.evidence
        if isinstance(error, Exception) and not isinstance(error, Wrong):
            if text := read_error(error, answer, self._inputs()):
                raise Wrong(text, evidence)
        ignored, outside = ignored_inputs(answer, self.answer)
        if outside:
            text = (
                f"Your function never uses {ignored}, which it is given. It reads {outside} from "
                "outside itself, which stays the same whatever it is called with."
            )
            raise Wrong(text, evidence)

        codes, values = [], [t.outcome for t in trials if isinstance(t.outcome, np.ndarray)]
        if source := source_of(answer):
            codes.append(self._code(source, lambda text: rebuilt(answer, text), self.right_trials))
        # Any number of slips give an error, NaN or zero, so those alone say nothing.
        telling = any(np.nan_to_num(value).any() for value in values)
        codes += [self._code(self.code, self.evaluate, trials)] * telling
        if self.given and telling:
            codes.append(self._code(self.given, self.evaluate, trials)._replace(lead=STILL_THERE))
        thin = bool(values) and all(np.isin(value, (0, 1)).all() for value in values)  # yes or no
        stuck = len(values) > 1 and all(np.array_equal(x, values[0], True) for x in values)
        fits = search(codes, pairs=None if thin or stuck else COMMON, every=thin)
        if text := either([fit.slips for fit in fits], fits[0].lead if fits else ""):
            lines = [f"look at:  {clip(line)}" for fit in fits for line in fit.lines]
            raise Wrong(text, "\n".join(dict.fromkeys([evidence, *lines])))
        if ignored and values:
            raise Wrong(f"Your function never uses {ignored}, which it is given.", evidence)

    def _code(self, source: str, build: Callable[[str], Any], target: list[Trial]) -> Code:
        """Code to search for an edit after which it gives the `target` results."""

        def passes(edited: str) -> bool:
            function = build(edited)
            for case, trial in zip(self.cases, target, strict=True):
                fresh = [x.copy() if isinstance(x, np.ndarray) else x for x in case]
                try:
                    outcome: Any = numbers(function(*fresh), ragged=True)
                except (Exception, SystemExit) as error:
                    outcome = error
                if not self.agree(outcome, trial.outcome):
                    return False
            return True

        return self.searchable(source, passes, own=target is self.right_trials)

    def describe(self, got: Any, wanted: Any) -> str:
        if isinstance(got, np.ndarray) and isinstance(wanted, np.ndarray):
            return f"Your function goes wrong on this input. {super().describe(got, wanted)}"
        return super().describe(got, wanted)

    def _inputs(self) -> list[str]:
        return list(inspect.signature(self.answer).parameters)

    def _call(self, function: Callable[..., Any], case: Sequence[Any]) -> Trial:
        inputs = [
            f"{name} = {x.__doc__ if callable(x) else quote(x)}"
            for name, x in zip(self._inputs(), case, strict=True)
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
