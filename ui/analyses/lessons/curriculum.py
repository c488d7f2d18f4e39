"""The six lessons, and the guide from a question to its page."""

from collections.abc import Mapping
from typing import NamedTuple


class Step(NamedTuple):
    question: str
    page: str
    link: Mapping[str, object]
    notice: str


class Lesson(NamedTuple):
    title: str
    steps: tuple[Step, ...]


_BB = "bayesian_bootstrap"
_WRONG_GUESS = {"data": "sim_normal", "f0by": "set", "f0mean": 14, "f0sd": 2}
_MICHELSON = {"data": "michelson"}

LESSONS = (
    Lesson(
        "What a bootstrap is",
        (
            Step(
                "We have only 1, 2, 3, 4 and 10. What might another sample have looked like?",
                _BB,
                {"data": "five", "view": "watch"},
                "Scroll down and press “Draw 1 more” a few times. Efron picks five of the five, with replacement: some "
                "come twice and some not at all. The mean jumps whenever the 10 does.",
            ),
            Step(
                "Must the weights be whole numbers?",
                _BB,
                {"data": "five", "view": "weights"},
                "Scroll down and move “Draw number”. Rubin's weights are smooth and never zero, since a value that "
                "was seen can't be impossible. Hjort also adds new points from the prior guess.",
            ),
            Step(
                "How do many draws become an interval?",
                _BB,
                {"data": "newcomb", "method": "rubin", "a": 0},
                "The histogram holds 10,000 means, and the interval is their middle 95%. Press “New draws”: the "
                "limits move by about the ± in the table, far less than the interval's width.",
            ),
        ),
    ),
    Lesson(
        "Five statisticians agree",
        (
            Step(
                "With only eight skewed observations, does it matter whom we ask?",
                "five",
                {"data": "sim_exponential", "n": 8},
                "Yes: the five intervals differ. The delta method is always symmetric, while the others can lean. "
                "Press “New sample” to see other data.",
            ),
            Step(
                "And with a thousand?",
                "five",
                {"data": "sim_exponential", "n": 1000},
                "The five curves lie on top of each other. Move n between 8 and 1,000 to see them meet.",
            ),
            Step(
                "Do they always meet, even with a wrong prior guess?",
                "five",
                _WRONG_GUESS | {"view": "growth"},
                "Scroll down, and press “Go ahead” if asked. If a stays fixed, the disagreement falls as n grows. If a "
                "grows as √n it stays, and if a grows as n it gets worse.",
            ),
        ),
    ),
    Lesson(
        "When the prior matters",
        (
            Step(
                "The true mean is 10, but our guess says 14 and is worth ten observations. What do ten real ones do?",
                "five",
                _WRONG_GUESS | {"n": 10, "a": 10},
                "Exact Bayes and Hjort land halfway between the data and the guess, and miss the truth. The other "
                "three use no prior. Slide a to 0 and they come back.",
            ),
            Step(
                "How many observations does it take to undo the damage?",
                _BB,
                _WRONG_GUESS | {"n": 200, "a": 10, "view": "arrivals"},
                "Scroll down and press Play. The prior's share is a / (a + n): half at n = 10, and 5% at n = 200.",
            ),
            Step(
                "Could the data have warned us?",
                "prior_choice",
                _WRONG_GUESS | {"n": 30, "a": 10, "view": "conflict"},
                "The estimate slides from 10 towards 14 as a grows, and the page flags that prior and data conflict.",
            ),
            Step(
                "What does a wrong prior cost in the long run?",
                "coverage",
                {"pop": "normal", "a": 10, "shift": 2},
                "Press “Go ahead” if asked. The two that use the prior miss the truth most of the time. Set “Prior "
                "guess is off by” to 0: now they cover more often than they promise.",
            ),
        ),
    ),
    Lesson(
        "Censoring and c(t)",
        (
            Step(
                "Some patients were still in remission when last seen. What can be said without a prior?",
                "survival",
                {"data": "leukemia", "scheme": "lo"},
                "The curve drops only at a relapse; ticks mark those who left the study. The 6-MP curve ends at 35 "
                "weeks, because nothing is known past its last patient.",
            ),
            Step(
                "What does a prior add?",
                "survival",
                {"data": "leukemia", "c": "constant", "k": 10},
                "The curves now also fall between relapses, and go on past the data. Scroll down: the prior counts "
                "for c(t) = 10 patients, so it takes over once fewer than ten are at risk.",
            ),
            Step(
                "What if the prior is too sure of itself?",
                "survival",
                {"data": "leukemia", "c": "constant", "k": 200},
                "Both arms are pulled onto the one guess, and the drug's effect all but vanishes. Slide k down to "
                "bring it back.",
            ),
        ),
    ),
    Lesson(
        "Bayes from the bootstrap, and when Jeffreys and BCa part",
        (
            Step(
                "Can bootstrap replications be turned into a posterior?",
                "reweighting",
                {"data": "students"},
                "Yes, by weighting them. For this correlation, Bayes under Jeffreys' prior and BCa nearly coincide, "
                "and both lie a little left of the raw bootstrap.",
            ),
            Step(
                "Does another prior need new replications?",
                "reweighting",
                {"data": "students", "prior": "beta"},
                "No. Move the prior's a and b: the Bayes curve follows, while the bootstrap and BCa stay put.",
            ),
            Step(
                "Do Jeffreys and BCa always agree?",
                "reweighting",
                {"data": "students", "model": "multivariate", "quantity": "eigenratio"},
                "Not with five parameters. The eigenratio's estimate is biased upwards; BCa corrects for that and "
                "moves left, while Jeffreys' prior does not.",
            ),
        ),
    ),
    Lesson(
        "A wrong likelihood",
        (
            Step(
                "Part of the data is bootstrapped into a prior for the rest. If the model is right, does it matter?",
                "bootstrap_prior",
                _MICHELSON,
                "Hardly: the posterior is close to the flat-prior one. Move m, and it stays close.",
            ),
            Step(
                "The data's sd is 79. What if the model wrongly assumes 40?",
                "bootstrap_prior",
                _MICHELSON | {"sd": 40, "m": 80},
                "The flat-prior posterior is now too narrow. The bootstrap learns the spread from the data, so the "
                "more rows go into the prior, the wider the posterior gets.",
            ),
            Step(
                "Can that gap reveal the mistake?",
                "bootstrap_prior",
                _MICHELSON | {"sd": 40, "view": "check"},
                "Scroll down. The distance between the two posteriors leaves the range that a correct model would "
                "give. Set the assumed sd to 79, and it returns.",
            ),
        ),
    ),
)

GUIDE = {
    "How sure is this mean, median or other summary?": "five",
    "How do I combine my data with what I already believe?": _BB,
    "How much should my prior count?": "prior_choice",
    "Do two groups differ, and by how much?": "two_samples",
    "How does a measurement depend on others?": "regression",
    "How long do things last, when some haven't ended yet?": "survival",
    "Which factors make the event come sooner?": "cox",
    "I trust a normal, gamma, Poisson or binomial model. What follows?": "reweighting",
    "I have counts, successes out of trials, or many z-values.": "counts",
    "How much of the spread is real, and how much is measurement error?": "mcmc",
    "Is my model's likelihood right?": "bootstrap_prior",
    "Does a 95% interval really catch the truth 95% of the time?": "coverage",
    "Can I trust these numbers?": "published",
    "How do I load my spreadsheet?": "data",
}

STEPS = {
    f"{number}.{place}": (lesson, place)
    for number, lesson in enumerate(LESSONS, 1)
    for place in range(1, len(lesson.steps) + 1)
}


def step_link(id: str) -> tuple[str, dict[str, str]]:
    """The page and the settings that a step, such as "3.2", opens."""
    lesson, place = STEPS[id]
    step = lesson.steps[place - 1]
    return step.page, {name: str(value) for name, value in step.link.items()} | {"lesson": id}
