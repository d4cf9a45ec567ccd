"""The experiments of Kanchanapiboon (2009), run as the dissertation ran them."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pandas as pd
from scipy import stats

from lotsize_lib import supply_pair
from lotsize_lib.replication.ledger import Computed, Figure, record
from lotsize_lib.supply_pair import Pair

_COMPONENTS = {
    "buyer 1": "buyer: reorder level",
    "buyer 2": "buyer: full orders",
    "buyer 3": "buyer: partial order",
    "buyer 4": "buyer: between batches",
    "seller 1": "seller: reorder level",
    "seller 2": "seller: cycles with production",
    "seller 3": "seller: cycles without",
}


def designs() -> pd.DataFrame:
    """The 50 experiments of Tables 3.3 and 3.4."""
    rows = {int(number): line.split() for number, line in record("4-1-cost-model")["experiments"].items()}
    names = ["seller_batch", "buyer_batch", "annual_demand", "quantity"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=names).astype(float).rename_axis("experiment")


def cost_model(pair: Pair) -> Computed:
    """Figure A.2, Tables 3.1, 3.2 and 3.5 to 3.8, and the two t-tests."""
    run = supply_pair.simulate(
        replace(pair, annual_demand=33 * pair.hours_per_year), 5100, trace=18, spreadsheet=True
    )
    figure = {f"hour {hour:g}, {name}": value for (hour, name), value in run.trace.stack().items()}
    figure |= {
        "mean seller stock": run.seller_stock,
        "mean buyer stock": run.buyer_stock,
        "mean finished goods": run.finished_goods,
    }
    results = pd.DataFrame({number: _experiment(pair, **design) for number, design in designs().iterrows()}).T
    cells = {f"experiment {number}, {name}": value for (number, name), value in results.stack().items()}
    tables: Computed = dict.fromkeys(("3.5", "3.6", "3.7", "3.8"), cells)
    for firm, threshold in (("buyer", 5), ("seller", 9)):
        tables[f"t-test, {firm}"] = t_test(results[f"{firm} difference"], threshold)
    seller, buyer = _residuals(Fraction(8, 5), Fraction(1)), _residuals(Fraction(1), Fraction(19, 5))
    return tables | {"Figure A.2": figure, "3.1": seller, "3.2": buyer}


def t_test(errors: pd.Series, threshold: float) -> dict[str, float]:
    """Is the mean percentage error below `threshold`?"""
    test, interval = (
        stats.ttest_1samp(errors, threshold, alternative="less"),
        stats.ttest_1samp(errors, threshold).confidence_interval(),
    )
    summary = {
        "mean": errors.mean(),
        "sd": errors.std(),
        "standard error": errors.sem(),
        "t": test.statistic,
        "p": test.pvalue,
    }
    return summary | {"lower limit": interval.low, "upper limit": interval.high}


def disruption(pair: Pair, seed: int, annual_demand: float = 240_000) -> Computed:
    """Table 3.9. Each printed figure is one run, so its standard error is the spread between runs."""
    cells = {}
    for rate in (400, 500, 600, 700, 800, 900, 1000, 1200, 1500, 2000):
        case = replace(pair, buyer_rate=rate, annual_demand=annual_demand)
        runs = supply_pair.simulate_disruption(
            case, 5100, None, 40, seed, round_demand=True, spreadsheet=True
        )
        for name in ("holding", "shortage", "total"):
            cells[f"buyer rate {rate}, {name}"] = Figure(runs[name].mean(), round(runs[name].std(), 6))
    return {"3.9": cells}


def order_quantity(pair: Pair) -> Computed:
    """Section 4.3, whose totals are for one supply cycle, at its stated demand of 320,000."""
    cells: dict[str, float] = {}
    for holding in (7, 2):
        case = replace(pair, annual_demand=320_000, holding_cost=holding)
        best = supply_pair.best_quantity(case, "original", "golden")
        fractions = best.steps[best.steps["stage"] == "fraction"].set_index("quantity")["total"]
        found = {
            "best fraction": fractions.idxmin(),
            "quantity": best.quantity,
            "cost": best.total * case.cycle / case.hours_per_year,
        }
        cells |= {f"holding {holding}, {name}": value for name, value in found.items()}
    return {"Section 4.3": cells}


def demand_shifts(pair: Pair) -> Computed:
    """Tables 5.1 and 5.2, in cents a unit."""
    tables: Computed = {}
    for name, quantity in (("5.1", 5376), ("5.2", 5440)):
        terms = supply_pair.contract(pair, 150_000, 350_000, model="revised", quantity=quantity)
        demand = terms.table.index.to_series()
        cents = 100 * terms.table.drop(columns="best").div(demand, axis=0)
        cents = cents.assign(best=terms.table["best"], share=cents["extra"] / cents["best_cost"])
        cents["area"] = (100 * terms.table["extra"]).rolling(2).mean() * demand.diff()
        tables[name] = {
            f"demand {level:.0f}, {column}": value for (level, column), value in cents.stack().items()
        }
        tables[name] |= {"sum of areas": cents["area"].sum(), "expected extra cost": terms.expected_extra}
    return tables


def _experiment(pair: Pair, quantity: float, **design: float) -> dict[str, float]:
    case = replace(pair, **design)
    run = supply_pair.simulate(case, quantity, round_demand=True, spreadsheet=True)
    estimate = supply_pair.annual_cost(case, quantity, "revised")
    cells = {label: estimate.components[name] for label, name in _COMPONENTS.items()}
    for firm, stock in (("buyer", run.buyer_stock), ("seller", run.seller_stock)):
        simulated, estimated = pair.holding_cost * stock, getattr(estimate, firm)
        error = 100 * (estimated / simulated - 1)
        cells |= {
            f"{firm} simulated": simulated,
            f"{firm} estimate": estimated,
            f"{firm} error": error,
            f"{firm} difference": abs(error),
        }
    return cells


def _residuals(lot: Fraction, used: Fraction) -> dict[str, float]:
    """Ten cycles that each use `used`, supplied in whole lots as they are needed."""
    cells: dict[str, float] = {}
    left = Fraction(0)
    for cycle in range(1, 11):
        supplied = int(np.ceil(float((used - left) / lot))) * lot
        left += supplied - used
        cells |= {f"supplied, cycle {cycle}": float(supplied), f"residual, cycle {cycle}": float(left)}
    return cells
