"""The menu's “Yes/no outcomes”."""

from ui.shared.questions import answer_with

answer_with("yes_no", "counts", "menarche", model="logistic")
