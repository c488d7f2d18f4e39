"""Changes made on the Data page. Each is tried first, so that one which fails leaves the loaded data in place."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import streamlit as st

from engine import InputError
from engine.data import check_plain_text, identify
from ui.runtime import messages, settings
from ui.runtime.recipe import File, digest
from ui.runtime.source import Source
from ui.runtime.visit import choose_source, visitor
from ui.shared.changes import failure
from ui.shared.data import source_of

T = TypeVar("T")
_PROPOSED, _REFUSED, _SEEN = "proposed data", "refused data", "seen upload"


@dataclass(frozen=True)
class Refusal:
    """A file that couldn't be read as set. It is kept, since other settings may read it."""

    source: Source
    reason: str | None  # None if the shell has just given it
    loaded: Source | None  # the data that stayed; once they change, the refusal is stale


def propose(candidate: Source) -> None:
    """For a widget's callback. The page tries the candidate at the start of its run."""
    st.session_state[_PROPOSED] = candidate


def dismiss() -> None:
    st.session_state.pop(_REFUSED, None)


def settle() -> Refusal | None:
    """Take up the proposed change if it works, and give the reading that is still refused, if any."""
    _notice_upload()
    if (candidate := st.session_state.get(_PROPOSED)) is not None:
        dismiss()
        _attempt(candidate)
        del st.session_state[_PROPOSED]
    refusal: Refusal | None = st.session_state.get(_REFUSED)
    return refusal if refusal and refusal.loaded is visitor().chosen else None


def _notice_upload() -> None:
    upload = st.session_state.get("upload")
    if upload is None or st.session_state.get(_SEEN) == upload.file_id:
        return
    st.session_state[_SEEN] = upload.file_id
    refused, own = source_of(upload), visitor().own
    if own and own.key.split()[:2] == refused.key.split()[:2]:  # whatever the sheet
        return
    dismiss()
    if _has_hope(refused):
        st.session_state[_REFUSED] = Refusal(refused, None, visitor().chosen)


def _has_hope(candidate: Source) -> bool:
    """No setting turns a PDF, a web page or an empty file into a table."""
    given = candidate.content
    content = given.content if isinstance(given, File) else (given or "").encode(errors="replace")
    try:
        identify(content)
        check_plain_text(content)
    except InputError:
        return False
    return bool(content.strip())


def _attempt(candidate: Source) -> None:
    loaded = visitor().chosen
    reason = failure(candidate)
    if reason is None:
        choose_source(candidate)
        return
    same_file = loaded is not None and loaded.content is candidate.content
    if not _has_hope(candidate) or (loaded and same_file and loaded.overrides == candidate.overrides):
        messages.problem(f"{reason} Nothing was changed.")
        return
    # Another way of reading can rename the columns, or change the values, that types and steps refer to.
    simpler = [(replace(candidate, steps=()), "filters and other steps")] if candidate.steps else []
    if loaded and same_file and candidate.overrides.get("types", {}) == loaded.overrides.get("types"):
        simpler.append((replace(candidate.overriding("types", None), steps=()), "column types and any steps"))
    for plainer, lost in simpler:
        if failure(plainer) is None:
            choose_source(plainer)
            messages.notice(f"Your {lost} were removed, since they don't fit the table as it is now read.")
            return
    st.session_state[_REFUSED] = Refusal(candidate, reason, loaded)


def bound(id: str, value: Any, change: Callable[[Any], None], shape: object = None) -> dict[str, Any]:
    """The keywords of a widget that shows `value` and reports a new one. The Source is the only store."""
    key = f"{id}-{digest(repr(shape))[:10]}"
    settings.mirror(key, value)
    return {"key": key, "on_change": lambda: change(st.session_state[key]) if key in st.session_state else None}


def pick(id: str, label: str, options: Mapping[T, str], value: T, change: Callable[[T], None], **more: Any) -> None:
    """A list box for something that the Source stores."""
    keys, words = list(options), list(options.values())
    at = keys.index(value) if value in keys else 0
    widget = bound(id, at, lambda new: change(keys[new]), words)
    st.selectbox(label, range(len(keys)), format_func=words.__getitem__, **widget, **more)


def ask(id: str, label: str, options: Mapping[T, str], start: int = 0, **more: Any) -> T:
    """A list box that changes nothing by itself."""
    keys, words = list(options), list(options.values())
    key = f"{id}-{digest(repr(words))[:10]}"
    return keys[st.selectbox(label, range(len(keys)), start, words.__getitem__, key=key, **more)]
