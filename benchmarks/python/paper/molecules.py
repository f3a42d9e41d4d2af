"""Reproduces the paper's Tox21 table, beside Isolation Forest and the mere length of each molecule's vector.

Every assay has all the molecules. Those that are active in it are its outliers, and an untested one counts as inactive.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import mol2vec
import numpy as np
import pandas as pd
import published
import report
from cases import Window
from library import Library
from rdkit import Chem, RDLogger
from scoring import Areas, Scorer, areas
from settings import METHODS, VARIANTS, Method
from sklearn.ensemble import IsolationForest

SEED = 0


def read(path: Path) -> pd.DataFrame:
    """The lines that RDKit can read, each with its molecule."""
    try:
        table = pd.read_csv(path, usecols=["smiles", *published.ASSAYS], encoding="utf-8-sig")
    except (OSError, ValueError) as error:
        raise SystemExit(f"{path} is not Tox21 as MoleculeNet publishes it: {error}") from None
    RDLogger.DisableLog("rdApp.*")
    table["molecule"] = [Chem.MolFromSmiles(smiles) if smiles else None for smiles in table["smiles"].fillna("")]
    print(f"RDKit reads {table['molecule'].count():,} of {len(table):,} molecules.")
    return table.dropna(subset="molecule")


def assays_of(table: pd.DataFrame) -> dict[str, Window]:
    """All have one random order, so that their first rows are one sample, drawn without the labels."""
    order = np.random.default_rng(SEED).permutation(len(table))
    rows = mol2vec.embed(list(table["molecule"]), SEED)[order]
    return {name: Window(rows, (table[name] == 1).to_numpy()[order]) for name in published.ASSAYS}


def sample(whole: Window, method: Method) -> Window:
    return Window(whole.rows[: method.most_molecules], whole.is_outlier[: method.most_molecules])


def tuned(scorer: Scorer, whole: Window, method: Method) -> Areas:
    return scorer.tuned(sample(whole, method), method, method.molecule_grid)


def fixed(scorer: Scorer, whole: Window, method: Method) -> Areas:
    """The defaults are quick enough for all the molecules, but for SinkMarg, whose time is cubic."""
    return scorer.fixed(sample(whole, method) if method.solver == "Marginal" else whole, method)


def print_luck(scorer: Scorer, assays: dict[str, Window], methods: tuple[Method, ...]) -> None:
    print("\nThe tuned means with shuffled labels:")
    for method in methods:
        luck = [scorer.luck(sample(whole, method), method, method.molecule_grid) for whole in assays.values()]
        report.print_row(method.name, np.mean(luck, axis=0))


def print_main(scorer: Scorer, assays: dict[str, Window]) -> None:
    rows = next(iter(assays.values())).rows
    forest = -IsolationForest(random_state=SEED).fit(rows).score_samples(rows)
    size = np.linalg.norm(rows, axis=1)

    def line(name: str, whole: Window) -> list[Areas]:
        figures = []
        for method, theirs in zip(METHODS, published.ASSAYS[name]):
            figures += [theirs, tuned(scorer, whole, method), fixed(scorer, whole, method)]
        return [*figures, areas(whole.is_outlier, forest), areas(whole.is_outlier, size)]

    headings = [*report.columns(METHODS, "paper", "tuned", "fixed"), "Isolation Forest", "Length"]
    report.print_table("Assay", headings, ((name, line(name, whole)) for name, whole in assays.items()))
    print_luck(scorer, assays, METHODS)


def print_appendix(scorer: Scorer, assays: dict[str, Window]) -> None:
    def line(name: str, whole: Window) -> list[list[Areas]]:
        paper = published.VARIANT_ASSAYS[name]
        return [[theirs, tuned(scorer, whole, method)] for method, theirs in zip(VARIANTS, paper)]

    headings = report.columns(VARIANTS, "paper", "tuned")
    report.print_table("Assay", headings, ((name, line(name, whole)) for name, whole in assays.items()))
    print_luck(scorer, assays, VARIANTS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path, help="MoleculeNet's tox21.csv.gz")
    parser.add_argument("--appendix", action="store_true", help="the projection form and SinkAda instead")
    arguments = parser.parse_args()
    assays = assays_of(read(arguments.file))

    print(report.LEGEND)
    with Library() as library:
        (print_appendix if arguments.appendix else print_main)(Scorer(library), assays)


if __name__ == "__main__":
    main()
