"""Ask the judge which slip made a check fail. It needs the model answer, so it runs in marking."""

import re
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

from kinlib.check import guard
from kinlib.check.functions import Function
from kinlib.check.graded import CheckFailed
from kinlib.check.message import plain


@dataclass(kw_only=True, eq=False, repr=False)
class Part(Function):
    """A part of an assignment as an exercise. Its model answer may call the names `around` it."""

    around: dict[str, Any]

    def names(self) -> dict[str, Any]:
        return super().names() | self.around


def name_slip(
    name: str,
    answer: Any,
    error: BaseException | None,
    test: str,
    model: str,
    right: dict[str, Any],
) -> str:
    """A sentence or two on the slip in the function `answer`, or nothing if none is found."""
    if isinstance(error, CheckFailed) and error.slip:
        return error.slip
    if not callable(answer):
        return f"There is no function called {name}. Is it misspelt, or does its cell fail to run?"

    calls: list[dict[str, Any]] = []

    def record(
        function: Any, args: Any, expected: Any, tol: float = 1e-6, angles: Any = ()
    ) -> None:
        calls.append({"args": args, "tol": tol, "angles": angles})

    recorder = SimpleNamespace(**vars(right["coursework"]) | {"expect": record})
    with guard.quiet():
        exec(test, right | {"coursework": recorder})
        if not calls:
            return ""
        model = right.get("_worked", {}).get(name, model)  # where each student has their own
        used = set(re.findall(r"\w+", model)) - {name}
        verdict = Part(
            code=re.sub(r".*(BEGIN|END) SOLUTION.*\n?", "", model),
            around={word: value for word, value in right.items() if word in used},
            cases=[call["args"] for call in calls],
            tolerance=max(call["tol"] for call in calls),
            angles=calls[0]["angles"],
            hints=(),
            reasoning="",
        ).check(answer)
    return plain(verdict.text) if verdict.named else ""
