"""Each item's settings, from the item list, the demand sheet and the defaults."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from lotsize_lib._inputs import Floats, number, whole
from lotsize_lib._names import choice
from lotsize_lib.errors import InputError
from lotsize_lib.lot_sizing import prices
from lotsize_lib.tables.items import Settings, match_key


@dataclass(frozen=True, kw_only=True)
class Defaults:
    """Settings for items that have none of their own. They mean what they do in `Item`.

    `holding_cost` may be text such as "20%", of unit cost a year. `price_breaks` may be text such as
    "0:10; 100:8". `unit_time` and `setup_time` matter only under shared capacity.
    """

    setup_cost: float | None = None
    holding_cost: float | str | None = None
    backorder_cost: float | None = None
    unit_cost: float | None = None
    opening_stock: float | None = None
    safety_stock: float | None = None
    lead_time: int | None = None
    min_order: float | None = None
    order_multiple: float | None = None
    max_order: float | None = None
    price_breaks: Mapping[float, float] | str | None = None
    discount: str = "all_units"
    periods_per_year: float | None = None
    unit_time: float | None = None
    setup_time: float | None = None

    def numbers(self) -> dict[str, float]:
        """The numeric defaults that were given, checked."""
        given: dict[str, Any] = {each.name: getattr(self, each.name) for each in fields(self)}
        given = {
            name: value
            for name, value in given.items()
            if value is not None and name not in ("price_breaks", "discount")
        }
        if isinstance(text := given.get("holding_cost"), str):
            try:
                value = float(text.strip().removesuffix("%"))
            except ValueError:
                raise InputError(
                    f"holding_cost must be a number or a percentage such as 20%, not {text!r}."
                ) from None
            del given["holding_cost"]
            given |= {"holding_rate": value / 100} if "%" in text else {"holding_cost": value}
        whole("lead_time", given.get("lead_time", 0))
        limits = {
            "opening_stock": {"least": -math.inf},
            "order_multiple": {"above": 0.0},
            "periods_per_year": {"above": 0.0},
        }
        return {name: number(name, value, **limits.get(name, {})) for name, value in given.items()}


def in_order(
    settings: Settings, listed: pd.Index, names: pd.Index, notes: list[str], more: list[str]
) -> Settings:
    """An item list's settings, in the order of the demand's items."""
    at = pd.Index(match_key(listed)).get_indexer(match_key(names))
    notes += more
    for odd, what in (
        (names[at < 0], "not in the item list, and take the defaults"),
        (listed.delete(at[at >= 0]), "listed, but not in the demand"),
    ):
        notes += [f"{len(odd):,} item(s) are {what}, such as {odd[0]!r}."] if len(odd) else []
    values = {
        name: np.where(at[:, None] >= 0, column[at], np.nan) for name, column in settings.values.items()
    }
    return Settings(
        values,
        {
            name: text.reindex(at, fill_value="").reset_index(drop=True)
            for name, text in settings.texts.items()
        },
    )


def merged(layers: list[Settings], defaults: dict[str, float]) -> dict[str, Floats]:
    """Each setting from the first layer that gives it. A holding cost and a holding rate are one setting."""
    values: dict[str, Floats] = {}
    rivals = {"holding_cost": "holding_rate", "holding_rate": "holding_cost"}
    for layer in [
        *(each.values for each in layers),
        {name: np.full((1, 1), value) for name, value in defaults.items()},
    ]:
        earlier = dict(values)
        for name, given in layer.items():
            if rivals.get(name) in earlier:
                given = np.where(np.isnan(earlier[rivals[name]]), given, np.nan)
            values[name] = (
                np.where(np.isnan(earlier[name]), given, earlier[name]) if name in earlier else given
            )
    values.pop("periods_per_year", None)
    return values


def price_breaks(
    layers: list[Settings], defaults: Defaults, count: int, faults: list[tuple[int, str]]
) -> dict[int, tuple[Mapping[float, float], str]]:
    usual = None if defaults.price_breaks is None else _parsed_breaks(defaults.price_breaks)
    choice("discount", defaults.discount, prices.DISCOUNTS)
    if usual is None and not any("price_breaks" in layer.texts for layer in layers):
        if defaults.discount != "all_units":
            raise InputError(
                f"discount is {defaults.discount!r}, but there are no price_breaks to apply it to."
            )
        return {}
    texts = {
        name: [layer.texts[name].tolist() for layer in layers if name in layer.texts]
        for name in ("price_breaks", "discount")
    }
    breaks = {}
    for at in range(count):
        listed, kind = (
            next((column[at] for column in columns if column[at]), "") for columns in texts.values()
        )
        try:
            if own := _parsed_breaks(listed) if listed else usual:
                breaks[at] = (
                    own,
                    choice(
                        "discount", re.sub(r"\W+", "_", kind.lower()) or defaults.discount, prices.DISCOUNTS
                    ),
                )
        except InputError as error:
            faults.append((at, str(error)))
    return breaks


def _parsed_breaks(breaks: Mapping[float, float] | str) -> Mapping[float, float]:
    if isinstance(breaks, str):
        pair = r"\s*(\d+(?:\.\d+)?)\s*[:=@]\s*(\d+(?:\.\d+|,\d+(?![\d.]*\s*[:=@]))?)\s*[;,|]?"
        if not re.fullmatch(f"(?:{pair})+", breaks):
            raise InputError(
                f"price_breaks is {breaks!r}; write from-quantity:price pairs, such as 0:10; 100:8."
            )
        pairs = re.findall(pair, breaks)
        if len(dict(pairs)) < len(pairs):
            raise InputError(f"price_breaks is {breaks!r}, which gives one quantity two prices.")
        return prices.checked_breaks({start: float(price.replace(",", ".")) for start, price in pairs})
    return prices.checked_breaks(breaks)


def settle_holding(
    values: dict[str, Floats], breaks: Mapping[int, Any], per_year: float | None, count: int, notes: list[str]
) -> None:
    """Turn yearly rates into costs a period. Price breaks replace the unit cost, which then only values the stock."""
    worth = values.get("unit_cost", np.full((1, 1), np.nan))
    if breaks:
        worth = np.array(np.broadcast_to(worth, (count, worth.shape[1])))
        paid = worth.copy()
        for at, (listed, _) in breaks.items():
            worth[at], paid[at] = np.nan_to_num(worth[at], nan=next(iter(listed.values()))), 0
        notes += ["Items with price breaks pay those prices, not their unit cost."] * ("unit_cost" in values)
        values["unit_cost"] = paid
    if "holding_rate" in values:
        if per_year is None:
            raise InputError(
                "Holding cost is a yearly percentage, but the periods' length is unknown. Give --periods-per-year."
            )
        by_rate, own = (
            values.pop("holding_rate") * worth / per_year,
            values.get("holding_cost", np.full((1, 1), np.nan)),
        )
        values["holding_cost"] = np.where(np.isnan(own), by_rate, own)
        notes.append(f"A yearly holding percentage was spread over {per_year:g} periods.")
