"""What the server keeps when a visitor asks it to: shares with their data, and class activities. One SQLite file."""

from . import activities, identity, shares
from .database import is_on
from .expiry import sweep, sweeping
from .limits import MEGABYTE, Maker
