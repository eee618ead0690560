"""The player: a scene shown in the browser, with a still picture for where there is no kernel."""

import base64
import html
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets
import traitlets

from ..solve.mechanism import Mechanism
from ..solve.motion import Motion
from .motion_scene import animate
from .scene import Scene
from .style import small_png
from .to_matplotlib import still

SCRIPT, STYLES = (
    Path(__file__).with_name(name).read_text("utf-8") for name in ("player.js", "player.css")
)
MOUNT = """
for (const element of document.querySelectorAll("[data-kinlib-scene]")) {
  const scene = element.dataset.kinlibScene;
  element.removeAttribute("data-kinlib-scene");
  element.replaceChildren();
  mount(element).load(scene);
}
"""


def play(
    motion: Motion | Mechanism,
    *,
    show: Iterable[str] | None = None,
    unit: str = "m",
    paths: Iterable[str] | None = None,
    arrows: Iterable[str] = (),
    title: str | None = None,
) -> "Player":
    """Show a mechanism moving beside its plots. Drag a link, scrub, or step with the arrow keys.

    Args:
        motion: a sweep; or a mechanism, to see its whole travel with a driver speed of 1.
        show: the coordinates to plot, such as ``["theta4", "P.x"]``; ``[]`` for no plots.
        unit: the unit that the mechanism's lengths are in. Nothing is converted.
        paths: the points whose paths to trace; by default, the mechanism's ``traces``.
        arrows: the arrows that start switched on: ``"velocity"``, ``"acceleration"``, or both.
        title: words above the picture.
    """
    return Player(animate(motion, show=show, unit=unit, paths=paths, arrows=arrows, title=title))


class Player(anywidget.AnyWidget):
    """Shows a scene."""

    _esm, _css = SCRIPT, STYLES
    # Scenes travel in a plain widget, never displayed. An anywidget that takes over 2 s to load
    # ignores the kernel from then on, which would leave a stale picture under moving sliders.
    feed: Any = anywidget.WidgetTrait().tag(sync=True)
    picked: Any = traitlets.List().tag(sync=True)  # where a pickable panel was last clicked

    def __init__(self, scene: Scene):
        self.scene = scene
        super().__init__(feed=ipywidgets.Label(scene.to_json()))

    def load(self, scene: Scene) -> None:
        """Show another scene in place of this one."""
        self.scene, self.feed.value = scene, scene.to_json()

    def to_html(self) -> str:
        """A fragment of HTML that plays with no kernel and no network."""
        return fragment(self.scene)

    def __repr__(self) -> str:
        return "Player(run this cell to set it moving)"

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return bundle(self, self.scene)


def bundle(widget: Any, scene: Scene) -> dict[str, Any]:
    """What a notebook is sent for a widget. It shows the richest entry that it can."""
    entries: dict[str, Any] = {"text/plain": repr(widget), "image/png": _png(scene)}
    if os.environ.get("KINLIB_STATIC") == "1":
        return entries | {"text/html": fragment(scene, entries["image/png"])}
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    return entries | {"application/vnd.jupyter.widget-view+json": view}


def fragment(scene: Scene, png: str | None = None) -> str:
    """Self-contained HTML for a scene. The still stands in wherever scripts do not run."""
    return (
        f'<style>{STYLES}</style>\n<div data-kinlib-scene="{_attribute(scene.to_json())}">'
        f'<img alt="A mechanism and its plots" src="data:image/png;base64,{png or _png(scene)}">'
        f'</div>\n<script type="module">{SCRIPT}{MOUNT}</script>\n'
    )


def _attribute(text: str) -> str:
    return html.escape(text).replace("\n", "&#10;")


def _png(scene: Scene) -> str:
    return base64.b64encode(small_png(still(scene, scene.first))).decode()
