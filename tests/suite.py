"""A pytest plugin that chooses the tests to run, and shares them among the cores."""

import os
from pathlib import Path

import pytest

MOST_WORKERS = 4  # each may hold a server, a kernel and a browser
THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the slow tests too")


def named_files(config):
    """The files named on the command line, whole or by one of their tests."""
    paths = (Path(config.invocation_params.dir, a.partition("::")[0]) for a in config.args)
    return {path.resolve() for path in paths if path.is_file()}


def slow_tests_wanted(config):
    return config.getoption("slow") or "slow" in config.getoption("markexpr")


@pytest.hookimpl(wrapper=True)
def pytest_xdist_auto_num_workers(config):
    cores = yield
    one_file = len(named_files(config)) == len(config.args) == 1  # it would go to one worker
    return 0 if one_file else min(cores, MOST_WORKERS)


def pytest_configure(config):
    if config.getoption("numprocesses"):  # the workers and their kernels inherit these
        for name in THREAD_LIMITS:
            os.environ.setdefault(name, "1")


def pytest_collection_modifyitems(config, items):
    if slow_tests_wanted(config):
        return
    named = named_files(config)
    left_out = {i for i in items if i.get_closest_marker("slow") and i.path.resolve() not in named}
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]


def pytest_terminal_summary(terminalreporter, config):
    if not slow_tests_wanted(config) and not named_files(config):
        terminalreporter.line("Slow tests run only with --slow, or when their file is named.")
