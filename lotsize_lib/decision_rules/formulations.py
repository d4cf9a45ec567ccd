"""All eighteen of Affisco's models, and the two without feedback, as one formulation."""

import cvxpy as cp
import numpy as np

from lotsize_lib._inputs import Floats
from lotsize_lib.decision_rules.factory import Factory
from lotsize_lib.model import Model


def chance_constrained(mean: Floats, factory: Factory, quadratic: bool) -> Model:
    """Expected production and stock. The rule, alpha and distribution enter only through two parameters:
    the `buffer` of expected stock that the service level needs, and the `floor` that keeps production positive.
    """
    production = cp.Variable(len(mean))
    buffer, floor = cp.Parameter(len(mean)), cp.Parameter(len(mean))
    stock = factory.opening_stock + cp.cumsum(production - mean)
    rows = {"service level": [stock >= buffer], "positive production": [production >= floor]}
    core = Model({"production": production, "buffer": buffer, "floor": floor}, constraints=rows)
    return core + (hmms_costs(factory, mean, production, stock) if quadratic else stock_costs(factory, stock))


def hmms_costs(factory: Factory, mean: Floats, production: cp.Expression, stock: cp.Expression) -> Model:
    """Variants 1 and 2: the quadratic costs of Holt, Modigliani, Muth and Simon."""
    workforce = cp.Variable(len(mean), nonneg=True)
    change = cp.diff(cp.hstack([np.array([factory.opening_workforce]), workforce]))
    costs = {
        "payroll": factory.net_wage * cp.sum(workforce),
        "hiring and layoffs": factory.change_curvature * cp.sum_squares(change),
        "overtime": factory.overtime_curvature
        * cp.sum_squares(production - factory.productivity * workforce),
        "production": factory.unit_cost * cp.sum(production),
        "stock": factory.stock_curvature
        * cp.sum_squares(stock - factory.target_stock - factory.target_cover * mean),
    }
    return Model({"workforce": workforce}, costs)


def stock_costs(factory: Factory, stock: cp.Expression) -> Model:
    """Variant 3: only the linear costs of expected stock and backlog."""
    return Model(
        costs={"stock": cp.sum(cp.maximum(factory.holding_cost * stock, -factory.shortage_cost * stock))}
    )
