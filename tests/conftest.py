import gc
import os

from supplychain_cli.cores import NO_LIBRARY_THREADS, own_thread

# As in the command itself, and before NumPy is imported: idle BLAS threads would spin.
os.environ.update(NO_LIBRARY_THREADS)
own_thread()

import networks  # noqa: E402
import pytest  # noqa: E402


def pytest_collection_finish():
    gc.freeze()  # or each full collection would walk through every test and module


@pytest.fixture(scope="session")
def case_from():
    """A function from YAML text, or a dict, to a `Case`."""
    return networks.load


@pytest.fixture(params=["router", "lp"])
def either_build(request, monkeypatch):
    """Runs a test with each way from genes to a plan."""
    if request.param == "lp":
        monkeypatch.setattr("supplychain_cli.model.network.Network.routable", False)
