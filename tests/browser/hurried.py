"""The app with a quarter of a second for each piece of work that it can scale to its time.

Its curves are rougher, but it lays out the same pages, which is what the tests of every page check.
"""

from dashboard import page
from dashboard.wsgi import server

__all__ = ["server"]

page.SHARE_OF_LIMIT = 0.05
