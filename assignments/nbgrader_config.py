"""Settings for the graded assignments. docs/teaching.md explains how to run them."""

import sys
from pathlib import Path

from nbgrader.converters import Autograde, GenerateAssignment, GenerateFeedback
from nbgrader.preprocessors import Execute

# Change this for each class, before the first release: every student's numbers follow from it.
COURSE_KEY = "kinematics-1"

# A cell that runs for longer is stopped. The notebooks tell students this figure.
SECONDS_PER_CELL = 10

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE))  # so that nbgrader finds grading_steps.py

c = get_config()  # type: ignore[name-defined]  # noqa: F821 (nbgrader supplies it)
c.CourseDirectory.course_id = "kinematics"
c.CourseDirectory.root = str(HERE)

# Each list of steps is set whole: nbgrader reads this file twice, and would append twice.
c.GenerateAssignment.preprocessors = [
    "grading_steps.SetCourseKey",
    *GenerateAssignment.preprocessors.default(),
]
c.SetCourseKey.key = COURSE_KEY
# The closed forms that hidden tests share are hidden in the set-up cell, which carries no points.
c.ClearHiddenTests.enforce_metadata = False

c.Autograde.sanitize_preprocessors = [
    "grading_steps.FindAnswers",
    *Autograde.sanitize_preprocessors.default(),
    "grading_steps.UseFolderId",
]
c.Autograde.autograde_preprocessors = [
    "grading_steps.ExecuteWithFollowThrough" if step is Execute else step
    for step in Autograde.autograde_preprocessors.default()
]
c.Execute.timeout = SECONDS_PER_CELL
c.Execute.iopub_timeout = 30  # an endless loop that prints leaves a backlog of output

c.GenerateFeedback.preprocessors = [
    *GenerateFeedback.preprocessors.default(),
    "grading_steps.SayWhatIsUnmarked",
    "grading_steps.KeepTestsHidden",  # remove this line to show the hidden tests in feedback
]
c.GenerateFeedback.exporter_class = "grading_steps.FeedbackPage"
# In feedback and in Formgrader, what a student wrote cannot run as a script.
c.HTMLExporter.filters = {"markdown2html": "grading.markdown.to_html"}
