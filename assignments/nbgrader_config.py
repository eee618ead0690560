"""Settings for the graded assignments. docs/teaching.md explains how to run them."""

import sys
from pathlib import Path

# Change this for each class, before the first release: every student's numbers follow from it.
COURSE_KEY = "kinematics-1"

# A cell that runs for longer is stopped. The notebooks tell students this figure.
SECONDS_PER_CELL = 10

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE))  # so that nbgrader finds grading_steps.py

c = get_config()  # noqa: F821 (nbgrader supplies it)
c.CourseDirectory.course_id = "kinematics"
c.CourseDirectory.root = str(HERE)

c.GenerateAssignment.preprocessors.prepend(["grading_steps.SetCourseKey"])
c.SetCourseKey.key = COURSE_KEY
# The closed forms that hidden tests share are hidden in the set-up cell, which carries no points.
c.ClearHiddenTests.enforce_metadata = False

c.Autograde.sanitize_preprocessors.append("grading_steps.UseFolderId")
c.Autograde.autograde_preprocessors = [
    "grading_steps.ExecuteWithFollowThrough",
    "nbconvert.preprocessors.ClearMetadataPreprocessor",
    "nbgrader.preprocessors.LimitOutput",
    "nbgrader.preprocessors.SaveAutoGrades",
    "nbgrader.preprocessors.AssignLatePenalties",
    "nbgrader.preprocessors.CheckCellMetadata",
]
c.Execute.timeout = SECONDS_PER_CELL
c.Execute.iopub_timeout = 30  # an endless loop that prints leaves a backlog of output

# Remove this line to show students the hidden tests in their feedback.
c.GenerateFeedback.preprocessors.append("grading_steps.KeepTestsHidden")
