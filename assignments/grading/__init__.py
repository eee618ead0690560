"""The instructor's grading command, which ../grade.py starts. It is not in the wheel.

download -> names, notebooks, roster -> students    who handed in what
layout, statements -> execution -> kernel           one notebook, put in order and run
stand_in, slips                                     what follows when a part fails
course -> marking                                   nbgrader, on every core
reports, class_page, summary                        what the instructor takes away
"""


class Refused(Exception):
    """Nothing can be graded as asked. The message says why, and what to do."""
