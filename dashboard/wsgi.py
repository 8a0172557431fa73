"""The WSGI entry point: `gunicorn dashboard.wsgi:server`."""

import warnings

# The pricing package imports these when it first needs them. Loaded here, before the server forks,
# they are shared by the workers and delay no visitor.
import scipy.interpolate
import scipy.sparse.csgraph
import scipy.stats  # noqa: F401

from dashboard.app import create_app
from pricing import InputWarning

# A page queries a likely slip beside its box. In the log, the warning would show a visitor's terms.
warnings.filterwarnings("ignore", category=InputWarning)

server = create_app().server
