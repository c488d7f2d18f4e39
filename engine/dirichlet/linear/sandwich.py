"""The sandwich variance of least squares under clusters, strata and weights, in time linear in the rows."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...core import CHUNK_CELLS, Floats, cached_property
from ..study_design import StudyDesign

_ALONE = 1e-9  # what is left of a direction without a unit that alone determines it


@dataclass(frozen=True, eq=False)
class Sandwich:
    """Bell and McCaffrey's (2002) CR2, with each unit's score centred within its stratum if there are strata.

    The basis is orthonormal, and it and the residuals are already multiplied by the root of each row's weight.
    Directions are unit vectors in that basis.
    """

    basis: Floats
    residuals: Floats
    study: StudyDesign

    @cached_property
    def _adjusted(self) -> tuple[Floats, Floats]:
        """The basis with each unit's rows times (I - H)^(-1/2) of its own block, and the directions where H is 1."""
        basis, unit = self.basis, self.study.unit
        order, counts = np.argsort(unit, kind="stable"), np.bincount(unit)
        starts, adjusted, alone = np.cumsum(counts) - counts, np.empty(basis.shape), []
        for count in np.unique(counts):
            own = starts[counts == count]
            step = max(1, CHUNK_CELLS // (count * basis.shape[1]))
            for top in range(0, own.size, step):
                rows = order[own[top : top + step, None] + np.arange(count)]
                left, roots, right = _decomposed(basis[rows])
                free = 1 - roots**2
                adjusted[rows] = left * (roots / np.sqrt(np.where(free > _ALONE, free, np.inf)))[:, None] @ right
                alone.append(right[free <= _ALONE])
        return adjusted, np.concatenate(alone)

    @cached_property
    def _adder(self) -> sparse.csr_array:
        unit = self.study.unit
        return sparse.csr_array((np.ones(unit.size), (unit, np.arange(unit.size))))

    def unseen(self, direction: Floats) -> float:
        """The share of the variance that lies where a single unit fits itself exactly, and so leaves no residual."""
        return float(np.square(self._adjusted[1] @ direction).sum())

    def _centred(self, values: Floats) -> Floats:
        """C·values, for the matrix C that makes scores'·C·scores the variance. Its diagonal is 1."""
        study = self.study
        if study.sizes.size == 1:
            return values
        return np.asarray((values - study.stratum_means(values)) * (study.sizes / (study.sizes - 1))[study.stratum])

    def variance(self, direction: Floats) -> tuple[float, float]:
        """With Satterthwaite's degrees of freedom, were the errors independent and of one spread."""
        study, basis, p = self.study, self.basis, self.basis.shape[1]
        pulls = self._adjusted[0] @ direction
        scores = self._adder @ (pulls * self.residuals)

        # The scores' covariance would then be S = diag(own) + Z'MZ, of which only traces are needed.
        own = self._adder @ (pulls**2 * study.weights)
        z = np.vstack([(self._adder @ (basis * by[:, None])).T for by in (pulls, pulls * study.weights)])
        m = np.block([[(basis.T * study.weights) @ basis, -np.eye(p)], [-np.eye(p), np.zeros((p, p))]])
        centred = self._centred(z)
        inner = m @ (centred @ z.T)
        mean, uncentred = own.sum() + np.trace(inner), own.sum() + np.trace(m @ (z @ z.T))
        square = own @ own + 2 * np.sum(m * ((centred * own) @ centred.T)) + np.sum(inner * inner.T)
        if study.sizes.size > 1:
            square += np.sum((study.stratum_sums(own) ** 2 - study.stratum_sums(own**2)) / (study.sizes - 1) ** 2)
        most = study.count - study.sizes.size
        if not mean > 1e-9 or not square > 0:
            return 0.0, most
        # Centring and CR2 each make up for fitted means. The ratio keeps them from doing so twice for the strata's.
        return float(scores @ self._centred(scores) * uncentred / mean), float(np.clip(mean**2 / square, 1, most))


def _decomposed(blocks: Floats) -> tuple[Floats, Floats, Floats]:
    """The thin SVD of each block. Single rows, of which there may be millions, need no LAPACK."""
    if blocks.shape[1] > 1:
        left, roots, right = np.linalg.svd(blocks, full_matrices=False)
        return left, roots, right
    lengths = np.linalg.norm(blocks, axis=2)
    return np.ones((len(blocks), 1, 1)), lengths, blocks / lengths[..., None]
