"""The Stopping time page: when the trigger comes."""

from dashboard.pages.stopping_time.views import page

__all__ = ["page"]
