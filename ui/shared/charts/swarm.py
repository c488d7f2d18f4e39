"""A sample's points, spread sideways so that each can be seen."""

import numpy as np

from engine.core import Floats
from engine.data import clean_numbers


def swarm(sample: object, most: int = 250) -> tuple[Floats, Floats, int]:
    """Sideways offsets that keep points apart, the points, and how many there were before thinning evenly by rank."""
    values = np.sort(clean_numbers(sample)[0])
    shown = values[np.linspace(0, len(values) - 1, min(len(values), most)).round().astype(int)]
    band = np.floor((shown - shown[0]) / (np.ptp(shown) or 1) * 24)
    # Shuffled within each band, or the points would form rising lines.
    shown = shown[np.lexsort((np.random.default_rng(0).random(len(shown)), band))]
    _, starts, counts = np.unique(band, return_index=True, return_counts=True)
    places = np.arange(len(shown)) - np.repeat(starts, counts)
    offsets = (places + 1) // 2 * (-1.0) ** places + np.repeat(counts % 2 == 0, counts) / 2
    return offsets * min(0.08, 0.72 / counts.max()), shown, len(values)
