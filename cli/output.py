"""What `bootlab study` and `bootlab reproduce` share: a progress bar, wrapped notes and a CSV file."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any


@contextmanager
def progress_bar(title: str) -> Iterator[None]:
    """Show the engine's progress on standard error, so that the table alone goes to standard output."""
    from bootlab.engine.core import watching
    from tqdm import tqdm

    shape = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left"
    bar = tqdm(total=1, desc=title, bar_format=shape, mininterval=0.5, smoothing=0, miniters=0)
    with bar, watching(lambda share: bar.update(max(0, min(share, 1) - bar.n))):
        yield


def say(text: str, indent: str = "") -> None:
    print(textwrap.fill(text, 110, initial_indent=indent, subsequent_indent=" " * len(indent)))


def write_csv(table: Any, path: Path) -> None:
    from bootlab.engine import InputError

    try:
        table.to_csv(path, index=False)
    except OSError as error:
        raise InputError(f"The table is shown above, but it could not be written to {path}: {error}") from None
