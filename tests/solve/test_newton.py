import numpy as np
import pytest
from numpy.testing import assert_allclose

import kinlib as kl


def f(x):
    return [0.1 * np.cos(np.pi / 6) + 0.2 * np.cos(x[0]) - x[1], 0.05 - 0.2 * np.sin(x[0])]


def jacobian(x):
    return [[-0.2 * np.sin(x[0]), -1], [-0.2 * np.cos(x[0]), 0]]


def test_a_scalar_follows_herons_iterates():
    result = kl.newton(lambda x: x * x - 2, 1, lambda x: 2 * x)
    assert_allclose(result.iterates[:4], [1, 3 / 2, 17 / 12, 577 / 408])
    assert_allclose(result.residuals[:3], [1, 1 / 4, 1 / 144])
    assert isinstance(result.x, float) and result.x == pytest.approx(np.sqrt(2), abs=1e-12)


@pytest.mark.parametrize("slopes", [jacobian, None])
def test_the_guess_decides_the_assembly(slopes):
    assert_allclose(kl.newton(f, (0, 0), slopes).x, [0.25268026, 0.28025171], atol=1e-8)
    assert kl.newton(f, (3, 0), slopes).x[1] == pytest.approx(-0.107, abs=1e-3)


def test_stopping_on_the_step_goes_one_further_than_on_the_residual():
    steps = [kl.newton(f, (0, 0), jacobian, 1e-4, stop=s).steps for s in ("residual", "step")]
    assert steps == [2, 3]


def test_a_singular_start_is_named():
    with pytest.raises(kl.ConvergenceError, match="singular") as caught:
        kl.newton(f, (np.pi / 2, 0.3), jacobian)
    assert_allclose(caught.value.iterates, [[np.pi / 2, 0.3]])


def test_no_root_stops_at_the_cap_with_its_history():
    with pytest.raises(kl.ConvergenceError, match="after 7 steps") as caught:
        kl.newton(lambda x: x * x + 1, 0.3, lambda x: 2 * x, max_iter=7)
    assert len(caught.value.iterates) == len(caught.value.residuals) == 8


def test_an_imaginary_part_is_not_thrown_away():
    with pytest.raises(kl.ConvergenceError, match="finite real"):
        kl.newton(np.emath.sqrt, -1.0)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"x0": [0, np.nan]}, "x0"),
        ({"x0": [0, 0, 0]}, "f returned 2 values"),
        ({"jacobian": lambda x: [1, 2]}, "jacobian returned 2"),
        ({"tol": 0}, "tol"),
        ({"max_iter": 2.5}, "max_iter"),
        ({"stop": "soon"}, "stop"),
    ],
)
def test_bad_arguments_are_named(arguments, named):
    with pytest.raises(kl.KinematicsError, match=named):
        kl.newton(f, **{"x0": (0, 0), **arguments})
