"""Embeds molecules in the manner of Mol2vec (Jaeger, Fulle and Turk, 2018), with a model trained on those molecules.

A molecule is a sentence whose words are its atoms' Morgan identifiers. Word2vec gives each word a vector, and the
molecule's is their sum. The settings are those of the pretrained model, which saw 20 million compounds.
"""

from __future__ import annotations

from collections import Counter

import numpy as np
from gensim.models import Word2Vec
from rdkit import Chem
from rdkit.Chem import AllChem

DIMENSIONS, RADIUS, CONTEXT = 300, 1, 10
FEWEST_USES, RARE_WORD = 4, "UNK"


def sentence(molecule: Chem.Mol) -> list[str]:
    """Atom by atom, the identifier of each radius."""
    places: dict[int, tuple[tuple[int, int], ...]] = {}
    AllChem.GetMorganFingerprint(molecule, RADIUS, bitInfo=places)
    words = sorted((atom, radius, word) for word, uses in places.items() for atom, radius in uses)
    return [str(word) for _, _, word in words]


def embed(molecules: list[Chem.Mol], seed: int) -> np.ndarray:
    """One row for each molecule. A single worker makes the training repeatable."""
    sentences = [sentence(molecule) for molecule in molecules]
    uses = Counter(word for words in sentences for word in words)
    sentences = [[word if uses[word] >= FEWEST_USES else RARE_WORD for word in words] for words in sentences]
    model = Word2Vec(sentences, vector_size=DIMENSIONS, window=CONTEXT, sg=1, min_count=1, workers=1, seed=seed)
    return np.array([model.wv[words].sum(axis=0) for words in sentences], dtype=float)
