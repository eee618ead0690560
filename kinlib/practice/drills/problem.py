"""A drill as the student meets it: a sketch, what is asked, and five exercises."""

import base64
import operator
import random
import re
from functools import cached_property

import sympy as sp

from ...check.message import in_notebook, plain
from ...check.words import code, listed
from . import teaching
from .derivatives import Acceleration, Jacobian, Velocity
from .instant import Instant
from .kinds import DRILLS, Picks
from .loops import Loops
from .plan import plan_for
from .step import Work


class Problem:
    """Its steps are `loops`, `jacobian`, `velocity`, `acceleration` and `numbers`.

    Each has `check`, `hint`, `solution` and `answer`. Once your loops pass, the later steps are
    judged and explained in terms of them; `answer` is always for the solution's loops.
    `given` has every given number by name, in millimetres, radians and seconds.
    """

    def __init__(self, kind: str, seed: int | str):
        self.kind, self.seed = kind, seed
        self._work = work = Work(plan := plan_for(kind, seed))
        self.given = dict(plan.given)
        self.driver = sp.Symbol(plan.driver)
        self.unknowns = tuple(map(sp.Symbol, plan.unknowns))
        self._shown_in: int | None = None
        self.loops = Loops(work=work, teach=lambda work, _: teaching.loops(work))
        self.jacobian = Jacobian(work=work, teach=teaching.jacobian)
        self.velocity = Velocity(work=work, teach=teaching.velocity)
        self.acceleration = Acceleration(work=work, teach=teaching.acceleration)
        self.numbers = Instant(work=work, teach=teaching.numbers)

    @property
    def statement(self) -> str:
        """What is given and what is asked, as Markdown."""
        return teaching.statement(self._work, f"Drill: {self.kind}, seed {code(self.seed)}")

    @cached_property
    def sketch(self) -> bytes:
        """The dimensioned sketch, as a PNG."""
        from .sketch import dimensioned, png

        return png(dimensioned(self._work.plan).panel())

    def show(self) -> None:
        """Show the sketch and the statement in a notebook."""
        from IPython.display import display

        display({"image/png": base64.b64encode(self.sketch).decode()}, raw=True)
        display({"text/markdown": self.statement, "text/plain": repr(self)}, raw=True)
        self._shown_in = in_notebook().execution_count

    def _ipython_display_(self) -> None:
        if self._shown_in != in_notebook().execution_count:  # `drill` has just shown it
            self.show()

    def __repr__(self) -> str:
        return plain(self.statement)


def drill(kind: str | None = None, seed: int | str | None = None) -> Problem:
    """Set a mechanism to analyse, and show it.

    Args:
        kind: one of `DRILLS`; by default, one that the seed chooses.
        seed: a whole number, or any text. It gives the same problem in every release. By default
            it is picked at random, and shown.
    """
    seed = random.SystemRandom().randrange(100_000) if seed is None else seed
    if not isinstance(seed, str):
        try:
            seed = operator.index(seed)
        except TypeError:
            raise ValueError(f"seed must be a whole number or text; got {seed!r}.") from None
    names = {re.sub(r"[\W_]", "", name): name for name in DRILLS}
    if kind is None:  # of the first thirteen, so that a new kind changes no seed's problem
        kind = DRILLS[int(Picks(f"kind/{seed}")(0, 13))]
    if not isinstance(kind, str) or (key := re.sub(r"[\W_]", "", kind.lower())) not in names:
        raise ValueError(f"There is no drill {kind!r}. The kinds are {listed(map(repr, DRILLS))}.")
    problem = Problem(names[key], seed)
    if in_notebook():
        problem.show()
    return problem
