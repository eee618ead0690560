"""Each assignment's tests against right and wrong answers, run in this process for speed."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
import sympy as sp

from kinlib.practice import coursework, two_loops
from kinlib.practice.coursework import CheckFailed
from kinlib.practice.specification import expect_design, specify

SOURCE = Path(__file__).parents[2] / "assignments" / "source"
NOTEBOOKS = {path.stem: nbformat.read(path, 4) for path in sorted(SOURCE.glob("*/*.ipynb"))}
CELLS = {name: {cell.id: cell.source for cell in nb.cells} for name, nb in NOTEBOOKS.items()}
PARTS = [
    (name, cell.removesuffix("_test"))
    for name, cells in CELLS.items()
    for cell in cells
    if cell.endswith("_test")
]
PERSONAL = ["6_your_mechanism", "7_design"]
HIDDEN = re.compile(r"# BEGIN HIDDEN TESTS.*?# END HIDDEN TESTS", re.DOTALL)


def solved(name, student="example"):
    """The variables of a notebook in which every model answer has been defined."""
    variables = {"STUDENT_ID": student}
    for cell in ["setup", *(part for notebook, part in PARTS if notebook == name)]:
        exec(CELLS[name][cell], variables)
    return variables


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_the_stated_points_are_the_graded_points(name):
    cells, stated, graded = NOTEBOOKS[name].cells, [], []
    for cell in cells:
        stated += map(int, re.findall(r"^## Part \d\..*\((\d+) points\)", cell.source))
        if (about := cell.metadata.get("nbgrader", {})).get("grade"):
            graded.append(about["points"])
    table = re.findall(r"^\| \d \|.*\| (\d+) \|$", CELLS[name]["rules"], re.MULTILINE)
    assert stated == graded == list(map(int, table))
    assert sum(graded) == 100

    rubrics = [cell.source for cell in cells if "The marker looks for" in cell.source]
    totals = [sum(map(int, re.findall(r"\| (\d+) \|$", text, re.MULTILINE))) for text in rubrics]
    assert totals == graded[-2:]


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_sources_have_a_diagram_and_no_outputs(name):
    cells = NOTEBOOKS[name].cells
    drawn = re.search(r"\(data:image/png;base64,iVBOR[\w+/=]+\)", CELLS[name]["model"])
    assert drawn or "mine.show()" in CELLS[name]["setup"]
    assert not any(cell.get("attachments") for cell in cells)  # Colab does not show them
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_model_answers_pass_and_run_on_other_students_numbers(name):
    for number in range(3 if name in PERSONAL else 8):
        variables = solved(name, f"s{number:04}")
        for cell in [*(cell for cell in CELLS[name] if cell.endswith("_test")), "results"]:
            exec(CELLS[name][cell], variables)


def test_the_four_bars_given_guess_finds_the_open_branch_for_1000_students():
    variables = solved("3_four_bar")
    guess = re.search(r"positions\(theta1, (np.radians\(.*?\))", CELLS["3_four_bar"]["results"])[1]
    for number in range(1000):
        links = variables["coursework"].four_bar(f"s{number:04}", "me201")[:4]
        [(phi1, phi2)] = variables["positions"]([0.0], eval(guess), links, 1e-6)
        assert 0 < phi1 < phi2 < np.pi


@pytest.mark.parametrize("name, part", [pair for pair in PARTS if pair[1] != "my_design"])
def test_remembering_the_visible_answers_earns_nothing(name, part):
    variables, test = solved(name), CELLS[name][f"{part}_test"]
    model, seen = variables[part], []

    def record(*args):
        seen.append(None)
        seen[-1] = model(*args)
        return seen[-1]

    def recite(*args):
        if (answer := next(script, seen[0])) is None:
            raise RuntimeError("gave up")
        return answer

    exec(HIDDEN.sub("", test), variables | {part: record})
    script = iter(seen)
    exec(HIDDEN.sub("", test), variables | {part: recite})
    script = iter(seen)
    with pytest.raises(CheckFailed):
        exec(test, variables | {part: recite})


def as_tuples(answer):
    return tuple(map(as_tuples, answer)) if np.ndim(answer) else float(answer)


def as_matrix(answer):
    values = np.array(answer, dtype=float)
    return sp.Matrix(values) if values.ndim else sp.Float(float(values))


@pytest.mark.parametrize("form", [lambda x: np.array(x).tolist(), as_tuples, as_matrix])
@pytest.mark.parametrize("name", NOTEBOOKS)
def test_any_form_passes_and_suits_the_model_answers_that_may_follow_it(name, form):
    variables = solved(name)
    parts = [part for notebook, part in PARTS if notebook == name]
    for part in parts:
        variables[part] = lambda *args, model=variables[part]: form(model(*args))
    for part in parts:
        exec(CELLS[name][f"{part}_test"], variables)


@pytest.mark.parametrize(
    "name, part, right, wrong",
    [
        ("1_engine", "to_si", "rpm * 2 * np.pi / 60", "rpm"),
        ("1_engine", "instants", "omega, n)\n    #", "omega, n, endpoint=False)\n    #"),
        ("1_engine", "velocity", "-r * omega", "-r * abs(omega)"),
        ("1_engine", "acceleration", " + first * alpha", " - r * s * alpha"),
        ("2_newton_raphson", "jacobian", "0]])", "0]]).T"),
        ("2_newton_raphson", "newton", "J(x), -f(x)", "J(iterates[0]), -f(x)"),
        ("2_newton_raphson", "newton", "> max_iter", "> 1000"),
        ("2_newton_raphson", "sweep", "solve(phi, poses[-1])", "solve(phi, guess)"),
        ("2_newton_raphson", "sweep", "poses = [guess]", "poses = [np.zeros(2)]"),
        ("2_newton_raphson", "accelerations", "omega**2", "omega"),
        ("3_four_bar", "constraints", "v + phi1", "phi1"),
        ("3_four_bar", "positions", "for v in vs:", "for v in vs:\n        u = guess"),
        ("3_four_bar", "velocities", " * v_dot", ""),
        ("3_four_bar", "accelerations", "(v_dot + u_dot[0])", "u_dot[0]"),
        ("4_cartesian", "constraints", "crank[2] - omega", "ground[2] - omega"),
        ("4_cartesian", "constraints", " - theta0", ""),
        ("4_cartesian", "gamma", "*-crank", "*crank"),
        (
            "5_optimization",
            "speed",
            "np.sqrt(L**2 - (r * s) ** 2)",
            "abs(L**2 - (r * s) ** 2) ** 0.5",
        ),
        ("5_optimization", "feasible", " & (r <= 10)", ""),
        ("5_optimization", "feasible", " & (L <= 25)", ""),
        ("5_optimization", "feasible", " & (2.5 <= L)", ""),
        ("5_optimization", "best_design", "(0.5, 10)", "(0.5, 100)"),
        ("6_your_mechanism", "gamma", "omega2, alpha2, dimensions)\n", "omega2, 0, dimensions)\n"),
        ("6_your_mechanism", "jacobian", "theta2, dimensions)\n", "theta2, mine.dimensions)\n"),
        ("7_design", "stroke", "abs(at_O2[0] - at_O2[1])", "at_O2[1] - at_O2[0]"),
        ("7_design", "worst_transmission", "min(mu[0], np.pi - mu[1])", "mu[0]"),
        ("7_design", "peak_torque", "abs(speed_ratio)", "speed_ratio"),
    ],
)
def test_a_common_mistake_fails(name, part, right, wrong):
    variables, model = solved(name), CELLS[name][part]
    assert right in model
    exec(model.replace(right, wrong), variables)
    with pytest.raises((CheckFailed, RuntimeError)):
        exec(CELLS[name][f"{part}_test"], variables)


@pytest.mark.parametrize("name, part", [(PERSONAL[0], "loops"), (PERSONAL[1], "my_design")])
def test_a_classmates_answer_earns_nothing(name, part):
    mine = solved(name)
    for friend in ("s0001", "s0002", "s0003"):
        with pytest.raises((CheckFailed, ValueError)):
            exec(CELLS[name][f"{part}_test"], mine | {part: solved(name, friend)[part]})


@pytest.mark.slow
def test_every_specification_has_a_design_that_passes_when_typed_in():
    """Size and load only scale a design, so these are all the specifications that there are."""
    variables = solved("7_design")
    for swing in np.arange(100, 161) / 2:
        for ratio in np.arange(108, 121) / 100:
            wanted = variables["mine"] = specify(swing, ratio, ground=80, load=20)
            typed = np.round(variables["my_design"](), 2)
            expect_design(lambda typed=typed: typed, wanted)


@pytest.mark.slow
def test_every_kind_of_mechanism_passes_with_its_model_answers():
    kinds = {}
    for student in (f"s{number:04}" for number in range(40)):
        number = coursework._picker("your_mechanism", student, "example")("number", 0, 10**9)
        kinds[number % len(two_loops.KINDS)] = student
    assert len(kinds) == len(two_loops.KINDS)
    for student in kinds.values():
        variables = solved("6_your_mechanism", student)
        for cell, source in CELLS["6_your_mechanism"].items():
            if cell.endswith("_test") or cell == "results":
                exec(source, variables)
        assert np.exp(1j * variables["pos"][-1]) == pytest.approx(np.exp(1j * variables["pos"][0]))


@pytest.mark.parametrize("kind", range(len(two_loops.KINDS)))
def test_every_kind_has_one_zero_corner_and_the_units_that_the_notebook_states(kind):
    plan = two_loops._plan(kind)
    J = plan.loops.jacobian(sp.symbols(plan.unknowns))
    corners = {(i, j): J[i : i + 2, j : j + 2] for i in (0, 2) for j in (0, 2)}
    assert [place for place, block in corners.items() if block.is_zero_matrix] == [(0, 2)]
    assert plan.dimensions.get("delta", 0) < np.pi
