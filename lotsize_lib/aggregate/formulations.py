"""The three models as one linear program and three treatments of shortage. All minimise minus the margin."""

import cvxpy as cp
import numpy as np

from lotsize_lib._inputs import Floats, Ints
from lotsize_lib.aggregate.accounts import expected_shortage, stockout_chance
from lotsize_lib.aggregate.plant import Products
from lotsize_lib.model import Model


def plant_model(plant: Products, shortage: cp.Expression | Floats, floor: Floats) -> Model:
    """Production, overtime and storage, with at least `floor` available after each month's production."""
    production, inside, outside = (cp.Variable(plant.demand.shape, nonneg=True) for _ in range(3))
    overtime = cp.Variable(len(plant.periods), nonneg=True)
    stock, sales = inside + outside, plant.demand - shortage
    available = cp.hstack([plant.opening_stock[:, None], stock])[:, :-1] + production
    hours = cp.sum(cp.multiply(plant.hours_per_unit, production), axis=0)
    rows = {
        "balance": [stock == available - sales],
        "safety floor": [available >= floor],
        "regular_hours": [hours - overtime <= plant.regular_hours],
        "overtime_hours": [overtime <= plant.overtime_hours],
        "internal_space": [
            cp.sum(cp.multiply(plant.space_per_unit, inside), axis=0) <= plant.internal_capacity
        ],
    }
    costs = {
        "revenue": -cp.vdot(plant.price, sales),
        "production": cp.vdot(plant.unit_cost, production),
        "overtime": plant.overtime_cost @ overtime,
        "storage": cp.vdot(plant.internal_holding_cost, inside)
        + cp.vdot(plant.external_holding_cost, outside),
        "shortage penalty": cp.vdot(plant.shortage_penalty, shortage),
    }
    return Model({"production": production, "available": available, "shortage": shortage}, costs, rows)


def no_shortage(plant: Products, floor: Floats) -> Model:
    """The deterministic model if `floor` is the demand, and the safety-stock model if it is higher."""
    return plant_model(plant, np.zeros(plant.demand.shape), floor)


def lost_sales(plant: Products, floor: Floats, cells: Ints, points: Floats) -> Model:
    """The relaxation: shortage lies on or above tangents of the loss curve.

    Tangent k touches the curve of product-month `cells[k]` where `points[k]` units are available.
    """
    shortage = cp.Variable(plant.demand.shape, nonneg=True)
    model = plant_model(plant, shortage, floor)
    available, mean, sd = (
        model["available"].flatten("C")[cells],
        plant.demand.flat[cells],
        plant.demand_sd.flat[cells],
    )
    rows = [
        shortage.flatten("C")[cells] >= tangent(available, points, mean, sd),
        shortage <= expected_shortage(floor, plant.demand, plant.demand_sd),
    ]
    return model + Model(constraints={"expected shortage": rows})


def linearised(plant: Products, floor: Floats, around: Floats, radius: Floats | None) -> Model:
    """Shortage exactly on one tangent. That understates stock, so its plans truly keep the floor."""
    shortage = cp.Variable(plant.demand.shape)
    model = plant_model(plant, shortage, floor)
    rows = [shortage == tangent(model["available"], around, plant.demand, plant.demand_sd)]
    if radius is not None:
        rows += [model["available"] <= around + radius, model["available"] >= around - radius]
    return model + Model(constraints={"expected shortage": rows})


def tangent(available: cp.Expression, point: Floats, mean: Floats, sd: Floats) -> cp.Expression:
    return expected_shortage(point, mean, sd) - cp.multiply(
        stockout_chance(point, mean, sd), available - point
    )


def extra_hours(plant: Products, required: Floats) -> cp.Problem:
    """The least extra hours in the last month of `required`, which is cumulative production."""
    months = required.shape[1]
    production, extra = cp.Variable(required.shape, nonneg=True), cp.Variable(nonneg=True)
    hours = cp.sum(cp.multiply(plant.hours_per_unit[:, :months], production), axis=0)
    rows = [
        cp.cumsum(production, axis=1) >= required,
        hours <= plant.hours[:months] + extra * np.eye(months)[-1],
    ]
    return cp.Problem(cp.Minimize(extra), rows)
