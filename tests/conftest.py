from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from lotsize_lib.solver import INTEGER_SOLVERS

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_data():
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public data sets are not beside the checkout, in ../shared/data")
    return folder


@pytest.fixture(params=INTEGER_SOLVERS)
def solver(request):
    return request.param
