"""What a student's code defines and needs, and which of it must not run. Nothing is run here."""

import ast
import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from IPython.core.inputtransformer2 import TransformerManager

# These wait for a person, install something, end the kernel, or send the plots elsewhere.
NOT_CALLED = re.compile(
    r"input|(getpass\.)?getpass|breakpoint|.*\.set_trace|exit|quit|pip\.main|piplite\..*"
    r"|micropip\..*|(matplotlib|mpl)\.use|.*\.switch_backend|.*\.waitforbuttonpress|.*\.ginput"
    r"|drive\.mount|files\.(up|down)load|get_ipython\(\)\.(system|getoutput|magic)"
)
HARMLESS_MAGICS = {"time", "capture", "writefile", "run", "precision"}


@dataclass(eq=False)
class Statement:
    """One of a cell's top-level statements, in plain Python."""

    text: str
    node: ast.stmt

    @cached_property
    def binds(self) -> set[str]:
        """The names that it sets, or whose value it may alter."""
        names: set[str] = set()
        for node in _outside_functions(self.node):
            match node:
                case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Name(name, ast.Store()):
                    names.add(name)
                case ast.alias(name, other):
                    names.add(other or name.partition(".")[0])
                case (
                    ast.Subscript(ast.Name(name), ctx=ast.Store())
                    | ast.Attribute(ast.Name(name), ctx=ast.Store())
                    | ast.Expr(ast.Call(ast.Attribute(ast.Name(name), "append" | "extend")))
                ):
                    names.add(name)
        return names

    @cached_property
    def needs(self) -> set[str]:
        """The notebook's names that it reads: not a function's arguments or own variables."""
        names = [node for node in ast.walk(self.node) if isinstance(node, ast.Name)]
        own = {node.arg for node in ast.walk(self.node) if isinstance(node, ast.arg)}
        if not isinstance(self.node, ast.FunctionDef):
            return {node.id for node in names}
        own |= {node.id for node in names if isinstance(node.ctx, ast.Store)}
        defaults = {node.id for node in ast.walk(self.node.args) if isinstance(node, ast.Name)}
        return {node.id for node in names} - own | defaults

    @cached_property
    def is_blank(self) -> bool:
        """Whether it is the placeholder that was handed out, or as good as that."""
        match self.node:
            case ast.FunctionDef(body=body):
                return all(Statement("", line).is_blank for line in body)
            case ast.Raise(ast.expr() as error):
                return ast.unparse(error).startswith("NotImplementedError")
            case ast.Pass() | ast.Expr(ast.Constant()):
                return True
        return False

    def answers(self, name: str) -> bool:
        """Whether it is a try at the function `name`, and not a result kept under that name."""
        if name not in self.binds or self.is_blank:
            return False
        match self.node:
            case ast.Assign(value=ast.Call(function)):
                return bool(re.search(r"lambdify|vectorize|partial", ast.unparse(function)))
            case ast.Assign(value=value):
                return isinstance(value, ast.Lambda | ast.Name)
        return any(
            isinstance(node, ast.FunctionDef | ast.alias) for node in _outside_functions(self.node)
        )


def _outside_functions(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    if not isinstance(node, ast.FunctionDef | ast.ClassDef | ast.Lambda | ast.comprehension):
        for child in ast.iter_child_nodes(node):
            yield from _outside_functions(child)


@lru_cache(maxsize=4096)
def statements(source: str) -> list[Statement]:
    """A cell's statements. If it has a syntax error, then those that stand without it."""
    source = re.sub(r"\A\s*%%(time|capture)\b.*\n", "", source)
    if (whole := _parsed(source)) is not None:
        return whole
    pieces = re.split(r"\n(?=[A-Za-z_%!])(?!else\b|elif\b|except\b|finally\b)", source)
    return [statement for piece in pieces for statement in _parsed(piece) or ()]


def _parsed(source: str) -> list[Statement] | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            source = TransformerManager().transform_cell(source)
            body = ast.parse(source).body
    except (SyntaxError, ValueError, RuntimeError, MemoryError):
        return None
    found = []
    for node in body:
        marks = "".join(f"@{ast.unparse(d)}\n" for d in getattr(node, "decorator_list", ()))
        found.append(Statement(marks + (ast.get_source_segment(source, node) or ""), node))
    return found


def definition(name: str, code: Sequence[Statement], given: Collection[str]) -> list[Statement]:
    """The last try at the function `name`, with all that it needs except the names `given`."""
    tries = [statement for statement in code if statement.answers(name)]
    if not tries:
        return []
    chosen, wanted = {tries[-1]}, tries[-1].needs - {*given}
    # A helper is needed wherever it stands. A variable is worked out before the answer, if at all.
    end = max(i for i, statement in enumerate(code) if statement is tries[-1])
    early = {name for statement in code[:end] for name in statement.binds}
    provides = [
        s.binds if i < end or isinstance(s.node, ast.FunctionDef) else s.binds - early
        for i, s in enumerate(code)
    ]
    while more := [
        statement
        for statement, names in zip(code, provides, strict=True)
        if statement not in chosen and not statement.is_blank and names & (wanted | {"*"})
    ]:
        chosen |= {*more}
        wanted |= {name for statement in more for name in statement.needs} - {*given}
    return [statement for statement in code if statement in chosen]


class SkipLines(ast.NodeTransformer):
    """Replace with `pass` each statement that must not run in marking, and list them."""

    def __init__(self) -> None:
        self.skipped: list[str] = []

    def generic_visit(self, node: ast.AST) -> ast.AST:
        node = super().generic_visit(node)  # the innermost statement is the one to go
        if isinstance(node, ast.stmt):
            if what := next(filter(None, map(_unwanted, ast.walk(node))), None):
                self.skipped.append(what)
                return ast.copy_location(ast.Pass(), node)
        return node


def _unwanted(node: ast.AST) -> str | None:
    match node:
        case ast.Import() | ast.ImportFrom() if "google.colab" in ast.unparse(node):
            return "google.colab"
        case ast.Call(
            ast.Attribute(attr="run_line_magic" | "run_cell_magic"), [ast.Constant(), *_]
        ):
            magic, *words = (getattr(argument, "value", "") for argument in node.args)
            return None if magic in HARMLESS_MAGICS else f"%{magic!s} {words and words[0]}".strip()
        case ast.Call(function):
            called = ast.unparse(function)
            if NOT_CALLED.fullmatch(called):
                return "a shell command" if "get_ipython" in called else f"{called}()"
            if re.match(r"os\.|subprocess\.", called) and re.search(
                r"\binstall\b", ast.unparse(node)
            ):
                return "an install"
    return None
