"""A `.bootlab` file: a ZIP archive of the description and the original data."""

import io
import os
import struct
import zipfile
import zlib
from pathlib import Path
from typing import Any, BinaryIO

from ...core import InputError, quoted
from ..reading.limits import MAX_BYTES
from .analysis import SavedAnalysis
from .manifest import from_manifest, to_manifest
from .values import MAX_MANIFEST, damaged

MAX_SAVED_BYTES = 2 * MAX_BYTES + MAX_MANIFEST + 2 * 2**20  # the data, a file of earlier data, and the rest
_MANIFEST, _FOLDER = "analysis.json", "data/"
_MOST_MEMBERS = 100_000
_BROKEN = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError, OverflowError, ValueError)


def check_fits(saved: SavedAnalysis) -> dict[str, bytes]:
    """The members of the archive, unless it could not be opened again."""
    manifest, files = to_manifest(saved)
    members = {_MANIFEST: manifest.encode()} | {_FOLDER + key: content for key, content in files.items()}
    if len(manifest) > MAX_MANIFEST:
        raise InputError(f"The steps and settings take more than the limit of {MAX_MANIFEST >> 20} MB.")
    _check_size(sum(map(len, members.values())), "This work is")
    return members


def pack(saved: SavedAnalysis) -> bytes:
    """The bytes of a `.bootlab` file. The same work gives the same bytes."""
    members = check_fits(saved)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return packed.getvalue()


def is_saved(name: str, content: bytes) -> bool:
    """Whether a file is meant as saved work, by its name or, should that have been changed, by its start."""
    starts_so = content.startswith(b"PK\x03\x04") and content.startswith(_MANIFEST.encode(), 30)
    return starts_so or name.lower().endswith(".bootlab")


def open_analysis(source: str | os.PathLike[str] | bytes | BinaryIO, *, name: str | None = None) -> SavedAnalysis:
    """Read a ``.bootlab`` file that the dashboard saved. Nothing in the file is run.

    Parameters
    ----------
    source : path, bytes or binary file object
        The file. One that is damaged, too large or in a newer format raises `InputError`.
    name : str, optional
        What messages call the file.

    Returns
    -------
    SavedAnalysis
        Its ``table`` is read when first asked for.

    Examples
    --------
    >>> saved = bl.open_analysis("trial.bootlab")  # doctest: +SKIP
    >>> saved.page, saved.settings["seed"]  # doctest: +SKIP
    ('two_samples', 1)
    >>> try:
    ...     bl.open_analysis(b"dose,response", name="trial.csv")
    ... except bl.InputError as error:
    ...     print(error)
    “trial.csv” could not be opened. It is not an analysis that Bootlab saved.
    """
    if name is None and isinstance(source, str | os.PathLike):
        name = Path(source).name
    try:
        return _unpack(_content(source))
    except InputError as error:
        raise InputError(f"{quoted(name) if name else 'The file'} could not be opened. {error}") from None


def _check_size(size: int, subject: str = "It is") -> None:
    if size > MAX_SAVED_BYTES:
        raise InputError(f"{subject} larger than the limit of {MAX_SAVED_BYTES >> 20} MB for a saved analysis.")


def _content(source: Any) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            _check_size(os.path.getsize(source))
            with open(source, "rb") as file:
                source = file.read(MAX_SAVED_BYTES + 1)
        elif hasattr(source, "read"):
            if getattr(source, "seekable", bool)():
                source.seek(0)
            source = source.read(MAX_SAVED_BYTES + 1)
    except OSError as error:
        raise InputError(f"{error.strerror or error}.") from None
    except UnicodeError:
        source = None
    if not isinstance(source, bytes | bytearray | memoryview):
        raise InputError("Give a path, bytes or a file that is open in binary mode.")
    _check_size(len(source))
    return bytes(source)


def _unpack(content: bytes) -> SavedAnalysis:
    if not content.startswith(b"PK"):
        raise InputError("It is not an analysis that Bootlab saved." if content else "It is empty.")
    # The list of members is read whole, so it is bounded first. Data that look like entries are rare.
    if content.count(b"PK\x01\x02") > _MOST_MEMBERS:
        raise damaged("it has too many parts")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {member.filename: member for member in archive.infolist()}
            if _MANIFEST not in members:
                raise InputError("It is not an analysis that Bootlab saved.")
            _check_size(sum(member.file_size for member in members.values()), "Unpacked, it is")

            def read(name: str) -> bytes:
                member = members[name]
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise damaged("it is compressed in a way that Bootlab doesn't use")
                with archive.open(member) as part:
                    return part.read(member.file_size + 1)  # with no bound, a false size could fill the memory

            return from_manifest(read(_MANIFEST), lambda key: read(_FOLDER + key))
    except InputError:
        raise
    except _BROKEN:
        raise damaged("it was cut short or changed, perhaps on its way here") from None
