"""The one answer under a study design: against R's survey, and by its coverage."""

import numpy as np
import pytest

import engine as bl
from tests.support.surveys import kinds, survey

D = survey()
FULL = {"cluster": D.cl, "strata": D.st, "weights": D.w}
CLUSTER = np.arange(200) // 10


@pytest.mark.parametrize(
    ("statistic", "value", "limits"),
    [
        ("mean", 14.10727354, (13.194473, 15.020074)),
        (bl.Probability(13), 0.6438547486, (0.470355, 0.793522)),
        ("median", 14.41435715, (13.055103, 15.524413)),
    ],
)
def test_the_answer_holds_surveys_interval_and_little_more(statistic, value, limits):
    """svymean, and svyciprop and svyquantile by their beta methods. They count 21 df whatever the clusters' sizes."""
    found = bl.estimate(D.y, statistic, **FULL, draws=2000, rng=1)
    assert found.value == pytest.approx(value)
    assert found.interval.low <= limits[0] + 1e-6
    assert limits[1] - 1e-6 <= found.interval.high < found.interval.low + 1.15 * (limits[1] - limits[0])
    assert not found.notes


@pytest.mark.parametrize("statistic", ["sd", "iqr", "trimmed_mean", "cv", lambda x, w: (x * w).sum(axis=-1)])
def test_repeating_the_rows_of_a_cluster_adds_nothing(statistic):
    once = bl.estimate(D.y, statistic, cluster=D.cl, draws=300, rng=1)
    thrice = bl.estimate(
        np.repeat(D.y.to_numpy(), 3), statistic, cluster=np.repeat(D.cl.to_numpy(), 3), draws=300, rng=1
    )
    assert tuple(thrice.interval) == pytest.approx(tuple(once.interval))


def test_an_outcome_that_never_occurs_counts_each_cluster_once():
    found = bl.estimate(np.zeros(200), cluster=CLUSTER)
    assert found.interval.high == pytest.approx(1 - 0.025 ** (1 / 20))


def test_few_clusters_warn():
    assert "few_clusters" in kinds(bl.estimate(D.y, cluster=D.cl // 4, draws=50))


@pytest.mark.slow
@pytest.mark.parametrize("statistic", ["mean", "median", bl.Probability(0)])
@pytest.mark.parametrize("first", [None, CLUSTER < 10, np.arange(200) % 2 == 0], ids=["one", "arms", "crossed"])
def test_twenty_clusters_of_ten_are_covered(statistic, first):
    """The intraclass correlation is 0.3. Ignoring it covers about 70% for one sample or two arms."""
    rng, repeats = np.random.default_rng(1), 120
    samples = 0.3**0.5 * rng.normal(size=(repeats, 20))[:, CLUSTER] + 0.7**0.5 * rng.normal(size=(repeats, 200))
    if first is None:
        truth = 0.0 if isinstance(statistic, str) else 0.5
        found = [bl.estimate(x, statistic, cluster=CLUSTER, draws=200, rng=rng) for x in samples]
    else:
        truth, cluster = 0.0, (CLUSTER[first], CLUSTER[~first])
        found = [
            bl.estimate_effect(x[first], x[~first], statistic, cluster=cluster, draws=200, rng=rng) for x in samples
        ]
    covered = np.mean([e.interval.low <= truth <= e.interval.high for e in found])
    assert covered >= 0.95 - 3 * (0.95 * 0.05 / repeats) ** 0.5
    assert not any("few_clusters" in kinds(e) for e in found)
