"""Immutable values, so that no result can go stale."""


class Value:
    """Public attributes cannot be set, and two objects with the same contents are equal.

    A constructor sets its own with ``vars(self).update(...)``.
    """

    def _identity(self) -> object:
        return repr(self)

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            kind = type(self).__name__
            raise AttributeError(f"A {kind} cannot be changed. Make a new one with the new {name}.")
        object.__setattr__(self, name, value)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())
