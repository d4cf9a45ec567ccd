from pathlib import Path

import pytest
import yaml

from lotsize_lib.replication import Figure, changed_parameters, judge, ledger
from lotsize_lib.workbook import parameters

ROOT = Path(__file__).parents[1]
STUDY_NOTEBOOKS = sorted(path.stem for path in ledger.DATA.glob("*.yaml"))


@pytest.fixture
def verdict(monkeypatch):
    def judged(text, computed, **spec):
        content = {"study": "grewal", "tables": {"1": {"values": {"x": text}, **spec}}}
        monkeypatch.setattr(ledger, "record", lambda _: content)
        return tuple(judge("any", {"1": {"x": computed}}).iloc[0][["verdict", "tolerance", "reason"]])

    return judged


def test_the_tolerance_is_the_printed_precision(verdict):
    assert verdict("0.50", 0.504) == ("matches", 0.005, "")
    assert verdict("0.50", 0.506) == ("differs", 0.005, "cause not found")
    assert verdict("244", 243.7, decimals="1")[0] == "differs"


def test_a_table_that_cuts_figures_off_is_read_that_way(verdict):
    assert verdict("0.66", 2 / 3)[0] == "differs"
    assert verdict("0.66", 2 / 3, cut_off="yes")[:2] == ("matches", 0.01)
    assert verdict("0.67", 0.661, cut_off="yes")[0] == "differs"


def test_a_sample_is_allowed_three_standard_errors(verdict):
    assert verdict("100", Figure(129, standard_error=10))[0] == "within_sampling_error"
    assert verdict("100", Figure(131, standard_error=10))[0] == "differs"


def test_a_reason_is_attached_but_never_decides(verdict):
    assert verdict("1", 2, reasons={"y | x*": "a slip"})[::2] == ("differs", "a slip")
    assert verdict("1", 1, reasons={"x": "a slip"})[::2] == ("matches", "")


@pytest.mark.parametrize("name", STUDY_NOTEBOOKS)
def test_defaults_and_published_params_are_the_studys(name):
    defaults = {key: p.default for key, p in parameters.declared(ROOT / f"notebooks/{name}.ipynb").items()}
    published = yaml.safe_load((ROOT / f"params/{name}/published.yaml").read_text())
    assert changed_parameters(name, defaults) == changed_parameters(name, defaults | published) == []
    assert len(list((ROOT / "params" / name).glob("*.yaml"))) > 1, "each study has a scenario of our own too"
