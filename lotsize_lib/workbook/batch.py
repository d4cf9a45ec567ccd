"""Running scenarios and writing their reports."""

import csv
import io
import json
import shutil
import tempfile
import time
from importlib.metadata import version
from pathlib import Path
from typing import Any

from lotsize_lib._files import write_text
from lotsize_lib.replication import COLUMNS
from lotsize_lib.workbook import pages, parameters
from lotsize_lib.workbook.execute import execute
from lotsize_lib.workbook.scenarios import Scenario


def run_all(scenarios: list[Scenario], out: Path) -> list[dict[str, Any]]:
    """Run each scenario, then write the index, runs.csv and claims.csv."""
    runs = []
    claims: list[dict[str, str]] = []
    for scenario in scenarios:
        runs.append(_run(scenario, out.resolve()))
        if (ledger := out / scenario.key / "claims.csv").exists():
            claims += csv.DictReader(ledger.read_text(encoding="utf-8").splitlines())
    for name, columns, rows in (
        ("runs", ["notebook", "scenario", "status", "seconds", "error"], runs),
        ("claims", COLUMNS, claims),
    ):
        writer = csv.DictWriter(text := io.StringIO(), columns, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
        write_text(out / f"{name}.csv", text.getvalue())
    write_text(out / "index.html", pages.render("index.html", runs=runs))
    return runs


def _run(scenario: Scenario, out: Path) -> dict[str, Any]:
    target, started = out / scenario.key, time.monotonic()
    target.parent.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(dir=target.parent, prefix="."))
    error = execute(
        scenario.notebook, scenario.values | {k: str(v) for k, v in scenario.files.items()}, folder
    )
    headline = folder / "headline.json"
    record = {
        "notebook": scenario.notebook.stem,
        "scenario": scenario.name,
        "title": pages.opening(scenario.notebook)[0],
        "status": "failed" if error else "ok",
        "seconds": round(time.monotonic() - started, 2),
        "error": error,
        "parameters": {k: p.default for k, p in parameters.declared(scenario.notebook).items()}
        | scenario.values,
        "versions": {name: version(name) for name in ("lotsize-workbook", "cvxpy")},
        "sentence": json.loads(headline.read_text())["sentence"] if headline.exists() else "",
    }
    write_text(folder / "report.html", pages.report(folder, record))
    shutil.rmtree(target, ignore_errors=True)
    folder.rename(target)
    return record
