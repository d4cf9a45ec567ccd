import json
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from lotsize_lib.cli import app

COSTS = ["--setup-cost", "50", "--holding-cost", "1"]


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan(*args):
    return CliRunner().invoke(app, ["plan", *map(str, args)])


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


@pytest.mark.parametrize(("extra", "cost"), [([], 572_481), (["--backorder-cost", "4"], 557_706)])
def test_car_parts(public_data, extra, cost):
    result = json.loads(plan(public_data / "demand/car_parts.csv", *COSTS, *extra, "--json").stdout)
    assert result == {
        "items": 2674,
        "periods": 51,
        "total_demand": 66_194,
        "total_cost": cost,
        "exceptions": 0,
    }


def test_orders_are_written_and_the_saving_shown():
    result = plan(write("d.csv", "item,1,2\n007,10,20\nNA,5,80\n"), *COSTS, "--out", "o.csv")
    orders = pd.read_csv("o.csv", dtype={"item": str}, keep_default_na=False)
    assert orders[["item", "quantity"]].to_numpy().tolist() == [["007", 30], ["NA", 5], ["NA", 80]]
    assert "170.00" in result.stdout
    assert "30.00" in result.stdout


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["absent.csv", *COSTS], "absent.csv"),
        (["d.csv", "--setup-cost", "-1", "--holding-cost", "1"], "is -1"),
        (["d.csv", "--setup-cost", "nan", "--holding-cost", "1"], "is nan"),
        (["d.csv", *COSTS, "--out", "./d.csv"], "input file"),
        (["d.csv", *COSTS, "--out", "d.csv/o.csv"], "Cannot write"),
    ],
)
def test_bad_input_is_one_message_and_status_2(args, message, tmp_path):
    write("d.csv", "item,1,2\na,1,2\n")
    result = plan(*args)
    assert (result.exit_code, result.stdout, message in result.stderr) == (2, "", True)
    assert [path.name for path in tmp_path.iterdir()] == ["d.csv"]
