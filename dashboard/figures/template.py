"""The Plotly template of every figure. The browser scales its type to the page's."""

from dashboard.figures.parts import GRID, INK, MUTED, SURFACE, Part

_EDGE = "var(--border-strong)"
_FONT = {"size": 13, "color": MUTED}
_AXIS = {
    "gridcolor": GRID,
    "zerolinecolor": _EDGE,
    "automargin": True,
    "exponentformat": "power",
    "minexponent": 5,
    "title": {"font": _FONT, "standoff": 8},
}
_DEPTH = {
    "gridcolor": _EDGE,
    "zeroline": False,
    "showspikes": False,
    "showbackground": False,
    "title": {"font": _FONT},
    "exponentformat": "e",
    "minexponent": 5,
    "nticks": 6,
}

TEMPLATE: Part = {
    "data": {"scatter": [{"line": {"simplify": False}}]},
    "layout": {
        "font": _FONT | {"family": "var(--font)"},
        "paper_bgcolor": SURFACE,
        "plot_bgcolor": SURFACE,
        "margin": {"l": 56, "r": 18, "t": 6, "b": 44},
        "xaxis": _AXIS | {"showline": True, "linecolor": _EDGE, "zeroline": False},
        "yaxis": _AXIS | {"ticklabelstandoff": 4},
        "scene": {"xaxis": _DEPTH, "yaxis": _DEPTH, "zaxis": _DEPTH},
        "legend": {
            "orientation": "h",
            "x": 0,
            # A legend placed relative to the plot can cover its top when first drawn.
            "yref": "container",
            "y": 1,
            "yanchor": "top",
            "font": _FONT | {"color": INK},
        },
        "hoverlabel": {
            "bgcolor": SURFACE,
            "bordercolor": _EDGE,
            "font": {"color": INK},
            "namelength": -1,
        },
    },
}
