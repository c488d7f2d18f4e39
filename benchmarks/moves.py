"""The method pages, each with the slider that a teacher would move: the prior's, so that the draws must change."""

MOVES = {
    "five": "a",
    "bayesian_bootstrap": "a",
    "prior_choice": "a",
    "two_samples": "a",
    "groups": "a",
    "regression": "a",
    "survival": "k",
    "cox": "k",
    "reweighting": "prior_a",
    "counts": "degree",
    "mcmc": "nu0",
    "bootstrap_prior": "m",
}


def query(page: str, seed: int) -> str:
    """Two pages show their slider only with another kind of prior than the one that they open on."""
    return f"v=2&seed={seed}" + {"reweighting": "&prior=beta", "prior_choice": "&a_by=hand"}.get(page, "")


def path(page: str) -> str:
    return "" if page == "five" else page
