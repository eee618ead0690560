"""A model answer that takes and gives the same containers as the student's function did."""

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any

import numpy as np
import sympy as sp

from kinlib.check.graded import CheckFailed, as_array

Answer = Callable[..., Any]


class Habits:
    """What a test gave a student's function, and what came back."""

    def __init__(self) -> None:
        self.arguments: tuple[Any, ...] = ()
        self.result: Any = None

    def watching(self, answer: Answer) -> Answer:
        @wraps(answer)
        def watched(*arguments: Any, **named: Any) -> Any:
            self.arguments = arguments
            self.result = answer(*arguments, **named)
            return self.result

        return watched

    def copied_by(self, model: Answer) -> Answer:
        @wraps(model)
        def stand_in(*arguments: Any, **named: Any) -> Any:
            plain = [*map(_plain, arguments, self.arguments), *arguments[len(self.arguments) :]]
            return like(self.result, model(*plain, **named))

        return stand_in


def _plain(given: Any, usual: Any) -> Any:
    """A list, matrix or column as the plain array that the model answer is written for."""
    if isinstance(usual, np.ndarray):
        if type(given) is not np.ndarray or given.shape == (usual.size, 1):
            with suppress(CheckFailed):
                return np.atleast_1d(as_array(given)) if np.ndim(given) else given
    return given


def like(sample: Any, value: Any) -> Any:
    """`value` in the kind of container that `sample` is. A wrong shape is not copied."""
    if isinstance(sample, list | tuple):
        if not np.ndim(value):
            return [value] if isinstance(sample, list) and len(sample) == 1 else value
        entries = [like(sample[0] if sample else None, entry) for entry in value]
        if hasattr(sample, "_make") and len(sample) == len(entries):
            return sample._make(entries)
        return entries if isinstance(sample, list) else tuple(entries)
    if not isinstance(sample, np.ndarray | sp.MatrixBase | sp.NDimArray) or not np.ndim(value):
        return value
    array = np.asarray(value)
    if array.ndim == 1 and len(sample.shape) == 2 and 1 in sample.shape:
        array = array[:, None] if sample.shape[1] == 1 else array[None]
    if isinstance(sample, np.ndarray):
        return array.view(np.matrix) if isinstance(sample, np.matrix) else array
    return type(sample)(array.tolist())
