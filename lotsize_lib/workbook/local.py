"""Running jobs side by side on this machine."""

import multiprocessing
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from lotsize_lib.workbook import pages
from lotsize_lib.workbook.jobs import Job, read_record

GRACE = 120
"""Seconds past its time limit after which a run that has not even stopped itself is killed."""


def run_all(work: Sequence[Job], staging: Path, processes: int) -> Iterator[tuple[Job, Path]]:
    """Yield each job as it finishes, with the folder that holds its report."""
    context: Any = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
    context.set_forkserver_preload(["lotsize_lib.workbook.warm"])
    waiting = list(enumerate(work))[::-1]
    running: dict[Any, tuple[Job, Path, float]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < processes:
                number, job = waiting.pop()
                (folder := staging / str(number)).mkdir()
                process = context.Process(target=_run, args=(job, folder))
                process.start()
                running[process] = job, folder, time.monotonic()
            wait([process.sentinel for process in running], timeout=1)
            for process, (job, folder, started) in list(running.items()):
                if time.monotonic() - started > job.timeout + GRACE:
                    process.kill()
                if not process.is_alive():
                    del running[process]
                    if read_record(folder) is None:
                        error = f"The process that ran it was lost (exit status {process.exitcode})."
                        pages.finish(job, folder, error, time.monotonic() - started)
                    yield job, folder
    finally:
        for process in running:
            _kill_tree(process.pid)


def _run(job: Job, folder: Path) -> None:
    from lotsize_lib.workbook.execute import run  # papermill is for the run to load, not the batch

    run(job, folder)


def _kill_tree(pid: int) -> None:
    import psutil

    with suppress(psutil.NoSuchProcess):
        for process in [*psutil.Process(pid).children(recursive=True), psutil.Process(pid)]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
