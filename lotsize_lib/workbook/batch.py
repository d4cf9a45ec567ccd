"""A batch: skip what is up to date, run the rest, and put each report in place whole."""

import ctypes
import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

import psutil

from lotsize_lib.errors import InputError
from lotsize_lib.workbook import cluster, index, jobs, local
from lotsize_lib.workbook.jobs import Record
from lotsize_lib.workbook.scenarios import Scenario


def run_all(
    scenarios: list[Scenario],
    out: Path,
    *,
    processes: int | None = None,
    scheduler: str | None = None,
    timeout: float = 900,
    force: bool = False,
    on_done: Callable[[Record], object] = lambda _: None,
) -> list[Record]:
    """Run the scenarios, write the index and its tables, and return each run's record in order."""
    if processes is not None and (scheduler is not None or processes < 1):
        raise InputError("--jobs must be at least 1, and is not for --scheduler, where the workers decide.")
    if not 0 < timeout < 1e7:
        raise InputError(f"--timeout is {timeout:g}; it must be a number of seconds above 0.")
    out, records, due = out.resolve(), {}, []
    for job in (jobs.job(scenario, timeout) for scenario in scenarios):
        target = out / job.scenario.key
        found = jobs.read_record(target)
        if found and not force and (found["status"], found["fingerprint"]) == ("ok", job.fingerprint):
            records[job.scenario.key] = found | {"status": "skipped", "seconds": 0}
            on_done(records[job.scenario.key])
        elif (
            target.exists()
            and not (target / "run.json").exists()
            and any(target.glob("*"))
            and not (target / "report.html").exists()
        ):
            raise InputError(
                f"{target} exists and is not a report, so it will not be replaced. Choose another --out."
            )
        else:
            due.append(job)
    staging = _staging(out)
    try:
        if due:
            count = processes or os.cpu_count() or 1
            for job, folder in (
                cluster.run_all(due, staging, scheduler) if scheduler else local.run_all(due, staging, count)
            ):
                records[job.scenario.key] = jobs.read_record(folder) or {}
                _publish(folder, out / job.scenario.key)
                on_done(records[job.scenario.key])
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    ordered = [records[scenario.key] for scenario in scenarios]
    index.write(out, ordered, {scenario.notebook.stem: scenario.notebook for scenario in scenarios})
    return ordered


def _staging(out: Path) -> Path:
    """A scratch folder on the same disk as the reports. Those that killed batches left are cleared."""
    for left in out.glob(".staging-*"):
        owner = left.name.removeprefix(".staging-")
        if owner.isdecimal() and (int(owner) == os.getpid() or not psutil.pid_exists(int(owner))):
            shutil.rmtree(left, ignore_errors=True)
    try:
        (staging := out / f".staging-{os.getpid()}").mkdir(parents=True)
    except OSError as error:
        raise InputError(f"Cannot write to {out}: {error.strerror}.") from error
    return staging


def _publish(folder: Path, target: Path) -> None:
    """Swap a finished report in. Linux can do that in one step; elsewhere it takes two renames."""
    target.parent.mkdir(exist_ok=True)
    if target.exists():
        swap = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
        here, exchange = -100, 2  # AT_FDCWD and RENAME_EXCHANGE
        if swap and swap(here, bytes(folder), here, bytes(target), exchange) == 0:
            return
        target.rename(folder.with_suffix(".old"))
    folder.rename(target)
