"""Fashion-MNIST (Xiao, Rasul and Vollgraf, 2017), and the paper's two ways of spoiling an image."""

from __future__ import annotations

import gzip
from pathlib import Path

import numpy as np

DEBIAN_FOLDER = Path("/usr/share/datasets/fashion-mnist")
SIDE = 28


def load(folder: Path) -> np.ndarray:
    """The training and test images together, as [70000][28][28] from 0 to 1."""
    names = ("train-images-idx3-ubyte.gz", "t10k-images-idx3-ubyte.gz")
    parts = [np.frombuffer(gzip.decompress((folder / name).read_bytes()), np.uint8, offset=16) for name in names]
    return np.concatenate(parts).reshape(-1, SIDE, SIDE).astype(np.float32) / 255


def mask(images: np.ndarray, part: str, alpha: float, seed: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Whitens the top "half", or a "quarter" at a random place, of a share of the images. Returns them and which they are."""
    random = np.random.default_rng(seed)
    spoiled, is_masked = images.copy(), np.zeros(len(images), bool)
    half = images.shape[1] // 2
    for image in random.choice(len(images), round(alpha * len(images)), replace=False):
        is_masked[image] = True
        if part == "half":
            spoiled[image, :half] = 1
        else:
            top, left = random.integers(half + 1, size=2)
            spoiled[image, top : top + half, left : left + half] = 1
    return spoiled, is_masked
