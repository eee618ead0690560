"""Controls above a player."""

import math
import os
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from ...solve.errors import KinematicsError
from ...view.cell_memory import close_parts, free_on_rerun
from ...view.player import Player, bundle
from ...view.scene import Scene

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def slider(words: str, value: float, low: float, high: float, step: float) -> widgets.FloatSlider:
    """A slider whose range and step give way, if they must, to hold the starting value."""
    decimals = max(len(f"{x:.9f}".rstrip("0").partition(".")[2]) for x in (step, value))
    if abs(math.remainder(value, step)) > 1e-9 * step:  # the browser would round it to a step
        step = 10.0**-decimals
    return widgets.FloatSlider(
        value,
        min=min(low, value),
        max=max(high, value),
        step=step,
        description=words,
        readout_format=f".{min(decimals, 6)}f",
    )


class Explorer(widgets.VBox):
    """Shows ``describe(**values)`` for the values of some controls.

    ``picks`` names the two controls that a click on the scene's map sets.
    """

    def __init__(
        self, describe: Callable[..., Scene], picks: tuple[str, ...] = (), **controls: Any
    ):
        self.controls, self._describe, self._picks, self._picking = controls, describe, picks, False
        self.player = Player(self._scene())
        self.player.observe(self._pick, "picked")
        for control in controls.values():
            control.layout.width = "auto"
            control.style.description_width = "7.2em"
            control.observe(self._update, "value")
        least = 270 if len(controls) > 4 else 360
        grid = {
            "grid_template_columns": f"repeat(auto-fill, minmax(min({least}px, 100%), 1fr))",
            "max_width": "1040px",
        }
        super().__init__([widgets.GridBox(list(controls.values()), layout=grid), self.player])
        self.add_class("kinlib-explorer")
        free_on_rerun(self)

    def _scene(self) -> Scene:
        try:
            return self._describe(**{name: c.value for name, c in self.controls.items()})
        except KinematicsError as error:
            return Scene([], note=str(error))

    def _update(self, _: Any = None) -> None:
        if not self._picking:
            self.player.load(self._scene())

    def _pick(self, change: Any) -> None:
        self._picking = True  # two sliders move, for one new picture
        for name, value in zip(self._picks, change.new, strict=False):
            control = self.controls[name]
            control.value = round(round(value / control.step) * control.step, 10)
        self._picking = False
        self._update()

    def close(self) -> None:
        close_parts(self)
        super().close()

    def to_html(self) -> str:
        """A fragment of HTML that plays the present design with no kernel."""
        return self.player.to_html()

    def __repr__(self) -> str:
        return "Explorer(run this cell to use its sliders)"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        return bundle(self.player.scene) | {"text/plain": repr(self)}

    def _ipython_display_(self) -> None:
        """Two outputs: the widget, and a stand-in that is hidden for as long as the widget lives.

        One output with both would not do: JupyterLab prefers a dead widget to a saved picture.
        """
        if os.environ.get("KINLIB_STATIC") == "1":
            display(self._repr_mimebundle_(), raw=True)
            return
        self.add_class(live := f"kinlib-{self.model_id}")
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        display({WIDGET_VIEW: view, "text/plain": "Run this cell to use its sliders."}, raw=True)
        entries = bundle(self.player.scene, "standIn") | {"text/plain": repr(self)}
        entries["text/html"] = (
            f"<style>:root:has(.{live} .kinlib-player) .{live}-stand-in {{ display: none }}</style>"
            f'<div class="{live}-stand-in">{entries["text/html"]}</div>'
        )
        display(entries, raw=True)
