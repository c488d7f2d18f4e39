"""The `bootlab` command."""

import argparse
import importlib.metadata
import io
import sys
from collections.abc import Sequence

from . import hall, reproduce, serve, study
from . import open as open_file

_COMMANDS = {
    "open": (open_file, "start the dashboard on a saved analysis or a data file"),
    "hall": (hall, "serve a large class from several processes behind nginx"),
    "study": (study, "run a simulation study at full size"),
    "reproduce": (reproduce, "recompute the published results of the five papers"),
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("bootlab", description="With no command, start the dashboard.")
    parser.add_argument("--version", action="version", version=f"bootlab {importlib.metadata.version('bootlab')}")
    serve.add_arguments(parser)
    parser.set_defaults(run=serve.run)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, (module, purpose) in _COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.")
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows console may lack Greek letters
    arguments = _parser().parse_args(argv)
    try:
        return int(arguments.run(arguments))
    except KeyboardInterrupt:
        return 130
    except ValueError as error:
        from bootlab.engine import InputError  # the engine is slow to import, and --help needs none of it

        if not isinstance(error, InputError):
            raise
        print(f"bootlab: {error}", file=sys.stderr)
        return 2
