"""Running one notebook through papermill, in a kernel of this very environment."""

import logging
import os
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import papermill
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_core.utils import run_sync

from lotsize_lib.workbook.home import RESULTS


def execute(notebook: Path, values: Mapping[str, Any], folder: Path) -> str:
    """Run a notebook, leaving notebook.ipynb and its tables in `folder`. Returns the error, if any."""
    os.environ[RESULTS] = str(folder)
    logging.getLogger("papermill").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as sockets:
        # With no folders to search, "python3" can only be this interpreter. Unix sockets cannot collide.
        transport = {"transport": "ipc", "ip": str(Path(sockets, "kernel"))} if os.name == "posix" else {}
        manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **transport)
        try:
            papermill.execute_notebook(
                _literal(notebook),
                _literal(folder / "notebook.ipynb"),
                dict(values),
                kernel_name="python3",
                progress_bar=False,
                cwd=notebook.parent,
                km=manager,
            )
        except papermill.PapermillExecutionError as error:
            return re.sub(r"\s+", " ", f"{error.ename}: {error.evalue}")
        except RuntimeError as error:
            return f"The kernel was lost: {error}"
        finally:
            if manager.has_kernel:
                run_sync(manager.shutdown_kernel)(now=True)
    return ""


def _literal(path: Path) -> str:
    """papermill treats a path as a format string."""
    return str(path).replace("{", "{{").replace("}", "}}")
