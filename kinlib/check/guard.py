"""Run a student's code so that it cannot hang the notebook or flood the page."""

import io
import sys
import sysconfig
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from types import FrameType
from typing import Any

import numpy as np

SECONDS = 1.5  # allowed for one call
SLOWER = 4 if sys.platform == "emscripten" else 1  # a browser's Python is given longer
_LIBRARIES = (sysconfig.get_path("stdlib"), sysconfig.get_path("purelib"))
_one_at_a_time = threading.RLock()  # stdout and the warning filters belong to the whole process


class Stopped(BaseException):
    """The time ran out. Not an Exception, so that `except Exception` lets it through."""

    def __init__(self, rearm: Callable[[FrameType], None]) -> None:
        self.rearm = rearm

    def __del__(self) -> None:
        # Python drops a trace function that raises. If a bare `except:` has just swallowed
        # this exception, tracing has to start again, or the loop around it would never end.
        if frame := sys._getframe().f_back:
            self.rearm(frame)


class _Excerpt(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: max(0, 2000 - self.tell())])
        return len(text)


@contextmanager
def quiet() -> Iterator[io.StringIO]:
    """Let nothing reach the page, and keep the start of what is printed."""
    with _one_at_a_time, ExitStack() as stack:
        stack.enter_context(redirect_stdout(printed := _Excerpt()))
        stack.enter_context(redirect_stderr(printed))
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        stack.enter_context(np.errstate(all="ignore"))
        if "IPython" in sys.modules:
            from IPython.utils.capture import capture_output

            stack.enter_context(capture_output(stdout=False, stderr=False))  # display() too
        yield printed


def run(function: Callable[..., Any], *args: Any, seconds: float = 0) -> tuple[Any, str]:
    """Return what `function(*args)` returned or raised, and the start of what it printed.

    The clock is read between steps of Python. That needs no signal and no second thread, so it
    works on any system and any thread, but it cannot cut short one long call into compiled code.
    It stops during an import, which may be slow, or in a browser a download.
    """
    here, running, paused_at = sys._getframe(), True, 0.0
    deadline = busy_until = 0.0  # set just before the call

    def resume(frame: FrameType, event: str, arg: Any) -> Any:
        nonlocal deadline, busy_until, paused_at
        if event == "return":
            pause, paused_at = time.monotonic() - paused_at, 0.0
            deadline, busy_until = deadline + pause, busy_until + pause
        return resume

    def watch(frame: FrameType, event: str, arg: Any) -> Any:
        nonlocal paused_at
        if paused_at:
            return None
        if event == "call" and frame.f_code.co_name == "_find_and_load":  # importlib's way in
            paused_at = time.monotonic()
            return resume
        if event == "call":
            # `while True: pass` never starts a new line. Libraries are spared the slower watch.
            frame.f_trace_opcodes = not frame.f_code.co_filename.startswith(_LIBRARIES)
        over = time.monotonic() - deadline
        # On a busy machine the time may have gone on waiting for the processor.
        late = running and over > 0 and (over > 1 or time.process_time() > busy_until)
        if late and event in ("line", "opcode") and frame.f_globals is not globals():
            raise Stopped(rearm)
        return watch

    def rearm(frame: FrameType) -> None:
        if running and frame is not here:
            sys.settrace(watch)
            frame.f_trace = watch

    with quiet() as printed:
        debugger, allowed = sys.gettrace(), SLOWER * (seconds or SECONDS)
        deadline, busy_until = time.monotonic() + allowed, time.process_time() + allowed
        sys.settrace(watch)
        try:
            result = function(*args)
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            result = error
        finally:
            running = False
            sys.settrace(debugger)
    return result, printed.getvalue()
