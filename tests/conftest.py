import networks
import pytest


@pytest.fixture(scope="session")
def case_from():
    """A function from YAML text, or a dict, to a `Case`."""
    return networks.load
