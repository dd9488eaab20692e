"""Draws the chart of the performance page."""

from pathlib import Path

import matplotlib
from candidates import FLOOR
from matplotlib.figure import Figure


def draw_chart(means: dict[str, float], path: Path) -> None:
    """`means` holds each candidate's mean time for a call."""
    names = sorted(means, key=means.__getitem__, reverse=True)
    ratios = [means[name] / means[FLOOR] for name in names]
    figure = Figure(figsize=(7, 3), layout="constrained")
    axes = figure.subplots()
    labels = [f"{name}, by hand" if name == FLOOR else name for name in names]
    bars = axes.barh(labels, ratios, color=["#c2571a" if name.startswith("ferrule") else "#9aa5b1" for name in names])
    axes.bar_label(bars, fmt="%.2f", padding=3)
    axes.set_xlabel("Time for a call, relative to the C API (geometric mean of 14; less is better)")
    axes.spines[["top", "right"]].set_visible(False)
    # Text stays text, and equal figures give equal bytes.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "ferrule"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
