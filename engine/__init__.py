"""Bootlab's statistics. The names in `__all__` are public; everything else may change.

Each family's own `__all__` lists its public names. What else its `__init__` imports is for the rest of Bootlab.
"""

from . import one_copy  # isort: skip  (first, or the others would be loaded twice)
from . import bootprior, core, data, dirichlet, lifetimes, parametric, studies
from .bootprior import *
from .core import *
from .data import *
from .dirichlet import *
from .lifetimes import *
from .parametric import *
from .studies import *
from .version import VERSION as __version__

__all__ = ["__version__"]
__all__ += core.__all__
__all__ += data.__all__
__all__ += dirichlet.__all__
__all__ += lifetimes.__all__
__all__ += parametric.__all__
__all__ += bootprior.__all__
__all__ += studies.__all__
