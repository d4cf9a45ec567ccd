"""Where the notebooks and params are."""

import shutil
from pathlib import Path

from lotsize_lib.errors import InputError

PACKAGE = Path(__file__).parents[1]
FOLDERS = ("notebooks", "params")
RESULTS = "LOTSIZE_RESULTS"
"""The environment variable through which `lotsize report` names a folder for a run's tables."""


def bundled() -> Path:
    """The workbook that came with the library: the checkout, or the copy inside an installed package."""
    checkout = PACKAGE.parent
    return checkout if (checkout / "pyproject.toml").is_file() else PACKAGE / "_bundled"


def nearest(start: Path | None = None) -> Path:
    """The workbook that holds `start` or else the working folder; failing both, the bundled one."""
    for place in (start, Path.cwd()):
        for folder in (place.resolve(), *place.resolve().parents) if place else ():
            if all((folder / name).is_dir() for name in FOLDERS):
                return folder
    return bundled()


def locate(path: str | Path) -> Path:
    """A file named by a notebook parameter: as given, or else among the sample files.

    A kernel cannot know which params file it was given. Both params/<notebook>/ and params/data/
    lie one level down, so `../data/sample.csv` is found under plain papermill too.
    """
    given = Path(path).expanduser()
    for candidate in (given, nearest() / "params" / "data" / given):
        if candidate.is_file():
            return candidate
    return given


def copy_to(target: Path) -> int:
    """Copy the bundled notebooks and params, and say how many. No file that differs is overwritten."""
    root = bundled()
    files = [path for name in FOLDERS for path in sorted((root / name).rglob("*")) if path.is_file()]
    pairs = [
        (path, target / path.relative_to(root)) for path in files if ".ipynb_checkpoints" not in path.parts
    ]
    try:
        changed = [new for old, new in pairs if new.exists() and new.read_bytes() != old.read_bytes()]
        if changed:
            raise InputError(
                f"{changed[0]} already exists and differs. Choose an empty folder; nothing was copied."
            )
        for old, new in pairs:
            if not new.exists():
                new.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(old, new)
    except OSError as error:
        raise InputError(f"Cannot write to {target}: {error.strerror}.") from error
    return len(pairs)
