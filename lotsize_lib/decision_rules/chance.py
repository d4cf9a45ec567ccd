"""Production rules under a chance constraint: each period must end in stock with a given probability."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import product

import numpy as np
import pandas as pd

from lotsize_lib._inputs import ByPeriod, Floats, by_period, number, whole
from lotsize_lib._names import choice
from lotsize_lib.decision_rules import formulations
from lotsize_lib.decision_rules.demand import Demand, checked
from lotsize_lib.decision_rules.factory import Factory, given
from lotsize_lib.errors import InputError, SolverError
from lotsize_lib.solver import Solver

RULES = ("lagged", "sales", "forecast", "cumulative", "zero_order")


@dataclass(frozen=True, eq=False)
class Policy:
    """A production rule with its adjustments, and a way of setting the workforce.

    Attributes:
        schedule: by period, the `adjustment`, the expected `production`, `workforce` and `stock`, and
            the `buffer`, which is the least expected stock that meets the service level.
        feedback: how production in each period (rows) answers a surprise in each demand (columns).
        workforce_rule: the weights of rule (1.32), or None where the workforce is fixed in advance.
    """

    rule: str
    variant: int
    alpha: float | None
    schedule: pd.DataFrame = field(repr=False)
    demand: Demand = field(repr=False)
    factory: Factory = field(repr=False)
    feedback: Floats = field(repr=False)
    workforce_rule: tuple[float, float, float] | None = field(repr=False)

    @property
    def adjustments(self) -> pd.Series:
        return self.schedule["adjustment"]

    @property
    def workforce(self) -> pd.Series:
        return self.schedule["workforce"]

    def decide(self, t: int, workforce: Floats, stock: Floats, past: Floats) -> tuple[Floats, Floats]:
        """Period t's production and workforce on each path. `past` is the demand so far, periods by paths."""
        weights, mean = self.feedback[t, :t][-2:], self.demand.mean[:t][-2:]
        production = self.schedule["production"].iloc[t] - weights @ mean + weights @ past[-2:]
        if self.workforce_rule is None:
            return production, np.full(len(stock), self.workforce.iloc[t])
        on_production, on_workforce, constant = self.workforce_rule
        return production, on_production * np.maximum(production, 0) + on_workforce * workforce + constant


def solve(
    demand: Demand,
    rule: str,
    variant: int = 1,
    alpha: float | None = None,
    service_level: ByPeriod = 0.95,
    factory: Factory | None = None,
    *,
    quantiles: ByPeriod | None = None,
    printed_sign: bool = False,
) -> Policy:
    """The adjustments of least cost that meet the service level.

    With S the demand and m its mean, a period produces its adjustment plus

        "lagged"     alpha S[t-1] + (1 - alpha) S[t-2]
        "sales"      S[t-1] + alpha (m[t] - S[t-1])
        "forecast"   m[t] + alpha (S[t-1] - m[t-1])

    or just m[t] under "cumulative" and "zero_order", which take no alpha. The zero-order plan treats
    each opening stock as certain, and so falls short of its service level.

    Args:
        variant: 1 minimises the quadratic costs. 2 then sets the workforce by rule (1.32) as it goes.
            3 minimises only the linear cost of stock, and also uses that rule.
        quantiles: your own values to use in place of `exact_quantiles`, and so of `service_level`.
        printed_sign: use rule (1.32) with the constant's sign as the dissertation prints it.
    """
    if quantiles is not None and not np.array_equal(service_level, 0.95):
        raise InputError("Give quantiles or a service_level, not both: the quantiles already fix the level.")
    return planner(demand, variant, factory, printed_sign)(rule, alpha, service_level, quantiles)


def sweep(
    demand: Demand,
    rule: str,
    variant: int,
    alphas: Iterable[float | None],
    service_levels: Iterable[float] = (0.95,),
    factory: Factory | None = None,
    *,
    printed_sign: bool = False,
) -> dict[tuple[float | None, float], Policy]:
    """`solve` for every pair of alpha and service level, on one model."""
    plan = planner(demand, variant, factory, printed_sign)
    return {
        (alpha, level): plan(rule, alpha, level, None) for alpha, level in product(alphas, service_levels)
    }


def exact_quantiles(
    demand: Demand, rule: str, alpha: float | None = None, service_level: ByPeriod = 0.95
) -> Floats:
    """For each period, the quantile of the weighted sum of demands that its closing stock must cover."""
    levels = by_period("service_level", service_level, checked(demand).periods, above=0, below=1)
    return np.array(
        [demand.quantile(*row) for row in zip(exposure(demand, rule, alpha), levels, strict=True)]
    )


def exposure(demand: Demand, rule: str, alpha: float | None) -> Floats:
    """How much of each demand (columns) has not been made good by the end of each period (rows)."""
    feedback = _shape(demand, rule, alpha)[0]
    identity = np.eye(len(feedback))
    return (
        identity if rule == "zero_order" else np.maximum(np.cumsum(identity - feedback, axis=0).round(14), 0)
    )


def planner(
    demand: Demand, variant: int, factory: Factory | None, printed_sign: bool
) -> Callable[[str, float | None, ByPeriod, ByPeriod | None], Policy]:
    """Build the model once, and return the function that solves it for a rule, alpha, level and quantiles."""
    mean, costs, variant = checked(demand).mean, given(factory), whole("variant", variant, least=1, most=3)
    model = formulations.chance_constrained(mean, costs, quadratic=variant < 3)
    workforce_rule = None if variant == 1 else costs.workforce_rule(printed_sign)

    def plan(rule: str, alpha: float | None, level: ByPeriod, quantiles: ByPeriod | None) -> Policy:
        feedback, unadjusted = _shape(demand, rule, alpha)
        if quantiles is None:
            quantiles = exact_quantiles(demand, rule, alpha, level)
        buffer = (
            by_period("quantiles", quantiles, demand.periods, least=-np.inf)
            - exposure(demand, rule, alpha) @ mean
        )
        floor = feedback @ (mean - demand.minimum)
        model["buffer"].value, model["floor"].value = buffer, floor
        outcome = Solver("CLARABEL" if variant < 3 else "HIGHS").run(model.problem)
        production = model["production"].value
        stock = costs.opening_stock + np.cumsum(production - mean)
        if outcome.status != "optimal" or max((buffer - stock).max(), (floor - production).max()) > 1e-6 * (
            1 + mean.sum()
        ):
            raise SolverError("The solver's plan is unproven, or fails the check. Try rescaling the data.")
        if workforce_rule is None:
            workforce = model["workforce"].value
        else:
            workforce, last = np.empty(len(mean)), costs.opening_workforce
            for t in range(len(mean)):
                workforce[t] = last = max(0, np.dot(workforce_rule, [production[t], last, 1]))
        columns = {"adjustment": production - unadjusted, "production": production, "workforce": workforce}
        schedule = pd.DataFrame(columns | {"stock": stock, "buffer": buffer}, demand.periods)
        schedule = schedule.mask(schedule.abs() < 1e-8 * mean.max(), 0.0)
        return Policy(rule, variant, alpha, schedule, demand, costs, feedback, workforce_rule)

    return plan


def _shape(demand: Demand, rule: str, alpha: float | None) -> tuple[Floats, Floats]:
    """A rule's feedback, and what it produces with no adjustment when demand is at its mean."""
    mean = demand.mean
    last, second_last = np.eye(len(mean), k=-1), np.eye(len(mean), k=-2)
    if choice("rule", rule, RULES) in ("cumulative", "zero_order"):
        if alpha is not None:
            raise InputError(f"The {rule} plan has no feedback, so it takes no alpha.")
        return 0 * last, mean
    alpha = number("alpha", alpha, most=1)
    earlier = np.append([mean[0], mean[0]], mean)  # before the start, demand stands at the first mean
    if rule == "lagged":
        return alpha * last + (1 - alpha) * second_last, alpha * earlier[1:-1] + (1 - alpha) * earlier[:-2]
    if rule == "sales":
        return (1 - alpha) * last, (1 - alpha) * earlier[1:-1] + alpha * mean
    return alpha * last, mean
