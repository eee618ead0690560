"""A form for reviewing a preset's results, for someone who writes no Python."""

import html
from typing import Any

import ipywidgets as widgets
from IPython.display import DisplayHandle, display

from ...linkages.four_bar import LINKS, FourBar
from ...linkages.slider_crank import SliderCrank
from ...solve.errors import KinematicsError
from ...solve.inputs import rpm
from ...view.cell_memory import close_parts, free_on_rerun
from .headings import LENGTH_UNITS
from .reviewing import review

PRESETS = {
    "four-bar": (FourBar, dict(zip(LINKS, (40, 120, 80, 100), strict=True))),
    "slider-crank": (SliderCrank, {"crank": 50, "rod": 150, "offset": 0}),
}


class ReviewForm(widgets.VBox):
    """Choose a file and type the lengths. The report beneath is saved with the page."""

    def __init__(self) -> None:
        self.file = widgets.FileUpload(description="Choose a file", layout={"width": "12em"})
        self.chosen = widgets.HTML("No file yet")
        self.preset = widgets.Dropdown(options=list(PRESETS), description="mechanism")
        self.lengths = {
            preset: {name: widgets.FloatText(x, description=name) for name, x in sizes.items()}
            for preset, (_, sizes) in PRESETS.items()
        }
        self.unit = widgets.Dropdown(options=LENGTH_UNITS, description="lengths in")
        self.speed = widgets.FloatText(300, description="crank speed")
        self.speed_unit = widgets.Dropdown(options=["rpm", "rad/s"], description="speed in")
        self.accel = widgets.FloatText(0, description="α₂ (rad/s²)")
        self.columns = widgets.Text(description="columns", placeholder="only if the report asks")
        self.button = widgets.Button(description="Check", button_style="primary")
        self._sizes, self._report = widgets.VBox(), DisplayHandle()
        drive = [self.speed, self.speed_unit, self.accel, self.columns]
        shape = widgets.VBox([self.preset, self._sizes, self.unit])
        super().__init__(
            [
                widgets.HBox([self.file, self.chosen]),
                widgets.HBox([shape, widgets.VBox(drive)], layout={"flex_flow": "row wrap"}),
                self.button,
            ]
        )
        self._show_lengths()
        self.preset.observe(self._show_lengths, "value")
        self.file.observe(self._show_name, "value")
        self.button.on_click(self._check)
        free_on_rerun(self)

    def _show_lengths(self, _: Any = None) -> None:
        self._sizes.children = list(self.lengths[self.preset.value].values())

    def _show_name(self, _: Any) -> None:
        for file in self.file.value:
            self.chosen.value = f"<code>{html.escape(file['name'])}</code>"

    def outcome(self) -> dict[str, str]:
        """The report on what the form holds, or why there is none."""
        if not self.file.value:
            return {"text/plain": "Choose a file first."}
        lengths = {name: box.value for name, box in self.lengths[self.preset.value].items()}
        speed = rpm(self.speed.value) if self.speed_unit.value == "rpm" else self.speed.value
        try:
            mechanism = PRESETS[self.preset.value][0](**lengths)
            given = speed, self.accel.value, self.unit.value, self.columns.value
            report = review(self.file.value[0]["content"], mechanism, *given)
        except KinematicsError as error:
            return {"text/plain": str(error)}
        about = f"{self.file.value[0]['name']}, against {mechanism!r} at {speed:g} rad/s"
        page = f"<p><code>{html.escape(about)}</code></p>{report._repr_html_()}"
        return {"text/plain": f"{about}\n{report}", "text/html": page}

    def _check(self, _: Any) -> None:
        self._report.update({"text/plain": "Checking…"}, raw=True)
        self._report.update(self.outcome(), raw=True)

    def close(self) -> None:
        close_parts(self)
        super().close()

    def _ipython_display_(self) -> None:
        """The report is an output of its own, since a widget does not outlive its kernel."""
        again = {"text/plain": "Run this cell to show the form."}
        display(self._repr_mimebundle_() | again, raw=True)
        self._report.display({"text/plain": "The report will appear here."}, raw=True)
