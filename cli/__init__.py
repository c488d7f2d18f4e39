"""The `bootlab` command, with one module for each subcommand."""

from .command import _parser, main
