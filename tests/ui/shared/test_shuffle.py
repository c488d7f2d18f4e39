import pytest
from scipy import stats

import engine as bl
from driver import Driver, plain

P = "p-value of the randomisation test"


def test_pairs_are_tested_by_their_signs():
    page = Driver("two_samples", data="sleep", v=2)
    assert page.record.values[P][1] == 4 / 1024 and "p = 0.0039" in plain(page.record.answer)


def test_a_correlation_has_its_test_and_a_mean_has_none():
    page, marks = Driver("five", data="students", stat="correlation", view="shuffle", v=2), bl.load_example("students")
    theirs = stats.pearsonr(marks["mechanics"], marks["vectors"], method=stats.PermutationMethod(rng=1)).pvalue
    assert page.record.values[P][1] == pytest.approx(theirs, abs=4 * 2 * (2 * theirs / 2 / 10_000) ** 0.5)
    assert "unrelated" in page.text and P not in page.set("stat", "Mean").record.values


def test_a_study_design_is_not_shuffled_away():
    page = Driver("two_samples", cluster="dose", view="shuffle", v=2)
    assert P not in page.record.values and "would ignore clusters by “dose”" in page.text
