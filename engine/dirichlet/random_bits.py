"""Resampling indices and exponential weights straight from the generator's bits, in blocks that fit the cache."""

from collections.abc import Iterator

import numpy as np

from ..core import Floats, Ints

_BLOCK_CELLS = 2**18  # with smaller blocks, threads spend their time passing the interpreter's lock
_SHORT = 2**16
_SINGLE_PRECISION_FROM = 256  # with fewer points one weight can dominate, and variances then need every digit


def _blocks(rows: int, columns: int) -> Iterator[tuple[slice, slice]]:
    height = max(1, _BLOCK_CELLS // max(columns, 1))
    for top in range(0, rows, height):
        for left in range(0, columns, _BLOCK_CELLS):
            yield slice(top, min(top + height, rows)), slice(left, min(left + _BLOCK_CELLS, columns))


def _bits(rng: np.random.Generator, shape: tuple[int, ...], kind: type[np.integer] = np.uint32) -> Ints:
    count = shape[0] * shape[1]
    words = -(-count * np.dtype(kind).itemsize // 8)
    return rng.bit_generator.random_raw(words).view(kind)[:count].reshape(shape)


def _fill_with_indices(rng: np.random.Generator, n: int, picks: Ints) -> Ints:
    """Uniform on 0..n-1, to within n/2³² of each probability. `rng` must give 64 bits a step, as the loop's do."""
    if n == _SHORT:
        picks[:] = _bits(rng, picks.shape, np.uint16)
    else:
        np.multiply(_bits(rng, picks.shape), n, dtype=np.int64, out=picks)
        picks >>= 32
    return picks


def resampled_sums(rng: np.random.Generator, features: Floats, counts: Ints) -> Floats:
    """Each feature (a row) summed over `counts[b]` points picked with replacement. Shape (features, draws)."""
    n = features.shape[1]
    if counts.sum() < _SHORT * (4 if n < _SHORT else 1):
        return _picked_sums(rng, features, counts)
    # A pick from copies of the data laid end to end is a pick from the data. The picks are shared out over stretches
    # of 2¹⁶ places, which fit the cache, and in which 16 raw bits are an index as they stand.
    rest = np.tile(features, -(-_SHORT // n)) if n < _SHORT else features
    sums = np.zeros((len(features), counts.size))
    while rest.shape[1] > _SHORT:
        here = rng.binomial(counts, _SHORT / rest.shape[1])
        sums += _picked_sums(rng, rest[:, :_SHORT], here)
        rest, counts = rest[:, _SHORT:], counts - here
    return sums + _picked_sums(rng, rest, counts)


def _picked_sums(rng: np.random.Generator, features: Floats, counts: Ints) -> Floats:
    sums = np.zeros((len(features), counts.size))
    n, shared = features.shape[1], int(counts.min())
    # One allocation for all blocks: fresh memory for each would cost more in page faults than the work does.
    room = np.empty((2, min(_BLOCK_CELLS, counts.size * shared)))
    for rows, columns in _blocks(counts.size, shared):
        shape = (rows.stop - rows.start, columns.stop - columns.start)
        picks, values = (buffer[: shape[0] * shape[1]].reshape(shape) for buffer in (room[0].view(np.int64), room[1]))
        _fill_with_indices(rng, n, picks)
        for total, feature in zip(sums, features, strict=True):
            total[rows] += np.einsum("ij->i", feature.take(picks, mode="wrap", out=values))
    # Only the last few picks differ in number between draws, so only they pay for a label.
    owners = np.repeat(np.arange(counts.size), counts - shared)
    (picks,) = _fill_with_indices(rng, n, np.empty((1, owners.size), np.int64))
    return sums + [np.bincount(owners, feature.take(picks), counts.size) for feature in features]


def exponential_sums(rng: np.random.Generator, features: Floats, draws: int) -> Floats:
    """Each feature summed under unit exponential weights, then the weights' own sum. Shape (features + 1, draws)."""
    n = features.shape[1]
    sums = np.zeros((len(features) + 1, draws))
    for rows, columns in _blocks(draws, n):
        shape = (rows.stop - rows.start, columns.stop - columns.start)
        if n < _SINGLE_PRECISION_FROM:
            logs: Floats = -rng.standard_exponential(shape)
        else:
            bits = _bits(rng, shape)
            bits |= 1  # never zero
            logs = bits.astype(np.float32)
            logs *= np.float32(2.0**-32)
            np.log(logs, out=logs)
        # einsum, unlike a matrix product, starts no threads of its own, so its rounding is always the same.
        sums[:-1, rows] -= np.einsum("ij,kj->ki", logs, features[:, columns])
        sums[-1, rows] -= np.einsum("ij->i", logs, dtype=features.dtype)
    return sums


def for_exponential_sums(features: Floats) -> tuple[Floats, Floats]:
    """The features in the precision of their weights, and the scale that was divided out to keep them in range."""
    scale = np.abs(features).max(axis=1, keepdims=True)
    scale[scale == 0] = 1
    features = features / scale
    return features.astype(np.float32) if _single_will_do(features) else features, scale


def _single_will_do(features: Floats) -> bool:
    """Not if some combination of the features nearly cancels, as for a correlation close to 1.

    A sum's rounding grows as the root of its length, and must stay well below that combination's sampling error.
    """
    n = features.shape[1]
    if n < _SINGLE_PRECISION_FROM:
        return False
    rows = np.vstack([features, np.ones(n)])
    products = np.einsum("ij,kj->ik", rows, rows)
    norms = np.sqrt(np.diag(products)).clip(1e-150)
    least = np.linalg.eigvalsh(products / np.outer(norms, norms))[0]
    return bool(least / n > 1e-13 * min(n, _BLOCK_CELLS))
