"""An exercise: its check, its hints and its worked solution."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import permutations
from textwrap import dedent
from types import ModuleType
from typing import Any

import numpy as np
import sympy as sp

from .comparing import Tolerance
from .edits import Listing
from .message import Verdict, Wrong, show
from .reading import is_blank, numbers, quote
from .search import Code, edits_of

BLANK = "Replace each `...` with your answer, then run the cell again."
HALF_MENDED = (
    "You have edited it, but it gives the same results as before: the new form means what the old "
    "one did, so the bug is somewhere else."
)
_HEADINGS = {"right": "✓ Correct.", "wrong": "Not yet.", "untouched": "Your turn."}


@dataclass(frozen=True)
class Edit:
    """Another answer, written as the solution's code with `old` changed to `new`."""

    old: str
    new: str


class Mistake:
    """An error of concept, which no search would find.

    Its diagnosis is given to any answer that behaves like one of `answers` (values or Edits).
    """

    def __init__(self, diagnosis: str, *answers: Any) -> None:
        self.diagnosis, self.answers = diagnosis, answers


@dataclass(frozen=True)
class Trial:
    """What an answer gave for one input: numbers, an error it raised, or an unreadable result."""

    outcome: np.ndarray | BaseException
    evidence: str = ""


@dataclass(kw_only=True, eq=False, repr=False)
class Exercise:
    """The part that every kind of exercise shares.

    `code` is the solution as the student reads it. It is run, with `np` and `sp` imported, and the
    last name that it defines is the right answer. A bug hunt also has the code as `given`, and may
    describe its `symptom`. Entries listed in `angles` (by position in the last axis) may be whole
    turns away. `tolerance` is relative.

    The judge names a slip by editing `code`, so write that as on paper, with the course's names.
    A comment such as `# the crank's speed` gives it the words for that line's variable.
    `parts` lists each link's symbols, as in `{"rod": "L theta3"}`, for it to speak of links.
    """

    hints: Sequence[str]
    reasoning: str
    code: str
    parts: Mapping[str, str] = field(default_factory=dict)
    mistakes: Sequence[Mistake] = ()
    also_right: Sequence[Edit] = ()
    given: str = ""
    symptom: str = ""
    praise: str = ""
    angles: Sequence[int] = ()
    tolerance: float = 1e-5
    _hints_shown: int = field(default=0, init=False)

    def check(self, answer: Any = ..., *more: Any) -> Verdict:
        """Say whether `answer` is right and, if it is not, what went wrong."""
        try:
            answer = (answer, *more) if more else answer
            if self.is_untouched(answer):
                raise Wrong(BLANK, status="untouched")
            verdict = Verdict("right", self.judge(answer) or self.praise)
        except Wrong as wrong:
            verdict = wrong.verdict
        except Exception as error:
            verdict = Verdict("wrong", "Your answer could not be read.", quote(error))
        show(f"**{_HEADINGS[verdict.status]}** {verdict.text}".strip(), verdict.evidence)
        return verdict

    def hint(self) -> None:
        """Show the hints so far, and one more."""
        count = len(self.hints)
        self._hints_shown = shown = min(self._hints_shown + 1, count)
        lines = [f"**Hint {i + 1} of {count}.** {self.hints[i]}" for i in range(shown)]
        more = "Run `hint()` again for the next." if shown < count else "`solution()` has the rest."
        show("\n\n".join([*lines, more]))

    def solution(self) -> None:
        """Show the worked solution."""
        show(f"**Solution.** {self.worked}")

    @property
    def worked(self) -> str:
        """The worked solution as Markdown: the reasoning, then the code."""
        return f"{dedent(self.reasoning).strip()}\n\n```python\n{dedent(self.code).strip()}\n```"

    @cached_property
    def answer(self) -> Any:
        """The right answer: what the solution's code defines."""
        return self.evaluate(self.code)

    def __repr__(self) -> str:
        return "<exercise: use .check(answer), .hint() or .solution()>"

    def is_untouched(self, answer: Any) -> bool:
        return is_blank(answer)

    def names(self) -> dict[str, Any]:
        """What the solution's code may use without defining it."""
        return {"np": np, "sp": sp}

    def evaluate(self, code: str) -> Any:
        """Run some of our own code, and return the last thing that it defines."""
        names = self.names()
        exec(dedent(code), names)
        return list(names.values())[-1]

    def wrong_answers(self) -> list[tuple[str, Any]]:
        """Each known wrong answer, after its diagnosis."""
        return [
            (mistake.diagnosis, self._edited(wrong) if isinstance(wrong, Edit) else wrong)
            for mistake in self.mistakes
            for wrong in mistake.answers
        ]

    def _edited(self, edit: Edit) -> Any:
        return self.evaluate(dedent(self.code).replace(edit.old, edit.new))

    def trials(self, answer: Any) -> Iterable[Trial]:
        """Try `answer` on each of the exercise's inputs."""
        return [read(answer, f"your answer: {quote(answer)}")]

    @cached_property
    def right_trials(self) -> list[Trial]:
        return list(self.trials(self.answer))

    def judge(self, answer: Any) -> str | None:
        """Raise Wrong unless `answer` is right. A right answer may earn a remark."""
        trials = list(self.trials(answer))
        pairs = zip(trials, self.right_trials, strict=True)
        off = [
            (trial, right) for trial, right in pairs if not self.agree(trial.outcome, right.outcome)
        ]
        if not off or any(self.behaves_like(trials, self._edited(e)) for e in self.also_right):
            return None
        if remark := self.excuse(trials):
            return remark
        trial, right = off[0]
        if self.given and self.behaves_like(trials, self.evaluate(self.given)):
            if self.was_edited(answer):
                raise Wrong(f"{HALF_MENDED} {self.symptom}".strip(), trial.evidence)
            text = f"The bug is still there. {self.symptom} Here is an input that shows it."
            raise Wrong(" ".join(text.split()), trial.evidence, "untouched")
        if diagnosis := self.recognise(trials):
            raise Wrong(diagnosis, trial.evidence)
        self.name_slip(answer, trials, trial)
        if isinstance(trial.outcome, Wrong):
            raise Wrong(str(trial.outcome), trial.evidence, named=trial.outcome.verdict.named)
        if diagnosis := self.rearrangement(trials):
            raise Wrong(diagnosis, trial.evidence)
        raise Wrong(self.describe(trial.outcome, right.outcome), trial.evidence, named=False)

    def excuse(self, trials: list[Trial]) -> str | None:
        """A remark with which results that are not quite the solution's pass."""
        return None

    def was_edited(self, answer: Any) -> bool:
        """Whether an answer to a bug hunt, which behaves as the given one does, differs from it."""
        return False

    def name_slip(self, answer: Any, trials: list[Trial], first_off: Trial) -> None:
        """Raise Wrong if a search explains these results."""

    def searchable(self, source: str, passes: Callable[[str], bool], own: bool = False) -> Code:
        given = [name for name in self.names() if name not in ("np", "sp")]
        listing = Listing(dedent(source), self.parts, given, own)
        return Code(listing.source, edits_of(listing), passes, own)

    def recognise(self, trials: list[Trial]) -> str | None:
        """The diagnosis of the known mistake that would have given these results, if any."""
        return next((text for text, known in self._known if self.alike(trials, known)), None)

    @cached_property
    def _known(self) -> list[tuple[str, list[Trial]]]:
        return [(text, list(self.trials(wrong))) for text, wrong in self.wrong_answers()]

    def rearrangement(self, trials: list[Trial]) -> str | None:
        """The diagnosis, if these are the right values negated, or in the wrong places."""
        pairs = [(t.outcome, r.outcome) for t, r in zip(trials, self.right_trials, strict=True)]
        arrays = [
            (a, b) for a, b in pairs if isinstance(a, np.ndarray) and isinstance(b, np.ndarray)
        ]
        if len(arrays) < len(pairs):
            return None
        if all(self.agree(-got, wanted) for got, wanted in arrays):
            return "The size is right, but the sign is not."
        for end, rest in ("start", slice(1, None)), ("end", slice(-1)):
            if all(got.ndim and self.agree(got[rest], wanted) for got, wanted in arrays):
                return f"There is one entry too many, at the {end}. The rest are right."
            if all(wanted.ndim and self.agree(got, wanted[rest]) for got, wanted in arrays):
                return f"One entry is missing, at the {end}. The rest are right."
        if all(self.agree(got.T, wanted) for got, wanted in arrays):
            return "Your rows and columns have changed places."
        if all(got.ndim and got.shape[-1] == arrays[0][0].shape[-1] <= 4 for got, _ in arrays):
            for order in permutations(range(arrays[0][0].shape[-1])):
                if all(self.agree(got[..., order], wanted) for got, wanted in arrays):
                    return "The values are right, but in the wrong order."
        return None

    def behaves_like(self, trials: list[Trial], other: Any) -> bool:
        return self.alike(trials, self.trials(other))

    def alike(self, trials: list[Trial], others: Iterable[Trial]) -> bool:
        pairs = zip(trials, others, strict=True)
        return all(self.agree(mine.outcome, theirs.outcome) for mine, theirs in pairs)

    def agree(self, got: Any, wanted: Any) -> bool:
        if isinstance(got, Wrong) or isinstance(wanted, Wrong):
            return type(got) is type(wanted) and got.args == wanted.args
        if isinstance(got, BaseException) or isinstance(wanted, BaseException):
            return isinstance(got, type(wanted))
        return got.shape == wanted.shape and bool(self.matches(got, wanted).all())

    def matches(self, got: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        """Which entries are right."""
        return Tolerance(self.tolerance, self.rounding(wanted), self.angles).matches(got, wanted)

    def rounding(self, wanted: np.ndarray) -> float:
        """The error forgiven where the right value is zero."""
        return 1e-10

    def describe(self, got: Any, wanted: Any) -> str:
        """What is off, for a slip that has no name. It never gives the right value."""
        if isinstance(wanted, BaseException):
            return f"For this input your function should raise `{type(wanted).__name__}`."
        if isinstance(got, BaseException):
            return "Your function raised an error. Try it on this input in a cell of your own."
        if np.isnan(wanted).all():
            return "There is no such pose, so the result should be NaN."
        if unfit := misfit(got, wanted):
            return unfit
        off = np.argwhere(~self.matches(got, wanted))
        if np.allclose(got, wanted, rtol=0.02, atol=0):
            return "It is within 2%, but not exact: is something rounded, or a small term missing?"
        if got.ndim == 0:
            return "The value is off."
        place = [i + 1 for i in off[0].tolist()]  # as on paper, and in every other message
        first = f"entry {place[0]}" if got.ndim == 1 else f"row {place[0]}, column {place[1]}"
        if len(off) == 1:
            return f"{first.capitalize()} is off. The rest of the answer is right."
        return f"{len(off)} of the {got.size} entries are off, starting at {first}."


def read(value: Any, evidence: str, symbols: dict[str, float] | None = None) -> Trial:
    """The trial in which an answer gave `value`."""
    try:
        return Trial(numbers(value, symbols, ragged=True), evidence)
    except Wrong as wrong:
        stray = wrong.verdict.evidence
        return Trial(wrong, f"{evidence}\nnot expected: {stray}" if stray else evidence)


def misfit(got: np.ndarray, wanted: np.ndarray) -> str | None:
    """Why `got` cannot be right whatever its values: its shape, or numbers that are not real."""
    if got.shape != wanted.shape:
        return f"Expected {_shape(wanted)}, but your answer has {_shape(got)}."
    if np.isfinite(wanted).all() and not np.isfinite(got).all():
        return (
            "Your answer holds NaN or infinity. Look for a division by zero, the square root of a "
            "negative number, or an inverse sine or cosine of something beyond ±1."
        )
    if np.iscomplexobj(got):
        return (
            "Your answer is complex, which no real pose is. Is a square root's argument negative?"
        )
    return None


def _shape(array: np.ndarray) -> str:
    if array.ndim < 2:
        return "one value" if array.ndim == 0 else f"{array.size} values"
    return "an array of " + " × ".join(map(str, array.shape))


def exercises(lesson: ModuleType) -> dict[str, Exercise]:
    """A lesson module's exercises, by name."""
    return {name: item for name, item in vars(lesson).items() if isinstance(item, Exercise)}
