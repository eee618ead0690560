"""What is said to the student: the problem, the hints, and the worked solution."""

import re
from math import degrees

import numpy as np
import sympy as sp

from ...check.terms import terms_of
from ...check.words import kind_of, listed, rate_of
from .equations import Equations, value
from .latex import bracketed, figure, matrix, numeric, symbol
from .plan import Plan, Walk, ends
from .step import Help, Work

Q, NU, GAMMA = r"\mathbf{q}", r"\boldsymbol{\nu}", r"\boldsymbol{\gamma}"
Q1, Q2 = rf"\dot{{{Q}}}", rf"\ddot{{{Q}}}"


def quantity(plan: Plan, name: str) -> str:
    number, kind = plan.given[name], kind_of(name)
    if kind == "angle":
        return rf"${symbol(name)} = {degrees(number):.0f}^\circ$"
    unit = "rad" if name.startswith(("omega", "alpha")) else "" if name == "k" else "mm"
    per = {"rate": "/s", "acceleration": "/s²"}.get(kind, "")
    pins = [v[:2] for v in plan.vectors if v.length == name and "_" not in v.tail + v.head]
    between = "".join(f" = {symbol(tail)} {symbol(head)}" for tail, head in pins[:1])
    return f"${symbol(name)}{between} = {number:g}$ {unit}{per}".strip()


def unknowns(names: list[str] | tuple[str, ...], order: int = 0) -> str:
    return f"({', '.join(symbol(rate_of(x, order) if order else x) for x in names)})"


def declarations(work: Work) -> str:
    return "\n".join(f'{", ".join(x)} = sp.symbols("{" ".join(x)}")' for x in work.symbols)


def statement(work: Work, title: str) -> str:
    plan = work.plan
    driver = [quantity(plan, x) for x in (plan.driver, *(rate_of(plan.driver, n) for n in (1, 2)))]
    given = [quantity(plan, x) for x in work.symbols[0] if x in plan.dimensions]
    return f"""**{title}.** {plan.story}

Given: {listed(given)}. At the instant drawn, {listed(driver)}. \
The unknowns are ${Q} = {unknowns(plan.unknowns)}$, in that order. \
Each $\\theta$ is counter-clockwise from $+x$, and a sliding distance grows along its arrow.

1. `loops`: a column $\\boldsymbol{{\\Phi}}$, which is zero when the mechanism is assembled.
2. `jacobian`: its Jacobian, $J$.
3. `velocity`: the right-hand side of $J{Q1} = {NU}$.
4. `acceleration`: the right-hand side of $J{Q2} = {GAMMA}$.
5. `numbers`: three rows, ${Q}$, ${Q1}$ and ${Q2}$, at this instant, in mm, radians and seconds.

```python
{declarations(work)}
```"""


def route(walk: Walk) -> str:
    stops = [ends(*step)[0] for step in (*walk, walk[0])]
    return " → ".join("the corner" if x.startswith("_") else f"${symbol(x)}$" for x in stops)


def vector_sum(plan: Plan, walk: Walk) -> str:
    terms = []
    for v, way in walk:
        named, quarters = plan.directions[v]
        parts = [f"{'+' if sign > 0 else '-'} {symbol(name)}" for name, sign in named.items()]
        right_angles = [rf"{'+' if quarters > 0 else '-'} {abs(quarters) * 90}^\circ"] * bool(
            quarters
        )
        angle = " ".join(parts + right_angles if v.angle else right_angles + parts) or "0"
        sign = "+" if way > 0 else "-"
        terms.append(rf"{sign} {symbol(v.length)}\,\mathbf{{e}}({angle.removeprefix('+ ')})")
    return " ".join(terms).removeprefix("+ ")


def typed(entries: sp.Matrix) -> str:
    """The answer as a student would type it."""
    rows = [str(row if len(row) > 1 else row[0]) for row in entries.tolist()]
    # A long sum has a term to a line, where it would otherwise wrap in the middle of a name.
    rows = [re.sub(r"(?<=\)) (?=[-+] )", "\n    ", x) if len(x) > 70 else x for x in rows]
    lines = "".join(f"    {row},\n" for row in rows)
    return f"answer = sp.Matrix([\n{lines}])".replace("sin(", "sp.sin(").replace("cos(", "sp.cos(")


def loops(work: Work) -> Help:
    plan, count = work.plan, len(work.plan.walks)
    sums = [f"Walk {route(w)}:\n\n$${vector_sum(plan, w)} = \\mathbf{{0}}.$$" for w in plan.walks]
    gears = ", and the gears give one more" * ("k" in plan.given)
    unit = r"$\mathbf{e}(\theta) = (\cos\theta, \sin\theta)$"
    hints = [
        f"There are {len(plan.unknowns)} unknowns. A loop gives two rows{gears}, so you need "
        f"{('one loop', 'two loops')[count - 1]}. Give each dimension in the sketch a vector.",
        f"Walk {'; and then '.join(map(route, plan.walks))}. Add a vector when you walk from its "
        "tail to its head, and subtract it when you walk against it.",
        f"With {unit}, {'the first' if count > 1 else 'the'} loop is "
        f"${vector_sum(plan, plan.walks[0])}$. Its $x$ and $y$ parts are two rows.",
    ]
    reasoning = (
        f"Write {unit} for a unit vector. " + "\n\n".join(sums) + "\n\n"
        f"Each vector equation is one row for $x$ and one for $y${gears}:\n\n"
        f"$$\\boldsymbol{{\\Phi}} = {matrix(plan.loops, work.order)} = \\mathbf{{0}}.$$\n\n"
        "Any other loops that take in every link, walked either way, are as good."
    )
    return Help(hints, reasoning, typed(plan.loops))


def jacobian(work: Work, equations: Equations) -> Help:
    names = [x.name for x in equations.unknowns]
    first = matrix(equations.J[:, 0], work.order)
    hints = [
        f"Each of your rows gives a row, and each of ${unknowns(names)}$ a column.",
        "Differentiate by one unknown, and hold all else still. Most terms vanish. The derivative "
        r"of $\cos$ is $-\sin$, and a term keeps the sign that it has in its row.",
        f"The column for ${symbol(names[0])}$ is ${first}$.",
    ]
    reasoning = (
        f"Differentiate each row by ${unknowns(names)}$ in turn. The driver "
        f"${symbol(work.plan.driver)}$ is known, so it has no column.\n\n"
        f"$$J = {matrix(equations.J, work.order)}$$"
    )
    return Help(hints, reasoning, typed(equations.J))


def velocity(work: Work, equations: Equations) -> Help:
    driver, names = work.plan.driver, [x.name for x in equations.unknowns]
    speed, rates = symbol(rate_of(driver)), bracketed([symbol(rate_of(x))] for x in names)
    once = equations.rate(equations.Phi, [sp.Symbol(driver), *equations.unknowns], 1)
    hints = [
        f"Differentiate each row with respect to time. The terms in the unknown rates are $J{Q1}$.",
        f"What is left holds the driver's speed, ${speed}$. Move it across the equals sign.",
        rf"So each entry is $-{speed}$ times the derivative of its row by ${symbol(driver)}$.",
    ]
    reasoning = (
        "The rows are zero at every instant, so their time derivatives are zero too:\n\n"
        f"$${matrix(once.expand(trig=False), work.order)} = \\mathbf{{0}}.$$\n\n"
        "Keep the unknown rates on the left, and move the driver's terms to the right:\n\n"
        f"$$J{rates} = {NU} = {matrix(equations.nu, work.order)}.$$"
    )
    return Help(hints, reasoning, typed(equations.nu))


def acceleration(work: Work, equations: Equations) -> Help:
    found = [t.name for row in equations.gamma for t in terms_of(row, work.plan.parts)]
    accelerations = bracketed([symbol(rate_of(x.name, 2))] for x in equations.unknowns)
    hints = [
        "Differentiate the velocity equations with respect to time, by the product rule. The terms "
        f"in the unknown accelerations are $J{Q2}$, and all the others cross to the right.",
        r"A vector $s\,\mathbf{e}(\theta)$ has up to four terms. Along it are $\ddot{s}$ and the "
        r"centripetal $-s\omega^2$. Square to it are the tangential $s\alpha$ and the Coriolis "
        r"$2\dot{s}\omega$.",
        f"Here the right-hand side holds {listed(found)}.",
    ]
    reasoning = (
        "Differentiate the velocity equations once more. The unknown accelerations are multiplied "
        f"by the same $J$. What is left is {listed(found)}, which change sign as they cross:\n\n"
        f"$$J{accelerations} = {GAMMA},$$\n\n$${GAMMA} = {matrix(equations.gamma, work.order)}.$$"
    )
    return Help(hints, reasoning, typed(equations.gamma))


def numbers(work: Work, equations: Equations) -> Help:
    plan, state = work.plan, work.reference.states[0]
    angles = plan.units == 1
    guess = np.where(
        angles, np.radians(np.degrees(plan.q(state)).round(-1)), plan.q(state).round(-1)
    )
    steps = [plan.q(pose) for pose in plan.steps(state[plan.driver], guess)][:4]
    table = [f"| step | {' | '.join(f'${symbol(x)}$' for x in plan.unknowns)} |"]
    table += ["|---" * (1 + len(plan.unknowns)) + "|"]
    table += [f"| {i or 'guess'} | {' | '.join(map(figure, q))} |" for i, q in enumerate(steps)]
    J = numeric(value(equations.J, state))
    lines = []
    for order, (rate, side) in enumerate([(Q1, equations.nu), (Q2, equations.gamma)], 1):
        solved = numeric(np.array([state[rate_of(x.name, order)] for x in equations.unknowns]))
        right = numeric(value(side, state))
        lines.append(f"$${J if order == 1 else 'J'}{rate} = {right}, \\qquad {rate} = {solved}.$$")
    hints = [
        "Positions first. Read a guess off the sketch, in radians, and improve it by "
        rf"Newton-Raphson: solve $J\,\Delta{Q} = -\boldsymbol{{\Phi}}$, add, and repeat.",
        f"Then solve $J{Q1} = {NU}$ at that pose. ${GAMMA}$ needs those velocities, so it is last. "
        "`check` takes the first row, or the first two, alone.",
        f"A good guess is ${Q} = ({', '.join(map(figure, guess))})$.",
    ]
    reasoning = (
        "Read a guess off the sketch. Newton-Raphson then closes the loops:\n\n"
        + "\n".join(table)
        + f"\n\nAt that pose, one linear solve gives the velocities:\n\n{lines[0]}\n\n"
        f"They go into ${GAMMA}$, and the same matrix gives the accelerations:\n\n{lines[1]}"
    )
    rows = "".join(f"    [{', '.join(map(figure, plan.q(state, n)))}],\n" for n in range(3))
    return Help(hints, reasoning, f"answer = np.array([\n{rows}])")
