"""A visitor's whole work as a `SavedAnalysis`, and back. Saved files, shares and the browser's copy all go this way.

`engine.data.pack` turns a snapshot into the bytes of a `.bootlab` file, and `open_analysis` reads them.
"""

from collections.abc import Iterable
from typing import Any

from engine import InputError, __version__
from engine.core import quoted
from engine.data import SavedAnalysis, SavedData, SavedSetting, Scene

from . import links, sitemap
from .jobs import NeedsGoAhead, run
from .recipe import File
from .saved_data import Saver, carried_from, source_of, table_of
from .source import PUBLIC, Source
from .visit import OPENED, Shown, Slot, Visitor, this_run

NOT_STEPS = ("lessons", "classroom")  # pages whose screens are not made of data and settings


def take(*, everything: bool = False) -> SavedAnalysis:
    """The work as it stands; call it once the page has run.

    Own data that aren't on show, and whatever was set for them, are left out, since the snapshot may go to other
    people. `everything` keeps them, for the visitor's own browser. While a lesson is on show, it is the work.
    """
    return this_run().lesson or of_screen(everything=everything)


def of_screen(*, everything: bool = False) -> SavedAnalysis:
    now, visitor = this_run(), this_run().visitor
    saver, chosen = Saver(visitor.texts), visitor.chosen
    on_show = chosen if not now.data_key or (chosen and chosen.key == now.data_key) else PUBLIC.get(now.data_key)
    spare = visitor.own if everything and visitor.own is not chosen else None
    known = {"", *PUBLIC, *(source.key for source in (chosen, spare) if source)}
    values = visitor.restored | visitor.settings

    def listed(settings: Iterable[tuple[Slot, Any]]) -> tuple[SavedSetting, ...]:
        kept = ((slot, value) for slot, value in settings if slot.data in known)
        return tuple(SavedSetting(*slot, value=value) for slot, value in kept if slot.id not in links.KEPT_ON_ARRIVAL)

    def saved(source: Source | None) -> SavedData | None:
        return saver.source(source, *_simulation(visitor, now.shown)) if source else None

    # A shared setting may have changed since another page last showed it.
    pages = {page: listed((s, values.get(s, v)) for s, v in shown.values()) for page, shown in visitor.shown.items()}
    pages[now.page] = listed(now.shown.values())
    bases = {setting.basis for shown in pages.values() for setting in shown}
    files = {id: file for id, file in visitor.files.items() if everything or repr(file.key) in bases}
    scene = Scene(
        *(now.page, visitor.defaults_version or int(links.VERSION), saved(on_show), saved(chosen), saved(spare)),
        chosen=listed(values.items()),
        pages=pages,
        files={id: saver.source(Source("upload", file.name, file)) for id, file in files.items()},
        guess=saver.guess(visitor.carried) if visitor.carried and visitor.carried.data_key in known else None,
    )
    visitor.texts = saver.texts
    return SavedAnalysis((scene,), visitor.title, visitor.notes)


def _simulation(visitor: Visitor, shown: Shown) -> tuple[int, int]:
    """The size and seed of simulated data."""
    values = visitor.settings | dict(shown.values())
    common = {slot.id: value for slot, value in values.items() if not slot.page and not slot.data}
    return int(common.get("n", 30)), common.get("sample", 1)


def restore(saved: SavedAnalysis, *, stay: bool = False) -> None:
    """Put saved work in place of the visitor's. Call it after `links.read`, and before any control is drawn.

    Work that can't be used raises InputError, and nothing changes. If it is for another page, and `stay` isn't set,
    the run ends here and that page opens, so do anything else first. A lesson only sets the visitor's work aside, and
    starts at its first step.
    """
    lessons = this_run().visitor.lessons
    for scene in saved.scenes:
        if scene.page not in sitemap.PAGES or (saved.is_lesson and scene.page in NOT_STEPS):
            raise InputError(f"It is for a page {quoted(scene.page, 40)} that this Bootlab {_lacks(scene.page)}.")
    if saved.is_lesson:
        lessons.own[OPENED] = saved
    else:
        put_in_place(saved)
    lessons.step, lessons.ready, lessons.predictions = f"{OPENED}.1" if saved.is_lesson else "", False, {}
    if not stay:
        links.turn_to(saved.page)


def _lacks(page: str) -> str:
    return "can't show in a lesson" if page in sitemap.PAGES else "doesn't have"


def put_in_place(saved: SavedAnalysis, *, check: bool = True) -> None:
    """The data and settings of the first scene. `check` first tries whether its data and prior can be made."""
    visitor, scene = this_run().visitor, saved.scenes[0]
    other_release = saved.made_with != __version__ or scene.defaults != int(links.VERSION)
    # Another release may open this page on another example, and the Data page has none of its own.
    needed = other_release or scene.page == "data" or (scene.data and scene.data.file)
    data = scene.chosen_data or (scene.data if needed else None)
    chosen, spare = (source_of(one) if one else None for one in (data, scene.spare_data))
    carried = carried_from(scene.guess) if scene.guess else None
    if data and check:
        _try(table_of(data, chosen))
    if carried is not None and check:
        _try(carried.base)

    for slot in [slot for slot in visitor.settings if slot.id not in links.KEPT_ON_ARRIVAL]:
        del visitor.settings[slot]
    visitor.restored = dict(map(_entry, scene.chosen))
    visitor.shown = {page: {one.id: _entry(one) for one in shown} for page, shown in scene.pages.items()}
    # Defaults follow other settings, so those of a page that was left may be stale. This release can work them out.
    pinned = (page for page in visitor.shown if other_release or page == scene.page)
    visitor.saved_defaults = {(page, slot): value for page in pinned for slot, value in visitor.shown[page].values()}
    visitor.defaults_version = scene.defaults
    visitor.chosen, visitor.carried = chosen, carried
    visitor.own = chosen if chosen and not chosen.is_public else spare or visitor.own
    visitor.files = {id: File(one.name, one.file.content) for id, one in scene.files.items() if one.file}
    visitor.title, visitor.notes = saved.title, saved.notes
    visitor.link = {**scene.link, **{id: value for id, value in visitor.link.items() if id in links.KEPT_ON_ARRIVAL}}
    visitor.link_is_old, visitor.on_screen = False, set()
    visitor.keeping.lacks_data = visitor.keeping.waiting = False


def _entry(setting: SavedSetting) -> tuple[Slot, Any]:
    return Slot(setting.id, setting.page, setting.data, setting.basis), setting.value


def _try(recipe: Any) -> None:
    try:
        run(recipe)
    except NeedsGoAhead:
        pass  # the page will ask
    except InputError:
        raise
    except (TypeError, ValueError, LookupError, AttributeError, ArithmeticError):
        raise InputError("It is damaged: its data or its prior can't be made as it describes.") from None
