"""Prints results as Markdown, a line at a time."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from settings import Method

LEGEND = "Each cell is AUC-ROC / AUC-PR. The paper's and the tuned figures were chosen with the labels."


def columns(methods: Iterable[Method], *sources: str) -> list[str]:
    return [f"{method.name}, {source}" for method in methods for source in sources]


def print_row(name: str, figures: ArrayLike) -> None:
    cells = ["–" if np.isnan(roc) else f"{roc:.2f} / {pr:.2f}" for roc, pr in np.reshape(figures, (-1, 2))]
    print(f"| {name} | " + " | ".join(cells) + " |", flush=True)


def print_table(title: str, headings: list[str], lines: Iterable[tuple[str, ArrayLike]]) -> dict[str, np.ndarray]:
    """Prints each line's figures as they come, and then their mean. Returns them all by name."""
    print(f"\n| {title} | " + " | ".join(headings) + " |\n|" + " --- |" * (1 + len(headings)))
    results = {}
    for name, figures in lines:
        results[name] = np.array(figures)
        print_row(name, figures)
    results["mean"] = np.nanmean(list(results.values()), axis=0)
    print_row("**mean**", results["mean"])
    return results
