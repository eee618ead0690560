"""A form for reviewing a preset's results, for someone who writes no Python."""

import html
from pathlib import Path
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

TABLES = {".csv", ".tsv", ".txt", ".dat", ".out", ".prn", ".xlsx", ".xlsm", ".xls", ".mat"}
PRESETS = {
    "four-bar": (FourBar, dict(zip(LINKS, (40, 120, 80, 100), strict=True))),
    "slider-crank": (SliderCrank, {"crank": 50, "rod": 150, "offset": 0}),
}
# In a reopened notebook the widget's output holds an error. This hides it, and speaks in its place.
STAND_IN = """<style>
.jp-OutputArea-child:has(+ * .kinlib-no-form):not(:has(.kinlib-form)) { display: none }
.jp-OutputArea-child:has(.kinlib-form) + :has(.kinlib-no-form) { display: none }
.kinlib-no-form::before { content: "Run this cell to show the form." }
</style><div class="kinlib-no-form"></div>"""


class ReviewForm(widgets.VBox):
    """Choose a file and type the lengths. The report beneath is saved with the page."""

    def __init__(self) -> None:
        self.upload = widgets.FileUpload(description="Upload")
        self.file = widgets.Dropdown(description="file")
        self.look = widgets.Button(description="Look again", tooltip="List the folder's files")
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
        self._files: dict[str, Path | memoryview] = {}
        self._sizes, self._report = widgets.VBox(), DisplayHandle()
        drive = [self.speed, self.speed_unit, self.accel, self.columns]
        shape = widgets.VBox([self.preset, self._sizes, self.unit])
        super().__init__(
            [
                widgets.HBox([self.file, self.upload, self.look], layout={"flex_flow": "row wrap"}),
                widgets.HBox([shape, widgets.VBox(drive)], layout={"flex_flow": "row wrap"}),
                self.button,
            ]
        )
        self.add_class("kinlib-form")
        self._show_lengths()
        self._list_files()
        self.preset.observe(self._show_lengths, "value")
        self.upload.observe(self._take_upload, "value")
        self.look.on_click(self._list_files)
        self.button.on_click(self._check)
        free_on_rerun(self)

    def _show_lengths(self, _: Any = None) -> None:
        self._sizes.children = list(self.lengths[self.preset.value].values())

    def _list_files(self, _: Any = None) -> None:
        """The upload, and the tables beside the notebook. One that is new is chosen."""
        here = [x for x in sorted(Path().iterdir()) if x.suffix.lower() in TABLES and x.is_file()]
        before, chosen = self._files, self.file.value
        self._files = {f"{x['name']} (uploaded)": x["content"] for x in self.upload.value}
        self._files |= {x.name: x for x in here}
        self.file.options = names = list(self._files)
        likeliest = [x for x in names if x not in before] + [chosen] * (chosen in names) + names
        self.file.value = next(iter(likeliest), None)

    def _take_upload(self, _: Any) -> None:
        self._files = {name: x for name, x in self._files.items() if isinstance(x, Path)}
        self._list_files()

    def outcome(self) -> dict[str, str]:
        """The report on what the form holds, or why there is none."""
        if not self.file.value:
            return {"text/plain": "Upload a file, or put one beside this notebook."}
        lengths = {name: box.value for name, box in self.lengths[self.preset.value].items()}
        speed = rpm(self.speed.value) if self.speed_unit.value == "rpm" else self.speed.value
        try:
            mechanism = PRESETS[self.preset.value][0](**lengths)
            given = speed, self.accel.value, self.unit.value, self.columns.value
            report = review(self._files[self.file.value], mechanism, *given)
        except KinematicsError as error:
            return {"text/plain": str(error)}
        sizes = ", ".join(f"{name} {x:g}" for name, x in lengths.items())
        about = (
            f"{self.file.value}, against a {self.preset.value} with {sizes} {self.unit.value}, "
            f"at {self.speed.value:g} {self.speed_unit.value}. Are those your numbers?"
        )
        page = f"<p><code>{html.escape(about)}</code></p>{report._repr_html_()}"
        return {"text/plain": f"{about}\n{report}", "text/html": page}

    def _check(self, _: Any) -> None:
        self._report.update({"text/plain": "Checking…"}, raw=True)
        if not self.file.value:
            self._list_files()
        self._report.update(self.outcome(), raw=True)

    def close(self) -> None:
        close_parts(self)
        super().close()

    def _ipython_display_(self) -> None:
        """The report is an output of its own, since a widget does not outlive its kernel."""
        again = {"text/plain": "Run this cell to show the form."}
        display(self._repr_mimebundle_() | again, raw=True)
        display({"text/html": STAND_IN}, raw=True)
        self._report.display({"text/plain": "The report will appear here."}, raw=True)
