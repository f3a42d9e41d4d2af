"""Scores a method on labelled windows, as (AUC-ROC, AUC-PR)."""

from __future__ import annotations

import hashlib
import json

import numpy as np
from cases import Window
from library import Library, Options
from settings import Method
from sklearn.metrics import average_precision_score, roc_auc_score

Areas = tuple[float, float]
SHUFFLES = 20


def areas(is_outlier: np.ndarray, scores: np.ndarray) -> Areas:
    return roc_auc_score(is_outlier, scores), average_precision_score(is_outlier, scores)


class Scorer:
    """It solves no problem twice. Tox21's assays share their rows, so a method that needs no α runs once for all."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self._known: dict[tuple[bytes, str], np.ndarray] = {}

    def fixed(self, window: Window, method: Method) -> Areas:
        """With the library's defaults."""
        return areas(window.is_outlier, self._scores(window, method, {}))

    def tuned(self, window: Window, method: Method, grid: list[Options]) -> Areas:
        """With the setting that the labels pick for its AUC-ROC."""
        return max(areas(window.is_outlier, self._scores(window, method, options)) for options in grid)

    def luck(self, window: Window, method: Method, grid: list[Options]) -> Areas:
        """What such tuning reaches when the labels are shuffled, so that there is nothing to find."""
        random = np.random.default_rng(0)
        scores = [self._scores(window, method, options) for options in grid]
        shuffled = (random.permutation(window.is_outlier) for _ in range(SHUFFLES))
        return tuple(np.mean([max(areas(labels, each) for each in scores) for labels in shuffled], axis=0))

    def _scores(self, window: Window, method: Method, options: Options) -> np.ndarray:
        alpha = {"alpha": window.alpha} if method.scores_need_alpha else {}
        options = {"solver": method.solver, **alpha, **options}
        problem = hashlib.sha256(window.rows.tobytes()).digest(), json.dumps(options)
        if problem not in self._known:
            self._known[problem] = self._library.filter(window.rows, options).scores
        return self._known[problem]
