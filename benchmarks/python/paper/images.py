"""The paper's image experiment: all 70,000 Fashion-MNIST images as one window, some of them masked."""

from __future__ import annotations

import argparse
from pathlib import Path

import fashion
from library import Library
from sklearn.metrics import average_precision_score, roc_auc_score


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=fashion.DEBIAN_FOLDER, help="holds the two *-images-idx3-ubyte.gz files")
    images = fashion.load(parser.parse_args().folder)

    print("| Mask | α | AUC-ROC | AUC-PR | CPU seconds | Peak MiB |\n| --- | --- | --- | --- | --- | --- |")
    for part in ("half", "quarter"):
        for alpha in (0.05, 0.15):
            spoiled, is_masked = fashion.mask(images, part, alpha)
            with Library() as library:  # A new process, so that the peak is this window's alone.
                result = library.filter(spoiled.reshape(len(spoiled), -1), {"alpha": alpha})
            roc, pr = roc_auc_score(is_masked, result.scores), average_precision_score(is_masked, result.scores)
            print(f"| {part} | {alpha} | {roc:.3f} | {pr:.3f} | {result.seconds:.0f} | {result.peak_bytes >> 20} |", flush=True)


if __name__ == "__main__":
    main()
