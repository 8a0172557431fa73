"""The name under which `dashboard.lanes` imports the threshold of slow work."""

from dashboard.server.jobs import QUICK_SECONDS

__all__ = ["QUICK_SECONDS"]
