"""Run each benchmark file in a process of its own, so that none inherits another's memory."""

import subprocess
import sys
from pathlib import Path

found = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
failed = False
for name in sys.argv[1:] or found:
    print(f"\n== {name}", flush=True)
    failed |= subprocess.call([sys.executable, "-m", f"benchmarks.bench_{name}"]) != 0
sys.exit(failed)
