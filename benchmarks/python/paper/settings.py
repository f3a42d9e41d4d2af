"""What each solver is run with: one fixed setting, and a part of the paper's grid for tuning with the labels."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from typing import Any

from library import Options

# The paper's algorithms: z-scores, softmax and penalty, ten restarts of 100 steps averaged, ranked by weight.
PAPER_FORM: Options = {"scaling": "Standard", "constraint": "Penalty", "score": "Weight", "restarts": 10, "steps": 100}


@dataclass(frozen=True)
class Method:
    name: str
    solver: str
    most_records: int
    plane_grid: list[Options]
    table_grid: list[Options]


def grid(base: Options, **choices: tuple[Any, ...]) -> list[Options]:
    return [{**base, **dict(zip(choices, values))} for values in product(*choices.values())]


SLICED = {**PAPER_FORM, "directions": 256}
SINKHORN = {**PAPER_FORM, "max_sweeps": 5}
MARGINAL = {"scaling": "Standard", "max_sweeps": 30}

# In the order of published.Figures.
METHODS = (
    Method(
        "SlicedWF",
        "Sliced",
        most_records=2000,
        plane_grid=grid(SLICED, learning_rate=(1, 0.1, 0.01, 0.001), penalty=(1, 10, 100)),
        table_grid=grid(SLICED, learning_rate=(0.1, 1e-3, 1e-5, 1e-7), penalty=(30, 50, 90)),
    ),
    Method(
        "SinkWF",
        "Sinkhorn",
        most_records=300,
        plane_grid=grid(SINKHORN, regularisation=(0.1,), learning_rate=(0.1, 0.001), penalty=(1, 10, 100)),
        table_grid=grid(SINKHORN, regularisation=(0.1, 0.01), learning_rate=(0.1, 1e-3), penalty=(30, 90)),
    ),
    Method(
        "SinkMarg",
        "Marginal",
        most_records=500,
        plane_grid=grid(MARGINAL, regularisation=(0.1,)),
        table_grid=grid(MARGINAL, regularisation=(0.1, 0.01)),
    ),
)
