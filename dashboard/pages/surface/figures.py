"""A quantity over two parameters, as a surface or a heat map."""

from dataclasses import dataclass

import numpy as np

from dashboard.components.words import rounded, supported
from dashboard.figures import parts as fig
from dashboard.state.scales import round_step
from pricing import Floats

# The colour bar is vertical, since a horizontal one makes Plotly shift the x axis's title onto its
# ticks.
_COLOUR_BAR = {"thickness": 10, "outlinewidth": 0, "xpad": 4, "ypad": 0, "exponentformat": "e"}
# Viridis without its darkest fifth, which is lost on the dark theme.
_UNSIGNED = [[0, "#414487"], [0.25, "#2a788e"], [0.5, "#22a884"], [0.75, "#7ad151"], [1, "#fde725"]]
_SIGNED = [
    [0.0, "#a84300"],
    [0.3, "#eb9a36"],
    [0.5, "#a9aeb8"],  # a grey that stands out from the page in both themes
    [0.7, "#4b9be0"],
    [1.0, "#123f94"],
]


@dataclass(frozen=True)
class Dimension:
    """An axis in the unit in which it is shown. `current` is the contract's own place on it."""

    name: str
    unit: str
    values: Floats
    current: float
    error: float = 0.0

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})"

    @property
    def lowest(self) -> float:
        return float(np.nanmin(self.values))

    @property
    def highest(self) -> float:
        return float(np.nanmax(self.values))

    @property
    def span(self) -> float:
        return self.highest - self.lowest or abs(self.highest) or 1.0


def surface_figure(x: Dimension, y: Dimension, z: Dimension, falling: bool) -> fig.Figure:
    """Draw the surface. If it is `falling` along x, view it from the other end, not edge on."""
    side = 1 if falling else -1
    camera = {
        "eye": {"x": 1.2 * side, "y": -1.5, "z": 0.55},
        "center": {"x": 0.05 * side, "y": 0.04, "z": -0.27},
    }
    marker = {
        "type": "scatter3d",
        "name": "This contract",
        "mode": "markers",
        "x": [x.current],
        "y": [y.current],
        "z": [z.current],
        "marker": {"color": fig.BARRIER, "size": 6},
        "hovertemplate": _hover(x, y, z),
    }
    # An annotation is drawn over the scene, so it shows even when the surface hides the marker.
    tag = _tag(x, y) | {"z": np.nan_to_num(z.current)}
    lines = _contour_levels(z) | {"show": True, "color": "#ffffff", "width": 1, "highlight": False}
    surface = _grid("surface", x, y, z) | {
        "showscale": False,
        "contours": {"x": {"highlight": False}, "y": {"highlight": False}, "z": lines},
        "lighting": {"ambient": 0.85, "diffuse": 0.35, "specular": 0.03},
    }
    axes = {"xaxis": fig.axis(x.title), "yaxis": fig.axis(y.title), "zaxis": _height_axis(z)}
    height = fig.label(0, 1, f"Height: {z.title}", fig.MUTED, xref="paper", yref="paper")
    shape = {"aspectmode": "manual", "aspectratio": {"x": 1.25, "y": 1.25, "z": 0.8}}
    return fig.figure(
        [surface, marker],
        summary=_summary(z),
        revision=f"surface {x.name} {y.name} {side}",
        scene=axes | shape | {"camera": camera, "annotations": [tag]},
        annotations=[height],
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        showlegend=False,
    )


def heat_figure(x: Dimension, y: Dimension, z: Dimension) -> fig.Figure:
    ring = {"line": {"color": "#ffffff", "width": 2}, "size": 13}
    marker = fig.points([x.current], [y.current], "This contract", fig.BARRIER, marker=ring)
    across = float(np.interp(x.current, [x.lowest, x.highest], [45, -45]))
    inward = {"ax": across, "ay": 40 if y.current > y.values.mean() else -40}
    lines = {
        "contours": _contour_levels(z) | {"coloring": "heatmap"},
        "line": {"color": "rgba(255,255,255,0.5)", "width": 1},
    }
    return fig.figure(
        [_grid("contour", x, y, z) | lines, marker],
        summary=_summary(z),
        x=_edge_to_edge(x),
        y=_edge_to_edge(y),
        annotations=[_tag(x, y) | inward],
        margin={"t": 10},
        revision=f"heat {x.name} {y.name}",
        showlegend=False,
    )


def _contour_levels(z: Dimension) -> fig.Part:
    """Return round contour levels inside the range. A level at an end would trace only noise."""
    step = round_step(z.span / 6)
    first = float(np.ceil(z.lowest / step + 0.1))
    return {"start": first * step, "end": z.lowest + z.span - 0.11 * step, "size": step}


def _height_axis(z: Dimension) -> fig.Part:
    """Return the z axis, whose ticks begin well above the floor, clear of the next axis's ticks.

    Its title would overlap that axis's title, or fall off a phone, so it is invisible. It is kept
    for the CSV download, which reads it.
    """
    step = round_step(z.span / 2.5)
    first, last = np.ceil(z.lowest / step - 0.1), np.floor(z.highest / step + 0.1)
    unseen = {"text": z.title, "font": {"color": fig.faint(fig.SURFACE, 0), "size": 1}}
    return fig.axis(
        z.title,
        range=[z.lowest - 0.2 * z.span, z.highest + 0.05 * z.span],
        tickvals=(step * np.arange(first, last + 1)).tolist(),
    ) | {"title": unseen}


def _edge_to_edge(side: Dimension) -> fig.Part:
    ends = [side.values[0], side.values[-1]]
    return fig.axis(
        side.title, range=ends, showgrid=False, zeroline=False, ticks="", ticklabelstandoff=5
    )


def _tag(x: Dimension, y: Dimension) -> fig.Part:
    arrow = {"showarrow": True, "arrowhead": 0, "arrowcolor": fig.BARRIER, "ax": 0, "ay": -40}
    box = {"bgcolor": fig.SURFACE, "bordercolor": fig.BARRIER, "borderpad": 3}
    return fig.label(x.current, y.current, "This contract", fig.INK) | arrow | box


def _grid(kind: str, x: Dimension, y: Dimension, z: Dimension) -> fig.Part:
    margin = 0.02 * z.span
    signed = z.lowest < -margin and z.highest > margin
    middle = "cmid" if kind == "surface" else "zmid"
    return {
        "type": kind,
        "name": z.name,
        "x": fig.array(x.values),
        "y": fig.array(y.values),
        "z": fig.array(z.values),
        "colorbar": _COLOUR_BAR
        | {"title": {"text": z.title, "side": "right", "font": {"size": 12}}},
        "hovertemplate": _hover(x, y, z),
    } | ({"colorscale": _SIGNED, middle: 0} if signed else {"colorscale": _UNSIGNED})


def _hover(x: Dimension, y: Dimension, z: Dimension) -> str:
    return (
        f"{x.title}: %{{x:.4~g}}<br>{y.title}: %{{y:.4~g}}<br>{z.name}: %{{z:.5~g}}<extra></extra>"
    )


def _summary(z: Dimension) -> str:
    lowest, highest = (
        rounded(v if abs(v) > 1e-6 * max(-z.lowest, z.highest) else 0, z.error)
        for v in (z.lowest, z.highest)
    )
    here = "does not exist" if np.isnan(z.current) else f"is {supported(z.current, z.error, 4)}"
    return f"{z.name} runs from {lowest} to {highest}; at this contract it {here}."
