"""The `lotsize` command. Heavy imports wait inside the commands, so that `--help` is instant."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from lotsize_lib.errors import InputError, LotsizeError

app = typer.Typer(
    help="Lot sizing and production planning: plan orders, and turn notebooks into reports.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@contextmanager
def _plain_errors() -> Iterator[None]:
    """One message and no traceback. Exit status 2 is bad input; 1 is work that failed."""
    try:
        yield
    except LotsizeError as error:
        typer.echo(f"Error: {error}", err=True)
        raise typer.Exit(2 if isinstance(error, InputError) else 1) from None


@app.command()
def plan(
    demand: Annotated[Path, Argument(help="A CSV with items down and periods across.")],
    setup_cost: Annotated[float, Option(help="Cost of placing an order.")],
    holding_cost: Annotated[float, Option(help="Cost of holding one unit for one period.")],
    backorder_cost: Annotated[float | None, Option(help="Cost of owing one unit for one period.")] = None,
    out: Annotated[Path, Option(help="Where to write the orders.")] = Path("orders.csv"),
    as_json: Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")] = False,
) -> None:
    """Plan the cheapest orders for every item in a demand file."""
    from lotsize_lib.lot_sizing import solve_many
    from lotsize_lib.tables import read_demand
    from lotsize_lib.tables.writing import write_csv

    with _plain_errors():
        if out.resolve() == demand.resolve():
            raise InputError(f"{out} is the input file. Choose another --out.")
        table = read_demand(demand)
        plans = solve_many(table, setup_cost, holding_cost, backorder_cost)
        orders = plans.orders.stack().rename("quantity")
        write_csv(orders[orders > 0].reset_index(), out)
    totals = {"total_demand": float(table.sum(axis=None)), "total_cost": plans.cost, "exceptions": 0}
    if as_json:
        typer.echo(json.dumps({"items": len(table), "periods": table.shape[1]} | totals))
        return
    for kind, cost in (plans.by_kind.sum().to_dict() | {"total": plans.cost}).items():
        typer.echo(f"{kind:<12}{cost:>16,.2f}")
    typer.echo(
        f"Saving over lot-for-lot: {setup_cost * (table > 0).sum(axis=None) - plans.cost:,.2f}. Wrote {out}."
    )


@app.command()
def report(
    params: Annotated[list[Path] | None, Argument(help="Params files or folders. Default: all.")] = None,
    notebook: Annotated[str | None, Option(help="The notebook to run, by name or path.")] = None,
    out: Annotated[Path, Option(help="The folder to write to.")] = Path("reports"),
) -> None:
    """Run notebooks and write their reports, the index and the ledger."""
    from lotsize_lib.workbook import batch, scenarios

    with _plain_errors():
        runs = batch.run_all(scenarios.gather(params or [], notebook), out)
    typer.echo(f"Open {out / 'index.html'}")
    raise typer.Exit(int(any(run["error"] for run in runs)))


@app.command()
def init(folder: Annotated[Path, Argument(metavar="DIR", help="Where to put the copy.")]) -> None:
    """Copy the notebooks and params out of the installed package."""
    from lotsize_lib.workbook import home

    with _plain_errors():
        typer.echo(
            f"Copied {home.copy_to(folder)} files to {folder}. There, run `lotsize lab` or `lotsize report`."
        )


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def lab(context: typer.Context) -> None:
    """Open the notebooks in JupyterLab. Further options go to JupyterLab."""
    from lotsize_lib.workbook import home

    root = home.nearest()
    with _plain_errors():
        if root.is_relative_to(home.PACKAGE):
            raise InputError("There is no workbook here. Run `lotsize init DIR`, then `lotsize lab` in DIR.")
    start = "--LabApp.default_url=/lab/tree/notebooks/0-start-here.ipynb"
    raise typer.Exit(subprocess.call([sys.executable, "-m", "jupyterlab", start, *context.args], cwd=root))
