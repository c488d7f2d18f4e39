"""The description of saved work, as JSON. Nothing in it is evaluated: it can only name what is listed here."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ...core import InputError, quoted
from ..catalogue import EXAMPLES
from ..populations import POPULATIONS
from ..reading.limits import MAX_ROWS, check_bytes
from ..steps import check_steps
from .analysis import SavedAnalysis
from .lesson import read_question
from .parts import SavedColumn, SavedData, SavedFile, SavedGuess, SavedSetting, Scene
from .values import MAX_NOTES, MAX_TITLE, damaged, decode, encode, parse, take

FORMAT, VERSION = "bootlab", 1
GUESS_MAKERS = ("fitted_guess", "guess_between", "moment_guess", "prior_from_data", "prior_guess")
_READING: dict[str, Any] = {"sheet": str | int, "encoding": str, "separator": str, "decimal": str, "day_first": bool}
_READING |= {"header_row": int, "first_row": int, "last_row": int, "types": dict, "missing": list | tuple}
_READING |= {"header_depth": int, "skip_rows": list | tuple}
_ROLES = ("data", "chosen_data", "spare_data")
MAX_SCENES = 100
_MOST_SETTINGS = 20_000
_LONGEST_NAME = 1_000


def to_manifest(saved: SavedAnalysis) -> tuple[str, dict[str, bytes]]:
    """The description, and the files that it names by key. The same work gives the same text."""
    writer = _Writer()
    whole = {"format": FORMAT, "version": VERSION, "sources": writer.sources} | writer.work(saved)
    if saved.lessons:
        whole["lessons"] = _each(writer.work, saved.lessons)
    return json.dumps(whole, allow_nan=False), writer.files


def from_manifest(text: str | bytes, fetch: Callable[[str], bytes | None]) -> SavedAnalysis:
    """`fetch` gives a file by its key or raises KeyError. If it gives None, the file keeps its key and is empty."""
    whole = parse(text)
    if not isinstance(whole, dict) or whole.get("format") != FORMAT:
        raise InputError("It is not an analysis that Bootlab saved.")
    if (version := take(whole, "version", int)) > VERSION:
        raise InputError(
            f"It was saved by a newer Bootlab, in version {version} of the format, and this one reads up to version "
            f"{VERSION}. Update Bootlab to open it."
        )
    if version < 1:
        raise damaged("its version is below 1")
    reader = _Reader(take(whole, "sources", list, [], most=5 * MAX_SCENES), fetch)
    return replace(reader.work(whole), lessons=_each(reader.work, take(whole, "lessons", dict, {}, most=2)))


def _each(convert: Callable[[Any], Any], named: Mapping[str, Any]) -> dict[str, Any]:
    return {name: convert(value) for name, value in named.items()}


class _Writer:
    def __init__(self) -> None:
        self.sources: list[dict[str, Any]] = []
        self.files: dict[str, bytes] = {}

    def work(self, saved: SavedAnalysis) -> dict[str, Any]:
        head = {"made_with": saved.made_with, "title": saved.title, "notes": saved.notes, "lesson": saved.is_lesson}
        return head | {"scenes": [self.scene(scene) for scene in saved.scenes]}

    def source(self, data: SavedData | None) -> int | None:
        if data is None:
            return None
        entry: dict[str, Any] = {"kind": data.kind, "name": data.name, "reading": _each(encode, data.reading)}
        entry["steps"] = [[method, encode(list(args)), _each(encode, kwargs)] for method, args, kwargs in data.steps]
        if data.file is not None:
            entry["file"], self.files[data.file.key] = data.file.key, data.file.content
        if entry not in self.sources:
            self.sources.append(entry)
        return self.sources.index(entry)

    def scene(self, scene: Scene) -> dict[str, Any]:
        def listed(settings: tuple[SavedSetting, ...]) -> list[dict[str, Any]]:
            return [vars(setting) | {"value": encode(setting.value)} for setting in settings]

        return {
            "page": scene.page,
            "text": scene.text,
            "question": scene.question and vars(scene.question),
            "columns": encode(list(scene.columns)),
            "view_first": scene.view_first,
            "link": dict(scene.link),
            "defaults": scene.defaults,
            **{role: self.source(getattr(scene, role)) for role in _ROLES},
            "files": _each(self.source, scene.files),
            "guess": scene.guess and self.guess(scene.guess),
            "chosen": listed(scene.chosen),
            "pages": _each(listed, scene.pages),
        }

    def guess(self, guess: SavedGuess) -> dict[str, Any]:
        def argument(value: Any) -> Any:
            if isinstance(value, SavedColumn):
                return {"source": self.source(value.data), "column": encode(value.column)}
            return encode(value)

        return vars(guess) | {
            "arguments": [*map(argument, guess.arguments)],
            "keywords": _each(argument, guess.keywords),
            "column": encode(guess.column),
        }


class _Reader:
    def __init__(self, sources: list[Any], fetch: Callable[[str], bytes | None]) -> None:
        self.fetch, self.files = fetch, dict[str, SavedFile]()
        self.sources = [self.data(entry) for entry in sources]

    def work(self, entry: Any) -> SavedAnalysis:
        if not (scenes := tuple(map(self.scene, take(entry, "scenes", list, most=MAX_SCENES)))):
            raise damaged("it holds no page")
        title, notes = take(entry, "title", str, "", most=MAX_TITLE), take(entry, "notes", str, "", most=MAX_NOTES)
        made_with, is_lesson = take(entry, "made_with", str, most=100), take(entry, "lesson", bool, False)
        return SavedAnalysis(scenes, title, notes, made_with, is_lesson)

    def file(self, key: str) -> SavedFile:
        if key not in self.files:
            try:
                content = self.fetch(key)
            except KeyError:
                raise damaged("its data are missing") from None
            check_bytes(len(content or b""))
            self.files[key] = SavedFile(key, b"") if content is None else SavedFile.of(content)
        if self.files[key].key != key:
            raise damaged("its data have changed since they were saved")
        return self.files[key]

    def data(self, entry: Any) -> SavedData:
        kind, name = take(entry, "kind", str), take(entry, "name", str, most=_LONGEST_NAME)
        reading = _each(decode, take(entry, "reading", dict, {}))
        steps = check_steps([_step(step) for step in take(entry, "steps", list, [])])
        if kind in ("upload", "paste"):
            _check_reading(reading)
            return SavedData(kind, name, self.file(take(entry, "file", str)), reading, steps)
        if not ((kind == "example" and name in EXAMPLES) or (kind == "simulated" and name in POPULATIONS)):
            raise InputError(f"It uses data {quoted(name, 40)} that this Bootlab doesn't have.")
        if kind == "example":
            return SavedData(kind, name, steps=steps)
        n, seed = take(reading, "n", int), take(reading, "rng", int)
        if not (0 < n <= MAX_ROWS and 0 <= seed < 2**31):
            raise damaged("the size or seed of its simulated data is out of range")
        return SavedData(kind, name, None, {"n": n, "rng": seed}, steps)

    def source(self, position: Any) -> SavedData:
        if type(position) is not int or not 0 <= position < len(self.sources):
            raise damaged("it refers to data that it doesn't list")
        return self.sources[position]

    def scene(self, entry: Any) -> Scene:
        page, pages = take(entry, "page", str, most=_LONGEST_NAME), take(entry, "pages", dict, {}, most=200)
        data, chosen, spare = (None if entry.get(role) is None else self.source(entry[role]) for role in _ROLES)
        files = _each(self.source, take(entry, "files", dict, {}, most=20))
        if any(one.kind != "upload" for one in files.values()) or (spare and spare.file is None):
            raise damaged("an example stands where own data belong")
        link = take(entry, "link", dict, {}, most=200)
        return Scene(
            *(page, take(entry, "defaults", int), data, chosen, spare),
            chosen=_settings(entry, "chosen"),
            pages={id: _settings(pages, id) for id in pages},
            files=files,
            guess=None if entry.get("guess") is None else self.guess(entry["guess"]),
            link={id: take(link, id, str, most=MAX_NOTES) for id in link},
            text=take(entry, "text", str, "", most=MAX_NOTES),
            question=None if entry.get("question") is None else read_question(entry["question"]),
            columns=tuple(map(_single, decode(take(entry, "columns", list, [], most=_MOST_SETTINGS)))),
            view_first=take(entry, "view_first", bool, False),
        )

    def guess(self, entry: Any) -> SavedGuess:
        def argument(value: Any) -> Any:
            if isinstance(value, dict) and "source" in value:
                return SavedColumn(self.source(value["source"]), _single(decode(value.get("column"))))
            return _single(decode(value))

        if (maker := take(entry, "maker", str)) not in GUESS_MAKERS:
            raise damaged(f"{quoted(maker, 40)} is no way to make a prior guess")
        arguments = tuple(map(argument, take(entry, "arguments", list, most=10)))
        keywords = _each(argument, take(entry, "keywords", dict, {}, most=10))
        words = take(entry, "words", str, most=MAX_NOTES)
        if type(a := entry.get("a", 0)) not in (int, float) or not 0 <= a < 1e100:
            raise damaged("“a” must be a number from 0 up")
        fitted, data, column = take(entry, "fitted", bool), take(entry, "data", str), decode(entry.get("column"))
        return SavedGuess(maker, arguments, keywords, words, fitted, data, _single(column), a)


def _single(value: Any) -> Any:
    if value is not None and not isinstance(value, str | int | float):
        raise damaged("a number or text was expected")
    return value


def _step(step: Any) -> Any:
    match step:
        case [method, list(args), dict(kwargs)]:
            return method, decode(args), _each(decode, kwargs)
    return step


def _check_reading(reading: dict[str, Any]) -> None:
    for name, value in reading.items():
        if name not in _READING or not isinstance(value, _READING[name]):
            raise damaged(f"{quoted(name, 40)} is not a way to read a file, or has the wrong type")
    types = reading.get("types", {})
    for value in (*reading.get("missing", ()), *types, *types.values()):
        _single(value)


def _settings(record: Any, name: str) -> tuple[SavedSetting, ...]:
    def setting(entry: Any) -> SavedSetting:
        page, data, basis = (take(entry, part, str, "") for part in ("page", "data", "basis"))
        return SavedSetting(take(entry, "id", str, most=_LONGEST_NAME), page, data, basis, decode(entry.get("value")))

    return tuple(map(setting, take(record, name, list, [], most=_MOST_SETTINGS)))
