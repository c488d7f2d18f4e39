"""Sources and the carried prior guess as the plain data of saved work, and back."""

from dataclasses import replace
from typing import Any

from engine import InputError
from engine.data import SavedColumn, SavedData, SavedFile, SavedGuess

from .recipe import Expression, File, bl, named, step_of
from .source import Source
from .visit import CarriedGuess

_RETURNS_A_PRIOR = "prior_from_data"  # the other makers give the guess itself


class Saver:
    """Remembers the pasted texts that it encodes, so that the next snapshot needn't."""

    def __init__(self, known: dict[str, SavedFile]) -> None:
        self.known, self.texts = known, dict[str, SavedFile]()

    def file(self, content: File | str) -> SavedFile:
        if isinstance(content, File):
            return SavedFile(content.key, content.content)
        found = self.texts.get(content) or self.known.get(content) or SavedFile.of(content.encode(errors="replace"))
        return self.texts.setdefault(content, found)

    def source(self, source: Source, n: int = 30, sample: int = 1) -> SavedData:
        file = None if source.content is None else self.file(source.content)
        reading = {"n": n, "rng": sample} if source.kind == "simulated" else dict(source.overrides)
        return SavedData(source.kind, source.name, file, reading, source.steps)

    def guess(self, carried: CarriedGuess) -> SavedGuess:
        (maker, args, kwargs), *_ = _calls(carried.base)
        keywords = {name: self._argument(value) for name, value in kwargs.items()}
        arguments = tuple(map(self._argument, args))
        return SavedGuess(
            maker, arguments, keywords, carried.words, carried.fitted, carried.data_key, carried.column, carried.a
        )

    def _argument(self, value: Any) -> Any:
        """A recipe here is a table, its steps, `select([column])` and `[column]`."""
        if not isinstance(value, Expression):
            return value
        (reader, args, kwargs), *steps = _calls(value)
        if reader == "load_example":
            data = SavedData("example", args[0])
        elif reader == "simulate":
            data = self.source(Source("simulated", args[0]), args[1], kwargs["rng"])
        else:
            reading = {name: option for name, option in kwargs.items() if name not in ("name", "text")}
            kind, content = ("upload", args[0]) if args else ("paste", kwargs["text"])
            data = self.source(Source(kind, kwargs.get("name", "pasted data"), content, reading))
        return SavedColumn(replace(data, steps=tuple(s for s in steps if s[0] != "select")), step_of(value).detail)


def _calls(recipe: object) -> list[tuple[str, tuple[Any, ...], dict[str, Any]]]:
    """The chain of calls that a recipe makes, from the first."""
    calls, step = [], step_of(recipe)
    while step.kind != "root":
        if step.kind == "call":
            calls.append((step_of(step.target).detail, *step.detail))
        step = step_of(step.target)
    return calls[::-1]


def learnt_from(carried: CarriedGuess) -> Any:
    """The recipe of the earlier data behind a guess, or None."""
    maker, args, _ = _calls(carried.base)[0]
    return args[0] if maker == _RETURNS_A_PRIOR else None


def source_of(data: SavedData) -> Source:
    if data.file is None:
        return Source(data.kind, data.name, steps=data.steps)
    content = File(data.name, data.file.content) if data.kind == "upload" else _text(data.file)
    return Source(data.kind, data.name, content, dict(data.reading), data.steps)


def _text(file: SavedFile) -> str:
    try:
        return file.content.decode()
    except UnicodeDecodeError:
        raise InputError("Its pasted data are damaged.") from None


def table_of(data: SavedData, source: Source | None = None) -> Any:
    """The recipe of the tidied table."""
    sample = (data.reading["n"], data.reading["rng"]) if data.kind == "simulated" else ()
    return (source or source_of(data)).table(*sample)


def carried_from(guess: SavedGuess) -> CarriedGuess:
    learnt = guess.maker == _RETURNS_A_PRIOR

    def argument(value: Any) -> Any:
        if not isinstance(value, SavedColumn):
            return value
        return named("earlier" if learnt else "x", table_of(value.data).select([value.column])[value.column])

    keywords = {name: argument(value) for name, value in guess.keywords.items()}
    made = getattr(bl, guess.maker)(*map(argument, guess.arguments), **keywords)
    return CarriedGuess(made.base if learnt else made, guess.words, guess.fitted, guess.data, guess.column, guess.a)
