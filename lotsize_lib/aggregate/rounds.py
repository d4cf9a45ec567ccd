"""`solve`: the three models, and the iteration on the weighted holding cost."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from lotsize_lib._inputs import Floats, whole
from lotsize_lib._names import choice
from lotsize_lib.aggregate import formulations
from lotsize_lib.aggregate.accounts import expected_shortage
from lotsize_lib.aggregate.plan import SLACK, Plan, play
from lotsize_lib.aggregate.plant import Plants, Products, products
from lotsize_lib.aggregate.shortage import PROVEN, production_of, solve_lost_sales, solved
from lotsize_lib.errors import InfeasibleError, InputError, SolverError
from lotsize_lib.solver import Solver

MODELS = ("deterministic", "safety_stock", "lost_sales")
MOST_ROUNDS = 500


def solve(
    plant: Plants,
    model: str,
    iterations: int | None = 1,
    *,
    safety_floor: bool = True,
    solver: str | None = None,
    time_limit: float | None = None,
    gap: float = 0,
) -> Plan:
    """The plan of greatest margin, for one `Plant` or for {name: Plant} sharing hours and space.

    Args:
        model: "deterministic" meets mean demand. "safety_stock" also keeps z standard deviations in
            hand, where z balances shortage against holding. "lost_sales" also counts expected shortage.
        iterations: rounds of re-estimating holding cost from where the last plan stored its stock.
            None goes on until it settles.
        safety_floor: False lets "lost_sales" choose its own stock, however low.
        solver: "HIGHS" (the default), "SCIP" or "GLPK_MI".
        gap: the share of the margin that "lost_sales" may leave unproven.
    """
    data, model = products(plant), choice("model", model, MODELS)
    engine = Solver.choose(solver, time_limit, gap, among=("HIGHS", "SCIP", "GLPK_MI"))
    if not safety_floor and model != "lost_sales":
        raise InputError(f"safety_floor=False is for the lost_sales model, not {model!r}.")
    floored = safety_floor and model != "deterministic"
    holding, history = first_unit_cost(data), []
    for _ in range(MOST_ROUNDS if iterations is None else whole("iterations", iterations, least=1)):
        safety = safety_stock(data, holding) if floored else np.zeros(holding.shape)
        plan = solve_round(data, model, np.maximum(data.demand + safety, 0) * safety_floor, engine)
        if floored:
            plan = replace(
                plan, schedule=plan.schedule.assign(holding_cost=holding.ravel(), safety_stock=safety.ravel())
            )
        before, holding = holding, weighted_holding_cost(plan)
        change = float(np.abs(holding - before).max()) if floored else 0.0
        settled = bool(change <= 1e-5 * holding.max())
        history.append(
            {"margin": plan.margin, "fill_rate": plan.fill_rate, "change": change, "settled": settled}
        )
        if iterations is None and settled:
            break
    if iterations is None and not settled:
        raise SolverError(
            f"The holding cost had not settled after {MOST_ROUNDS} rounds. Give a number of iterations."
        )
    return replace(plan, history=pd.DataFrame(history, pd.RangeIndex(1, len(history) + 1, name="iteration")))


def solve_round(plant: Products, model: str, floor: Floats, engine: Solver) -> Plan:
    """One model, with at least `floor` available in each month."""
    if model == "lost_sales":
        _require_capacity(plant, floor, plant.demand_sd)
        return solve_lost_sales(plant, floor, engine)
    floor = np.maximum(floor, plant.demand)
    _require_capacity(plant, floor, 0 * plant.demand_sd)
    program = formulations.no_shortage(plant, floor)
    bound = -solved(program, engine)
    plan = play(plant, production_of(program), uncertain=False)
    if (plan.array("available") < floor - SLACK * (1 + floor)).any() or abs(plan.margin - bound) > PROVEN * (
        1 + plan.revenue + abs(bound)
    ):
        raise SolverError(f"{engine.name}'s plan fails the check. Try another solver, or rescale the data.")
    duals = {
        name: program.constraints[name][0].dual_value
        for name in ("regular_hours", "overtime_hours", "internal_space")
    }
    prices = pd.DataFrame(duals, plant.periods).round(9) + 0.0 if engine.name == "HIGHS" else None
    return replace(plan, status="optimal", bound=plan.margin, shadow_prices=prices)


def safety_stock(plant: Products, holding: Floats) -> Floats:
    """z standard deviations, where the chance of no stock-out is f / (f + holding cost)."""
    lost = np.maximum(plant.price - plant.unit_cost + plant.shortage_penalty, 0)
    uncertain = plant.demand_sd > 0
    for _, t in np.argwhere(uncertain & (holding == 0) & (lost > 0))[:1]:
        raise InputError(
            f"Holding costs nothing in month {plant.periods[t]}, so the safety stock would be unlimited. "
            "Give a holding cost above 0."
        )
    chance = np.divide(lost, lost + holding, out=np.zeros(lost.shape), where=lost > 0)
    z: Floats = ndtri(np.where(uncertain, chance, 0.5))
    return np.maximum(z * plant.demand_sd, -plant.demand)


def first_unit_cost(plant: Products) -> Floats:
    """What the first unit in stock costs to hold: the internal rate, if there is space and it is cheaper."""
    cheaper = np.minimum(plant.internal_holding_cost, plant.external_holding_cost)
    return np.where(plant.internal_capacity > 0, cheaper, plant.external_holding_cost)


def weighted_holding_cost(plan: Plan) -> Floats:
    plant, stock = plan.plant, plan.array("stock")
    paid = (
        plan.array("internal") * plant.internal_holding_cost
        + plan.array("external") * plant.external_holding_cost
    )
    weighted: Floats = np.divide(paid, stock, out=first_unit_cost(plant), where=stock > 1e-6)
    return weighted


def _require_capacity(plant: Products, floor: Floats, sd: Floats) -> None:
    """Raise InfeasibleError at the first month whose floor cannot be reached."""
    if len(floor) == 1:
        stock, short = plant.opening_stock[0], np.zeros(floor.shape[1])
        for t, most in enumerate(plant.hours / plant.hours_per_unit[0]):
            short[t] = floor[0, t] - stock - most
            stock += most - plant.demand[0, t] + expected_shortage(stock + most, plant.demand[0, t], sd[0, t])
        hours = short * plant.hours_per_unit[0]
    else:
        hours = _hours_short(plant, floor, expected_shortage(floor, plant.demand, sd))
    for t in np.flatnonzero(hours > 1e-9 * (1 + np.cumsum(plant.hours)))[:1]:
        units = f"{short[t]:,.6g} units, or " if len(floor) == 1 else ""
        need = "demand and safety stock" if (floor > plant.demand).any() else "demand"
        raise InfeasibleError(
            f"Month {plant.periods[t]} is short of its {need} by {units}{hours[t]:,.6g} hours, even with all "
            "overtime so far. Add hours or opening stock, or use lost_sales with safety_floor=False."
        )


def _hours_short(plant: Products, floor: Floats, shortage: Floats) -> Floats:
    """For several products: the extra hours that each month needs, with extra hours put off as long as can be."""
    sales = plant.demand - shortage
    required = np.maximum(floor + np.cumsum(sales, axis=1) - sales - plant.opening_stock[:, None], 0)
    required = np.maximum.accumulate(required, axis=1)
    short: Floats = np.zeros(len(plant.periods))
    if not np.ptp(plant.hours_per_unit, axis=1).any():
        return short + plant.hours_per_unit[:, 0] @ required - np.cumsum(plant.hours)
    for t in range(len(short)):
        short[t] = Solver("HIGHS").run(formulations.extra_hours(plant, required[:, : t + 1])).value
        if short[t] > 1e-6:
            break
    return np.where(short > 1e-6, short, 0)
