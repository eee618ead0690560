"""Share the students among the cores."""

import multiprocessing
import os
import signal
import sys
import tempfile
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from functools import cache

import psutil
from tqdm import tqdm

from .course import Course
from .forked import CAN_FORK, end_with_parent
from .marking import Job, Outcome, mark
from .students import Student

KERNEL_MEMORY = 4 * 2**30  # beyond this a student's code gets MemoryError, on Linux
WORKER_MEMORY = 600 * 2**20  # what one usually takes, with its kernel


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min(cores or 1, psutil.virtual_memory().available // WORKER_MEMORY, 60))


def _start_worker() -> None:
    end_with_parent()
    warnings.filterwarnings("ignore", module="nbgrader")  # SQLAlchemy's, on each new student
    if sys.platform == "linux":
        import resource

        _, most = resource.getrlimit(resource.RLIMIT_DATA)
        if most == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_DATA, (KERNEL_MEMORY, most))
    else:
        signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the command to deal with


_course = cache(Course)


def _mark(assignment: str, student: Student, job: Job | None) -> Outcome:
    return mark(_course(assignment), student, job)


def mark_all(
    course: Course, tasks: list[tuple[Student, Job | None]], cores: int
) -> Iterator[tuple[Student, Outcome]]:
    """Each student with their outcome, as they finish."""
    if not tasks:
        return
    context = multiprocessing.get_context("fork" if CAN_FORK else "spawn")
    with tempfile.TemporaryDirectory() as os.environ["GRADING_SOCKETS"]:
        pool = ProcessPoolExecutor(min(cores, len(tasks)), context, _start_worker)
        try:
            running = {pool.submit(_mark, course.name, *task): task[0] for task in tasks}
            for done in tqdm(as_completed(running), "Grading", len(tasks), unit="student"):
                yield running[done], done.result()
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.kill()  # their kernels follow
            raise
        finally:
            pool.shutdown(cancel_futures=True)
