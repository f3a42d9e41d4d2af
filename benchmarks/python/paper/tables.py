"""Reproduces the paper's 2-D table and its table of fourteen ADBench data sets, and draws a chart of both."""

from __future__ import annotations

import argparse
import json
from pathlib import Path

import cases
import chart
import numpy as np
import published
from library import ROOT, Library, Options
from settings import METHODS, Method
from sklearn.metrics import average_precision_score, roc_auc_score

# For each case, [method][paper, tuned, fixed][AUC-ROC, AUC-PR].
Results = dict[str, np.ndarray]


def areas(library: Library, window: cases.Window, method: Method, options: Options) -> tuple[float, float]:
    scores = library.filter(window.rows, {"solver": method.solver, "alpha": window.alpha, **options}).scores
    return roc_auc_score(window.is_outlier, scores), average_precision_score(window.is_outlier, scores)


def measure(library: Library, windows: list[cases.Window], method: Method, grid: list[Options]) -> np.ndarray:
    """The mean areas of the grid's best AUC-ROC, picked for each window with its labels, and of the defaults."""
    tuned = [max(areas(library, window, method, options) for options in grid) for window in windows]
    fixed = [areas(library, window, method, {}) for window in windows]
    return np.mean([tuned, fixed], axis=1)


def print_header(title: str) -> None:
    columns = [f"{method.name}, {source}" for method in METHODS for source in ("paper", "tuned", "fixed")]
    print(f"\n| {title} | " + " | ".join(columns) + " |\n|" + " --- |" * (1 + len(columns)))


def print_row(name: str, figures: np.ndarray) -> None:
    cells = ["–" if np.isnan(roc) else f"{roc:.2f} / {pr:.2f}" for roc, pr in figures.reshape(-1, 2)]
    print(f"| {name} | " + " | ".join(cells) + " |", flush=True)


def add(results: Results, name: str, paper: published.Figures, ours: list[np.ndarray]) -> None:
    results[name] = np.array([[theirs, *mine] for theirs, mine in zip(paper, ours)])
    print_row(name, results[name])


def add_mean(results: Results) -> Results:
    results["mean"] = np.nanmean(list(results.values()), axis=0)
    print_row("mean", results["mean"])
    return results


def planes(library: Library, repeats: int) -> Results:
    print_header("2-D case")
    results: Results = {}
    for (shape, strength, alpha), paper in published.PLANES.items():
        windows = [cases.plane(shape, strength, alpha, seed) for seed in range(repeats)]
        add(results, f"{shape}, {strength}, {alpha}", paper, [measure(library, windows, method, method.plane_grid) for method in METHODS])
    return add_mean(results)


def adbench(library: Library, tables: dict[str, cases.Window]) -> Results:
    print_header("Table")
    results: Results = {}
    for name, whole in tables.items():
        ours = [measure(library, [cases.sample(whole, method.most_records, seed=0)], method, method.table_grid) for method in METHODS]
        add(results, name, published.TABLES[name], ours)
    return add_mean(results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds ADBench's classical tables")
    parser.add_argument("--repeats", type=int, default=2, help="draws of each 2-D case; the paper has 50")
    parser.add_argument("--output", type=Path, default=ROOT / "artifacts/paper", help="receives paper.json and paper.png")
    arguments = parser.parse_args()
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    tables = {name: cases.table(arguments.folder, name) for name in published.TABLES}
    arguments.output.mkdir(parents=True, exist_ok=True)

    print("Each cell is AUC-ROC / AUC-PR. The paper's and the tuned figures were chosen with the labels.")
    with Library() as library:
        sections = {"2-D cases": planes(library, arguments.repeats), "ADBench tables": adbench(library, tables)}
    (arguments.output / "paper.json").write_text(json.dumps(sections, default=np.ndarray.tolist))
    chart.draw(sections, arguments.output / "paper.png")


if __name__ == "__main__":
    main()
