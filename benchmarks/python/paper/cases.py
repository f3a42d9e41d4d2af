"""The paper's labelled data: eight generated 2-D cases, and fourteen tables of ADBench (Han et al., 2022)."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from sklearn.datasets import make_circles, make_moons

PLANE_RECORDS = 500
SHAPES = {"moons": make_moons, "circles": make_circles}
CENTRES = {"weak": -0.5, "strong": -2.5}

# A shape, a strength and α.
Plane = tuple[str, str, float]


@dataclass(frozen=True)
class Window:
    rows: np.ndarray
    is_outlier: np.ndarray

    @property
    def alpha(self) -> float:
        """The true share of outliers, nudged so that ⌊αn⌋ is their number."""
        return (self.is_outlier.sum() + 0.01) / len(self.rows)


def plane(shape: str, strength: str, alpha: float, seed: int, records: int = PLANE_RECORDS) -> Window:
    """Two moons or two circles, with a share of the records replaced by one tight cluster."""
    random = np.random.default_rng(seed)
    rows, _ = SHAPES[shape](records, noise=0.1, random_state=seed)
    is_outlier = random.permutation(records) < round(alpha * records)
    rows[is_outlier] = random.normal(CENTRES[strength], 0.1, (is_outlier.sum(), 2))
    return Window(rows, is_outlier)


def table(folder: Path, name: str) -> Window:
    """Reads ADBench's NN_name.npz, or name.npz, or name.csv.gz with a header and the label last."""
    for path in [*folder.glob(f"[0-9]*_{name}.npz"), *folder.glob(f"{name}.npz")]:
        stored = np.load(path)
        return Window(stored["X"].astype(float), stored["y"] == 1)
    if not (path := folder / f"{name}.csv.gz").exists():
        raise SystemExit(f"{folder} holds no table called {name}, as .npz or .csv.gz")
    values = np.loadtxt(path, delimiter=",", skiprows=1)
    return Window(values[:, :-1], values[:, -1] == 1)


def sample(whole: Window, records: int, seed: int) -> Window:
    """Some of a table's rows in random order, with its share of outliers but at least one."""
    random = np.random.default_rng(seed)
    records = min(records, len(whole.rows))
    outliers = max(1, round(whole.is_outlier.mean() * records))
    parts = [(whole.is_outlier, outliers), (~whole.is_outlier, records - outliers)]
    chosen = np.concatenate([random.choice(np.flatnonzero(kind), count, replace=False) for kind, count in parts])
    random.shuffle(chosen)
    return Window(whole.rows[chosen], whole.is_outlier[chosen])
