"""Make numpy.linalg raise LinAlgError in the browser, where it would return NaN.

NumPy learns that LAPACK has failed from the processor's floating-point flags. WebAssembly has
none. A student's own Newton loop must fail as the lessons say, so NumPy itself is mended.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
from numpy.linalg import _linalg


def singular(matrix: Any) -> bool:
    return bool(np.any(np.linalg.slogdet(matrix).sign == 0))


def finite(matrix: Any) -> bool:
    return bool(np.isfinite(matrix).all())


def holds_nan(matrix: Any) -> bool:
    return bool(np.isnan(matrix).any())


# When a NaN in the result means failure, and NumPy's words for it. `eig` checks its own input.
FAILURES = {
    "solve": (singular, "Singular matrix"),
    "inv": (singular, "Singular matrix"),
    "cholesky": (finite, "Matrix is not positive definite"),
    "svd": (holds_nan, "SVD did not converge"),
    "lstsq": (holds_nan, "SVD did not converge in Linear Least Squares"),
}


def raising(function: Callable, failed: Callable[[Any], bool], message: str) -> Callable:
    @wraps(function)
    def checked(a: Any, *args: Any, **options: Any) -> Any:
        result = function(a, *args, **options)
        if holds_nan(result[0] if isinstance(result, tuple) else result) and failed(a):
            raise np.linalg.LinAlgError(message)
        return result

    return checked


def mend() -> None:
    for name, (failed, message) in FAILURES.items():
        checked = raising(getattr(np.linalg, name), failed, message)
        setattr(np.linalg, name, checked)
        setattr(_linalg, name, checked)  # where `pinv`, `matrix_rank` and the like find it
