"""Figures: pure functions from results to the dicts that Plotly draws."""
