"""Joining demand, the item list, open orders and defaults into one set of items."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lotsize_lib._inputs import Floats
from lotsize_lib.errors import InputError
from lotsize_lib.lot_sizing import Item, prices
from lotsize_lib.lot_sizing.catalogue import Catalogue, stack_bands
from lotsize_lib.planning import settings
from lotsize_lib.planning.settings import Defaults
from lotsize_lib.tables import DemandTable, ReadOptions, read_table
from lotsize_lib.tables.items import match_key, read_items
from lotsize_lib.tables.timeline import PER_YEAR


@dataclass(frozen=True, eq=False)
class Problem:
    """Every item that was read. `faults` lists, by item number, why some cannot be planned."""

    names: pd.Index
    periods: pd.Index
    catalogue: Catalogue = field(repr=False)
    breaks: dict[int, tuple[Mapping[float, float], str]] = field(repr=False)
    times: dict[str, Floats] = field(repr=False)
    returns: Floats = field(repr=False)
    faults: list[tuple[int, str]] = field(repr=False)
    notes: list[str] = field(repr=False)
    inputs: list[Path] = field(repr=False)

    @property
    def sound(self) -> np.ndarray:
        """The numbers of the items with no fault."""
        return np.setdiff1d(np.arange(len(self.names)), [at for at, _ in self.faults])

    def item(self, at: int) -> Item:
        """One item, by number."""
        row: dict[str, Any] = {
            name: values[at] for name, values in self.catalogue._asdict().items() if name != "bands"
        }
        row |= {name: None for name in ("backorder_cost", "max_order") if np.isinf(row[name]).all()}
        row["order_multiple"] = row["order_multiple"] or None
        row["price_breaks"], row["discount"] = self.breaks.get(at, (None, "all_units"))
        return Item(**row, periods=self.periods)

    def items(self) -> dict[str, Item]:
        """All the items, by name. Any fault is an InputError that lists them all."""
        if self.faults:
            raise InputError("\n".join(message for _, message in self.faults))
        return {name: self.item(at) for at, name in enumerate(self.names)}


def load(
    demand: str | Path,
    defaults: Defaults | None = None,
    options: ReadOptions | None = None,
    *,
    items: str | Path | None = None,
    items_sheet: str | None = None,
    receipts: str | Path | None = None,
) -> Problem:
    """Read the files. An item's setting comes from the item list, or else the demand sheet, or else `defaults`."""
    defaults, options = defaults or Defaults(), options or ReadOptions()
    given = defaults.numbers()
    if items is None and items_sheet is not None:
        items = demand
    if "holding_rate" in given and items is None and "unit_cost" not in given and options.use_columns is None:
        options = replace(options, use_columns=True)  # a percentage needs the sheet's unit costs
    table = read_table(demand, options)
    names, notes, layers = table.demand.index, list(table.notes), [table.settings]
    problems, side = list(table.problems), ReadOptions(decimal=options.decimal, date_order=options.date_order)
    if items is not None:
        listed, own, more = read_items(Path(items), replace(side, sheet=items_sheet, use_columns=True))
        layers.insert(0, settings.in_order(own, listed, names, notes, more))
        problems += own.problems
    values = settings.merged(layers, given)
    quantities = table.demand.to_numpy()
    returns = np.maximum(-quantities, 0) if quantities.min() < 0 else np.zeros((1, 1))
    if returns.any():
        quantities = quantities + returns
        notes += [
            f"{returns.sum():,.10g} returned units go back into stock, and serve later demand."
        ] * options.net_returns
    arriving = returns + _widened(values.pop("receipts", np.zeros((1, 1))), len(table.demand.columns))
    if receipts is not None:
        open_orders = read_table(receipts, side, like=table.timeline)
        arriving = arriving + _open_orders(open_orders, table, notes)
        problems += open_orders.problems
    where = (
        pd.Index(match_key(names)).get_indexer(match_key([problem.item for problem in problems]))
        if problems
        else []
    )
    faults = [(int(at), problem.message) for at, problem in zip(where, problems, strict=True) if at >= 0]

    breaks = settings.price_breaks(layers, defaults, len(names), faults)
    settings.settle_holding(
        values, breaks, given.get("periods_per_year", PER_YEAR.get(table.timeline.unit)), len(names), notes
    )
    for name in ("setup_cost", "holding_cost"):
        if name not in values:
            raise InputError(
                f"No {name} was given. Use --{name.replace('_', '-')}, or a column of that name."
            )
        missing = np.broadcast_to(np.isnan(values[name]).any(axis=1), len(names))
        reported = {at for at, _ in faults}
        need = " (a percentage needs its unit_cost)" * (name == "holding_cost")
        faults += [
            (int(at), f"It has no {name}{need}, and there is no default.")
            for at in np.flatnonzero(missing)
            if at not in reported
        ]
    times = {
        name: np.broadcast_to(
            np.nan_to_num(values.pop(name, np.full((1, 1), usual)), nan=usual)[:, 0], len(names)
        )
        for name, usual in (("unit_time", 1.0), ("setup_time", 0.0))
    }
    catalogue = _catalogue(quantities, arriving, values, breaks)
    both = np.isfinite(catalogue.backorder_cost[:, 0]) & (
        catalogue.safety_stock.any(axis=1) if "safety_stock" in values else False
    )
    faults += [
        (int(at), "safety_stock and backorder_cost cannot be combined. Drop one.")
        for at in np.flatnonzero(both)
    ]
    inputs = [Path(path) for path in (demand, items, receipts) if path is not None]
    return Problem(
        names,
        table.demand.columns,
        catalogue,
        breaks,
        times,
        np.broadcast_to(returns.sum(axis=1), len(names)),
        faults,
        notes,
        inputs,
    )


def _widened(receipts: Floats, periods: int) -> Floats:
    """One figure for an item is an open order that arrives in the first period."""
    return np.pad(np.nan_to_num(receipts), ((0, 0), (0, periods - receipts.shape[1])))


def _open_orders(orders: DemandTable, table: DemandTable, notes: list[str]) -> Floats:
    own, other = table.timeline, orders.timeline
    if own.dated and other.dated:
        places = np.arange(len(other.names)) + other.first - own.first
    else:
        places = pd.Index(match_key(table.demand.columns)).get_indexer(match_key(orders.demand.columns))
        if (unknown := orders.demand.columns[(places < 0) & orders.demand.any()]).size:
            raise InputError(
                f"The open orders name the period {unknown[0]!r}, which the demand does not have."
            )
    rows = pd.Index(match_key(table.demand.index)).get_indexer(match_key(orders.demand.index))
    used = orders.demand.to_numpy()[rows >= 0][:, places < len(own.names)]
    arriving = np.zeros(table.demand.shape)
    np.add.at(arriving, np.ix_(rows[rows >= 0], places[places < len(own.names)].clip(0)), used)
    notes += [f"Open orders: {orders.notes[0]} Any that are overdue arrive in the first period."]
    if lost := orders.demand.to_numpy().sum() - used.sum():
        notes.append(
            f"{lost:,.10g} units on order are for other items or later periods, and were not counted."
        )
    return arriving


def _catalogue(
    demand: Floats, receipts: Floats, values: dict[str, Floats], breaks: Mapping[int, Any]
) -> Catalogue:
    given = {
        name: np.nan_to_num(value, nan=math.inf if name in ("backorder_cost", "max_order") else 0.0)
        for name, value in values.items()
    }
    if "backlog" in given:
        given["opening_stock"] = given.get("opening_stock", 0) - given.pop("backlog")
    given |= {
        name: given[name][:, 0] for name in ("opening_stock", "lead_time", "order_multiple") if name in given
    }
    bands = prices.NO_BREAKS
    if breaks:
        totals = demand.sum(axis=1)
        bands = stack_bands(
            [
                prices.bands(breaks[at][0], breaks[at][1], totals[at]) if at in breaks else bands
                for at in range(len(demand))
            ]
        )
    return Catalogue.build(demand, bands, receipts=receipts, allow_late=1, **given)
