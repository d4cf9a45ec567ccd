"""A fresh kernel of this very environment, for one run.

Where the system can fork, the kernel is a copy of a process that has imported the library and run
nothing else. That spares each run several seconds of imports, and no run sees another's state.
"""

import contextlib
import ctypes
import os
import signal
import sys
from pathlib import Path

import psutil
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager

FORKS = sys.platform == "linux"


class _Forked(AsyncKernelManager):  # type: ignore[misc]
    """A manager for a kernel that is already running."""

    has_kernel, pid = True, 0

    async def is_alive(self) -> bool:
        return bool(psutil.Process(self.pid).status() != psutil.STATUS_ZOMBIE)

    _async_is_alive = is_alive


def manager(sockets: Path, cwd: Path) -> AsyncKernelManager:
    """Call this before starting any thread. Unix sockets cannot collide, as ports can."""
    # With no folders to search, the kernel called "python3" can only be this interpreter.
    options = {
        "kernel_spec_manager": KernelSpecManager(kernel_dirs=[]),
        "connection_file": str(sockets / "k.json"),
    }
    options |= {"transport": "ipc", "ip": str(sockets / "k")} if os.name == "posix" else {}
    if not FORKS:
        return AsyncKernelManager(**options)
    forked = _Forked(**options)
    forked.write_connection_file()
    forked.pid = os.fork()
    if forked.pid == 0:
        try:
            _become_kernel(forked.connection_file, cwd)
        finally:
            os._exit(1)
    return forked


def kill_children() -> None:
    """Stop the kernel, and anything that a notebook started."""
    for child in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.NoSuchProcess):
            child.kill()


def _become_kernel(connection_file: str, cwd: Path) -> None:
    import matplotlib
    import numpy as np
    from ipykernel.kernelapp import IPKernelApp

    ctypes.CDLL(None).prctl(1, signal.SIGKILL)  # PR_SET_PDEATHSIG: die with the parent, however it dies
    os.chdir(cwd)
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    np.random.seed()  # noqa: NPY002 (copies would otherwise share the legacy generator's state)
    matplotlib.rcParams["backend"] = "module://matplotlib_inline.backend_inline"
    IPKernelApp.launch_instance(["-f", connection_file, "--HistoryManager.hist_file=:memory:"])
