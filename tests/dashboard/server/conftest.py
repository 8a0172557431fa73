import pytest

from dashboard.app import create_app
from dashboard.settings import Settings


@pytest.fixture(scope="package")
def client():
    return create_app(Settings()).server.test_client()
