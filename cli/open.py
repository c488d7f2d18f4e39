"""Start the dashboard on a saved analysis or a data file."""

import argparse
import os
import secrets
from pathlib import Path

from . import serve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a .bootlab file, or a CSV, Excel or other data file")
    parser.argument_default = argparse.SUPPRESS  # or these would undo flags that stand before the command
    serve.add_arguments(parser)


def _check(file: Path) -> None:
    """A bad file is refused here, where its name was typed."""
    from bootlab.engine import open_analysis, read_table  # slow to import, and --help needs none of it
    from bootlab.engine.data import is_saved

    try:
        with file.open("rb") as opened:
            start = opened.read(100)
    except OSError:
        start = b""  # the reader says why
    _ = open_analysis(file).table if is_saved(file.name, start) else read_table(file)


def run(arguments: argparse.Namespace) -> int:
    _check(arguments.file)
    # Others may reach the server, so the file goes only to a browser that has this key.
    key = secrets.token_hex(16)
    os.environ["BOOTLAB_OPEN"], os.environ["BOOTLAB_OPEN_KEY"] = str(arguments.file.resolve()), key
    return serve.run(arguments, f"/?open={key}")
