"""The menu's “One mean”."""

from ui.shared.questions import answer_with

answer_with("mean", "bayesian_bootstrap", stat="mean")
