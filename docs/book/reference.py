"""The API reference: an autodoc entry for each of kinlib's public names."""

from inspect import isclass, ismodule
from typing import Any

import kinlib

SECTIONS = {
    "kinlib.linkages": "Linkages and their parts",
    "kinlib.solve": "The solver and its results",
    "kinlib.view": "Pictures",
    "kinlib.pictures.explore": "Explorers",
    "kinlib.pictures.diagrams": "The lessons' diagrams",
    "kinlib.solve.errors": "Errors and warnings",
}


def entries() -> str:
    """The reference as reStructuredText, in sections by where each name is defined."""
    sections = dict.fromkeys(SECTIONS, "")
    for name, item in public_names().items():
        home = max(filter(item.__module__.startswith, SECTIONS), key=len, default="kinlib.solve")
        home = "kinlib.solve.errors" if item is kinlib.LockupError else home
        sections[home] += entry(name, item)
    return "".join(
        f"\n{title}\n{'-' * len(title)}\n{sections[home]}" for home, title in SECTIONS.items()
    )


def public_names() -> dict[str, Any]:
    names: dict[str, Any] = {}
    for name in dir(kinlib):
        if ismodule(item := getattr(kinlib, name)):
            names |= {f"{name}.{inner}": getattr(item, inner) for inner in item.__all__}
        else:
            names[name] = item
    return names


def entry(name: str, item: Any) -> str:
    if not isclass(item):
        return f"\n.. autofunction:: kinlib::{name}\n"
    if issubclass(item, Exception):
        return f"\n.. autoexception:: kinlib::{name}\n   :members:\n   :show-inheritance:\n"
    # What comes from a private base is listed here; what comes from Mechanism, only there.
    skipped = "tuple" if item is kinlib.Mechanism else "tuple, Mechanism"
    text = f"\n.. autoclass:: kinlib::{name}\n   :members:\n"
    text += f"   :inherited-members: {skipped}\n"
    if kinlib.Mechanism in item.__mro__[1:]:
        text += "\n   It also has every method and property of :class:`~kinlib.Mechanism`.\n"
    return text
