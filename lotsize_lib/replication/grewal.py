"""Results in the shape of the tables of Grewal (1999)."""

import numpy as np
from numpy.typing import ArrayLike

from lotsize_lib._inputs import Floats
from lotsize_lib.lot_sizing import Item, Plan, evaluate
from lotsize_lib.replication.ledger import Computed, Figure, printed


def backorders(item: Item, plan: Plan) -> Computed:
    """Section 3.2. The thesis prints one of two tied plans, so that one is judged if it is optimal."""
    orders = [printed("1-2-backorders", "3.2.1")[f"period {t}, order"] for t in item.periods]
    theirs = evaluate(item, orders)
    tied = np.isclose(theirs.cost, plan.cost) and not theirs.orders.equals(plan.orders)
    shown = theirs if tied else plan
    note = "Two plans tie. This is the printed one, costed and found optimal." if tied else ""
    tables = {"3.2": _variables(shown), "3.2.1": _schedule(shown)}
    noted = {
        name: {label: Figure(v, note=note) for label, v in cells.items()} for name, cells in tables.items()
    }
    return noted | {"3.2": noted["3.2"] | {"total cost": plan.cost}}


def _schedule(plan: Plan) -> dict[str, float]:
    return {f"period {t}, {name}": value for (t, name), value in plan.schedule.stack().items()}


def _variables(plan: Plan) -> dict[str, float]:
    """The thesis's x (first in, first out) and y."""
    flows = _flows(plan.orders, plan.schedule["demand"])
    x = {f"x{i + 1}{j + 1}": float(flows[i, j]) for i, j in np.ndindex(flows.shape)}
    return x | {f"y{t}": float(order > 0) for t, order in plan.orders.items()} | {"total cost": plan.cost}


def _flows(orders: ArrayLike, demand: ArrayLike) -> Floats:
    made, used = np.cumsum(np.append(0, orders)), np.cumsum(np.append(0, demand))
    overlap: Floats = np.minimum.outer(made[1:], used[1:]) - np.maximum.outer(made[:-1], used[:-1])
    return np.maximum(overlap, 0)
