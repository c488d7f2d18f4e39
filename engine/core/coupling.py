"""Common random numbers for laws that differ only in a parameter."""

import numpy as np

from .arrays import Floats


class CommonGammas:
    """An array of independent gamma variates that can be read at any shapes, and moves little if they do.

    Every reading makes the same proposal of Marsaglia and Tsang (2000) for the shape plus 1, and takes it down to the
    shape by the same power of a uniform. The few proposals that are refused are drawn afresh, so each law is exact.
    """

    def __init__(self, rng: np.random.Generator, size: tuple[int, ...]) -> None:
        self._normal = rng.standard_normal(size, np.float32)  # they are kept for many readings
        self._bar = -rng.standard_exponential(size, np.float32) - self._normal**2 / 2
        self._fall = rng.standard_exponential(size, np.float32)
        self._spare = rng

    def logs(self, shapes: Floats) -> Floats:
        """Logarithms, since the variates of a small shape underflow."""
        centre = shapes + 2 / 3
        root = 1 + self._normal / np.sqrt(9 * centre)
        with np.errstate(divide="ignore", invalid="ignore"):
            found = 3 * np.log(root)
            refused = ~(self._bar < centre * (1 - root * root * root + found))
            found += np.log(centre)
            found[refused] = np.log(self._spare.standard_gamma(np.broadcast_to(shapes, found.shape)[refused] + 1))
            return np.asarray(found - self._fall / shapes)
