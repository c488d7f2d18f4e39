"""The example data sets. Their ids and column names appear in links and scripts, so they never change."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ..core import check_choice
from .table import Table


@dataclass(frozen=True)
class Example:
    title: str
    context: str
    source: str
    roles: Mapping[str, Any]  # which column plays which part; a page offers the examples that have its role


EXAMPLES = {
    "newcomb": Example(
        "Newcomb's speed of light",
        "66 times for light to cross 7.4 km in 1882, in nanoseconds above 24,800. Two are wild.",
        "Stigler (1977), through R's MASS package",
        {"value": "passage_time"},
    ),
    "aircondit": Example(
        "Air-conditioning failures",
        "12 intervals, in hours, between failures on one Boeing 720: few and strongly skewed.",
        "Proschan (1963), through R's boot package",
        {"value": "hours"},
    ),
    "faithful": Example(
        "Old Faithful eruptions",
        "272 eruptions of the geyser: their length and the wait for the next. Both have two peaks.",
        "Azzalini and Bowman (1990), through R's datasets package",
        {
            "value": "eruption_minutes",
            "second": "waiting_minutes",
            "response": "waiting_minutes",
            "covariates": ["eruption_minutes"],
        },
    ),
    "rivers": Example(
        "River lengths",
        "The lengths in miles of 141 North American rivers, with a long right tail.",
        "World Almanac (1975), through R's datasets package",
        {"value": "miles"},
    ),
    "michelson": Example(
        "Michelson's speed of light",
        "100 measurements from 1879, in km/s above 299,000, made in five experiments.",
        "Michelson (1882), through R's datasets package",
        {"value": "speed", "group": "experiment"},
    ),
    "discoveries": Example(
        "Great discoveries per year",
        "The number of great inventions and discoveries in each year from 1860 to 1959.",
        "World Almanac (1975), through R's datasets package",
        {"value": "discoveries", "count": "discoveries", "covariates": ["year"]},
    ),
    "five": Example(
        "Five numbers",
        "1, 2, 3, 4 and 10: few enough to follow every weight by eye.",
        "Made up for teaching",
        {"value": "x"},
    ),
    "cars": Example(
        "Stopping distances of cars",
        "Speed (mph) and stopping distance (feet) of 50 cars in the 1920s.",
        "Ezekiel (1930), through R's datasets package",
        {"value": "dist", "second": "speed", "response": "dist", "covariates": ["speed"]},
    ),
    "students": Example(
        "Student scores",
        "Marks of 22 students in mechanics and in vectors.",
        "Mardia, Kent and Bibby (1979), as in Efron (2012), Table 1",
        {"value": "mechanics", "second": "vectors", "response": "vectors", "covariates": ["mechanics"]},
    ),
    "cities": Example(
        "Growth of US cities",
        "People, in thousands, in 49 cities in 1920 and 1930: the classic ratio of means.",
        "Cochran (1977), through R's boot package",
        {"value": "people_1930", "second": "people_1920", "paired": True},
    ),
    "sleep": Example(
        "Student's sleep data",
        "Extra hours of sleep for ten patients, each given both drugs.",
        "Cushny and Peebles (1905), through R's datasets package",
        {"value": "drug_2", "second": "drug_1", "paired": True},
    ),
    "teeth": Example(
        "Vitamin C and tooth growth",
        "Length of the tooth-forming cells of 60 guinea pigs, by supplement and dose (mg a day).",
        "Crampton (1947), through R's datasets package",
        {"value": "length", "group": "supplement", "response": "length", "covariates": ["dose", "supplement"]},
    ),
    "chicks": Example(
        "Chick weights",
        "Weight in grams of 71 chicks after six weeks on one of six feeds.",
        "Biometrika 35 (1948), p. 214, through R's datasets package",
        {"value": "weight", "group": "feed", "response": "weight", "covariates": ["feed"]},
    ),
    "leukemia": Example(
        "Leukemia remission",
        "Weeks in remission for 42 patients given 6-MP or a placebo; 12 had not relapsed when last seen.",
        "Freireich et al. (1963), through lifelines",
        {"time": "weeks", "event": "relapse", "group": "treatment", "covariates": ["treatment"]},
    ),
    "rossi": Example(
        "Rossi's re-arrests",
        "Weeks to re-arrest for 432 released prisoners, half given financial aid (fin) at random.",
        "Rossi et al. (1980), through lifelines",
        {
            "time": "week",
            "event": "arrest",
            "group": "fin",
            "covariates": ["fin", "age", "race", "wexp", "mar", "paro", "prio"],
        },
    ),
    "lung": Example(
        "Lung cancer survival",
        "Days survived by 228 patients with advanced lung cancer. Some covariates are missing.",
        "Loprinzi et al. (1994), through R's survival package",
        {"time": "days", "event": "status", "group": "sex", "covariates": ["age", "sex", "ecog"]},
    ),
    "prostate": Example(
        "Prostate z-values",
        "z-values of 6,033 genes, cancer patients against controls, counted in 49 bins.",
        "Singh et al. (2002), binned as in Efron (2012)",
        {"centre": "z", "count": "genes", "covariates": ["z"]},
    ),
    "ships": Example(
        "Wave damage to ships",
        "Damage incidents and months of service for cargo ships, by type, year built and period.",
        "McCullagh and Nelder (1983), through R's MASS package",
        {"count": "incidents", "exposure": "months", "covariates": ["type", "built"]},
    ),
    "menarche": Example(
        "Age at menarche",
        "Warsaw girls in 1965, in 25 age groups: how many were asked, and how many had reached menarche.",
        "Milicer and Szczotka (1966), through R's MASS package",
        {"count": "reached", "trials": "girls", "covariates": ["age"]},
    ),
}


def load_example(name: str) -> Table:
    """One of the data sets that ship with Bootlab, by its id.

    Parameters
    ----------
    name : str
        Such as ``"newcomb"``, ``"teeth"`` or ``"lung"``. An unknown id is refused with a list of them all.

    Returns
    -------
    Table

    Examples
    --------
    >>> bl.load_example("five")["x"].tolist()
    [1, 2, 3, 4, 10]
    """
    check_choice(name, "The example", EXAMPLES)
    return Table(pd.read_csv(Path(__file__).parent / "examples" / f"{name}.csv"))
