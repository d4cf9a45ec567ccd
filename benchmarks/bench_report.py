"""The whole workbook, the tests, and a batch beside a shell loop."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import note, target, timed

PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


def seconds(command: str) -> float:
    environment = os.environ | {"PATH": PATH}
    return timed(
        lambda: subprocess.run(command, shell=True, check=True, capture_output=True, env=environment)
    )[0]


with tempfile.TemporaryDirectory() as folder:
    for number in range(40):
        Path(folder, f"{number}.yaml").write_text(f"setup_cost: {50 + number}")
    batch = f"lotsize report {folder}/*.yaml --notebook 0-start-here --out {folder}/batch"
    first, again = seconds(batch), seconds(batch)
    loop = seconds(
        f'set -e; for f in {folder}/*.yaml; do papermill notebooks/0-start-here.ipynb "$f.ipynb" -f "$f"; '
        'jupyter nbconvert --to html "$f.ipynb"; done'
    )
    target("40 light scenarios: the shell loop over the batch", loop / first, at_least=3)
    target("a rerun over the first run", again / first, at_most=0.05)
    note(f"loop {loop:.0f} s, batch {first:.1f} s, rerun {again:.2f} s")
    target("the whole workbook, minutes", seconds(f"lotsize report --out {folder}/all") / 60, at_most=5)
target("make test, minutes", seconds("make test") / 60, at_most=15)
