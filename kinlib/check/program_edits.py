"""The slips that people make in a program: in its arrays, tests, loops and operators."""

import ast
from collections.abc import Iterator
from itertools import combinations, pairwise, product

from .edits import COMMON, LIKELY, Edit, Listing, called, text
from .words import HALF_POWER, TRANSPOSED, Slip, code, listed

FROM_0 = "Python counts from 0, where MATLAB counts from 1."
BY_ENTRY = Slip("`*` multiplies arrays entry by entry", "The matrix product is `@`.")
SOLVE = "`np.linalg.solve(A, b)` is MATLAB's backslash, and `@` is the matrix product."
EARLY_RETURN = Slip(
    "`return` is inside the loop, so the function ends on its first time round",
    "Indent it level with the loop's first line.",
)


def program_edits(listing: Listing) -> Iterator[Edit]:
    for node in listing.nodes:
        if isinstance(node, ast.FunctionDef):
            yield from of_overwriting(listing, node)
        elif isinstance(node, ast.List | ast.Tuple) and 1 < len(node.elts) <= 4:
            yield from of_order(listing, node)
        elif isinstance(node, ast.Subscript) and text(node.slice).isdigit():
            slip = Slip(f"an index of {code(text(node.value))} is out by one", FROM_0)
            yield from (listing.each([node.slice], new, COMMON, slip) for new in ("§+1", "§-1"))
        elif isinstance(node, ast.Attribute) and node.attr == "T":
            needless = f"{code(text(node.value))} should not be transposed"
            yield listing.each([node], "§.T", COMMON, "a transpose is missing", needless)
        elif isinstance(node, ast.Call):
            yield from of_call(listing, node)
        elif isinstance(node, ast.Compare):
            yield from of_test(listing, node)
        elif isinstance(node, ast.BoolOp):
            word = " or " if isinstance(node.op, ast.And) else " and "
            new = word.join(f"({text(value)})" for value in node.values)
            yield listing.each([node], f"({new})", COMMON, "`and` and `or` are mixed up")
        elif isinstance(node, ast.For | ast.While):
            yield from of_loop(listing, node)
        elif isinstance(node, ast.BinOp):
            yield from of_operator(listing, node)


def of_overwriting(listing: Listing, function: ast.FunctionDef) -> Iterator[Edit]:
    for one, two in pairwise(function.body):
        if isinstance(one, ast.Assign) and isinstance(two, ast.Assign):
            first, second = text(one.targets[0]), text(two.targets[0])
            if first in listing.powers(one.value) and first in listing.powers(two.value):
                at_once = f"{first}, {second} = ({text(one.value)}), ({text(two.value)})"
                words = f"{code(first)} is overwritten while the next line still needs it"
                slip = Slip(words, "Give the new value a name of its own.")
                yield listing.edit([(one, at_once), (two, "pass")], COMMON, None, slip)


def of_order(listing: Listing, node: ast.List | ast.Tuple) -> Iterator[Edit]:
    items, above = node.elts, listing.parent[node]
    if isinstance(above, ast.Assign) and isinstance(above.targets[0], ast.Tuple):
        if node is above.value:  # the same as changing the places of their names
            return
    what = "rows" if isinstance(items[0], ast.List) else "entries"
    for (i, one), (j, other) in combinations(enumerate(items, 1), 2):
        words = f"{what} {i} and {j} of {listing.name(node)}"
        if isinstance(node.ctx, ast.Store):
            words = f"{code(text(one))} and {code(text(other))}"
        swap = [(one, text(other)), (other, text(one))]
        yield listing.edit(swap, COMMON, f"{words} have changed places")
    if what == "rows":
        yield listing.each([node], "[*map(list, zip(*§))]", COMMON, TRANSPOSED)
        reverse = "the matrix's columns are in another order"
        yield listing.each([node], "[row[::-1] for row in §]", COMMON, reverse)


def of_call(listing: Listing, call: ast.Call) -> Iterator[Edit]:
    if called(call) == "solve" and "linalg" in text(call.func) and len(call.args) == 2:
        A, b = (f"({text(argument)})" for argument in call.args)
        transposed = "__import__('numpy').transpose(§)"
        yield listing.each(call.args[:1], transposed, COMMON, TRANSPOSED)
        for new, words in (
            (f"({A}@{b})", "the matrix multiplies, where it should be solved with"),
            (f"(np.linalg.inv{A}*{b})", "the inverse multiplies entry by entry, with `*`"),
            (f"({b}/{A})", "`/` divides by a matrix entry by entry"),
            (f"({b}@np.linalg.inv{A})", "the inverse multiplies from the wrong side"),
        ):
            yield listing.each([call], new, COMMON, Slip(words, SOLVE), None)
    if called(call) in ("range", "arange") and call.args:
        slip = Slip("a count is out by one", "Python counts from 0, and stops before the end.")
        for ends, new in product([call.args[:1], call.args[1:2], call.args[:2]], "+-"):
            if ends:
                yield listing.each(ends, f"(§){new}1", COMMON, slip)


def of_test(listing: Listing, test: ast.Compare) -> Iterator[Edit]:
    sides = [test.left, *test.comparators]
    alone = [text(ast.Compare(sides[i], [op], [sides[i + 1]])) for i, op in enumerate(test.ops)]
    for i, one in enumerate(alone):
        names = listing.powers(ast.Tuple(sides[i : i + 2])) or {"": 0}
        about = f"the test {code(one)}"
        if not listing.own:
            about = f"a test of {listed(map(listing.variable, names))}"
        for new, made, mended in (
            ("True", "is missing", "does not belong"),
            ("False", "is missing", "does not belong"),
            (f"not {one}", "is the wrong way round", "is the wrong way round"),
        ):
            changed = " and ".join([*alone[:i], f"({new})", *alone[i + 1 :]])
            words = f"{about} {made}", f"{about} {mended}"
            yield listing.each([test], f"({changed})", LIKELY, *words)


def of_loop(listing: Listing, loop: ast.For | ast.While) -> Iterator[Edit]:
    block, last = getattr(listing.parent[loop], "body", []), loop.body[-1]
    if loop in block[:-1] and isinstance(after := block[block.index(loop) + 1], ast.Return):
        new = f"§\n{' ' * last.col_offset}{text(after)}"
        yield listing.each([last], new, COMMON, EARLY_RETURN, None)
    if isinstance(last, ast.If) and last.orelse and isinstance(last.orelse[-1], ast.Return):
        last = last.orelse[-1]
    if isinstance(last, ast.Return):
        yield listing.each([last], f"pass\n{' ' * loop.col_offset}§", COMMON, None, EARLY_RETURN)


def of_operator(listing: Listing, node: ast.BinOp) -> Iterator[Edit]:
    """Operators that mean something else in MATLAB, or on paper."""
    left, right = f"({text(node.left)})", f"({text(node.right)})"
    if isinstance(node.op, ast.MatMult):
        yield listing.operator(node, "@", "*", BY_ENTRY, None)
        words = "a matrix multiplies from the wrong side"
        yield listing.each([node], f"({right}@{left})", LIKELY, words)
    elif isinstance(node.op, ast.Mult):
        yield listing.operator(node, "*", "@", None, BY_ENTRY)
        if right == "(2)":
            slip = Slip("`* 2` doubles", "A square is `**2`, with two stars.")
            yield listing.each([node], f"({text(node)[:-4]}**2)", LIKELY, None, slip)
    elif isinstance(node.op, ast.FloorDiv):
        slip = Slip("`//` rounds down", "Divide with `/`.")
        yield listing.operator(node, "//", "/", None, slip)
    elif isinstance(node.op, ast.Div) and text(node).endswith("** 1 / 2"):
        yield listing.each([node], f"({text(node)[:-5]}0.5)", COMMON, None, HALF_POWER)
    elif isinstance(node.op, ast.Add):
        slip = Slip("`+` joins two lists end to end", "Make them arrays, with `np.array`.")
        yield listing.each([node], f"__import__('numpy').add({left}, {right})", COMMON, None, slip)
