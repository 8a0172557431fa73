"""The Parisian Lab dashboard: pages, controls and figures on top of `pricing`."""
