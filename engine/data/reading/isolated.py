"""Runs the readers of binary formats in a child process.

They are native code. A damaged file can crash them, and a tiny one can make them ask for gigabytes. In a child that
costs one refusal; in the server it would end everyone's work.
"""

import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from ...core import InputError
from . import limits

_REMEDY = "Open it in the program that made it, and save the table again as CSV."


def unpack(kind: str, content: bytes, *, spare_rows: int = 0, **options: Any) -> tuple[dict[str, Any], bytes]:
    """What `worker.py` found out about the file, and its cells."""
    bounds = {"rows": limits.MAX_ROWS + spare_rows, "columns": limits.MAX_COLUMNS, "cells": limits.MAX_CELLS}
    request = {"kind": kind, "bytes": limits.MAX_UNPACKED} | bounds | options
    line, _, cells = _run(request, content).partition(b"\n")
    facts = json.loads(line)
    if "refusal" in facts:
        raise InputError(facts["refusal"])
    if "failure" in facts:
        raise InputError(_explain(facts["failure"].lower()))
    limits.check_shape(facts.get("rows", 0), facts.get("columns", 0), spare=spare_rows)
    limits.check_unpacked(facts.get("unpacked", 0))
    return facts, cells


def _run(request: dict[str, Any], content: bytes) -> bytes:
    command = [sys.executable, "-P", "-W", "ignore", str(Path(__file__).with_name("worker.py")), json.dumps(request)]
    deadline = time.monotonic() + limits.MAX_SECONDS
    with (
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child,
        ThreadPoolExecutor(1) as pool,
    ):
        answer = pool.submit(child.communicate, content)
        try:
            while not wait([answer], timeout=0.02).done:
                if _memory(child.pid) > limits.MAX_MEMORY or time.monotonic() > deadline:
                    raise InputError(f"The file takes too much memory or time to unpack. {_REMEDY}")
        finally:
            child.kill()
    if child.returncode:
        raise InputError(f"The file is damaged, or too large to unpack. {_REMEDY}")
    return answer.result()[0]


def _memory(pid: int) -> int:
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        # On Windows, a virtual environment's python.exe only launches the real one.
        family = [process, *process.children()] if sys.platform == "win32" else [process]
        return sum(member.memory_info().rss for member in family)
    return 0


def _explain(failure: str) -> str:
    if "password" in failure:
        return "The workbook is protected by a password. Save a copy without one."
    if "cell limit" in failure:
        return f"A sheet spans more than {limits.MAX_CELLS:,} cells. Delete any stray cells far from its table."
    if failure.startswith("memoryerror"):
        return f"The file takes too much memory to unpack. {_REMEDY}"
    if any(sign in failure for sign in ("unicodedecode", "encoding", "character set")):
        return "The file's text is not in the encoding that was assumed. Choose another, such as cp1252."
    return f"The file is damaged, cut short, or not the kind of file that it seems. {_REMEDY}"
