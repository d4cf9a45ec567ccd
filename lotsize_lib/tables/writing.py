"""Writing tables so that a user's text stays text."""

from pathlib import Path

import pandas as pd

from lotsize_lib._files import replacing


def write_csv(table: pd.DataFrame, path: Path) -> None:
    with replacing(path) as scratch:
        table.to_csv(scratch, index=False, float_format="%.15g")
