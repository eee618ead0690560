"""What runs in a student's kernel in marking: the checks, kept apart from the student's names."""

import ast
import builtins
import json
from collections.abc import Callable
from contextlib import suppress
from traceback import walk_tb
from types import FunctionType, ModuleType
from typing import Any

from IPython import get_ipython

from kinlib.check.graded import CheckFailed

from .stand_in import Habits
from .statements import SkipLines

marker: "Marker"


def start(models: dict[str, str], tests: dict[str, str]) -> None:
    global marker
    marker = Marker(models, tests)


class Marker:
    """`models` and `tests` hold the source of each part's answer and test, by its name."""

    def __init__(self, models: dict[str, str], tests: dict[str, str]) -> None:
        self.shell: Any = get_ipython()
        self.shell.ast_transformers.append(skipper := SkipLines())
        self.skipped, self.models, self.tests = skipper.skipped, models, tests
        self.given: dict[str, Any] = {}  # what the set-up cell defines
        self.right: dict[str, Any] = {}  # that, and the model answers
        self.passed: dict[str, Any] = {}
        self.stand_ins: dict[str, Any] = {}
        self.habits: dict[str, Habits] = {}
        self.error: BaseException | None = None
        self.doubts: dict[str, str] = {}  # by part or given cell: errors that may not be theirs
        self.restored: set[str] = set()
        self.meanings = {n: x for n, x in vars(builtins).items() if callable(x) and n[0] != "_"}
        self.shell.events.register("post_execute", self._note_modules)

    def _note_modules(self) -> None:
        names = self.shell.user_ns.items()
        self.meanings |= {n: x for n, x in names if isinstance(x, ModuleType) and n[0] != "_"}

    def set_up(self, source: str) -> None:
        """Run the set-up cell in a namespace of its own, which its hidden helpers then read."""
        self.given = {"__name__": "__main__", "get_ipython": get_ipython}
        self.given["STUDENT_ID"] = self.shell.user_ns.get("STUDENT_ID")
        exec(self.shell.transform_cell(source), self.given)
        self.shell.user_ns.update({n: x for n, x in self.given.items() if n[0] != "_"})
        self.right = dict(self.given)
        for model in self.models.values():
            exec(model, self.right)  # not as a cell, so that no traceback can quote it

    def prepare(self) -> None:
        """Before a given cell: undo what the student's cells did to the names that it uses."""
        self.shell.user_ns.update(self.stand_ins)
        for name in self.given.keys() & {"coursework", "mine"}:
            self.shell.user_ns[name] = self.given[name]

    def settle(self) -> None:
        """Put back each part that has been marked, as it passed or as its stand-in."""
        self.shell.user_ns.update(self.passed)
        self.prepare()

    def run_given(self, cell: str, source: str) -> None:
        """Run a given cell on the parts as marked, and hand the student what it defines."""
        self.settle()
        before = self.given | self.passed | {name: self.right[name] for name in self.stand_ins}
        names = dict(before)
        try:
            self._attempt(cell, lambda: exec(self.shell.transform_cell(source), names))
        finally:
            made = {n: x for n, x in names.items() if n not in before or x is not before[n]}
            for name, value in made.items():
                if isinstance(value, FunctionType) and value.__globals__ is names:
                    # From here on it follows the notebook's variables, as it did for them.
                    made[name] = FunctionType(
                        value.__code__, self.shell.user_ns, name, value.__defaults__
                    )
                    made[name].__kwdefaults__ = value.__kwdefaults__
            self.given |= made
            self.shell.user_ns.update(made)

    def check(self, name: str) -> None:
        self.prepare()
        # A student's own `abs` or `np` would fail a hidden test, unseen by them.
        theirs = {n: value for n, value in self.shell.user_ns.items() if n not in vars(builtins)}
        answers = {n: value for n, value in theirs.items() if n in self.models}
        names = theirs | self.given | answers
        if callable(answers.get(name)):
            names[name] = self.habits.setdefault(name, Habits()).watching(answers[name])
        self.error = None
        try:
            self._attempt(name, lambda: exec(self.tests[name], names))
        except Exception as error:
            self.error = error
            if name in self.models and not callable(answers.get(name)):
                self.doubts.pop(name, None)  # there is no answer, and the notes say so
            raise
        self.passed |= {name: answers[name]} if name in answers else {}

    def _attempt(self, name: str, run: Callable[[], None]) -> None:
        """Run a test or a given cell, and note any error that may not be the student's fault."""
        self.doubts.pop(name, None)
        try:
            self._despite_scratch(run)
        except CheckFailed:
            raise
        except Exception as error:
            said = f"{name} raised {type(error).__name__} ({str(error)[:100]})"
            if self.stand_ins:
                after = ", ".join(self.stand_ins)
                self.doubts[name] = f"{said} after a model answer stood in for {after}."
            elif not self._is_theirs(error, name):
                self.doubts[name] = f"{said} outside the student's own code."
            elif hidden := self._overwritten():
                self.doubts[name] = f"{said}, and a cell overwrites {', '.join(hidden)}."
            raise

    def _despite_scratch(self, run: Callable[[], None]) -> None:
        """A scratch `max = 3` or `np = 5` breaks right answers, so try again without it."""
        try:
            return run()
        except (TypeError, AttributeError):
            if not (hidden := self._overwritten()):
                raise
        self.shell.user_ns.update({name: self.meanings[name] for name in hidden})
        try:
            run()
        except (TypeError, AttributeError):
            self.shell.user_ns.update(hidden)
            raise
        self.restored |= hidden.keys()

    def _overwritten(self) -> dict[str, Any]:
        """The variables that have taken the name of a built-in function or of a module."""
        return {
            name: value
            for name, value in self.shell.user_ns.items()
            if name in self.meanings and not callable(value) and not isinstance(value, ModuleType)
        }

    def _is_theirs(self, error: Exception, name: str) -> bool:
        answer = getattr(self.shell.user_ns.get(name), "__code__", None)  # it may be imported
        frames = [frame for frame, _ in walk_tb(error.__traceback__)]
        return any(f.f_globals is self.shell.user_ns or f.f_code is answer for f in frames)

    def define(self, statements: list[str]) -> None:
        """Run a definition again, after all that it needs, among the earlier parts as settled."""
        for statement in statements:
            self.settle()
            file = self.shell.compile.cache(statement)  # so that its lines can be quoted
            with suppress(Exception, SystemExit):
                tree = self.shell.transform_ast(ast.parse(statement))
                exec(compile(tree, file, "exec"), self.shell.user_ns)
        self.settle()

    def stand_in(self, name: str) -> None:
        self.stand_ins[name] = self.habits.get(name, Habits()).copied_by(self.right[name])
        self.prepare()

    def explain(self, name: str) -> None:
        """Print, as JSON, the slip that made the last check fail, if it has a name."""
        from .slips import name_slip

        answer, test = self.shell.user_ns.get(name), self.tests[name]
        print(json.dumps(name_slip(name, answer, self.error, test, self.models[name], self.right)))

    def report(self) -> None:
        found = {
            "skipped": list(dict.fromkeys(self.skipped)),
            "doubts": list(self.doubts.values()),
            "restored": sorted(self.restored),
        }
        print(json.dumps(found))
