"""When a notebook's cell runs again, free the players and explorers that its last run made.

Python would not do it: the kernel keeps every open widget, and IPython every cell's result.
"""

from functools import cache
from weakref import WeakSet

from IPython import get_ipython
from IPython.core.interactiveshell import ExecutionInfo, InteractiveShell
from ipywidgets import Widget

_made: dict[str, WeakSet[Widget]] = {}  # by the cell's id or, where cells have none, by its code


def running_cell(shell: InteractiveShell | None) -> str:
    request = getattr(shell, "parent_header", None) or {}
    if not request and (kernel := getattr(shell, "kernel", None)):  # JupyterLite's
        request = kernel.get_parent()
    return request.get("metadata", {}).get("cellId") or request.get("content", {}).get("code", "")


def free_on_rerun(widget: Widget) -> None:
    if cell := running_cell(shell := get_ipython()):
        watch(shell)
        _made.setdefault(cell, WeakSet()).add(widget)


@cache
def watch(shell: InteractiveShell) -> None:
    def free(info: ExecutionInfo) -> None:
        results = shell.user_ns.get("_oh", {})
        for widget in list(_made.pop(info.cell_id or running_cell(shell), ())):
            widget.close()
            for count in [count for count, result in results.items() if result is widget]:
                shell.drop_by_id({f"_{count}": results.pop(count)})

    shell.events.register("pre_run_cell", free)


def close_parts(widget: Widget) -> None:
    """Close the widgets inside this one, such as its children and its layout."""
    for value in [getattr(widget, key) for key in widget.keys] if widget.comm else ():
        for part in value if isinstance(value, tuple) else [value]:
            if isinstance(part, Widget):
                close_parts(part)
                part.close()
