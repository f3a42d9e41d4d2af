"""The peer of `wfstream clean`: scikit-learn's Isolation Forest at its defaults, fitted to each window of a CSV file.

It judges the numeric columns, knows nothing of devices, and writes its verdicts in the tool's form.
"""

import argparse
import csv

import pandas as pd
from sklearn.ensemble import IsolationForest

WINDOW = 1000
THRESHOLD = 0.5  # scikit-learn's own


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("verb", choices=["clean"])
    parser.add_argument("file")
    parser.add_argument("--verdicts", required=True)
    arguments = parser.parse_args()

    # The forest takes no empty cell.
    table = pd.read_csv(arguments.file).select_dtypes("number").ffill().bfill().fillna(0).to_numpy(float)
    with open(arguments.verdicts, "w", newline="") as file:
        verdicts = csv.writer(file)
        verdicts.writerow(("row", "window", "verdict", "score", "reason", "field"))
        for first in range(0, len(table), WINDOW):
            window = table[first : first + WINDOW]
            scores = -IsolationForest(random_state=0).fit(window).score_samples(window)
            verdicts.writerows(
                (row, first // WINDOW + 1, "rejected" if score > THRESHOLD else "kept", score, "", "")
                for row, score in enumerate(scores, first + 1)
            )


if __name__ == "__main__":
    main()
