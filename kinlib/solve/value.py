"""Immutable values, so that no result can go stale."""

from typing import Any


class Value:
    """Public attributes cannot be set, and two objects with the same contents are equal."""

    def _identity(self) -> tuple[Any, ...]:
        raise NotImplementedError

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_"):
            kind = type(self).__name__
            raise AttributeError(f"A {kind} cannot be changed. Make a new one with the new {name}.")
        object.__setattr__(self, name, value)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())
