"""Which study the coverage lab runs, and its settings."""

from dataclasses import dataclass, replace

from engine.core import Notes, as_notes
from engine.data import POPULATIONS
from engine.studies import Study
from ui.runtime import settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named
from ui.shared.precision import choose_level, choose_seed
from ui.shared.statistic import OF_NUMBERS, OF_PAIRS, choose_statistic

_STUDIES = {
    "five": "Five statisticians",
    "estimates": "The answer and its rivals",
    "cox": "Cox model",
    "delicado": "Bootstrap prior",
}
_BASELINES = {"discrete": "Discrete (many ties)", "continuous": "Continuous"}
_PARTS = {
    "normal": "Wrong sd (Figures 1 to 3)",
    "exponential": "Wrong exponential rate (Figure 4)",
    "table": "Right (Table 1)",
}
_SHAPES = {
    "normal": "Normal",
    "uniform": "Uniform",
    "exponential": "Exponential",
    "lognormal": "Lognormal (strongly skewed)",
    "t3": "Student t (3 df, heavy tails)",
}
_QUANTITIES = {
    "mean": "Mean",
    "median": "Median",
    "sd": "Standard deviation",
    "proportion": "Proportion",
    "correlation": "Correlation",
    "mean_difference": "Difference of means",
    "median_difference": "Difference of medians",
    "proportion_difference": "Difference of proportions",
}
_DETAILS = {
    "proportion": " A proportion is the share of values more than half a standard deviation above the mean.",
    "correlation": " The pairs were X and 0.6X + 0.8E, with X and E from that population.",
    "difference": " A second sample came from the same population times 2.",
}
_COUNTING = "Coverage is the share of samples whose interval held the true value, with its binomial error."
_REPEATS = (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)
_FIRST_REPEATS = {"five": 100, "estimates": 200, "cox": 100, "delicado": 20}  # each about a second's work
_SIZES = (5, 10, 15, 20, 30, 50, 100, 200, 500, 1000)
_PRIOR_SIZES = (0, 1, 2, 5, 10, 20, 50, 100)


@dataclass(frozen=True)
class Design:
    study: Recipe[Study]
    quantity: str
    arguments: str | None  # of `bootlab study` for the same settings, if it has them
    methods: str  # for the report, after a sentence that counts the samples
    notes: Notes = ()


@dataclass(frozen=True)
class Plan:
    kind: str
    design: Design
    repeats: int
    seed: int

    @property
    def command(self) -> str | None:
        return self.design.arguments and f"bootlab study {self.design.arguments} --seed {self.seed}"


def choose_study() -> Plan:
    kind = settings.choice("study", "Study", _STUDIES)
    design = {"five": _five, "estimates": _estimates, "cox": _cox, "delicado": _delicado}[kind]()
    about = "How many samples to draw. More samples, less simulation error."
    repeats = int(settings.scale("repeats", "Repeats", _REPEATS, _FIRST_REPEATS[kind], basis=kind, help=about))
    return Plan(kind, replace(design, study=named("study", design.study)), repeats, choose_seed())


def _five() -> Design:
    population = settings.choice("pop", "Population", {id: p.title for id, p in POPULATIONS.items()}, "exponential")
    typical = run(bl.simulate(population, 200, rng=0)).frame
    statistic = choose_statistic(typical["x"].rename(population), OF_PAIRS if "y" in typical else OF_NUMBERS)
    n = int(settings.scale("n", "Sample size n", (2, 3, *_SIZES), 20, basis="five"))
    a = settings.scale("a", "Prior sample size a", _PRIOR_SIZES, 5, help="Only Exact Bayes and Hjort use the prior.")
    about = "At 0 the prior guess F0 is the population itself. Elsewhere it is wrong, by this many population sds."
    shift = settings.slider("shift", "Prior guess is off by (sds)", -3.0, 3.0, 0.0, 0.25, help=about)
    level = choose_level(0.9)
    prior = bl.DirichletPrior(a=a, base=bl.population_guess(population, shift=shift))
    study = bl.CoverageStudy(population, statistic.argument, n=n, prior=prior, level=level, with_estimate=True)
    command = f"coverage --population {population} --statistic {statistic.id} --n {n} --a {a} --shift {shift:g}"
    command += f" --level {level:g} --with-estimate"
    methods = (
        f"Each held {n:,} values from the population “{POPULATIONS[population].title}”. Intervals for the "
        f"{statistic.name} came from the five methods of Hjort (1991), the BCa of Efron (1987) and Bootlab's default "
        f"answer, with 1,000 draws each. The prior was worth {a:g} observations, and its guess was the population "
        f"moved by {shift:g} standard deviations. {_COUNTING}"
    )
    arguments = command if isinstance(statistic.argument, str) else None
    return Design(study, statistic.name, arguments, methods, as_notes(statistic.notes))


def _estimates() -> Design:
    population = settings.choice("shape", "Population", _SHAPES, "exponential")
    quantity = settings.choice("quantity", "Quantity", _QUANTITIES)
    n = int(settings.scale("n", "Sample size n", sorted({8, 12, *_SIZES}), 12, basis="estimates"))
    level, name = choose_level(), _QUANTITIES[quantity].lower()
    details = "".join(words for part, words in _DETAILS.items() if part in quantity)
    methods = (
        f"Each held {n:,} values from the population “{_SHAPES[population]}”.{details} Intervals for the {name} came "
        "from Bootlab's default answer, the textbook's formula, and the bootstraps of Efron (1981) and Efron (1987) "
        f"that the table names, with 1,000 draws. {_COUNTING}"
    )
    command = f"estimates --population {population} --quantity {quantity} --n {n} --level {level:g}"
    return Design(bl.EstimateStudy(population, quantity, n=n, level=level), name, command, methods)


def _cox() -> Design:
    baseline = settings.choice("baseline", "Baseline lifetimes", _BASELINES, style="radio")
    n = int(settings.scale("n", "Sample size n", _SIZES[1:], 100, basis="cox"))
    beta = settings.slider("beta", "True log hazard ratio β", -3.0, 3.0, 1.0, 0.25)
    level = choose_level()
    command = f"cox --baseline {baseline} --n {n} --beta {beta:g} --level {level:g}"
    methods = (
        f"Each followed {n:,} people as in Kim and Lee (2003), section 3: one covariate of 0 or 1, a true log hazard "
        f"ratio of {beta:g}, a {baseline} baseline and exponential censoring. {_COUNTING}"
    )
    return Design(bl.CoxStudy(baseline, n=n, beta=beta, level=level), "log hazard ratio β", command, methods)


def _delicado() -> Design:
    part = settings.choice("part", "Assumed likelihood", _PARTS, style="radio")
    n = int(settings.scale("n", "Sample size n", (20, 40, 100, 200), 100, basis="delicado"))
    methods = (
        f"Each held {n:,} values, as in Delicado (1994), section 4. The bootstrap of m of them gave a prior, which the "
        "assumed likelihood of the rest updated. We averaged the L1 distance from that posterior to the flat-prior one."
    )
    if part == "table":
        study = bl.DelicadoStudy(n=n, truths=[1], methods=("direct", "pivotal"))
        return Design(study, "", f"delicado-table --n {n}", methods)
    subsample = settings.choice(
        "pick", "Subsample", {"quantile": "Quantile-matched", "random": "Random"}, style="radio"
    )
    study = bl.DelicadoStudy(part, n=n, subsamples=[subsample])
    return Design(study, "", f"delicado-figures --model {part} --n {n}", methods)
