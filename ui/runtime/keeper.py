"""The copy of the work that the visitor's browser keeps, so that it outlasts the session. See assets/keeper.js.

Every finished run hands the browser a snapshot, and gets no answer. The browser replies only when it has work to
bring back, or the page is waiting for it, so an ordinary view costs no extra run.
"""

from dataclasses import replace
from typing import Any

import streamlit as st

from engine import InputError
from engine.data import SavedAnalysis, SavedColumn, SavedData, SavedFile, Scene, from_manifest, to_manifest

from . import links, messages, paths, sitemap, snapshot, widgets
from .store import identity
from .visit import DRAFT, OPENED, Keeping, Visitor, this_run, visitor

DAYS = 7  # since the work was last on show


def can_show_page() -> bool:
    keeping = this_run().visitor.keeping
    return not (keeping.waiting or keeping.lacks_data or keeping.forgotten)


def keep(place: str) -> None:
    """Hand the browser the work as it stands, and the place at which a reload would arrive."""
    now, lessons = this_run().visitor, this_run().visitor.lessons
    if not lessons.step:
        lessons.work = snapshot.of_screen(everything=True)
    work = replace(own_work(), lessons=lessons.own)
    manifest, files = to_manifest(work)
    now.keeping.transfer.offered = files
    about = {"place": place, "label": _label(work), "drafts": DRAFT in lessons.own}
    _mount(work={"manifest": manifest, "files": sorted(files), **about})


def own_work() -> SavedAnalysis:
    """What a lesson has set aside."""
    return this_run().visitor.lessons.work or SavedAnalysis((Scene(sitemap.HOME, int(links.VERSION)),))


def _label(work: SavedAnalysis) -> str:
    """Empty for work on examples alone, which is in the link, and not worth offering to a new tab."""
    scene = work.scenes[0]
    name = next((data.name for data in (scene.chosen_data, scene.spare_data) if data and data.file), "")
    label = f"{work.title} ({name})" if work.title and name else work.title or name or "your notes" * bool(work.notes)
    return " and ".join(filter(None, (label, "your lesson" * (DRAFT in work.lessons))))


def listen() -> None:
    """For a run that shows no page, and so must not overwrite what the browser has."""
    _mount(work=None)


def _mount(work: dict[str, Any] | None) -> None:
    keeping = this_run().visitor.keeping
    state = {name: getattr(keeping, name) for name in ("arrival", "waiting", "replies", "forgotten")}
    # However the tab came to a lesson, the browser sends the tab's work, for the lesson to set aside.
    state["waiting"] |= bool(this_run().visitor.lessons.step)
    state |= {"work": work, "days": DAYS, "path": paths.own_path(f"work/{keeping.transfer.token}/")}
    if keeping.forgotten:
        state["erasingCookie"] = identity.erasing_cookie()
    widgets.mount("keeper", state, isolated=False, needs=["storage"], on_reply=_note_reply)


def _note_reply(reply: Any) -> None:
    if isinstance(reply, dict):
        visitor().keeping.reply = reply


def stop_waiting() -> None:
    visitor().keeping.waiting = False


def do_without() -> None:
    """Give up the data that couldn't be brought back."""
    keeping = visitor().keeping
    keeping.waiting, keeping.lacks_data, keeping.held, keeping.lacking = False, False, None, None


def forget() -> None:
    """Drop all that the session holds. The browser then clears its storage, and starts a new session."""
    page, transfer = visitor().page, visitor().keeping.transfer
    transfer.offered, transfer.pack = {}, None
    st.session_state.clear()
    st.session_state["visitor"] = Visitor(page=page, keeping=Keeping(arrival="", forgotten=True))


def take_reply() -> None:
    """Bring back the work that the browser has sent, if any. It may open another page."""
    now, keeping = this_run(), this_run().visitor.keeping
    if (reply := keeping.reply) is None:
        return
    page, link, manifest = now.page, dict(now.visitor.link), reply.get("manifest")
    asked, reloaded = bool(reply.get("asked")), reply.get("place") == keeping.arrival
    in_lesson = bool(now.visitor.lessons.step)
    wanted = isinstance(manifest, str) and (asked or reloaded or keeping.lacks_data or in_lesson)
    if keeping.waiting and not (wanted or keeping.lacks_data or in_lesson):
        messages.notice("This link rests on a prior or a file that it doesn't carry, so the numbers here differ.")
    if isinstance(manifest, str):
        try:
            _take_lessons(from_manifest(manifest, keeping.transfer.received.get), asked=asked)
            saved = _bring_back(manifest, asked=asked) if wanted else None
            page = saved.page if saved and asked else page
        except InputError as error:
            messages.notice(f"The work that this browser kept could not be brought back. {error}")
        if not (asked or reloaded):
            now.visitor.link = link  # the address was changed, by hand or by a run that didn't finish
    # Only now: a run that is abandoned while the data are read must leave the reply to the next.
    keeping.reply, keeping.waiting, keeping.replies = None, False, keeping.replies + 1
    if not keeping.lacks_data:
        keeping.transfer.received.clear()
    links.turn_to(page)


def _take_lessons(saved: SavedAnalysis, *, asked: bool) -> None:
    """They stay with the tab, even if it has gone to another link."""
    own = this_run().visitor.lessons.own
    for name, lesson in saved.lessons.items():
        if name not in (DRAFT, OPENED) or (name in own and not asked):
            continue
        steps = tuple(step for step in lesson.scenes if not any(map(_is_lost, step.sources)))
        if lost := len(lesson.scenes) - len(steps):
            messages.notice(f"This browser no longer holds the data for {lost} of the steps of your lesson.")
        if steps:
            own[name] = replace(lesson, scenes=steps)


def take_lacking(content: bytes) -> bool:
    """If these are the data that couldn't be brought back, bring back all that was done with them."""
    keeping = this_run().visitor.keeping
    lacking = keeping.lacking and keeping.lacking.file
    if not (keeping.lacks_data and keeping.held and lacking and lacking == SavedFile.of(content)):
        return False
    keeping.transfer.received[lacking.key] = content
    _bring_back(keeping.held, asked=False)
    keeping.transfer.received.clear()
    return True


def _bring_back(manifest: str, *, asked: bool) -> SavedAnalysis | None:
    now, keeping = this_run().visitor, this_run().visitor.keeping
    saved = from_manifest(manifest, keeping.transfer.received.get)
    scene = saved.scenes[0]
    if keeping.lacks_data and not asked and not (scene.chosen_data and scene.chosen_data.file):
        return None  # the link is for own data, and this tab was showing an example
    whole = _without_lost(scene)
    work, step = replace(saved, scenes=(whole,)), now.lessons.step
    snapshot.restore(work, stay=True)
    now.lessons.work, now.lessons.step = work, "" if asked else step
    keeping.held, keeping.lacking = (manifest, scene.chosen_data) if _is_lost(scene.chosen_data) else (None, None)
    keeping.lacks_data = keeping.held is not None
    if keeping.lacks_data:
        now.chosen = None
    elif lost := [data.name for data in (scene.spare_data, *scene.files.values()) if data and _is_lost(data)]:
        messages.notice(f"This browser no longer holds {' or '.join(lost)}. To use it, give the file again.")
    elif scene.guess and not whole.guess:
        messages.notice("This browser no longer holds the data behind your prior. Set it again in Choosing the prior.")
    return saved


def _is_lost(data: SavedData | None) -> bool:
    return data is not None and data.file is not None and not data.file.content


def _without_lost(scene: Scene) -> Scene:
    guess = scene.guess
    arguments = (*guess.arguments, *guess.keywords.values()) if guess else ()
    roles: dict[str, Any] = {r: None for r in ("data", "chosen_data", "spare_data") if _is_lost(getattr(scene, r))}
    return replace(
        scene,
        **roles,
        files={id: data for id, data in scene.files.items() if not _is_lost(data)},
        guess=None if any(isinstance(one, SavedColumn) and _is_lost(one.data) for one in arguments) else guess,
    )
