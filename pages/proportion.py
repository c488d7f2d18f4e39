"""The menu's “A proportion”."""

from ui.shared.questions import answer_with

answer_with("proportion", "bayesian_bootstrap", "sim_coin", stat="category")
