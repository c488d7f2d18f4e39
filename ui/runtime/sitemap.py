"""The pages. An id is the page's file name and its path in URLs, so it never changes."""

from typing import NamedTuple


class Page(NamedTuple):
    title: str
    section: str
    question: str


HOME = "five"
ASKING, _PRIORS, _CHECKS = "What do you want to know?", "Priors and models", "Checks"
# That menu, in a student's words. An id that is not among the PAGES is a script that only leads to one of them.
QUESTIONS = {
    "mean": "One mean",
    "proportion": "A proportion",
    "two_samples": "Two groups",
    "groups": "More than two groups",
    "regression": "A line (regression)",
    "yes_no": "Yes/no outcomes (logistic regression)",
    "counts": "Counts (Poisson regression, z-values)",
    "survival": "Time to an event (survival curves)",
    "cox": "Time to an event, with covariates (Cox)",
}

PAGES = {
    "five": Page(
        "Five statisticians",
        "",
        "Do Bayesians and bootstrappers reach the same conclusion from the same data?",
    ),
    "lessons": Page(
        "Lessons", "", "Six short lessons, room for your own, and a guide from your question to the right page."
    ),
    "classroom": Page("Class", "", "Everyone answers on their own device, and the projector shows it live."),
    "data": Page("Data", "", "Choose the data once; every page then uses them."),
    "bayesian_bootstrap": Page(
        "Bayesian bootstrap",
        _PRIORS,
        "What do the data and a prior guess at the population say about one of its features?",
    ),
    "prior_choice": Page(
        "Choosing the prior",
        _PRIORS,
        "How much should the prior guess count, and does the answer depend on it?",
    ),
    "two_samples": Page("Two samples", ASKING, "How large is the difference between two groups, and how sure is it?"),
    "groups": Page("Several groups", ASKING, "Which groups differ, by how much, and which is the largest?"),
    "regression": Page(
        "Regression",
        ASKING,
        "How does a response depend on covariates, when its errors needn't be normal?",
    ),
    "survival": Page(
        "Survival curves",
        ASKING,
        "What share lasts beyond each time, when some were still going when last seen?",
    ),
    "cox": Page("Cox regression", ASKING, "How much does each covariate raise or lower the risk of the event?"),
    "reweighting": Page(
        "Bayes from the bootstrap",
        _PRIORS,
        "How must parametric bootstrap replications be reweighted to give a posterior, or BCa?",
    ),
    "counts": Page(
        "Counts and model choice",
        ASKING,
        "What drives a count or a yes/no outcome, and which model fits?",
    ),
    "mcmc": Page(
        "Bootstrap against MCMC",
        _PRIORS,
        "Can reweighted bootstrap replications do the work of a Gibbs sampler?",
    ),
    "bootstrap_prior": Page(
        "A prior from the bootstrap",
        _PRIORS,
        "What if part of the data is bootstrapped into a prior for the rest?",
    ),
    "coverage": Page("Coverage lab", _CHECKS, "How often does each method's interval catch the true value?"),
    "published": Page("Published results", _CHECKS, "Does Bootlab reproduce the numbers in the five papers?"),
}


def menus() -> dict[str, dict[str, str]]:
    """The navigation's words, by section and id."""
    sections: dict[str, dict[str, str]] = {"": {}, ASKING: QUESTIONS}
    for id, about in PAGES.items():
        if about.section != ASKING:
            sections.setdefault(about.section, {})[id] = about.title
    return sections


def script(page: str) -> str:
    """The page as `st.page_link` and `st.switch_page` name it: relative to the shell."""
    return f"../pages/{page}.py"
