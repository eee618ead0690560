"""The player: a scene shown in the browser, as plain HTML that needs no kernel once it is sent."""

import base64
import html
from collections.abc import Iterable
from pathlib import Path

import anywidget
import ipywidgets
import traitlets
from IPython.display import DisplayHandle, display

from ..solve.mechanism import Mechanism
from ..solve.motion import Motion
from .cell_memory import close_parts, free_on_rerun
from .motion_scene import animate
from .scene import Scene
from .style import small_png
from .to_matplotlib import Stage

SCRIPT, WIDGET, STYLES = (
    Path(__file__).with_name(name).read_text("utf-8")
    for name in ("player.js", "player_widget.js", "player.css")
)


def play(
    motion: Motion | Mechanism,
    *,
    show: Iterable[str] | None = None,
    unit: str | None = None,
    paths: Iterable[str] | None = None,
    arrows: Iterable[str] = (),
    title: str | None = None,
) -> "Player":
    """Show a mechanism moving beside its plots. Drag a link, scrub, or step with the arrow keys.

    Args:
        motion: a sweep; or a mechanism, to see its whole travel with a driver speed of 1.
        show: the coordinates to plot, such as ``["theta4", "P.x"]``; ``[]`` for no plots.
        unit: the unit that the mechanism's lengths are in, for the labels. Nothing is converted.
        paths: the points whose paths to trace; by default, the mechanism's ``traces``.
        arrows: the arrows that start switched on: ``"velocity"``, ``"acceleration"``, or both.
        title: words above the picture.
    """
    return Player(animate(motion, show=show, unit=unit, paths=paths, arrows=arrows, title=title))


class Player(anywidget.AnyWidget):
    """Shows a scene. It becomes a live widget only inside another widget, such as an explorer.

    A saved notebook cannot show a widget again, and a kernel never frees an open one.
    """

    _esm, _css = SCRIPT + WIDGET, STYLES
    # Scenes travel in a plain widget, never displayed. An anywidget that takes over 2 s to load
    # ignores the kernel from then on, which would leave a stale picture under moving sliders.
    feed = anywidget.WidgetTrait().tag(sync=True)
    picked = traitlets.List[float]().tag(sync=True)  # where a pickable panel was last clicked

    def __init__(self, scene: Scene):
        self.scene, self._shown = scene, list[DisplayHandle]()
        super().__init__()
        free_on_rerun(self)

    def open(self) -> None:
        """Wait until another widget asks for ``model_id``."""

    @property
    def model_id(self) -> str:
        if self.feed is None:
            self.feed = ipywidgets.Label(self.scene.to_json())
            super().open()
        return str(super().model_id)

    def close(self) -> None:
        close_parts(self)
        super().close()

    def load(self, scene: Scene) -> None:
        """Show another scene in place of this one."""
        self.scene = scene
        if self.feed is not None:
            self.feed.value = scene.to_json()
        for output in self._shown:
            output.update(self._repr_mimebundle_(), raw=True)

    def to_html(self) -> str:
        """A fragment of HTML that plays with no kernel and no network."""
        return bundle(self.scene)["text/html"]

    def __repr__(self) -> str:
        return "Player(run this cell to set it moving)"

    def _repr_mimebundle_(self, **options: object) -> dict[str, str]:  # type: ignore[override]
        return bundle(self.scene) | {"text/plain": repr(self)}

    def _ipython_display_(self) -> None:
        self._shown += filter(None, [display(self._repr_mimebundle_(), raw=True, display_id=True)])


def bundle(scene: Scene, start: str = "playScene") -> dict[str, str]:
    """A scene as HTML and as a PNG. The still stands in wherever scripts do not run.

    ``start`` names the function of player.js that is given the scene's element.
    """
    png = base64.b64encode(small_png(Stage(scene).show(scene.first))).decode()
    data = html.escape(scene.to_json()).replace("\n", "&#10;")
    found = (
        '(document.currentScript?.parentNode ?? document).querySelectorAll("[data-kinlib-scene]")'
    )
    fragment = (
        f'<div><style>{STYLES}</style>\n<div data-kinlib-scene="{data}">'
        f'<img alt="A mechanism and its plots" src="data:image/png;base64,{png}"></div>\n'
        f"<script>(() => {{\n{SCRIPT}{found}.forEach({start});\n}})();</script></div>\n"
    )
    return {"text/html": fragment, "image/png": png}
