"""Common random numbers for laws that differ only in a parameter."""

import numpy as np

from .arrays import Bools, Floats


class CommonGammas:
    """An array of independent gamma variates that can be read at any shapes, and moves little if they do.

    Every reading makes the same two proposals of Marsaglia and Tsang (2000) for the shape plus 1, and takes the first
    that is accepted down to the shape by a power of the same uniform. Where both are refused, which is rare, it draws
    afresh. So each law is exact.
    """

    def __init__(self, rng: np.random.Generator, size: tuple[int, ...]) -> None:
        self._normal = rng.standard_normal((2, *size), np.float32)  # they are kept for many readings
        self._bar = -rng.standard_exponential((2, *size), np.float32) - self._normal**2 / 2
        self._fall = rng.standard_exponential(size, np.float32)
        self._spare = rng

    def logs(self, shapes: Floats) -> Floats:
        """Logarithms, since the variates of a small shape underflow."""
        with np.errstate(divide="ignore", invalid="ignore"):
            found, refused = _propose(shapes, self._normal[0], self._bar[0])
            where = np.nonzero(refused)
            own = np.broadcast_to(shapes, found.shape)[where]
            second, refused = _propose(own, self._normal[1][where], self._bar[1][where])
            second[refused] = np.log(self._spare.standard_gamma(own[refused] + 1))
            found[where] = second
            return np.asarray(found - self._fall / shapes)


def _propose(shapes: Floats, normal: np.ndarray, bar: np.ndarray) -> tuple[Floats, Bools]:
    """The logs of the proposals, and which are refused."""
    centre = shapes + 2 / 3
    root = 1 + normal / np.sqrt(9 * centre)
    logs = 3 * np.log(root)
    return logs + np.log(centre), ~(bar < centre * (1 - root * root * root + logs))
