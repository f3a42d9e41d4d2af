"""What each solver is run with: one fixed setting, and a part of the paper's grid for tuning with the labels."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from typing import Any

from library import Options

# The paper's algorithms: z-scores, softmax and penalty, ten restarts of 100 steps averaged, ranked by weight.
PAPER_FORM: Options = {"scaling": "Standard", "constraint": "Penalty", "score": "Weight", "restarts": 10, "steps": 100}
PROJECTION: Options = {"constraint": "Projection", "combine": "Average"}


@dataclass(frozen=True)
class Method:
    """`most_records` and `most_molecules` are the sizes of its samples. None is all."""

    name: str
    solver: str
    most_records: int
    most_molecules: int | None
    plane_grid: list[Options]
    table_grid: list[Options]
    molecule_grid: list[Options]
    scores_need_alpha: bool = True


def grid(base: Options, **choices: tuple[Any, ...]) -> list[Options]:
    return [{**base, **dict(zip(choices, values))} for values in product(*choices.values())]


SLICED = {**PAPER_FORM, "directions": 256}
SINKHORN = {**PAPER_FORM, "max_sweeps": 5, "regularisation": 0.1}
MARGINAL = {"scaling": "Standard", "max_sweeps": 30}
ADAPTIVE = {**SINKHORN, "adaptive_alpha": True, "alpha": 0.1}
TABLE_RATES = (0.1, 1e-3, 1e-5, 1e-7)

# Our projection moves weights between 0 and 1, and the paper's moves probabilities, so its rates do not carry over.
PROJECTION_RATES = (1, 0.01)

# In the order of the figures in published.py.
METHODS = (
    Method(
        "SlicedWF",
        "Sliced",
        most_records=2000,
        most_molecules=None,
        plane_grid=grid(SLICED, learning_rate=(1, 0.1, 0.01, 0.001), penalty=(1, 10, 100)),
        table_grid=grid(SLICED, learning_rate=TABLE_RATES, penalty=(30, 50, 90)),
        molecule_grid=grid(SLICED, directions=(1000,), learning_rate=TABLE_RATES, penalty=(50,)),
    ),
    Method(
        "SinkWF",
        "Sinkhorn",
        most_records=300,
        most_molecules=1000,
        plane_grid=grid(SINKHORN, learning_rate=(0.1, 0.001), penalty=(1, 10, 100)),
        table_grid=grid(SINKHORN, regularisation=(0.1, 0.01), learning_rate=(0.1, 1e-3), penalty=(30, 90)),
        molecule_grid=grid(SINKHORN, learning_rate=(0.1, 1e-3), penalty=(50,)),
    ),
    Method(
        "SinkMarg",
        "Marginal",
        most_records=500,
        most_molecules=2000,
        plane_grid=grid(MARGINAL, regularisation=(0.1,)),
        table_grid=grid(MARGINAL, regularisation=(0.1, 0.01)),
        molecule_grid=grid(MARGINAL, regularisation=(0.1,)),
        scores_need_alpha=False,
    ),
)

# The appendix's, likewise.
VARIANTS = (
    Method(
        "SlicedWF (p)",
        "Sliced",
        most_records=2000,
        most_molecules=None,
        plane_grid=grid(SLICED | PROJECTION, learning_rate=PROJECTION_RATES),
        table_grid=grid(SLICED | PROJECTION, learning_rate=PROJECTION_RATES),
        molecule_grid=grid(SLICED | PROJECTION, directions=(1000,), learning_rate=PROJECTION_RATES),
    ),
    Method(
        "SinkWF (p)",
        "Sinkhorn",
        most_records=300,
        most_molecules=1000,
        plane_grid=grid(SINKHORN | PROJECTION, learning_rate=PROJECTION_RATES),
        table_grid=grid(SINKHORN | PROJECTION, regularisation=(0.1, 0.01), learning_rate=PROJECTION_RATES),
        molecule_grid=grid(SINKHORN | PROJECTION, learning_rate=PROJECTION_RATES),
    ),
    Method(
        "SinkAda",
        "Sinkhorn",
        most_records=300,
        most_molecules=1000,
        plane_grid=[],
        table_grid=grid(ADAPTIVE, regularisation=(0.1, 0.01), learning_rate=(0.1, 1e-3), penalty=(30, 90)),
        molecule_grid=grid(ADAPTIVE, learning_rate=(0.1, 1e-3), penalty=(50,)),
        scores_need_alpha=False,
    ),
)
