"""The paper's downstream claim, in the plane: a small diffusion model (DDPM) is trained on raw and on cleaned data.

Its samples are compared with fresh clean data by the Fréchet distance between their means and covariances,
which is FID without the Inception network.
"""

from __future__ import annotations

import argparse

import cases
import numpy as np
import torch
from library import Library
from scipy.linalg import sqrtm
from torch import nn

RECORDS, SAMPLES = 2000, 5000
TRAINING_STEPS, BATCH, WIDTH = 1500, 128, 64
BETAS = torch.linspace(1e-3, 0.2, 50)
SIGNAL = torch.cumprod(1 - BETAS, 0)

# The data's contamination, and the α that the filter is given. The first is the cost of filtering clean data.
CASES = (("weak", 0.0, 0.05), ("weak", 0.05, 0.05), ("weak", 0.15, 0.15), ("strong", 0.05, 0.05), ("strong", 0.15, 0.15))
SOLVERS = {"SlicedWF": "Sliced", "SinkWF": "Sinkhorn"}


class Denoiser(nn.Module):
    """Predicts the noise in a point, given the step of the diffusion."""

    def __init__(self) -> None:
        super().__init__()
        self.place = nn.Linear(2, WIDTH)
        self.time = nn.Embedding(len(BETAS), WIDTH)
        self.rest = nn.Sequential(nn.ReLU(), nn.Linear(WIDTH, WIDTH), nn.ReLU(), nn.Linear(WIDTH, 2))

    def forward(self, points: torch.Tensor, steps: torch.Tensor) -> torch.Tensor:
        return self.rest(self.place(points) + self.time(steps))


def train(points: torch.Tensor) -> Denoiser:
    model = Denoiser()
    adam = torch.optim.Adam(model.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(adam, 0.02, total_steps=TRAINING_STEPS)
    for _ in range(TRAINING_STEPS):
        batch, steps = points[torch.randint(len(points), (BATCH,))], torch.randint(len(BETAS), (BATCH,))
        noise, signal = torch.randn_like(batch), SIGNAL[steps, None]
        adam.zero_grad()
        nn.functional.mse_loss(model(signal.sqrt() * batch + (1 - signal).sqrt() * noise, steps), noise).backward()
        adam.step()
        schedule.step()
    return model


@torch.no_grad()
def generate(model: Denoiser) -> torch.Tensor:
    points = torch.randn(SAMPLES, 2)
    for step in reversed(range(len(BETAS))):
        noise = model(points, torch.full((SAMPLES,), step))
        points = (points - BETAS[step] / (1 - SIGNAL[step]).sqrt() * noise) / (1 - BETAS[step]).sqrt()
        if step > 0:
            points += BETAS[step].sqrt() * torch.randn_like(points)
    return points


def frechet(first: np.ndarray, second: np.ndarray) -> float:
    """The squared W₂ distance between the Gaussians fitted to two sets of points."""
    one, other = np.cov(first.T), np.cov(second.T)
    return float(np.sum((first.mean(0) - second.mean(0)) ** 2) + np.trace(one + other - 2 * sqrtm(one @ other).real))


def distance_after_training(rows: np.ndarray, seed: int) -> float:
    torch.manual_seed(seed)
    centre, spread = rows.mean(0), rows.std(0)
    samples = generate(train(torch.tensor((rows - centre) / spread, dtype=torch.float32))).numpy() * spread + centre
    return frechet(samples, cases.plane("moons", "weak", 0, seed + 1000, SAMPLES).rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--repeats", type=int, default=2, help="draws of the data, each with its own training runs")
    repeats = parser.parse_args().repeats
    if repeats < 1:
        parser.error("--repeats must be at least 1")
    torch.set_num_threads(1)

    print("| Contamination | α given | Raw | " + " | ".join(SOLVERS) + " |\n|" + " --- |" * (3 + len(SOLVERS)))
    with Library() as library:
        for strength, share, alpha in CASES:
            distances = []
            for seed in range(repeats):
                rows = cases.plane("moons", strength, share, seed, RECORDS).rows
                cleaned = [rows[~library.filter(rows, {"solver": solver, "alpha": alpha}).rejected] for solver in SOLVERS.values()]
                distances.append([distance_after_training(training, seed) for training in (rows, *cleaned)])
            name = f"{strength}, {share:.0%}" if share else "none"
            print(f"| {name} | {alpha} | " + " | ".join(f"{mean:.4f}" for mean in np.mean(distances, axis=0)) + " |", flush=True)


if __name__ == "__main__":
    main()
