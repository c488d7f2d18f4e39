"""Counts and lists as they are written in a sentence."""

from collections.abc import Iterable, Sequence


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object], limit: int = 8, joint: str = "and") -> str:
    words = [str(item) for item in items]
    if len(words) > limit:
        return f"{', '.join(words[:limit])} {joint} {len(words) - limit:,} more"
    return f" {joint} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def places(noun: str, numbers: Sequence[int]) -> str:
    """As in "line 3" or "lines 3, 8 and 9"."""
    return f"{noun}{'' if len(numbers) == 1 else 's'} {listed(numbers)}"
