"""The `lotsize` command. Heavy imports wait inside the commands, so that `--help` is instant."""

import gc
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from lotsize_lib._terminal import printable, progress
from lotsize_lib.errors import InputError, LotsizeError, SolverError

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
        typer.echo(printable(f"Error: {error}"), err=True)
        raise typer.Exit(1 if isinstance(error, SolverError) else 2) from None


@app.command()
def plan(
    context: typer.Context,
    demand: Annotated[Path, Argument(help="A CSV, TSV, xlsx, xls, ods or Parquet file.")],
    items: Annotated[Path | None, Option(help="A table of settings, a row an item.")] = None,
    items_sheet: Annotated[
        str | None, Option(help="The sheet of --items, or else of DEMAND, that has them.")
    ] = None,
    receipts: Annotated[Path | None, Option(help="Open orders, laid out like any demand file.")] = None,
    setup_cost: Annotated[float | None, Option(help="Cost of placing an order.")] = None,
    holding_cost: Annotated[
        str | None, Option(help="Cost a unit a period, or a yearly share such as 20%.")
    ] = None,
    backorder_cost: Annotated[float | None, Option(help="Cost of owing a unit for a period.")] = None,
    unit_cost: Annotated[float | None, Option(help="Price of a unit.")] = None,
    opening_stock: Annotated[float | None, Option(help="Units on hand; negative is backlog.")] = None,
    safety_stock: Annotated[float | None, Option(help="Least closing stock.")] = None,
    lead_time: Annotated[int | None, Option(help="Periods from order to arrival.")] = None,
    min_order: Annotated[float | None, Option(help="Smallest order.")] = None,
    order_multiple: Annotated[float | None, Option(help="Pack size.")] = None,
    max_order: Annotated[float | None, Option(help="Largest order.")] = None,
    price_breaks: Annotated[
        str | None, Option(help="From-quantity:price pairs, as in '0:10; 100:8'.")
    ] = None,
    discount: Annotated[str, Option(help="all_units, incremental or interpolated.")] = "all_units",
    periods_per_year: Annotated[float | None, Option(help="For a yearly holding share, if undated.")] = None,
    sheet: Annotated[str | None, Option(help="The sheet to read, by name or number.")] = None,
    layout: Annotated[str | None, Option(help="items_down, items_across or long.")] = None,
    period: Annotated[str | None, Option(help="Sum dates by day, week or month.")] = None,
    item_column: Annotated[str | None, Option(help="The column that names the item.")] = None,
    period_column: Annotated[str | None, Option(help="The column with the date or period.")] = None,
    quantity_column: Annotated[str | None, Option(help="The column with the demand.")] = None,
    header_row: Annotated[int | None, Option(help="The row with the headings, from 1.")] = None,
    date_order: Annotated[str | None, Option(help="dmy or mdy.")] = None,
    decimal: Annotated[str | None, Option(help="The decimal mark: . or ,")] = None,
    delimiter: Annotated[str | None, Option(help="What separates cells: a character, or tab.")] = None,
    encoding: Annotated[str | None, Option(help="The text encoding, such as cp1252.")] = None,
    use_columns: Annotated[
        bool | None, Option("--use-columns/--ignore-columns", help="Take settings from the demand sheet.")
    ] = None,
    net_returns: Annotated[bool, Option("--net-returns", help="Set negative demand against demand.")] = False,
    capacity: Annotated[str | None, Option(help="Shared hours a period: a number, a list or a file.")] = None,
    unit_time: Annotated[float | None, Option(help="Hours a unit, under --capacity.  [default: 1]")] = None,
    setup_time: Annotated[float | None, Option(help="Hours an order, under --capacity.")] = None,
    overtime_cost: Annotated[float | None, Option(help="Cost of an hour beyond --capacity.")] = None,
    overtime_limit: Annotated[float | None, Option(help="Most such hours a period.")] = None,
    solver: Annotated[str | None, Option(help="SCIP, HIGHS or GLPK_MI, where one is needed.")] = None,
    time_limit: Annotated[float, Option(help="Seconds for each problem that needs a solver.")] = 60,
    out: Annotated[
        Path | None, Option(help="A .xlsx, .csv or .parquet file. [default: NAME-orders.csv]")
    ] = None,
    all_tables: Annotated[bool, Option("--all-tables", help="Also write the schedule and summary.")] = False,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object, and the rest to stderr.")] = False,
) -> None:
    """Plan the cheapest orders for every item in a demand file. Flags are defaults for items with no setting."""
    gc.disable()  # a short job with few cycles; collecting would add a tenth to its time
    context.call_on_close(gc.freeze)
    context.call_on_close(gc.enable)
    from lotsize_lib import planning
    from lotsize_lib.planning import terminal
    from lotsize_lib.tables import ReadOptions, writing

    def flags(kind: Any) -> Any:
        return kind(
            **{name: context.params[name] for name in kind.__dataclass_fields__ if name in context.params}
        )

    with _plain_errors():
        if capacity is None and {unit_time, setup_time, overtime_cost, overtime_limit} != {None}:
            raise InputError("--unit-time, --setup-time and the overtime options need --capacity.")
        out = out or Path(f"{demand.stem}-orders.csv")
        writing.destinations(out, ["orders"], [demand])  # a bad name should not wait for the planning
        with progress("Reading"):
            files: dict[str, Any] = {"items": items, "items_sheet": items_sheet, "receipts": receipts}
            problem = planning.load(demand, flags(planning.Defaults), flags(ReadOptions), **files)
        with progress("Planning", len(problem.names)) as advance:
            result = planning.plan(problem, solver, time_limit, advance)
        if not len(result.planned) and (result.exceptions["kind"] == "bad input").all():
            raise InputError(f"Nothing could be planned. {terminal.exceptions(result, None)}")
        if capacity is not None and len(result.planned):
            with progress("Fitting the capacity"):
                result = planning.share(result, capacity, overtime_cost, overtime_limit, solver, time_limit)
        with progress("Writing"):
            written = result.write(out, all_tables)
            report = [*problem.notes, *([] if as_json else ["", terminal.costs(result)])]
    typer.echo(printable("\n".join([*report, f"Wrote {', '.join(map(str, written))}."])), err=as_json)
    if len(result.exceptions):
        typer.echo(terminal.exceptions(result), err=True)
    if as_json:
        typer.echo(terminal.as_json(result))
    raise typer.Exit(int(result.failed > 0))


@app.command()
def report(
    params: Annotated[
        list[Path] | None, Argument(help="Params files, or folders of them. Default: all.")
    ] = None,
    notebook: Annotated[str | None, Option(help="The notebook to run, by name or path.")] = None,
    sweep: Annotated[Path | None, Option(help="A table with one scenario a row.")] = None,
    out: Annotated[Path, Option(help="The folder to write to.")] = Path("reports"),
    jobs: Annotated[int | None, Option(help="Runs at a time.  [default: one for each core]")] = None,
    scheduler: Annotated[str | None, Option(help="The address of a Dask scheduler to run on.")] = None,
    timeout: Annotated[float, Option(help="Seconds that one run may take.")] = 900,
    force: Annotated[bool, Option("--force", help="Run even what is up to date.")] = False,
) -> None:
    """Run notebooks and write their reports, the index and the ledger."""
    from lotsize_lib.workbook import batch, scenarios

    with _plain_errors():
        wanted = scenarios.gather(params or [], notebook) if params or sweep is None else []
        if sweep is not None:
            from lotsize_lib.workbook.sweep import read

            wanted = scenarios.checked(wanted + read(sweep, notebook), [])
        with progress("Running", len(wanted)) as advance:

            def on_done(run: dict[str, Any]) -> None:
                advance(1)
                if run["status"] == "failed" or (run["status"] == "ok" and not sys.stderr.isatty()):
                    line = "{status:<7}{seconds:7.1f} s  {notebook}/{scenario} {error}".format(**run)
                    typer.echo(printable(line.rstrip()), err=True)

            options: dict[str, Any] = {
                "processes": jobs,
                "scheduler": scheduler,
                "timeout": timeout,
                "force": force,
            }
            runs = batch.run_all(wanted, out, on_done=on_done, **options)
    counts = Counter(run["status"] for run in runs)
    typer.echo(
        f"{counts['ok']} ok, {counts['skipped']} skipped, {counts['failed']} failed. Open {out / 'index.html'}"
    )
    raise typer.Exit(int(counts["failed"] > 0))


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
