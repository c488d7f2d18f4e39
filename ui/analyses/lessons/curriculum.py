"""The built-in lessons, and the guide from a question to its page."""

from pathlib import Path

from engine.data import from_manifest

# Each file is the description in a saved lesson, and is named for its number.
LESSONS = {
    path.name.partition("_")[0]: from_manifest(path.read_bytes(), lambda key: None)
    for path in sorted(Path(__file__).with_name("built_in").glob("*.json"))
}

GUIDE = {
    "How sure is this mean, median or other summary?": "five",
    "How do I combine my data with what I already believe?": "bayesian_bootstrap",
    "How much should my prior count?": "prior_choice",
    "Do two groups differ, and by how much?": "two_samples",
    "Which of three or more groups differ, and which is the largest?": "groups",
    "How does a measurement depend on others?": "regression",
    "How long do things last, when some haven't ended yet?": "survival",
    "Which factors make the event come sooner?": "cox",
    "I trust a normal, gamma, Poisson or binomial model. What follows?": "reweighting",
    "I have yes/no outcomes, counts, or many z-values.": "counts",
    "How much of the spread is real, and how much is measurement error?": "mcmc",
    "Is my model's likelihood right?": "bootstrap_prior",
    "Does a 95% interval really catch the truth 95% of the time?": "coverage",
    "Can I trust these numbers?": "published",
    "How can my whole class take part?": "classroom",
    "How do I load my spreadsheet?": "data",
}
