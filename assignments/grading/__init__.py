"""The instructor's grading command, which ../grade.py starts. It is not in the wheel.

download -> names, notebooks, roster -> students    who handed in what
layout, statements -> execution -> kernel, slips    one notebook, put in order and run
course -> marking                                   nbgrader, on every core
reports, class_page                                 what the instructor takes away
"""


class Refused(Exception):
    """Nothing can be graded as asked. The message says why, and what to do."""
