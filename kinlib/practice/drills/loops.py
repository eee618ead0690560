"""Step 1: any true set of loop equations passes, and a false one is drawn."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from ...check.formula_edits import DEGREES
from ...check.message import Verdict, Wrong, in_notebook
from ...check.reading import quote
from ...check.terms import compare, terms_of
from ...check.words import code, entries, listed, together
from .equations import Equations, value
from .plan import Plan, Walk, starting
from .step import Step

CLOSED = 1e-3  # radians, or shares of the size: numbers of four figures are well within it


class Candidate(NamedTuple):
    """A row that the student may have meant: one component of a loop, or the gears' row."""

    loop: int | None
    component: int
    sign: int
    row: sp.Expr


@dataclass(kw_only=True, eq=False, repr=False)
class Loops(Step):
    """After a check, `picture` is the PNG of a loop that did not close, if there was one."""

    picture: bytes | None = None
    no_rates = "The loops describe positions, so no rate comes into them."

    @property
    def answer(self) -> sp.Matrix:  # type: ignore[override]
        return self.work.plan.loops.copy()

    def check(self, answer: Any = ..., *more: Any) -> Verdict:
        self.picture = None
        verdict = super().check(answer, *more)
        if in_notebook() and (verdict or self.picture):
            from IPython.display import Image, display

            from .moving import player

            display(player(self.work.plan) if verdict else Image(self.picture))
        return verdict

    def judge(self, answer: Any) -> str:
        plan = self.work.plan
        rows = real_rows(self.read(sides_together(answer), self.work.symbols[0]))
        coordinates = [sp.Symbol(x) for x in (*plan.unknowns, plan.driver)]
        slopes = value(sp.Matrix(rows).jacobian(coordinates), plan.poses[0])[:, :-1] * plan.units
        sizes = np.linalg.norm(slopes, axis=1) + 1e-9
        gaps = np.array([value(rows, pose) for pose in plan.poses])
        true = abs(gaps).max(axis=0) <= CLOSED * sizes
        if not true.all():
            raise self._diagnosis(rows, true, gaps[0])

        own = Equations(plan, rows)
        # The gears' row may have been used up, to put θ5 in terms of the crank's angle.
        needed = [x for x in plan.unknowns if sp.Symbol(x) in own.unknowns or not geared(plan, x)]
        lacking = len(needed) - int(np.linalg.matrix_rank(slopes / sizes[:, None], CLOSED / 2))
        if lacking:
            raise Wrong(shortfall(own, needed, lacking), f"your answer: {quote(answer)}")
        self.work.own = own
        spare = len(rows) - len(needed)
        remark = f" You have {spare} more than you need, which makes $J$ taller than it is wide."
        return "The next steps are checked against these rows, in this order." + remark * (
            spare > 0
        )

    def _diagnosis(self, rows: list[sp.Expr], true: np.ndarray, gaps: np.ndarray) -> Wrong:
        plan, loops = self.work.plan, self.work.plan.walks + self.work.plan.outer
        meant = intentions(plan, loops, rows)
        wanted = np.array([x.row for x in meant], object)
        slips = self.slips(np.array(rows, object), wanted, true)
        false = np.flatnonzero(~true).tolist()
        which = entries([[i] for i in false], [len(rows) + 1]).strip(" ()")
        text = f"At the pose in the sketch, {which} should come to zero."
        evidence = "\n".join(f"row {i + 1} comes to {gaps[i]:.4g}, not 0" for i in false)
        if (loop := meant[false[0]].loop) is not None and np.isfinite(gaps).all():
            from .sketch import open_loop

            own = [(x, row) for x, row in zip(meant, rows, strict=True) if x.loop == loop]
            if drawn := as_written(plan, loops[loop], own):
                self.picture = open_loop(plan, *drawn)
        waves = sp.Tuple(*rows).atoms(sp.sin, sp.cos)
        if any(abs(wave.args[0].as_independent(sp.Symbol, as_Add=True)[0]) > 7 for wave in waves):
            slips = [DEGREES]
        if slips:
            return Wrong(together(slips), evidence)
        advice = "Walk round the loop again: add each vector that you walk along, tail to head."
        return Wrong(f"{text} {advice}", evidence, named=False)


def sides_together(answer: Any) -> Any:
    """Each `Eq` as its left side less its right, and nested rows as one list."""
    if isinstance(answer, sp.Equality):
        return sides_together(answer.lhs - answer.rhs)
    if isinstance(answer, list | tuple | sp.MatrixBase) or np.ndim(answer):
        parts = [sides_together(part) for part in answer]
        return [row for part in parts for row in (part if isinstance(part, list) else [part])]
    return answer


def real_rows(given: np.ndarray) -> list[sp.Expr]:
    """A complex loop is two rows."""
    rows = []
    for row in given.flat:
        real = {x: sp.Dummy(real=True) for x in row.free_symbols}
        pair = row.xreplace(real).expand().as_real_imag() if row.has(sp.I) else [row]
        rows += [part.xreplace({new: old for old, new in real.items()}) for part in pair]
    return rows


def geared(plan: Plan, name: str) -> bool:
    return name == "theta5" and "k" in plan.given


def shortfall(own: Equations, needed: list[str], lacking: int) -> str:
    count = f"{lacking} more independent equation{'s' * (lacking > 1)}"
    text = f"Every row is true, but {len(needed)} unknowns need {count}."
    if absent := [code(x) for x in needed if sp.Symbol(x) not in own.unknowns]:
        return f"{text} No row holds {listed(absent)}: a loop, or one of its rows, is missing."
    if len(own.Phi) >= len(needed):
        return f"{text} Some of yours only repeat what the others say."
    if "k" in own.plan.given and len(own.Phi) == 2:
        return f"{text} The gears' equation is missing."
    return f"{text} A row is missing: each loop gives one for $x$ and one for $y$."


def intentions(plan: Plan, loops: list[Walk], rows: list[sp.Expr]) -> list[Candidate]:
    """The true row nearest to each of the student's. No two are taken for the same one."""
    from scipy.optimize import linear_sum_assignment  # here, because it is slow to import

    true = [(i, c, plan.symbolic(walk)[c]) for i, walk in enumerate(loops) for c in (0, 1)]
    true += [(None, 0, row) for row in plan.loops[2 * len(plan.walks) :]]  # type: ignore[misc]
    true *= 1 + (len(rows) - 1) // len(true)
    values = {sp.Symbol(x): number for x, number in plan.dimensions.items()}
    table = []
    for place, row in enumerate(rows):
        unnamed = {x: values[x] for x in values.keys() - row.free_symbols}
        unnamed = unnamed if any(abs(x) > 2 for x in row.atoms(sp.Number)) else {}
        mine = terms_of(row, {})

        def distance(
            x: Candidate, place: int = place, mine: Any = mine, given: Any = unnamed
        ) -> float:
            theirs = terms_of(x.row, {}, given)
            slips = compare(mine, theirs)
            symbols = sp.Tuple(*(t.whole for t in mine)).free_symbols ^ x.row.free_symbols
            count = 3 + len(symbols - given.keys()) if slips is None else len(slips)
            return count + 0.6 * (x.component != place % 2) + 0.1 * (x.sign < 0)

        both = ([Candidate(i, c, sign, sign * x) for sign in (1, -1)] for i, c, x in true)
        table.append([min(((distance(x), x) for x in pair), key=lambda x: x[0]) for pair in both])
    chosen = linear_sum_assignment([[cost for cost, _ in line] for line in table])[1]
    return [line[i][1] for line, i in zip(table, chosen, strict=True)]


def as_written(
    plan: Plan, walk: Walk, rows: list[tuple[Candidate, sp.Expr]]
) -> tuple[Walk, list[complex]] | None:
    """A loop's vectors as these rows have them, at the true pose, starting with a wrong one."""
    pose = plan.poses[0]
    true = np.array([way * plan.arrow(v, pose) for v, way in walk])
    written = true.copy().view(float).reshape(-1, 2)
    for meant, row in rows:
        written[:, meant.component] = 0
        for term in sp.Add.make_args(sp.expand(meant.sign * row)):
            names, size = {x.name for x in term.free_symbols}, abs(term.as_coeff_Mul()[0])
            claims = [
                3 * (v.length in names or size == pose[v.length]) + len(names & {v.angle, v.turn})
                for v, _ in walk
            ]
            written[np.argmax(claims), meant.component] += value(term, pose)
    arrows = written.view(complex).ravel()
    if abs(arrows.sum()) < CLOSED * plan.size or abs(arrows).max() > 20 * plan.size:
        return None
    of = {v: way * arrow for (v, way), arrow in zip(walk, arrows, strict=True)}
    turned = starting(walk, walk[abs(arrows - true).argmax()][0])
    return turned, [way * of[v] for v, way in turned]
