"""The drills' problems: sound, clear, and the same in every release."""

import hashlib
import io
from itertools import combinations

import numpy as np
import pytest
import sympy as sp
from matplotlib.font_manager import FontProperties, findfont
from PIL import Image, ImageFont
from scipy.optimize import fsolve

import kinlib as kl
from kinlib.check.message import plain
from kinlib.practice import DRILLS, drill
from kinlib.practice.drills.moving import mechanism_of, player
from kinlib.practice.drills.plan import plan_for
from kinlib.practice.drills.sketch import dimensioned

STEPS = ("loops", "jacobian", "velocity", "acceleration", "numbers")
every_kind = pytest.mark.parametrize("kind", DRILLS)


def test_a_seed_gives_the_problem_that_it_always_has():
    plans = [plan_for(kind, seed) for kind in DRILLS[:13] for seed in (0, 1, 2, 77, "s1234567")]
    text = str([({x: f"{v:.6g}" for x, v in p.poses[0].items()}, p.loops) for p in plans])
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "00fb769c091971d7"
    assert [drill(seed=seed).kind for seed in (1, 2)] == ["yoke", "inverted slider-crank"]


@every_kind
def test_the_numbers_are_what_differences_in_time_give(kind):
    problem = drill(kind, 3)
    q, velocity, acceleration = problem.numbers.answer
    start, speed, accel = [problem.given[x] for x in problem.given if x == problem.driver.name] + [
        *problem.given.values()
    ][-2:]
    fixed = {sp.Symbol(x): v for x, v in problem.given.items() if x != problem.driver.name}
    Phi = sp.lambdify([problem.unknowns, problem.driver], list(problem.loops.answer.subs(fixed)))
    dt = 1e-4 if abs(speed) < 10 else 1e-3
    before, now, after = (
        fsolve(Phi, q + 0.01, (start + speed * t + accel * t * t / 2,), xtol=1e-13, full_output=1)[
            0
        ]
        for t in (-dt, 0, dt)
    )
    assert q == pytest.approx(now, rel=1e-9)
    assert velocity == pytest.approx((after - before) / (2 * dt), rel=1e-4)
    assert acceleration == pytest.approx((after - 2 * now + before) / dt**2, rel=1e-3, abs=1e-3)


def test_a_four_bar_agrees_with_the_closed_form():
    for seed in range(8):
        plan = plan_for("four-bar", seed)
        pose, at = plan.poses[0], plan.points(plan.poses[0])
        branch = "open" if np.sin(pose["theta4"] - pose["theta3"]) > 0 else "crossed"
        lengths = [pose[x] for x in "abcd"]
        linkage = kl.FourBar(*lengths, branch=branch, ground_angle=np.angle(at["O4"]))
        exact = linkage.exact(pose["theta2"], speed=pose["omega2"], accel=pose["alpha2"])
        wanted = [exact.acc["theta3"], exact.acc["theta4"]]
        assert drill("four-bar", seed).numbers.answer[2] == pytest.approx(wanted)


@every_kind
def test_angles_are_as_the_sketch_shows_them_with_no_whole_turn_added(kind):
    for seed in range(12):
        plan = plan_for(kind, seed)
        assert all(0 < plan.poses[0][x] < 2 * np.pi for x in plan.unknowns if "theta" in x)


@every_kind
def test_the_seed_changes_the_equations(kind):
    assert len({str(plan_for(kind, seed).loops) for seed in range(16)}) >= 4


def overlaps(labels):
    """Pairs of labels that touch, by the font's own measure."""
    font = ImageFont.truetype(findfont(FontProperties(family="DejaVu Sans", style="italic")), 16)
    boxes = [(x.text, x.place[0], font.getlength(x.text) / 2) for x in labels]
    return [
        (one, other)
        for (one, a, u), (other, b, v) in combinations(boxes, 2)
        if abs(a.real - b.real) < u + v and abs(a.imag - b.imag) < 16
    ]


@every_kind
@pytest.mark.parametrize(
    "seeds", [range(3), pytest.param(range(3, 30), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_every_sketch_assembles_and_has_its_labels_apart(kind, seeds):
    for seed in seeds:
        plan = plan_for(kind, seed)
        at, pose = plan.points(plan.poses[0]), plan.poses[0]
        for v in plan.vectors:
            assert abs(at[v.head] - at[v.tail]) == pytest.approx(pose[v.length])
        labels = dimensioned(plan).labels
        assert overlaps(labels) == [], seed
        assert len(labels) >= len(plan.vectors) + len(plan.unknowns)


@every_kind
def test_the_solver_follows_it_and_the_player_shows_it(kind):
    problem, plan = drill(kind, 4), plan_for(kind, 4)
    start, speed, accel = plan.given[plan.driver], *list(plan.given.values())[-2:]
    motion = mechanism_of(plan).sweep(start, speed, accel)
    assert [motion.acc[x] for x in plan.unknowns] == pytest.approx(problem.numbers.answer[2])
    assert player(plan).scene.frames > 30
    assert max(Image.open(io.BytesIO(problem.sketch)).size) < 1000


@every_kind
def test_the_worked_solution_passes_and_renders(kind, capsys):
    problem = drill(kind, 6)
    for step in (getattr(problem, name) for name in STEPS):
        step.hint()
        code = step.worked.partition("```python\n")[2].removesuffix("```")
        assert step.check(step.evaluate(code)).passed
        assert step.check(...).status == "untouched"
        assert len(step.hints) == 3
        for text in (*step.hints, step.worked, problem.statement):
            assert text.count("$") % 2 == 0 and "\\" not in plain(text)


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="no drill 'cam'.*'yoke'"):
        drill("cam", 1)
    with pytest.raises(ValueError, match="seed must be"):
        drill("yoke", 1.5)
    assert drill("Four bar", np.int64(3)).given == drill("four-bar", 3).given
    assert drill().kind in DRILLS
    assert "`<b> x`" in drill("yoke", "<b>`x").statement
