"""Judging printed figures against computed ones. The file format is in docs/adding-a-model.md."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from lotsize_lib._claims import COLUMNS

UNEXPLAINED = "cause not found"
DATA = Path(__file__).with_name("data")


@dataclass(frozen=True)
class Figure:
    """A computed value. `standard_error` is that of the study's own sample, where it drew one."""

    value: float
    standard_error: float | None = None
    note: str = ""


Computed = dict[str, dict[str, Any]]
"""{table: {label: a number or a Figure}}"""


@cache
def record(notebook: str) -> dict[str, Any]:
    """A notebook's data file. Every scalar stays text, so that 0.50 keeps its two decimals."""
    text = (DATA / f"{notebook}.yaml").read_text(encoding="utf-8")
    content: dict[str, Any] = yaml.load(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    content["parameters"] = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))["parameters"]
    return content


def changed_parameters(notebook: str, values: Mapping[str, Any]) -> list[str]:
    """The parameters that are not the study's own."""
    published = record(notebook)["parameters"]
    return [name for name, value in published.items() if not _same(values.get(name), value)]


def printed(notebook: str, table: str) -> dict[str, float]:
    """One printed table, by label."""
    return {label: float(text) for label, text in _cells(record(notebook)["tables"][table])}


def judge(notebook: str, computed: Computed) -> pd.DataFrame:
    """A row for every figure that the study prints. One that was not computed is a KeyError."""
    content, rows = record(notebook), []
    for table, spec in content["tables"].items():
        for label, text in _cells(spec):
            found = computed[table][label]
            figure = found if isinstance(found, Figure) else Figure(float(found))
            tolerance, verdict = _verdict(text, figure, spec)
            reason = figure.note
            if verdict == "differs":
                known = (why for pattern, why in spec.get("reasons", {}).items() if _covers(pattern, label))
                reason = " ".join(filter(None, [next(known, UNEXPLAINED), figure.note]))
            value = float(f"{figure.value:.12g}") + 0.0
            rows.append([content["study"], table, label, float(text), value, tolerance, verdict, reason])
    return pd.DataFrame(rows, columns=COLUMNS)


def _verdict(text: str, figure: Figure, spec: Mapping[str, Any]) -> tuple[float, str]:
    """The tolerance is half a unit in the last place printed, or three of the study's standard errors."""
    decimals = max(len(text.partition(".")[2]), int(spec.get("decimals", 0)))
    unit, miss = 10.0**-decimals, abs(figure.value - float(text))
    dust = 1e-6 * unit + 1e-12 * abs(figure.value)
    if figure.standard_error:
        tolerance = 3 * figure.standard_error + unit / 2
        return float(f"{tolerance:.6g}"), "within_sampling_error" if miss <= tolerance else "differs"
    if miss <= unit / 2 + dust:
        return unit / 2, "matches"
    if "cut_off" in spec and math.trunc((figure.value + dust) / unit) == round(float(text) / unit):
        return unit, "matches"
    return unit / 2, "differs"


def _cells(spec: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """(label, printed text): first the grid, labelled "row, column", then the single values."""
    for row, line in spec.get("rows", {}).items():
        for column, text in zip(spec["columns"], line.split(), strict=True):
            if text != "-":
                yield f"{row}, {column}", text
    yield from spec.get("values", {}).items()


def _covers(patterns: str, label: str) -> bool:
    return any(fnmatchcase(label, pattern.strip()) for pattern in patterns.split("|"))


def _same(given: Any, published: Any) -> bool:
    if isinstance(published, list) and isinstance(given, list | tuple | np.ndarray):
        return len(given) == len(published) and all(map(_same, given, published))
    if isinstance(published, dict) and isinstance(given, dict):  # papermill turns keys into text
        return {str(k): v for k, v in given.items()} == {str(k): v for k, v in published.items()}
    return bool(np.ndim(given) == 0 and given == published)
