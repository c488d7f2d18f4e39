"""The statistics of the class activities, and the data sets that they make."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as some
from scipy import stats

from engine import InputError
from ui.analyses.classroom import data_set, figures, plans
from ui.analyses.classroom.plans import Intervals, Poll
from ui.analyses.classroom.population import DECIMALS, Hidden, catches, suggestion, usual_catches
from ui.runtime.recipe import evaluate
from ui.runtime.store.activities import Entry


def value(recipe):
    return evaluate(recipe, lambda key, compute: compute())


@pytest.mark.parametrize(
    ("shape", "statistic"),
    [(shape, name) for shape in plans.SHAPES for name in plans.STATISTICS if (shape, name) != ("coin", "median")],
)
def test_the_revealed_truth_is_that_of_the_samples(shape, statistic):
    hidden = Hidden(Intervals(shape, statistic, n=200), "a seed")
    pooled = np.ravel([hidden.sample(f"seat {seat}") for seat in range(100)])
    if statistic == "mean":
        assert abs(pooled.mean() - hidden.truth) < 4 * stats.sem(pooled)
    else:  # values are rounded to a tenth
        error = 4 * 0.5 / np.sqrt(pooled.size)
        assert np.mean(pooled < hidden.truth - 0.05) - error < 0.5 < np.mean(pooled <= hidden.truth + 0.05) + error


def test_each_student_keeps_a_sample_of_their_own_and_each_round_has_a_new_truth():
    hidden = Hidden(Intervals(), "a seed")
    assert hidden.sample("ann") == hidden.sample("ann") != hidden.sample("bob")
    assert len({Hidden(Intervals(), f"seed {turn}").truth for turn in range(20)}) > 15


def share_caught(plan, students):
    hidden = Hidden(plan, "a seed")
    limits = (np.round(list(value(suggestion(plan, hidden.sample(str(seat))))), DECIMALS) for seat in range(students))
    return np.mean([catches(pair, hidden.truth) for pair in limits])


@pytest.mark.slow
def test_the_default_holds_its_level_and_the_suggested_experiment_falls_short():
    error = 3 * np.sqrt(0.9 * 0.1 / 400)
    assert abs(share_caught(Intervals(), 400) - 0.9) < error
    assert share_caught(Intervals("lognormal", n=10, method="percentile"), 400) < 0.9 - error


@pytest.mark.parametrize(("count", "level"), [(1, 0.9), (30, 0.9), (60, 0.95), (25, 0.5)])
def test_the_usual_range_holds_95_percent_of_classes(count, level):
    low, high = usual_catches(count, level)
    chances = stats.binom.pmf(range(count + 1), count, level)
    assert chances[:low].sum() <= 0.025 < chances[: low + 1].sum()
    assert chances[high + 1 :].sum() <= 0.025 < chances[high:].sum()


def test_one_wild_interval_does_not_squash_the_rest():
    entries = [Entry(seat, [45 + seat, 55 + seat]) for seat in range(5)] + [Entry(5, [48, 5800])]
    low, high = figures.window(entries, None)
    assert 40 < low < 45 and 59 < high < 65


@pytest.mark.parametrize(
    ("plan", "answer", "words"),
    [
        (Intervals(), [2, 1], "Swap"),
        (Intervals(), [None, 1], "both limits"),
        (Poll("?"), None, "Type a number"),
        (Poll("?"), 1e300, "must lie between"),
        (Poll("?", options=("a", "b")), None, "Pick one"),
        (Poll("?", options=("a", "b")), 2, "Pick one"),
    ],
)
def test_a_bad_answer_is_named(plan, answer, words):
    with pytest.raises(InputError, match=words):
        plan.accept(answer)


@given(some.lists(some.floats(-1e12, 1e12), min_size=1, max_size=12))
@example([1.234, 2.345, 3.456])
@example([1.0, 2.0, 3.0, 6.0])
@example([-99.0, 999.0, 20240101.0])
def test_numbers_become_data_unchanged(answers):
    frame = value(data_set.of_answers(Poll("?", "2024"), answers).table()).frame
    assert frame.shape[1] == 1 and list(frame.iloc[:, 0]) == pytest.approx(answers, rel=1e-14, abs=1e-300)


@pytest.mark.parametrize(
    "options",
    [
        ("Mean", "Median", "Total"),
        ("None", "NA", "n/a", "-", "?", "Some"),
        ('a, "b"; c', "<b>x</b>", "=1+1", "# 1"),
        ("1", "2", "3 or more"),
        ("1-2", "10%", "01/02/2024"),
        ("yes", "Yes", "no"),
    ],
    ids=lambda options: options[0],
)
def test_no_choice_is_lost_or_merged_in_the_data(options):
    answers = [*range(len(options))] * 2
    column = value(data_set.of_answers(Poll("?", "Mean", options), answers).table()).frame["Mean"]
    assert column.notna().all() and len(column) == len(answers) and column.nunique() == len(options)
    assert all(option in shown for option, shown in zip(options, column, strict=False))
