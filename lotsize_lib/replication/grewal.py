"""Results in the shape of the tables of Grewal (1999)."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lotsize_lib.lot_sizing import (
    FuzzyPlan,
    GoalPlan,
    Item,
    Plan,
    evaluate,
    solve,
    solve_fuzzy,
    solve_goals,
    sweep_fuzzy,
)
from lotsize_lib.lot_sizing.fuzzy import graded
from lotsize_lib.replication.ledger import Computed, Figure, printed

Grid = Mapping[tuple[float, float], FuzzyPlan]
_TIE = "Several plans tie. This is the printed one, checked and found to be as good as the computed one."


def backorders(item: Item, plan: Plan) -> Computed:
    """Section 3.2. The thesis prints one of two tied plans, so that one is judged if it is optimal."""
    theirs = evaluate(item, [printed("1-2-backorders", "3.2.1")[f"period {t}, order"] for t in item.periods])
    cells = _noted(_cells(theirs), _TIE) if np.isclose(theirs.cost, plan.cost) else _noted(_cells(plan))
    return {"3.2": cells | {"total cost": plan.cost}, "3.2.1": cells}


def fuzzy_demand(item: Item, grid: Grid) -> Computed:
    """Section 3.3. Many plans are equally satisfying, and the thesis prints whichever its solver found."""
    name = "1-3-fuzzy-demand"
    tables: Computed = {"3.4": {}, "3.5": {}, "3.6": {}}
    for (on_demand, on_cost), plan in grid.items():
        label = f"demand {_percent(on_demand)}, cost {_percent(on_cost)}"
        tables["3.4"][label] = plan.satisfaction
        dearest = plan.budget * (1 - on_cost * plan.satisfaction)
        note = f"The nearest cost in the range of the most satisfying plans, {plan.cost:g} to {dearest:.2f}."
        tables["3.5"][label] = Figure(
            float(np.clip(printed(name, "3.5")[label], plan.cost, dearest)), note=note
        )
        if on_cost == 0.0025:
            delivered = [
                sum(v for x, v in printed(name, "3.3").items() if x[0] == "x" and x[2] == str(t))
                for t in item.periods
            ]
            orders = [printed(name, "3.3.1")[f"period {t}, order"] for t in item.periods]
            theirs = graded(item, np.array(delivered), np.array(orders), on_demand, on_cost, plan.budget)
            tied = np.isclose(theirs.satisfaction, plan.satisfaction)
            cells = (_noted(_cells(theirs), _TIE) if tied else _noted(_cells(plan))) | {
                "lambda": plan.satisfaction
            }
            tables["3.6"] |= {f"demand {_percent(on_demand)}, {key}": value for key, value in cells.items()}
            if on_demand == 0.3:
                tables["3.3"] = tables["3.3.1"] = cells
    return tables


def discounts(item: Item) -> Computed:
    """Chapter 4, for the item with the interpolated price curve."""
    plans = {
        "4.2": solve(replace(item, backorder_cost=None)),
        "4.3": solve(item),
        "4.4": solve_fuzzy(item, 0.05, 0.0025),
    }
    tables: Computed = {"4.5": {}}
    for table, plan in plans.items():
        tables[table] = tables[f"{table}.1"] = _cells(plan) | _curve_variables(item, plan)
    grid = sweep_fuzzy(item, [0.03, 0.04, 0.05], [0.05, 0.03, 0.01, 0.005, 0.0025, 0.001, 0.0005])
    for (on_demand, on_cost), plan in grid.items():
        for key, value in _cells(plan).items():
            tables["4.5"][f"demand {_percent(on_demand)} {key}, cost {_percent(on_cost)}"] = value
    return tables


def goals(item: Item, plan: GoalPlan) -> Computed:
    """Chapter 5: the plan with holding second, and the same with backorders second."""
    tables: Computed = {}
    for table, found in {
        "5.1": plan,
        "5.2": solve_goals(item, ["total", "backorder", "holding", "deviation"]),
    }.items():
        cells = _cells(found)
        for t, miss in (found.orders - item.demand).items():
            cells |= {f"U{t}": max(-miss, 0), f"O{t}": max(miss, 0)}
        named = printed("1-5-goal-programming", table)
        others = sum(value for key, value in cells.items() if key[0] in "xyUO" and key not in named)
        tables[table] = cells | {"all other variables": others}
    return tables


def case_study(best: Plan, tags: Plan, tag_setups: float, fuzzy: FuzzyPlan) -> Computed:
    """The appendix. `tag_setups` is the setup cost when each tag is a run of its own."""
    pulled = _cells(tags) | {
        "setup cost": tag_setups,
        "total cost": tags.cost - tags.costs["setup"] + tag_setups,
    }
    short = fuzzy.schedule["demand"] - fuzzy.schedule["delivered"]
    bent = _cells(fuzzy) | {f"period {t}, short": units for t, units in short.items()}
    bent |= {
        "delivered": fuzzy.schedule["delivered"].sum(),
        "short": short.sum(),
        "saving": best.cost - fuzzy.cost,
    }
    return {"Appendix, optimum": _cells(best), "Appendix, pull tags": pulled, "Appendix, fuzzy": bent}


def _cells(plan: Plan) -> dict[str, float]:
    """A plan under every name that the thesis uses. Units flow first in, first out."""
    table = plan.schedule
    made, used = (
        np.cumsum(np.append(0, table.get(name, table["demand"]))) for name in ("order", "delivered")
    )
    flows = np.minimum.outer(made[1:], used[1:]) - np.maximum.outer(made[:-1], used[:-1])
    cells = {f"x{i + 1}{j + 1}": max(float(flows[i, j]), 0) for i, j in np.ndindex(flows.shape)}
    cells |= {f"y{t}": float(order > 0) for t, order in plan.orders.items()}
    cells |= {f"period {t}, {name}": value for (t, name), value in table.stack().items()}
    cells |= {f"{kind} cost": cost for kind, cost in (plan.costs | {"total": plan.cost}).items()}
    if isinstance(plan, FuzzyPlan):
        names = ["mu OF", *(f"mu {t}{side}" for t in table.index for side in "LU")]
        cells |= dict(zip(names, plan.memberships, strict=True)) | {"lambda": plan.satisfaction}
    return cells


def _curve_variables(item: Item, plan: Plan) -> dict[str, float]:
    """Each order as a blend (z) of the price curve's corners, and the segment (m) that it lies on."""
    corners, cells = item.bands[:, 0], {}
    for t, order in plan.orders.items():
        cells[f"P{t}"] = order
        for s, unit in enumerate(np.eye(len(corners)), 1):
            cells[f"z{t}{s}"] = np.interp(order, corners, unit)
            cells[f"m{t}{s}"] = float(s == max(1, np.searchsorted(corners, order)))
    return cells


def _noted(cells: dict[str, float], note: str = "") -> dict[str, Figure]:
    return {label: Figure(value, note=note) for label, value in cells.items()}


def _percent(share: float) -> str:
    return f"{100 * share:g}%"
