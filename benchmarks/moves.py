"""The method pages, each with the slider that a teacher would move: the prior's, so that the draws must change."""

MOVES = {
    "five": "a",
    "bayesian_bootstrap": "a",
    "prior_choice": "a",
    "two_samples": "a",
    "regression": "a",
    "survival": "k",
    "cox": "k",
}


def path(page: str) -> str:
    return "" if page == "five" else page
