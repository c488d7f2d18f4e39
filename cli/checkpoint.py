"""The repeats that `bootlab study` has done so far, in a file from which the same command carries on.

The file is a NumPy .npz archive, read without pickle. `about` is JSON text with the `format`, its `version` and the
`command`'s settings; `records_0`, `records_1` and so on hold the repeats of each setting in turn.
"""

import hashlib
import json
import os
import sys
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from bootlab.engine import InputError, StudyResult, run_study

FORMAT, VERSION = "bootlab study checkpoint", 1
_EVERY = 10.0  # seconds between writes, at the least
_WORK_PER_WRITING = 20  # a large file is written less often


class Checkpoint:
    def __init__(self, command: dict[str, Any], path: Path | None = None) -> None:
        """`command` holds all the flags that decide the numbers."""
        self.command = json.loads(json.dumps(command))
        name = hashlib.blake2b(json.dumps(command, sort_keys=True).encode(), digest_size=4).hexdigest()
        self.path = path or Path(f"bootlab-{command['study']}-{name}.checkpoint")
        self.records: dict[int, Any] = self._read() if os.path.exists(self.path) else {}
        self._due, self._has_warned = time.monotonic() + _EVERY, False

    @property
    def repeats(self) -> int:
        return sum(map(len, self.records.values()))

    def _read(self) -> dict[int, Any]:
        try:
            with open(self.path, "rb") as file, np.load(file, allow_pickle=False) as archive:
                about = json.loads(archive["about"].item())
                if about["format"] != FORMAT:
                    raise ValueError
                if about["version"] > VERSION:
                    raise self._refusal("comes from a later Bootlab")
                for flag, then in about["command"].items():
                    if self.command.get(flag) != then:
                        raise self._refusal(f"belongs to another command, in which {flag} was {then}")
                return {int(name.removeprefix("records_")): archive[name] for name in archive if name != "about"}
        except InputError:
            raise
        except (OSError, EOFError, ValueError, TypeError, KeyError, AttributeError, zipfile.BadZipFile):
            raise self._refusal("is damaged, or is not a checkpoint") from None

    def _refusal(self, reason: str) -> InputError:
        return InputError(f"{self.path} {reason}. Name another file with --checkpoint, or delete it to start again.")

    def begun(self, index: int, study: Any) -> StudyResult[Any] | None:
        """What was done of a setting. Its first repeat is done again, in case an upgrade has changed the numbers."""
        if index not in self.records:
            return None
        kept, first = self.records[index], run_study(study, repeats=1, rng=self.command["seed"])
        if kept[:1].shape == first.records.shape and np.allclose(kept[:1], first.records, 1e-9, 0, equal_nan=True):
            return StudyResult(study, first.seed, kept)
        print(f"\nSetting {index + 1} starts again: the software has changed its numbers.", file=sys.stderr)
        del self.records[index]
        return None

    def keep(self, index: int, result: StudyResult[Any]) -> None:
        self.records[index] = result.records
        if time.monotonic() >= self._due:
            self.write()

    def write(self) -> bool:
        """All or nothing, so that a kill or a full disk leaves the last one whole."""
        began, partial = time.monotonic(), Path(f"{self.path}.{os.getpid()}.part")
        about = json.dumps({"format": FORMAT, "version": VERSION, "command": self.command})
        try:
            with partial.open("wb") as file:
                np.savez(file, about=about, **{f"records_{index}": kept for index, kept in self.records.items()})
                file.flush()
                os.fsync(file.fileno())
            partial.replace(self.path)
        except OSError as error:
            if not self._has_warned:
                print(
                    f"\nThe work can't be kept in {self.path} ({error.strerror}), so stopping loses it. "
                    "Name another file with --checkpoint.",
                    file=sys.stderr,
                )
            self._has_warned = True
            return False
        finally:
            with suppress(OSError):
                partial.unlink()
            self._due = time.monotonic() + max(_EVERY, _WORK_PER_WRITING * (time.monotonic() - began))
        return True

    @contextmanager
    def guarding(self, total: int) -> Iterator[None]:
        """Whatever cuts the block short, the work is kept. Once it has come to its end, the file is deleted."""
        if self.repeats:
            print(f"Carrying on from {self.path}, with {self.repeats:,} of {total:,} repeats done.", file=sys.stderr)
        try:
            yield
        except BaseException:
            if self.repeats and self.write():
                kept = f"{self.repeats:,} of {total:,} repeats are kept in {self.path}"
                print(f"{kept}. The same command carries on from there.", file=sys.stderr)
            raise
        with suppress(OSError):
            self.path.unlink()
