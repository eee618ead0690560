"""What runs in a student's kernel in marking: the checks, kept apart from the student's names."""

import ast
import builtins
import json
from contextlib import suppress
from typing import Any

from IPython import get_ipython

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
        self.error: BaseException | None = None

    def set_up(self) -> None:
        self.given = dict(self.shell.user_ns)
        self.right = dict(self.given)
        for source in self.models.values():
            exec(source, self.right)  # not as a cell, so that no traceback can quote it

    def prepare(self) -> None:
        """Before a given cell: undo what the student's cells did to the names that it uses."""
        self.shell.user_ns.update(self.stand_ins)
        for name in self.given.keys() & {"coursework", "mine"}:
            self.shell.user_ns[name] = self.given[name]

    def settle(self) -> None:
        """Put back each part that has been marked, as it passed or as its stand-in."""
        self.shell.user_ns.update(self.passed)
        self.prepare()

    def check(self, name: str) -> None:
        self.prepare()
        # A student's own `abs` or `np` would fail a hidden test, unseen by them.
        theirs = {n: value for n, value in self.shell.user_ns.items() if n not in vars(builtins)}
        answers = {n: value for n, value in theirs.items() if n in self.models}
        self.error = None
        try:
            exec(self.tests[name], theirs | self.given | answers)
        except Exception as error:
            self.error = error
            raise
        self.passed |= {name: answers[name]} if name in answers else {}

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
        self.stand_ins[name] = self.right[name]
        self.prepare()

    def explain(self, name: str) -> None:
        """Print, as JSON, the slip that made the last check fail, if it has a name."""
        from .slips import name_slip

        answer, test = self.shell.user_ns.get(name), self.tests[name]
        print(json.dumps(name_slip(name, answer, self.error, test, self.models[name], self.right)))

    def report(self) -> None:
        print(json.dumps(list(dict.fromkeys(self.skipped))))
