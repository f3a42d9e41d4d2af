"""Times the solvers beside the same loops on POT, and the sweep kernel beside its loads and stores.

Every figure is CPU time on one thread. POT is too slow to run in full, so a part of its work is timed and scaled.
NumPy is only a fair rival with an optimised BLAS: on Debian, install libopenblas0-serial.
"""

from __future__ import annotations

import json
import time
import warnings

import numpy as np
import ot
import torch
from library import Library, Options, start

RECORDS, FIELDS, ALPHA = 1000, 10, 0.1
DIRECTIONS, STEPS, RESTARTS, RATE, PENALTY = 1000, 100, 10, 0.1, 10.0
# At the paper's λ of 0.1, plain sweeps do not solve a leave-one-out problem on this data within MOST_SWEEPS.
LAMBDA, TOLERANCE, MOST_SWEEPS = 0.5, 0.05, 1000
UNIFORM = np.full(RECORDS, 1 / RECORDS)
CAP = 1 / ((1 - ALPHA) * RECORDS)


def window() -> np.ndarray:
    rows = np.random.default_rng(0).normal(size=(RECORDS, FIELDS))
    rows[: round(ALPHA * RECORDS), 0] += 6
    return (rows - rows.mean(0)) / rows.std(0)


def first_weights() -> tuple[torch.Tensor, torch.optim.Adam]:
    logits = (1 + 1e-3 * torch.randn(RECORDS)).requires_grad_()
    return logits, torch.optim.Adam([logits], RATE)


def climb(adam: torch.optim.Adam, weights: torch.Tensor, distance: torch.Tensor) -> None:
    adam.zero_grad()
    (PENALTY * torch.relu(weights - CAP).sum() - distance).backward()
    adam.step()


def pot_sliced(rows: np.ndarray) -> float:
    points, uniform = torch.tensor(rows, dtype=torch.float32), torch.tensor(UNIFORM, dtype=torch.float32)
    logits, adam = first_weights()
    seconds = []
    for _ in range(5):
        before = time.process_time()
        weights = logits.softmax(0)
        climb(adam, weights, ot.sliced_wasserstein_distance(points, points, uniform, weights, DIRECTIONS, p=1))
        seconds.append(time.process_time() - before)
    return float(np.median(seconds)) * STEPS * RESTARTS


def pot_transport(costs: np.ndarray, masses: np.ndarray, moved: float) -> tuple[float, dict[str, np.ndarray]]:
    """Returns POT's time to reach our tolerance, and its scalings. POT stops by another norm, so the sweeps are counted first, untimed."""
    kernel, scaling, sweeps = np.exp(-costs / LAMBDA), np.ones(RECORDS), 0
    while sweeps < MOST_SWEEPS:
        arriving = masses / (kernel.T @ scaling)
        leaving = kernel @ arriving
        sweeps += 1
        if np.abs(scaling * leaving - UNIFORM).sum() / 2 <= TOLERANCE * moved:
            break
        scaling = UNIFORM / leaving
    before = time.process_time()
    _, log = ot.sinkhorn(UNIFORM, masses, costs, LAMBDA, numItermax=sweeps, stopThr=0, log=True)
    return time.process_time() - before, log


def pot_sinkhorn(costs: np.ndarray) -> float:
    logits, adam = first_weights()
    seconds, warm = 0.0, np.zeros(RECORDS)
    for _ in range(STEPS):
        weights = logits.softmax(0)
        masses = weights.detach().double().numpy() + 1e-30
        # POT has no warm start, but taking the last potential off the costs amounts to one. That is not timed.
        spent, log = pot_transport(costs - warm[:, None], masses / masses.sum(), ALPHA)
        seconds += spent
        warm += LAMBDA * np.log(log["u"] * RECORDS)
        warm -= warm.mean()
        climb(adam, weights, weights @ torch.tensor(LAMBDA * np.log(log["v"] / masses), dtype=torch.float32))
    return seconds * RESTARTS


def pot_marginal(costs: np.ndarray) -> float:
    seconds = []
    for omitted in range(0, RECORDS, 100):
        masses = np.full(RECORDS, 1 / (RECORDS - 1))
        masses[omitted] = 1e-300
        seconds.append(pot_transport(costs, masses, 1 / RECORDS)[0])
    return float(np.mean(seconds)) * RECORDS


def ours(library: Library, rows: np.ndarray, options: Options) -> float:
    options = {"alpha": ALPHA, "scaling": "None", **options}
    library.filter(rows[:100], options)  # Compiles the code.
    result = library.filter(rows, options)
    if result.convergence["transport_error"] > TOLERANCE:
        raise SystemExit(f"Not comparable, as it missed the tolerance: {options}")
    return result.seconds


def main() -> None:
    warnings.filterwarnings("ignore", "Sinkhorn did not converge")
    torch.set_num_threads(1)
    torch.manual_seed(0)
    rows = window()
    costs = ot.dist(rows, metric="euclidean")
    paper = {"constraint": "Penalty", "score": "Weight", "steps": STEPS, "restarts": RESTARTS, "learning_rate": RATE, "penalty": PENALTY}
    entropic = {"regularisation": LAMBDA, "tolerance": TOLERANCE, "max_sweeps": MOST_SWEEPS}
    sliced = pot_sliced(rows)
    comparisons = {
        "SlicedWF, fixed directions": (sliced, {**paper, "directions": DIRECTIONS}),
        "SlicedWF, resampled": (sliced, {**paper, "directions": DIRECTIONS, "resample": True}),
        "SinkWF": (pot_sinkhorn(costs), {**paper, **entropic, "solver": "Sinkhorn"}),
        "SinkMarg": (pot_marginal(costs), {**entropic, "solver": "Marginal"}),
    }

    print("| Work | POT, s | WfStream, s | Times faster |\n| --- | --- | --- | --- |")
    with Library() as library:
        for work, (theirs, options) in comparisons.items():
            seconds = ours(library, rows, options)
            print(f"| {work} | {theirs:.1f} | {seconds:.3f} | {theirs / seconds:,.0f} |", flush=True)

    print("\n| Vector bits | Records | Sweep, ns | Its loads and stores, ns | Ratio |\n| --- | --- | --- | --- | --- |")
    # A processor without one of the widths runs the next twice, and the first run of each is kept.
    timings: dict[tuple[int, int], dict[str, float]] = {}
    for switches in ({}, {"DOTNET_EnableAVX512": "0"}, {"DOTNET_EnableAVX": "0"}):
        for records in (RECORDS, 50_000):
            timing = json.loads(start("sweep", str(records), **switches).communicate()[0])
            timings.setdefault((timing["bits"], records), timing)
    for (bits, records), timing in timings.items():
        sweep, floor = timing["sweep"], timing["load_and_store"]
        print(f"| {bits} | {records:,} | {sweep:.2f} | {floor:.2f} | {sweep / floor:.2f} |")


if __name__ == "__main__":
    main()
