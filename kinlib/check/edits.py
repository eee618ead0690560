"""A slip as a small edit of Python code, and the words for where in the code it is.

An edit of the solution that reproduces a wrong answer says which slip was *made*. An edit of the
student's own code that puts it right says which was *mended*, and so the words come in pairs.
"""

import ast
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from .words import Slip, code, term_name

USUAL, COMMON, LIKELY, RARE = range(4)  # how often a slip is made
Splice = tuple[int, int, str]  # a span of the source, and its new text, in which § is the old
Words = Slip | str | None
Node = ast.expr | ast.stmt


class Edit(NamedTuple):
    splices: tuple[Splice, ...]
    made: Slip | None
    mended: Slip | None
    rarity: int
    line: int


def spliced(source: bytes, splices: Iterable[Splice]) -> str:
    """The source with these changes, which may lie inside one another."""
    waiting = sorted(splices, key=lambda splice: (splice[0], -splice[1]))

    def between(start: int, end: int) -> str:
        done = ""
        while waiting and waiting[0][1] <= end:
            first, last, new = waiting.pop(0)
            done += source[start:first].decode() + new.replace("§", between(first, last))
            start = last
        return done + source[start:end].decode()

    return between(0, len(source))


def text(node: ast.AST) -> str:
    return ast.unparse(node)


def terms(node: ast.AST) -> list[ast.expr]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        return [*terms(node.left), node.right]
    return [node] if isinstance(node, ast.expr) else []


def factors(node: ast.expr, way: int = 1) -> list[tuple[ast.expr, int]]:
    """A product's factors, each with 1 if it multiplies and -1 if it divides."""
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        return factors(node.operand, way)
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
        last = way if isinstance(node.op, ast.Mult) else -way
        return factors(node.left, way) + factors(node.right, last)
    return [(node, way)]


def called(node: ast.AST) -> str:
    """The last name of the function that a node calls, if it is a call."""
    function = getattr(node, "func", None)
    return str(getattr(function, "attr", getattr(function, "id", "")))


def is_square(node: ast.AST) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow) and text(node.right) == "2"


class Listing:
    """Some code to be edited. If it is a student's `own`, the words quote it.

    In a solution, a comment that starts "the" says what its line's variable is called in words.
    """

    def __init__(self, source: str, parts: Mapping[str, str], given: Sequence[str], own: bool):
        self.source, self.parts, self.own = source, parts, own
        self.tree = ast.parse(source)
        self.starts = [0, *accumulate(map(len, source.encode().splitlines(keepends=True)))]
        self.nodes = list(ast.walk(self.tree))
        self.parent = {child: node for node in self.nodes for child in ast.iter_child_nodes(node)}
        self.inputs = [*given, *(n.arg for n in self.nodes if isinstance(n, ast.arg))]

        names = [n for n in self.nodes if isinstance(n, ast.Name)]
        stored = [n for n in names if isinstance(n.ctx, ast.Store)]
        # Only quantities stand in for each other: a list appended to itself would fill the memory.
        others = {text(n.func).split(".")[0] for n in self.nodes if isinstance(n, ast.Call)}
        others |= {"_", *(text(n.value) for n in self.nodes if isinstance(n, ast.Attribute))} - {
            *self.inputs
        }
        known = [n for n in (*self.inputs, *(n.id for n in names)) if n not in others]
        self.uses: dict[str, list[ast.expr]] = {
            name: [n for n in names if n.id == name and n not in stored] for name in known
        }
        comments = [line.partition("  # the ")[2] for line in source.splitlines()]
        self.meanings = {n.id: f"the {c}" for n in stored if (c := comments[n.lineno - 1])}

    def edit(
        self,
        changes: Iterable[tuple[Node, str]],
        rarity: int,
        made: Words,
        mended: Words = "",  # the same words
    ) -> Edit:
        nodes = dict(changes)
        splices = tuple((*self.span(node), new) for node, new in nodes.items())
        pair = made, made if mended == "" else mended
        one, other = (Slip(words) if isinstance(words, str) else words for words in pair)
        return Edit(splices, one, other, rarity, min(node.lineno for node in nodes))

    def span(self, node: Node) -> tuple[int, int]:
        end = self.starts[(node.end_lineno or 0) - 1] + (node.end_col_offset or 0)
        return self.starts[node.lineno - 1] + node.col_offset, end

    def operator(self, node: ast.BinOp, old: str, new: str, *words: Words) -> Edit:
        """Change the operator alone, so that either side can be edited too."""
        start, end = self.span(node.left)[1], self.span(node.right)[0]
        between = self.source.encode()[start:end].decode().replace(old, new)
        return self.each([node], "", COMMON, *words)._replace(splices=((start, end, between),))

    def each(
        self, nodes: Iterable[Node], new: str, rarity: int, made: Words, mended: Words = ""
    ) -> Edit:
        """The same change to every one of `nodes`."""
        return self.edit([(node, new) for node in nodes], rarity, made, mended)

    def powers(self, node: ast.AST) -> dict[str, float]:
        inside = [n for n in ast.walk(node) if isinstance(n, ast.Name) and n.id in self.uses]
        inside.sort(key=lambda n: (n.lineno, n.col_offset))
        return {n.id: 1 + is_square(self.parent[n]) for n in inside}

    def variable(self, name: str) -> str:
        return code(name) if self.own else self.meanings.get(name, code(name))

    def name(self, node: ast.expr) -> str:
        """Words for the term that holds this node, which give none of the solution away."""
        while isinstance(above := self.parent[node], ast.expr):
            if isinstance(above, ast.List | ast.Tuple) or len(terms(above)) > 1:
                break
            node = above
        if self.own:
            return code(text(node))
        if isinstance(above, ast.List | ast.Tuple):
            row, index = self.parent[above], above.elts.index(node)
            if isinstance(row, ast.List):
                what = term_name(self.powers(node), self.parts, unowned="the entry")
                place = f"row {row.elts.index(above) + 1}, column {index + 1}"
                return f"{what} in {place} of the matrix"
            if isinstance(row, ast.Assign) and isinstance(row.targets[0], ast.Tuple):
                return self.variable(text(row.targets[0].elts[index]))
            return f"entry {index + 1} of {self.name(above)}"
        if isinstance(above, ast.Assign) and text(above.targets[0]) in self.uses:
            if (target := text(above.targets[0])) != "answer":
                return self.variable(target)
        if not isinstance(above, ast.expr):
            return "the result"
        if len(powers := self.powers(node)) == 1 and powers.keys() <= self.meanings.keys():
            return f"the term in {self.variable(*powers)}"
        return term_name(powers, self.parts)
