"""Reproduces the paper's 2-D table and its table of fourteen ADBench data sets, and draws a chart of both."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from pathlib import Path

import cases
import chart
import numpy as np
import published
import report
from library import ROOT, Library, Options
from scoring import Scorer
from settings import METHODS, VARIANTS, Method

# For each case, its name and [method][paper, tuned, and perhaps fixed][AUC-ROC, AUC-PR].
Lines = Iterator[tuple[str, list[list[np.ndarray]]]]


def measure(scorer: Scorer, windows: list[cases.Window], method: Method, grid: list[Options]) -> list[np.ndarray]:
    """The means over the windows, each tuned by itself. The appendix's variants have no defaults of their own."""
    tuned = np.mean([scorer.tuned(window, method, grid) for window in windows], axis=0)
    if method in VARIANTS:
        return [tuned]
    return [tuned, np.mean([scorer.fixed(window, method) for window in windows], axis=0)]


def planes(scorer: Scorer, methods: tuple[Method, ...], paper: dict[cases.Plane, published.Figures], repeats: int) -> Lines:
    for (shape, strength, alpha), figures in paper.items():
        windows = [cases.plane(shape, strength, alpha, seed) for seed in range(repeats)]
        yield f"{shape}, {strength}, {alpha}", [
            [theirs, *measure(scorer, windows, method, method.plane_grid)] for method, theirs in zip(methods, figures)
        ]


def adbench(
    scorer: Scorer, methods: tuple[Method, ...], paper: dict[str, published.Figures], tables: dict[str, cases.Window]
) -> Lines:
    for name, whole in tables.items():
        yield name, [
            [theirs, *measure(scorer, [cases.sample(whole, method.most_records, seed=0)], method, method.table_grid)]
            for method, theirs in zip(methods, paper[name])
        ]


def print_main(scorer: Scorer, tables: dict[str, cases.Window], repeats: int, output: Path) -> None:
    output.parent.mkdir(parents=True, exist_ok=True)
    headings = report.columns(METHODS, "paper", "tuned", "fixed")
    sections = {
        "2-D cases": report.print_table("2-D case", headings, planes(scorer, METHODS, published.PLANES, repeats)),
        "ADBench tables": report.print_table("Table", headings, adbench(scorer, METHODS, published.TABLES, tables)),
    }
    chart.draw(sections, output)


def print_appendix(scorer: Scorer, tables: dict[str, cases.Window], repeats: int) -> None:
    in_plane = tuple(method for method in VARIANTS if method.plane_grid)
    lines = planes(scorer, in_plane, published.VARIANT_PLANES, repeats)
    report.print_table("2-D case", report.columns(in_plane, "paper", "tuned"), lines)
    lines = adbench(scorer, VARIANTS, published.VARIANT_TABLES, tables)
    report.print_table("Table", report.columns(VARIANTS, "paper", "tuned"), lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds ADBench's classical tables")
    parser.add_argument("--appendix", action="store_true", help="the projection form and SinkAda instead, with no chart")
    parser.add_argument("--repeats", type=int, default=2, help="draws of each 2-D case; the paper has 50")
    parser.add_argument("--chart", type=Path, default=ROOT / "artifacts/paper.png", help="where the chart goes")
    arguments = parser.parse_args()
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    tables = {name: cases.table(arguments.folder, name) for name in published.TABLES}

    print(report.LEGEND)
    with Library() as library:
        if arguments.appendix:
            print_appendix(Scorer(library), tables, arguments.repeats)
        else:
            print_main(Scorer(library), tables, arguments.repeats, arguments.chart)


if __name__ == "__main__":
    main()
