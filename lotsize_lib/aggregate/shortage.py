"""Solving the lost-sales model, with proof.

Tangents bound the expected shortage from below, which gives a linear program and an upper bound on
the margin. The bound is met unless the program gains by holding back sales; a local search then
improves the true plan, and the gap stays on show.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from lotsize_lib._inputs import Floats
from lotsize_lib.aggregate import formulations
from lotsize_lib.aggregate.accounts import expected_shortage
from lotsize_lib.aggregate.plan import SLACK, Plan, play
from lotsize_lib.aggregate.plant import Products
from lotsize_lib.errors import InfeasibleError, SolverError
from lotsize_lib.model import Model
from lotsize_lib.solver import Solver

PROVEN = 1e-7
"""The gap within which a linear solver can vouch for a bound."""
_ROUNDS = 40


def solve_lost_sales(plant: Products, floor: Floats, engine: Solver) -> Plan:
    """The best plan found, with its bound."""
    mean, sd = plant.demand, plant.demand_sd
    start = [
        np.maximum(mean + z * sd, floor) + step * sd for z, step in ((-3, 0), (0, 0.5), (0, 1.2), (2, 0.5))
    ]
    cells, points = np.tile(np.arange(mean.size), len(start)), np.concatenate(start, axis=None)
    best, bound, spread = None, np.inf, 0.4
    for _ in range(_ROUNDS):
        model = formulations.lost_sales(plant, floor, cells, points)
        try:
            bound = min(bound, -solved(model, engine))
        except SolverError:
            if best is None or not engine.timed_out:
                raise
            break
        best = _better(best, plant, production_of(model), floor)
        available = model["available"].value
        loose = np.flatnonzero(expected_shortage(available, mean, sd) - model["shortage"].value > 2e-7)
        if not len(loose) or (best and bound - best.margin <= engine.gap * abs(best.margin) and engine.gap):
            break
        near = [available.flat[loose] + side * spread * sd.flat[loose] for side in (-1, 0, 1)]
        cells, points, spread = np.append(cells, np.tile(loose, 3)), np.append(points, near), spread / 3
    if best is None or bound - best.margin > max(engine.gap, PROVEN) * abs(best.margin):
        best = _local_search(best, plant, floor, engine)
    proven = bound - best.margin <= PROVEN * max(abs(best.margin), 1)
    return replace(best, bound=max(bound, best.margin), status="optimal" if proven else "feasible")


def solved(model: Model, engine: Solver) -> float:
    """A linear program's optimum. One cut short proves nothing, so it is an error."""
    outcome = engine.run(model.problem)
    if outcome.status != "optimal":
        raise SolverError(f"{engine.name} reached its time limit before it finished. Allow more time.")
    return outcome.value


def production_of(model: Model) -> Floats:
    production: Floats = model["production"].value
    return np.where(production > 1e-9, production, 0.0)


def _better(best: Plan | None, plant: Products, production: Floats, floor: Floats) -> Plan | None:
    """The true plan for this production, if it keeps the floor and earns more."""
    plan = play(plant, production)
    keeps_floor = (plan.array("available") >= floor - SLACK * (1 + floor)).all()
    return plan if keeps_floor and (best is None or plan.margin > best.margin) else best


def _local_search(best: Plan | None, plant: Products, floor: Floats, engine: Solver) -> Plan:
    """Linear programs around the best plan, in a region that shrinks whenever a step fails."""
    if len(plant.demand) == 1:  # flat out keeps the floor if anything does
        best = _better(best, plant, plant.hours / plant.hours_per_unit, floor)
    radius = np.maximum(plant.demand_sd, 0.1 * plant.demand.max(axis=1, keepdims=True))
    steps = [(floor, None)]
    with suppress(SolverError):
        scale = 4.0
        for _ in range(5 * _ROUNDS):
            if not steps and (best is None or scale < 1e-5):
                break
            around, region = (
                steps.pop() if steps or best is None else (best.array("available"), scale * radius)
            )
            model, before = formulations.linearised(plant, floor, around, region), best
            with suppress(InfeasibleError):
                solved(model, engine)
                best = _better(best, plant, production_of(model), floor)
            if best is None or before is None or best.margin - before.margin <= 1e-9 * abs(before.margin):
                scale /= 2
    if best is None:
        raise SolverError(
            "No plan was found that keeps every safety floor, though one is not ruled out. "
            "Add hours, or set safety_floor=False."
        )
    return best
