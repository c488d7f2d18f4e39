"""What each example's priors and known values open on: round figures from general knowledge, none from its data."""

from dataclasses import dataclass
from typing import Any

from ui.runtime.jobs import run
from ui.runtime.recipe import bl
from ui.runtime.visit import this_run

from .data import Data


@dataclass(frozen=True)
class ExamplePrior:
    """Worth `a` observations. With no family, each of the column's values is equally likely."""

    a: float
    reason: str
    family: str | None = None
    ranges: tuple[tuple[float, float], ...] = ()  # where 90% lies, for each column


def _of(a: float, family: str, low: float, high: float, reason: str) -> ExamplePrior:
    return ExamplePrior(a, reason, family, ((low, high),))


_OFF = "The guess has the population's shape and is set a little high, to show its pull."
_MARKS = _of(5, "normal", 25, 75, "Exam marks out of 100 are usually set to centre on 50.")
_CITY = _of(5, "lognormal", 25, 800, "City sizes are positive, and spread over orders of magnitude.")
_SLEEP = _of(3, "normal", -3, 3, "A sceptic expects no gain in sleep, give or take three hours.")
_GEYSER = "A visitor knows roughly the shortest and the longest, and nothing of peaks."

# By the data's id and the name of what is analysed: a column, two columns, or paired data's difference or ratio.
PRIORS: dict[tuple[str, Any], ExamplePrior] = {
    ("newcomb", "passage_time"): _of(
        5, "t", 13, 33, "Michelson's 1879 result implies 23; such timings have wild values."
    ),
    ("aircondit", "hours"): _of(5, "exponential", 10, 500, "Failures at random, about a week of flying apart."),
    ("faithful", "eruption_minutes"): _of(10, "uniform", 1.5, 6.5, _GEYSER),
    ("faithful", "waiting_minutes"): _of(10, "uniform", 45, 110, _GEYSER),
    ("rivers", "miles"): _of(10, "gamma", 100, 3000, "Lengths are positive and skewed, and the Nile's is 4,000."),
    ("michelson", "speed"): _of(
        5, "normal", 650, 1350, "Cornu had found about 1,000 a few years earlier, less precisely."
    ),
    ("discoveries", "discoveries"): _of(5, "poisson", 1, 8, "Rare events, of which a year sees a handful."),
    ("five", "x"): _of(3, "normal", 2, 8, "A made-up guess for made-up numbers."),
    ("cars", "dist"): _of(5, "gamma", 10, 150, "Distances are positive, and grow fast with speed."),
    ("cars", "speed"): _of(5, "gamma", 5, 40, "Speeds are positive, and cars of the 1920s seldom passed 40."),
    ("students", "mechanics"): _MARKS,
    ("students", "vectors"): _MARKS,
    ("students", ("mechanics", "vectors")): ExamplePrior(
        5, "Marks centre on 50; a sceptic sees no link.", "normal", _MARKS.ranges * 2
    ),
    ("cities", "people_1920"): _CITY,
    ("cities", "people_1930"): _CITY,
    ("cities", "difference"): _of(3, "t", -60, 60, "A sceptic expects no growth, but a few large changes."),
    ("cities", "ratio"): _of(3, "lognormal", 0.5, 2, "A sceptic thinks halving as likely as doubling."),
    ("sleep", "drug_1"): _SLEEP,
    ("sleep", "drug_2"): _SLEEP,
    ("sleep", "difference"): _of(
        2, "normal", -3, 3, "A sceptic expects the drugs to be alike, give or take three hours."
    ),
    ("teeth", "length"): _of(5, "gamma", 5, 40, "Lengths are positive; a sceptic guesses the same for any supplement."),
    ("chicks", "weight"): _of(3, "gamma", 100, 500, "Weights are positive; a sceptic guesses the same for any feed."),
    ("sim_normal", "x"): _of(5, "normal", 8, 15, _OFF),
    ("sim_exponential", "x"): _of(5, "exponential", 0.1, 5, _OFF),
    ("sim_lognormal", "x"): _of(5, "lognormal", 0.3, 8, _OFF),
    ("sim_uniform", "x"): _of(5, "uniform", 0.2, 0.95, _OFF),
    ("sim_t", "x"): _of(5, "t", -1.5, 3, _OFF),
    ("sim_u_shaped", "x"): _of(5, "beta", 0.05, 0.999, _OFF),
    ("sim_poisson", "x"): _of(5, "poisson", 2, 9, _OFF),
    ("sim_coin", "x"): ExamplePrior(5, "A coin is fair until shown otherwise."),
    ("sim_pairs", "x"): _of(5, "normal", 8, 15, _OFF),
    ("sim_pairs", "y"): _of(5, "normal", 17, 27, _OFF),
    ("sim_pairs", ("x", "y")): ExamplePrior(
        5, "About the right place, but with no link.", "normal", ((7, 14), (15, 26))
    ),
}


def example_prior(subject: Any) -> ExamplePrior | None:
    """None for the visitor's own data, and for whatever the table lacks."""
    return PRIORS.get((this_run().data_key, subject))


@dataclass(frozen=True)
class OutsideGuess:
    """For the values that a parametric model takes as known."""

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
