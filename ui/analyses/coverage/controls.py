"""Which study the coverage lab runs, and its settings."""

from dataclasses import dataclass

from engine.data import POPULATIONS
from ui.runtime import settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named
from ui.shared.precision import choose_level, choose_seed
from ui.shared.statistic import OF_NUMBERS, OF_PAIRS, choose_statistic

_STUDIES = {"five": "Five statisticians", "cox": "Cox model", "delicado": "Bootstrap prior"}
_BASELINES = {"discrete": "Discrete (many ties)", "continuous": "Continuous"}
_PARTS = {
    "normal": "Wrong sd (Figures 1 to 3)",
    "exponential": "Wrong exponential rate (Figure 4)",
    "table": "Right (Table 1)",
}
_REPEATS = (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)
_FIRST_REPEATS = {"five": 100, "cox": 100, "delicado": 20}  # each about a second's work
_SIZES = (5, 10, 15, 20, 30, 50, 100, 200, 500, 1000)
_PRIOR_SIZES = (0, 1, 2, 5, 10, 20, 50, 100)


@dataclass(frozen=True)
class Design:
    study: Recipe
    quantity: str
    command: str | None  # the arguments of `bootlab study` for the same settings, if it has them
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Plan:
    kind: str
    study: Recipe
    quantity: str
    command: str | None
    notes: tuple[str, ...]
    repeats: int
    seed: int


def choose_study() -> Plan:
    kind = settings.choice("study", "Study", _STUDIES)
    design = {"five": _five, "cox": _cox, "delicado": _delicado}[kind]()
    about = "How many samples to draw. More samples, less simulation error."
    repeats = int(settings.scale("repeats", "Repeats", _REPEATS, _FIRST_REPEATS[kind], basis=kind, help=about))
    seed = choose_seed()
    command = design.command and f"bootlab study {design.command} --seed {seed}"
    return Plan(kind, named("study", design.study), design.quantity, command, design.notes, repeats, seed)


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
    study = bl.CoverageStudy(population, statistic.argument, n=n, prior=prior, level=level)
    command = f"coverage --population {population} --statistic {statistic.id} --n {n} --a {a} --shift {shift:g}"
    command += f" --level {level:g}"
    return Design(study, statistic.name, command if isinstance(statistic.argument, str) else None, statistic.notes)


def _cox() -> Design:
    baseline = settings.choice("baseline", "Baseline lifetimes", _BASELINES, style="radio")
    n = int(settings.scale("n", "Sample size n", _SIZES[1:], 100, basis="cox"))
    beta = settings.slider("beta", "True log hazard ratio β", -3.0, 3.0, 1.0, 0.25)
    level = choose_level()
    command = f"cox --baseline {baseline} --n {n} --beta {beta:g} --level {level:g}"
    return Design(bl.CoxStudy(baseline, n=n, beta=beta, level=level), "log hazard ratio β", command)


def _delicado() -> Design:
    part = settings.choice("part", "Assumed likelihood", _PARTS, style="radio")
    n = int(settings.scale("n", "Sample size n", (20, 40, 100, 200), 100, basis="delicado"))
    if part == "table":
        return Design(bl.DelicadoStudy(n=n, truths=[1], methods=("direct", "pivotal")), "", f"delicado-table --n {n}")
    subsample = settings.choice(
        "pick", "Subsample", {"quantile": "Quantile-matched", "random": "Random"}, style="radio"
    )
    return Design(bl.DelicadoStudy(part, n=n, subsamples=[subsample]), "", f"delicado-figures --model {part} --n {n}")
