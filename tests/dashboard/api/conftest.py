import pytest
from flask import Flask

from dashboard.api import create_api
from dashboard.api.allowance import Allowance


@pytest.fixture(scope="session")
def serve():
    def client(prefix="/", **allowance):
        app = Flask(__name__)
        app.testing = True
        app.register_blueprint(create_api(Allowance(**allowance)), url_prefix=prefix)
        return app.test_client()

    return client


@pytest.fixture(scope="session")
def client(serve):
    return serve()
