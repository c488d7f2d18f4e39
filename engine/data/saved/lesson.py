"""What makes a scene a step of a lesson: a question whose answer the student predicts."""

import math
from dataclasses import dataclass
from typing import Any

from ...core import InputError
from .values import damaged, take

MAX_ASK, MAX_CHOICE, MAX_CHOICES, MAX_EXPLANATION = 300, 150, 6, 1_000
_LARGEST = 1e100


@dataclass(frozen=True)
class Question:
    """With `choices`, the `answer` is one of them. Without, it is a number, and a prediction may be off by `within`."""

    ask: str
    answer: str | float
    choices: tuple[str, ...] = ()
    within: float = 0
    explanation: str = ""

    def __post_init__(self) -> None:
        if not 0 < len(self.ask.strip()) <= len(self.ask) <= MAX_ASK:
            raise InputError(f"A question needs 1 to {MAX_ASK} characters.")
        if len(self.explanation) > MAX_EXPLANATION:
            raise InputError(f"An explanation may have up to {MAX_EXPLANATION:,} characters.")
        if not _is_number(self.within) or self.within < 0:
            raise InputError("The margin around the right answer must be a number from 0 up.")
        if self.choices:
            self._check_choices()
        elif not _is_number(self.answer):
            raise InputError("A question with no choices needs a number as its right answer.")

    def _check_choices(self) -> None:
        if not all(isinstance(one, str) and one.strip() and len(one) <= MAX_CHOICE for one in self.choices):
            raise InputError(f"Each choice must be text of 1 to {MAX_CHOICE} characters.")
        # A page can't tell apart those that differ only in their spaces.
        if not 2 <= len({tuple(one.split()) for one in self.choices}) == len(self.choices) <= MAX_CHOICES:
            raise InputError(f"A question needs 2 to {MAX_CHOICES} choices, all different.")
        if self.answer not in self.choices:
            raise InputError("The right answer must be one of the choices.")

    def accepts(self, prediction: str | float) -> bool:
        if isinstance(self.answer, str) or isinstance(prediction, str):
            return prediction == self.answer
        off = abs(prediction - self.answer)
        return off <= self.within or math.isclose(off, self.within)  # 0.4 - 0.3 is a little over 0.1


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < _LARGEST


def read_question(entry: Any) -> Question:
    ask, choices = take(entry, "ask", str), tuple(take(entry, "choices", list, []))
    explanation = take(entry, "explanation", str, "")
    try:
        return Question(ask, entry.get("answer"), choices, entry.get("within", 0), explanation)
    except InputError as error:
        raise damaged(f"{str(error)[0].lower()}{str(error)[1:-1]}") from None
