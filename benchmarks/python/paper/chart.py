"""Draws the paper's AUC-ROC beside ours: a column for each solver and a line for each case."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from settings import METHODS

MARKS = (
    {"label": "The paper (tuned with labels)", "marker": "o", "s": 70, "facecolors": "none", "edgecolors": "#444444"},
    {"label": "WfStream, tuned with labels", "marker": "D", "s": 22, "color": "#e69f00"},
    {"label": "WfStream, one fixed setting", "marker": "o", "s": 24, "color": "#0072b2"},
)


def panel(axes: Axes, names: list[str], areas: np.ndarray) -> None:
    """`areas` is [case][paper, tuned, fixed], and the last case is the mean."""
    lines = np.arange(len(names))
    axes.axhspan(lines[-1] - 0.5, lines[-1] + 0.5, color="#eeeeee", zorder=0)
    axes.axvline(0.5, color="#999999", linestyle=":", linewidth=1, zorder=1)
    axes.hlines(lines, np.nanmin(areas, axis=1), np.nanmax(areas, axis=1), color="#bbbbbb", linewidth=1, zorder=1)
    for source, mark in enumerate(MARKS):
        axes.scatter(areas[:, source], lines, zorder=2 + source, **mark)
    axes.set(xlim=(-0.02, 1.04), ylim=(len(names) - 0.5, -0.7), yticks=lines, yticklabels=names)
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)


def draw(sections: dict[str, dict[str, np.ndarray]], path: Path) -> None:
    figure = Figure(figsize=(11, 8), layout="constrained")
    heights = [len(results) for results in sections.values()]
    rows = figure.subplots(len(sections), len(METHODS), sharex=True, sharey="row", height_ratios=heights)
    for row, (title, results) in zip(rows, sections.items()):
        for column, (axes, method) in enumerate(zip(row, METHODS)):
            panel(axes, list(results), np.array(list(results.values()))[:, column, :, 0])
            axes.set_title(f"{method.name}: {title}", fontsize=11)
    for axes in rows[-1]:
        axes.set_xlabel("AUC-ROC (0.5 is chance)")
    figure.get_layout_engine().set(rect=(0, 0, 1, 0.95))
    figure.legend(*rows[0][0].get_legend_handles_labels(), loc="upper center", ncol=len(MARKS), frameon=False)
    figure.savefig(path, dpi=110)
