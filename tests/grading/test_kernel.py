"""Right work keeps its marks beside scratch cells and stand-ins, and a doubt is flagged."""

import nbformat
import numpy as np
import pytest
import sympy as sp
from classroom import Work, code, copy_course, grade, grades, zipped
from grading.stand_in import Habits

NAME = "3_four_bar"
SCRATCH = "abs = zip = max = sum = enumerate = range = print = mine = _exact = _cases = 3"
VELOCITIES = """
def velocities(u, v, v_dot, links):
    J = jacobian(u, v, links).A
    return np.linalg.solve(J[:, 1:], -J[:, 0] * v_dot)
"""


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    "wrap",
    [
        np.array,
        np.matrix,
        sp.Matrix,
        sp.Array,
        list,
        tuple,
        lambda x: np.array(x).reshape(2, -1),
        lambda x: np.matrix(x).reshape(2, -1),
        lambda x: np.reshape(x, (2, -1)).tolist(),
    ],
)
@pytest.mark.parametrize("right", [[1.0, 2.0], [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]])
def test_a_stand_in_gives_the_right_numbers_in_the_students_container(wrap, right):
    habits = Habits()
    habits.watching(lambda u: wrap(np.negative(right).tolist()))(np.zeros(2))
    stand_in = habits.copied_by(lambda u: np.array(right) + u @ u)
    for u in (np.zeros(2), [0, 0], np.zeros((2, 1)), sp.zeros(2, 1)):
        got, wanted = stand_in(u), wrap(right)
        assert type(got) is type(wanted) and type(got[0]) in (type(wanted[0]), np.float64)
        assert np.array(got, float).tolist() == np.array(wanted, float).tolist()


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    course = copy_course(folder := tmp_path_factory.mktemp("course"))
    grade(course, NAME)

    def work(login):
        return Work(course, NAME, login)

    builtin = work("builtin").edit("student-id", "STUDENT", "abs = print = 3\nSTUDENT")
    builtin.add("constraints_test", code(SCRATCH))
    module = work("module").add("setup", code("import sympy as sp\nimport kinlib as kl"))
    module.edit("pin", "omega * across", "float(sp.Float(omega)) * across")
    module.add("jacobian_test", code("np = sp = kl = 3")).add("pin_test", code("np = 4"))
    matrix = work("matrix").set("velocities", VELOCITIES)
    matrix.edit("jacobian", "return np.array", "return -np.matrix")
    unseen = work("unseen").set("velocities", VELOCITIES).edit("jacobian", "np.array", "np.matrx")
    files = {
        "builtin": builtin,
        "module": module,
        "matrix": matrix,
        "unseen": unseen,
        "outside": work("outside").edit("pin", "omega, alpha):", "omega):"),
        "own": work("own").edit("pin", "np.cos", "np.cosine"),
    }
    (folder / "class.zip").write_bytes(zipped({f"{n}.ipynb": w for n, w in files.items()}))
    grade(course, NAME, "class.zip", "--out", "out")
    return course, grades(folder / "out")


@pytest.mark.slow
@pytest.mark.parametrize(
    "login, score, status, note",
    [
        ("builtin", "70", "to mark", ""),
        ("module", "70", "to mark", "put back: kl, np, sp."),
        ("matrix", "60", "to mark", ""),
        ("unseen", "50", "check", "after a model answer stood in for jacobian."),
        ("outside", "60", "check", "outside the student's own code."),
        ("own", "60", "to mark", ""),
    ],
)
def test_only_a_students_own_slip_costs_marks_unflagged(graded, login, score, status, note):
    course, rows = graded
    assert (rows[login]["score"], rows[login]["status"]) == (score, status)
    assert note in rows[login]["note"]
    cells = nbformat.read(course / "autograded" / login / NAME / f"{NAME}.ipynb", 4).cells
    [results] = [cell for cell in cells if cell.id == "results"]
    assert "greatest angular acceleration" in results.outputs[-1].text
