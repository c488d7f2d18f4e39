"""What could be said of an example without its data, for the values that a model takes as known."""

from dataclasses import dataclass
from typing import Any

from engine import Note
from engine.core import warning
from ui.runtime.jobs import run
from ui.runtime.recipe import bl
from ui.shared.data import Data


@dataclass(frozen=True)
class OutsideGuess:
    mean: float
    sd: float  # of one observation
    reason: str


_GUESSES = {
    "michelson": OutsideGuess(853, 107, "Michelson's later series, of 1882, had an sd of 107 and led him to 299,853."),
    "newcomb": OutsideGuess(33, 6.5, "Today's speed of light gives 33, and Michelson's scatter of 1879 an sd of 6.5."),
    "aircondit": OutsideGuess(100, 100, "A round guess: failures at random, about one in 100 hours."),
    "faithful": OutsideGuess(3.25, 1, "Eruptions are said to last from 1.5 to 5 minutes."),
    "rivers": OutsideGuess(600, 500, "A round guess: most major rivers are 100 to 2,000 miles long."),
    "discoveries": OutsideGuess(4, 2, "A round guess: about four a year, at random."),
    "five": OutsideGuess(5, 3, "Numbers picked anywhere from 0 to 10."),
    "cars": OutsideGuess(50, 25, "A round guess: at town speeds a car stops within 100 feet."),
    "students": OutsideGuess(50, 15, "Exams out of 100 are often set for a mean of 50 and an sd of 15."),
    "cities": OutsideGuess(150, 100, "A round guess: most large cities have up to 350,000 people."),
    "sleep": OutsideGuess(1, 2, "A round guess: an hour more, give or take two."),
    "teeth": OutsideGuess(20, 8, "A round guess for the length of a cell: 5 to 35 microns."),
    "chicks": OutsideGuess(250, 75, "A round guess for a young chick: 100 to 400 grams."),
}


def outside_guess(data: Data, column: Any) -> OutsideGuess | None:
    """None for the visitor's own data, and for an example's other columns."""
    if data.population:
        mean, sd = (float(run(bl.true_value(data.population, id, columns=[column]))) for id in ("mean", "sd"))
        return OutsideGuess(float(f"{mean:.3g}"), float(f"{sd:.3g}"), "That of the population that was sampled.")
    return (
        _GUESSES.get(data.source.name) if data.source.kind == "example" and column == data.roles.get("value") else None
    )


def stand_in(name: str, value: float, effect: str) -> Note:
    """For an assumed value that is still as it was filled in from the data."""
    text = f"The {name}, {value:.12g}, is only a stand-in taken from these same data, so {effect}."
    return warning("fitted_prior", f"{text} Enter what you knew beforehand.")
