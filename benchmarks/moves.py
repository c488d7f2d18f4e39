"""The method pages, each with the slider that a teacher would move: the prior's, so that the draws must change."""

MOVES = {
    "five": "a",
    "bayesian_bootstrap": "a",
    "prior_choice": "a",
    "two_samples": "a",
    "regression": "a",
    "survival": "k",
    "cox": "k",
    "reweighting": "prior_a",
    "counts": "degree",
    "mcmc": "nu0",
    "bootstrap_prior": "m",
}


def query(page: str, seed: int) -> str:
    """Jeffreys' prior has no slider, so that page opens on the beta prior."""
    return f"seed={seed}" + "&prior=beta" * (page == "reweighting")


def path(page: str) -> str:
    return "" if page == "five" else page
