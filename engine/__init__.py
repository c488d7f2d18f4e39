"""Bootlab's statistics. The names in `__all__` are public; everything else may change."""

from .data.catalogue import load_example
from .data.populations import simulate
from .data.reader import read_table
from .data.table import Table
from .dirichlet.cdf_bands import distribution
from .dirichlet.families import bivariate_guess, fitted_guess, guess_between, prior_guess
from .dirichlet.guess import Categorical
from .dirichlet.one_sample import one_sample
from .dirichlet.prior import DirichletPrior
from .dirichlet.statistics import Probability, Quantile, TrimmedMean
from .dirichlet.truth import true_value
from .draws import Draws
from .errors import InputError
from .intervals import Interval
from .sampling import threads
from .version import VERSION as __version__

__all__ = [
    "Categorical",
    "DirichletPrior",
    "Draws",
    "InputError",
    "Interval",
    "Probability",
    "Quantile",
    "Table",
    "TrimmedMean",
    "__version__",
    "bivariate_guess",
    "distribution",
    "fitted_guess",
    "guess_between",
    "load_example",
    "one_sample",
    "prior_guess",
    "read_table",
    "simulate",
    "threads",
    "true_value",
]

# isort: off
from .bootprior import __all__ as _bootprior
from .bootprior import *  # noqa: F403
from .data import __all__ as _data
from .data import *  # noqa: F403
from .dirichlet import __all__ as _dirichlet
from .dirichlet import *  # noqa: F403
from .parametric import __all__ as _parametric
from .parametric import *  # noqa: F403
from .studies import __all__ as _studies
from .studies import *  # noqa: F403
from .survival import __all__ as _survival
from .survival import *  # noqa: F403

__all__ += _bootprior + _data + _dirichlet + _parametric + _studies + _survival
