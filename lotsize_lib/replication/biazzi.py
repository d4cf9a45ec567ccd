"""Results in the shape of the tables of Biazzi (2018)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import ndtr

from lotsize_lib.aggregate import Plan, Plant, evaluate, solve
from lotsize_lib.replication.ledger import Computed


def three_models(plant: Plant) -> Computed:
    """Tables 1 to 6."""
    runs = [
        ("deterministic", 1),
        ("safety_stock", 1),
        ("safety_stock", 2),
        ("lost_sales", 1),
        ("lost_sales", 2),
    ]
    plans = [solve(plant, model, iterations) for model, iterations in runs]
    tables = {str(number): _cells(plan, plan) for number, plan in enumerate(plans, 1)}
    return tables | {"6": _cells(evaluate(plant, plans[1].schedule["production"]), plans[1])}


def scenarios(plans: Mapping[str, Mapping[str, Plan]]) -> Computed:
    """Table 7, from {scenario: {approach: plan}}, both in the paper's order."""
    cells: dict[str, float] = {}
    for number, approaches in enumerate(plans.values(), 1):
        last = list(approaches.values())[-1]
        for name, plan in zip(
            ("linear 1", "linear 2", "nonlinear 1", "nonlinear 2"), approaches.values(), strict=True
        ):
            values = {
                "margin": plan.margin,
                "fill rate": 100 * plan.fill_rate,
                "relative margin": 100 * plan.margin / last.margin,
            }
            cells |= {f"{key} {name}, scenario {number}": value for key, value in values.items()}
    return {"7": cells}


def _cells(plan: Plan, planned: Plan) -> dict[str, float]:
    """`planned` is the plan that set the safety stock."""
    plant, table = plan.plant, pd.concat([plan.schedule, plan.resources], axis=1)
    if "safety_stock" in planned.schedule:
        sd, safety = plant.demand_sd[0], planned.schedule["safety_stock"]
        table = table.assign(
            demand_sd=sd,
            shortage_cost=(plant.price - plant.unit_cost + plant.shortage_penalty)[0],
            holding_cost=planned.schedule["holding_cost"],
            service_level=ndtr(np.asarray(safety / sd)),
            z=safety / sd,
            safety_stock=safety,
            floor=table["demand"] + safety,
            final_z=(table["available"] - table["demand"]) / sd,
            loss=table["shortage"] / sd,
        )
    return {f"{name}, month {t}": value for (t, name), value in table.stack().items()} | {
        "margin": plan.margin
    }
