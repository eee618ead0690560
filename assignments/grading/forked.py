"""Start each kernel as a copy of a process that has done the imports, which are most of the work.

That process never runs a student's code, so every kernel still starts clean.
"""

import multiprocessing
import os
import signal
import sys
import threading
from multiprocessing.process import BaseProcess
from typing import Any

from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner

CAN_FORK = sys.platform == "linux"  # elsewhere a copied process is unsafe, or impossible
PRELOADED = """ipykernel.kernelapp ipykernel.debugger matplotlib.pyplot
matplotlib.backends.backend_agg scipy.optimize kinlib.practice.coursework grading.forked
grading.kernel grading.slips""".split()


def end_with_parent() -> None:
    """See that this process, which leads its group, does not outlive the one that started it."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            if CAN_FORK:
                os.killpg(0, signal.SIGKILL)
            os._exit(1)

    if CAN_FORK:
        os.setsid()
    threading.Thread(target=watch, daemon=True).start()


def serve(arguments: list[str], folder: str, environment: dict[str, str]) -> None:
    from ipykernel.kernelapp import IPKernelApp

    end_with_parent()
    os.chdir(folder)
    os.environ.update(environment)
    for stream in (1, 2):  # what a student's code prints must not reach the instructor's terminal
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    IPKernelApp.launch_instance(arguments)


class Child:
    """A forked process, with as much of Popen as a provisioner uses."""

    stdin = stdout = stderr = None

    def __init__(self, process: BaseProcess) -> None:
        self.process, self.pid = process, process.pid or 0
        self.kill, self.terminate = process.kill, process.terminate

    def poll(self) -> int | None:
        return self.process.exitcode

    def wait(self) -> int | None:
        self.process.join()
        return self.poll()

    def send_signal(self, number: int) -> None:
        if self.poll() is None:
            os.kill(self.pid, number)


class Forking(LocalProvisioner):
    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
        os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # or the debugger's import chatters
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(PRELOADED)
        arguments = cmd[cmd.index("-f") :], str(kwargs.get("cwd") or "."), dict(os.environ)
        process = context.Process(target=serve, args=arguments)
        process.start()
        self.process: Any = Child(process)
        self.pid = self.pgid = process.pid
        return self.connection_info


class ForkedKernels(AsyncKernelManager):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(transport="ipc", **kwargs)  # with ports, two kernels could pick the same

    async def _async_pre_start_kernel(self, **kw: Any) -> Any:
        self.connection_file = os.path.join(os.environ["GRADING_SOCKETS"], f"{os.getpid()}.json")
        self.ip = self.connection_file.removesuffix(".json")
        self.provisioner = Forking(kernel_spec=self.kernel_spec, parent=self)
        return await super()._async_pre_start_kernel(**kw)
