"""`python -m bootlab`, for when the `bootlab` command is not on the PATH."""

from .cli import main

raise SystemExit(main())
