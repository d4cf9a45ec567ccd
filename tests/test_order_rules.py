import math

import brute
import pytest
from hypothesis import assume, given, settings

from lotsize_lib import InfeasibleError, InputError
from lotsize_lib.lot_sizing import Item, solve


def build(spec):
    try:
        return Item(**spec)
    except InputError as error:
        assert "No order size is allowed" in str(error)
        assume(False)


def check(spec, *route):
    item, (cost, orders) = build(spec), brute.by_quantities(spec)
    if cost == math.inf:
        with pytest.raises(InfeasibleError, match="units short"):
            solve(item, *route)
        return
    plan = solve(item, *route)
    found = plan.orders.astype(int).tolist()
    assert plan.orders.tolist() == found
    assert (plan.cost, plan.status) == (pytest.approx(cost), "optimal")
    assert brute.cost_of(spec, found) == pytest.approx(cost)
    assert plan.method != "dp" or found == orders


@settings(max_examples=400)
@given(brute.ruled_items())
def test_recursions_match_brute_force(spec):
    check(spec, "dp")


@pytest.mark.parametrize("method", ["mip", "big_m"])
@settings(max_examples=60)
@given(spec=brute.ruled_items())
def test_solvers_match_brute_force(spec, method, solver):
    check(spec, method, solver)


@settings(max_examples=60)
@given(brute.ruled_items())
def test_quantities_off_any_grid_go_to_the_solver(spec):
    """The same item in units of 1/7 costs the same."""
    assume(spec.get("discount") != "interpolated" and not spec.get("order_multiple"))
    build(spec)
    cost = brute.by_quantities(spec)[0]
    assume(cost < math.inf)
    scaled = dict(spec)
    for name in ("demand", "receipts", "safety_stock", "min_order", "max_order"):
        if name in spec:
            scaled[name] = [value / 7 for value in brute.each(spec, name)]
    for name in ("holding_cost", "backorder_cost", "unit_cost"):
        if spec[name] is not None:
            scaled[name] = [value * 7 for value in brute.each(spec, name)]
    scaled["opening_stock"] = spec.get("opening_stock", 0) / 7
    if "price_breaks" in spec:
        scaled["price_breaks"] = {start / 7: price * 7 for start, price in spec["price_breaks"].items()}
    assert solve(Item(**scaled)).cost == pytest.approx(cost)


@pytest.mark.parametrize(
    ("item", "orders", "cost"),
    [
        (Item([0, 0, 0, 0, 0, 7], [110, 108, 110, 120, 125, 134], 1), [0, 0, 7, 0, 0, 0], 131),
        (Item([0, 0], 100, 1), [0, 0], 0),
        (Item([10, 0, 10], 50, [1, 10, 1]), [10, 0, 10], 100),
        (Item([10, 10], 50, 1, opening_stock=-10), [30, 0], 60),
        (Item([10, 10, 10], 50, 1, opening_stock=10), [0, 20, 0], 60),
        (Item([10, 100], 100, 2, 1), [0, 110], 110),
        (Item([2000], 0, 1, price_breaks={1000: 9, 1: 10}), [2000], 18_000),
        (Item([99], 0, 400, price_breaks={1: 5, 100: 2}), [99], 495),
        (Item([90], 0, 1, price_breaks={0: 10, 100: 8}), [100], 810),
        (Item([20 + 20 + 20], 0, 1, min_order=100), [100], 40),
        (Item([250, 1000], 10, 1, safety_stock=100), [350, 1000], 220),
        (Item([8.4], 1, 1, order_multiple=1.2), [8.4], 1),
        (Item([362.15], 1, 1, order_multiple=362.15), [362.15], 1),
        (Item([5], 50, 1, opening_stock=12, safety_stock=10, receipts=3), [0], 10),
        (Item([10, 20, 30, 40], 40, 1, unit_cost=1, max_order=30), [10, 30, 30, 30], 280),
        (Item([0, 0, 9], [5, 70, 70], 1, lead_time=2), [9, 0, 0], 5),
        (Item([0.1, 0.2], 5, 1, opening_stock=0.3), [0, 0], 0.2),
    ],
)
@pytest.mark.parametrize("method", ["dp", "mip", "big_m"])
def test_faults_that_planners_report(item, orders, cost, method):
    plan = solve(item, method)
    assert plan.cost == pytest.approx(cost)
    assert plan.orders.tolist() == orders or (method != "dp" and item.max_order is not None)


def test_demand_inside_the_lead_time():
    with pytest.raises(InfeasibleError, match=r"Period 1 is 4 units short.*lead_time"):
        solve(Item([4, 4, 4], 10, 1, lead_time=1))
    plan = solve(Item([4, 4, 4], 10, 1, lead_time=1, allow_late=True))
    assert plan.schedule[["order", "backlog"]].T.to_numpy().tolist() == [[12, 0, 0], [4, 0, 0]]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"safety_stock": 1, "backorder_cost": 1}, "cannot be combined"),
        ({"min_order": 10, "max_order": 5}, "No order size"),
        ({"min_order": 7, "max_order": 9, "order_multiple": 5}, "at least 10"),
        ({"lead_time": 1.5}, "whole number"),
        ({"order_multiple": 0}, "above 0"),
        ({"price_breaks": {0: 5, 10: 6}}, "rise with quantity"),
        ({"price_breaks": [5]}, "must map"),
        ({"price_breaks": {0: 5}, "discount": "allunits"}, "Did you mean 'all_units'"),
        ({"discount": "incremental"}, "no price_breaks"),
    ],
)
def test_contradictions_are_refused(rules, message):
    with pytest.raises(InputError, match=message):
        Item([1, 2], 1, 1, **rules)
