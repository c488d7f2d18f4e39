"""Controls whose values outlast a page switch and travel in links.

Each takes a short id first. The id is the setting's name in URLs, so it never changes, and nor do the keys of a
choice's options. Every control also takes these keywords:

- `shared=True`: one value for all pages that use the id.
- `of_data=True`: the value belongs to the data set, as a column or a number in the data's units does. It starts afresh
  with other data, and enters a link only for examples and simulated data.
- `basis`: anything else that the value only makes sense with, such as the chosen column.
- `was`: the default in release 0.1.0, if it has changed since. A link with no `v` that omits the setting gets it.
- `until`: defaults that changed later, as `{2: old}` for one that held up to version 2 of the defaults. Saved work gets
  them on the pages that it never visited.
- `help`: Markdown, like the label. Pass users' text through `markup.code`.
"""

import json
import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from typing import Any, TypedDict, TypeVar, Unpack

import numpy as np
import streamlit as st

from engine import InputError
from engine.data import level_name

from . import messages
from .recipe import digest
from .visit import Slot, this_run

T = TypeVar("T")
_UNFIT = (ValueError, TypeError, LookupError, OverflowError, RecursionError)
_NONE: Any = object()


class Scope(TypedDict, total=False):
    shared: bool
    of_data: bool
    basis: object
    was: Any
    until: Mapping[int, Any]
    help: str | None


def _slot(id: str, scope: Scope) -> Slot:
    now = this_run()
    data = now.data_key if scope.get("of_data") else ""
    return Slot(id, "" if scope.get("shared") else now.page, data, repr(_portable(scope.get("basis"))))


def _portable(basis: object) -> object:
    """Saved work holds a basis as text, which must not depend on how NumPy prints its numbers."""
    if type(basis) in (list, tuple) and isinstance(basis, list | tuple):
        return type(basis)(map(_portable, basis))
    return basis.item() if isinstance(basis, np.generic) else basis


def _in_link(value: Any) -> str:
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, separators=(",", ":"), ensure_ascii=False)
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "none" if value is None else str(int(value) if isinstance(value, bool) else value)


def value_of(
    id: str, label: str, default: T, parse: Callable[[str], T], valid: Callable[[Any], bool], **scope: Unpack[Scope]
) -> T:
    """A setting's value, with no widget: from a link, else as last set, else the default. See also `put`.

    `parse` reads it from a link, where lists and dicts are JSON, and may raise ValueError, TypeError or LookupError.
    """
    now, slot = this_run(), _slot(id, scope)
    may_link = now.data_is_public or not scope.get("of_data")
    if may_link and id in now.visitor.link:
        written = now.visitor.link.pop(id)
        try:
            linked = parse(written)
            if not valid(linked):
                raise ValueError
            now.visitor.settings[slot] = linked
        except _UNFIT:
            messages.notice(f"The link's value “{written[:40]}” is not valid for “{label}”, so the default is used.")
    elif may_link and now.visitor.link_is_old and "was" in scope:
        now.visitor.settings.setdefault(slot, scope["was"])

    def checked(saved: Any) -> Any:
        """Saved values are trusted no more than a link's."""
        try:
            whole = isinstance(default, list | dict) and type(saved) is type(default)
            found: Any = saved if whole else parse(_in_link(saved))
            return found if valid(found) else _NONE
        except _UNFIT:
            return _NONE

    _take_restored(slot, label, checked)
    value: T = now.visitor.settings.get(slot, _NONE)
    if value is _NONE or (value is not default and not valid(value)):
        value = _default_in_force(slot, default, checked, scope)
    else:
        now.visitor.saved_defaults.pop((now.page, slot), None)
    if may_link and value != default:
        now.link[id] = _in_link(value)
    now.shown[id] = (slot, value)
    return value


def _take_restored(slot: Slot, label: str, checked: Callable[[Any], Any]) -> None:
    """A value that doesn't suit this page may suit another, so it stays, unless this page is said to have shown it."""
    now, visitor = this_run(), this_run().visitor
    if slot not in visitor.restored:
        return
    saved = visitor.restored[slot]
    if slot in visitor.settings or (found := checked(saved)) is not _NONE:
        del visitor.restored[slot]
        if slot not in visitor.settings:
            visitor.settings[slot] = found
    elif visitor.saved_defaults.get((now.page, slot), _NONE) == saved:
        del visitor.restored[slot], visitor.saved_defaults[now.page, slot]
        messages.notice(f"The saved value is not valid for “{_plain(label)}”, so the default is used.")


def _default_in_force(slot: Slot, default: Any, checked: Callable[[Any], Any], scope: Scope) -> Any:
    """Today's default, unless saved work was made with another."""
    visitor, place = this_run().visitor, (this_run().page, slot)
    if place in visitor.saved_defaults:
        if visitor.saved_defaults[place] != default and (found := checked(visitor.saved_defaults[place])) is not _NONE:
            return found
        del visitor.saved_defaults[place]  # from now on it follows the settings that it depends on
    elif visitor.defaults_version is not None:
        since = [version for version in scope.get("until", {}) if version >= visitor.defaults_version]
        if since and (found := checked(scope["until"][min(since)])) is not _NONE:
            return found
    return default


def peek(id: str, **scope: Unpack[Scope]) -> Any:
    """What another page has set, if anything. It is unchecked, as only its own control knows what is valid."""
    visitor, slot = this_run().visitor, _slot(id, scope)
    return visitor.settings.get(slot, visitor.restored.get(slot))


def put(id: str, **scope: Unpack[Scope]) -> Callable[[Any], None]:
    """A function that sets the setting, for a button's `on_click`."""
    store, slot = this_run().visitor.settings, _slot(id, scope)
    return lambda value: store.__setitem__(slot, value)


def reset(id: str, **scope: Unpack[Scope]) -> Callable[[], None]:
    """A function that returns the setting to its default: for the `basis`, or if none is given for every one."""
    visitor, wanted = this_run().visitor, _slot(id, scope)

    def stays(slot: Slot) -> bool:
        return slot != wanted if "basis" in scope else slot._replace(basis=wanted.basis) != wanted

    def back_to_default() -> None:
        for store in (visitor.settings, visitor.restored):
            for slot in [slot for slot in store if not stays(slot)]:
                del store[slot]
        visitor.saved_defaults = {place: value for place, value in visitor.saved_defaults.items() if stays(place[1])}

    return back_to_default


def mirror(key: str, value: Any) -> None:
    """Make the widget with this key show the value.

    Streamlit tells the browser only of values that are set in this run. So a widget that may be new there, as after a
    page switch or an abandoned run, is set even if its state is already right.
    """
    now = this_run()
    if key not in now.visitor.on_screen or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    now.widgets.add(key)


def bind(id: str, scope: Scope, shown: Any, shape: object, read: Callable[[Any], Any] = lambda v: v) -> dict[str, Any]:
    """The keywords that tie a widget to its setting. Streamlit's own state is only ever a copy of ours."""
    twin = [this_run().view] if this_run().offstage else []  # the open tab may hold the same widget
    key = f"{id}-{digest(repr((_slot(id, scope), shape, *twin)))[:10]}"
    mirror(key, shown)
    save = put(id, **scope)
    return {"key": key, "on_change": lambda: save(read(st.session_state[key])) if key in st.session_state else None}


def _plain(label: str) -> str:
    return re.sub(r"(`+) (.*?) \1", r"\2", label)


def _record(label: str, words: object) -> None:
    this_run().settings[_plain(label)] = str(words)


def _finite(written: str) -> float:
    if not math.isfinite(value := float(written)):
        raise ValueError
    return value


def _bounded(low: float, high: float, above: float = -math.inf) -> Callable[[str], float]:
    def parse(written: str) -> float:
        if not low <= (value := _finite(written)) <= high or value <= above:
            raise ValueError
        return value

    return parse


def _check(label: str, value: float, low: float, high: float, above: float = -math.inf) -> None:
    demands = ((value < low, f"{low:,g} or more"), (value > high, f"{high:,.10g} or less"))
    for broken, demand in ((value <= above, f"above {above:,g}"), *demands):
        if broken:
            with messages.beside():
                raise InputError(f"“{_plain(label)}” must be {demand}, not {value:g}.")


def number(
    id: str,
    label: str,
    default: float,
    *,
    at_least: float = -math.inf,
    at_most: float = math.inf,
    above: float = -math.inf,
    step: float | None = None,
    **scope: Unpack[Scope],
) -> float:
    """A box to type in. A value out of bounds stays in the box, with a message beside it."""
    default = float(default)
    value = value_of(id, label, default, _bounded(at_least, at_most, above), lambda v: v is not None, **scope)
    step = step or 10.0 ** (math.floor(math.log10(abs(default) or 1)) - 1)
    if not this_run().folded:
        bound = bind(id, scope, float(value), "number")
        st.number_input(label, step=float(step), format="%.12g", help=scope.get("help"), **bound)
    _record(label, f"{value:.12g}")
    _check(label, value, at_least, at_most, above)
    return float(value)


def count(id: str, label: str, default: int, *, at_least: int = 0, at_most: int = 10**9, **scope: Unpack[Scope]) -> int:
    value = value_of(id, label, default, int, lambda v: v is not None and at_least <= v <= at_most, **scope)
    if not this_run().folded:
        bound = bind(id, scope, value, (at_least, at_most))
        st.number_input(label, at_least, at_most, step=1, help=scope.get("help"), **bound)
    _record(label, value)
    return value


def slider(id: str, label: str, low: T, high: T, default: T, step: T | None = None, **scope: Unpack[Scope]) -> T:
    """An even scale of whole numbers or of floats, as the default is."""
    parse: Any = int if isinstance(default, int) else _finite
    value = value_of(id, label, default, parse, lambda v: low <= v <= high, **scope)
    if low != high and not this_run().folded:
        ends: Any = {"min_value": low, "max_value": high, "step": step}
        st.slider(label, format="%g", help=scope.get("help"), **ends, **bind(id, scope, value, ends))
    _record(label, value)
    return value


def scale(
    id: str,
    label: str,
    steps: Sequence[float],
    default: float,
    *,
    typed: tuple[float, float] | None = None,
    words: Callable[[float], str] = lambda value: f"{value:,.10g}",
    **scope: Unpack[Scope],
) -> float:
    """A slider over uneven steps; a link may fall between them. `typed` adds a box, with these bounds.

    If every step is an int, so is the value.
    """
    low, high = typed or (min(steps), max(steps))
    whole = all(isinstance(step, int) for step in steps)

    def parse(written: str) -> float:
        value = _bounded(low, high)(written)
        return int(written) if whole else value

    value = value_of(id, label, default, parse, lambda v: v is not None and (bool(typed) or low <= v <= high), **scope)
    shown = min(max(value, low), high)
    options = [] if this_run().folded else sorted({*steps, shown})
    boxed = typed and options
    with st.container(horizontal=True, wrap=False, vertical_alignment="center") if boxed else nullcontext():
        if len(options) > 1:
            bound = bind(id, scope, shown, options)
            st.select_slider(label, options, format_func=words, help=scope.get("help"), **bound)
        if boxed:
            bound = bind(id, scope, value if whole else float(value), "box")
            shape: Any = {"step": 1} if whole else {"step": 1.0, "format": "%.12g"}
            st.number_input(f"{label}, typed", label_visibility="collapsed", width=64, **shape, **bound)
    _record(label, words(value))
    _check(label, value, low, high)
    return value


def _names(options: Mapping[T, str] | Sequence[T], scope: Scope) -> dict[T, str]:
    if isinstance(options, Mapping):
        return dict(options)
    scope["of_data"] = True
    return {option: "(none)" if option is None else level_name(option) for option in options}


def choice(
    id: str,
    label: str,
    options: Mapping[T, str] | Sequence[T],
    default: T | None = None,
    *,
    style: str = "list",
    **scope: Unpack[Scope],
) -> T:
    """One of the options, the first by default, as a "list", as "radio" buttons or as a row of "buttons".

    A mapping goes from stable ids to words. A sequence holds the data's own columns or values, and is always
    `of_data`; it needs the "list" style, the only one that shows text literally.
    """
    names = _names(options, scope)
    written = {_in_link(option): option for option in names}
    start: Any = default if default in names else next(iter(names))
    value: T = value_of(id, label, start, written.__getitem__, names.__contains__, **scope)
    _record(label, names[value])
    if this_run().folded:
        return value
    # Widgets tell options apart by their words, which for users' values needn't differ; positions do.
    keys, words = list(names), _distinct(list(names.values()))
    bound = bind(id, scope, keys.index(value), (style, words), keys.__getitem__)
    common: Any = {"options": range(len(keys)), "format_func": words.__getitem__, "help": scope.get("help"), **bound}
    if style == "list":
        st.selectbox(label, **common)
    elif style == "radio":
        st.radio(label, **common)
    else:
        st.segmented_control(label, required=True, **common)
    return value


def several(
    id: str, label: str, options: Mapping[T, str] | Sequence[T], default: Sequence[T], **scope: Unpack[Scope]
) -> list[T]:
    """Any number of the options; see `choice`."""
    names = _names(options, scope)
    keys, words = list(names), _distinct(list(names.values()))
    start = [option for option in default if option in names]

    def valid(chosen: Any) -> bool:
        return isinstance(chosen, list) and all(map(names.__contains__, chosen)) and len(set(chosen)) == len(chosen)

    value = value_of(id, label, start, json.loads, valid, **scope)
    if not this_run().folded:
        bound = bind(id, scope, [keys.index(option) for option in value], words, lambda at: [keys[i] for i in at])
        st.multiselect(label, range(len(keys)), format_func=words.__getitem__, help=scope.get("help"), **bound)
    _record(label, ", ".join(names[option] for option in value) or "(none)")
    return list(value)


def _distinct(words: list[str]) -> list[str]:
    return words if len(set(words)) == len(words) else [f"{word} ({i + 1})" for i, word in enumerate(words)]


def switch(id: str, label: str, default: bool = False, **scope: Unpack[Scope]) -> bool:
    value = value_of(id, label, default, {"0": False, "1": True}.__getitem__, lambda v: True, **scope)
    if not this_run().folded:
        st.toggle(label, help=scope.get("help"), **bind(id, scope, value, "switch"))
    _record(label, "yes" if value else "no")
    return value
