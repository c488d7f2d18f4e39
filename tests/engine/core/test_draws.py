import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import engine as bl
from engine.core.arrays import weighted_quantile
from engine.core.importance import weight_health

values = st.lists(st.integers(-50, 50), min_size=1, max_size=30)


def test_median_of_four_equal_weights_is_averaged():
    assert bl.Draws([1, 2, 3, 4]).median == 2.5


@given(st.lists(st.tuples(st.integers(-50, 50), st.integers(1, 5)), min_size=1, max_size=20), st.integers(1, 15))
def test_whole_weights_act_as_repeats_on_any_scale(pairs, sixteenths):
    points, counts = np.array(pairs, dtype=float).T
    expected = np.quantile(np.repeat(points, counts.astype(int)), sixteenths / 16, method="averaged_inverted_cdf")
    for scale in (1, 1e-7, 1 / 3):
        assert weighted_quantile(points, counts * scale, sixteenths / 16) == expected


@given(values, st.sampled_from(["equal_tailed", "interpolated"]))
def test_intervals_nest_and_mirror(numbers, kind):
    draws, mirror = bl.Draws(numbers), bl.Draws(-np.array(numbers))
    narrow, wide = draws.interval(0.8, kind), draws.interval(0.99, kind)
    assert wide.low <= narrow.low <= narrow.high <= wide.high
    assert mirror.interval(0.8, kind) == pytest.approx((-narrow.high, -narrow.low))


def test_log_weights_far_below_zero():
    draws = bl.Draws([1, 2, 3], log_weights=[-1000, -1001, -np.inf])
    assert draws.weights == pytest.approx([0.731, 0.269, 0], abs=5e-4)
    with pytest.raises(bl.InputError, match="prior excludes every draw"):
        bl.Draws([1, 2], log_weights=[-np.inf, -np.inf])


@pytest.mark.parametrize("weighted", [False, True])
def test_monte_carlo_errors_match_the_spread_between_reruns(weighted):
    rng, repeats = np.random.default_rng(1), 400
    found = []
    for _ in range(repeats):
        x = rng.normal(size=2000)
        d = bl.Draws(x, log_weights=0.5 * x if weighted else None)
        found.append(
            [
                (d.mean, d.mean_error),
                (d.sd, d.sd_error),
                (d.median, d.median_error),
                (d.quantile(0.9), d.quantile_error(0.9)),
                (d.prob_above(1), d.prob_above_error(1)),
            ]
        )
    estimates, errors = np.moveaxis(found, 2, 0)
    shift = 0.5 * weighted
    truth = [shift, 1, shift, shift + stats.norm.ppf(0.9), stats.norm.sf(1 - shift)]
    assert np.all(np.abs(estimates.mean(axis=0) - truth) < 4 * errors.mean(axis=0) / np.sqrt(repeats))
    assert estimates.std(axis=0) / errors.mean(axis=0) == pytest.approx(1, abs=4 / np.sqrt(2 * repeats))


def test_highest_density_interval_of_an_exponential_starts_at_zero():
    interval = bl.Draws(stats.expon.ppf((np.arange(10_000) + 0.5) / 10_000)).interval(0.9, "hpd")
    assert interval == pytest.approx((0, np.log(10)), abs=2e-3) and interval.notes == ()


def test_highest_density_interval_warns_of_two_peaks():
    rng = np.random.default_rng(2)
    draws = bl.Draws(np.r_[rng.normal(0, 1, 5000), rng.normal(8, 1, 5000)])
    assert "can mislead" in draws.interval(0.9, "hpd").notes[0]


def test_bca_is_refused_for_a_posterior():
    with pytest.raises(bl.InputError, match="frequentist bootstraps only"):
        bl.one_sample([1, 2, 5], method="rubin", rng=1).interval(0.9, "bca")


def test_bca_weights_give_the_bca_interval():
    draws = bl.one_sample(bl.load_example("aircondit")["hours"], method="efron", rng=1)
    direct, weighted = draws.interval(0.9, "bca"), draws.bca_weighted().interval(0.9)
    assert abs(weighted.low - direct.low) < direct.low_error and abs(weighted.high - direct.high) < direct.high_error


def test_undefined_draws_are_counted_and_infinite_ones_keep_their_place():
    assert bl.Draws([1, np.nan, 3, np.nan]).undefined_share == 0.5
    assert bl.Draws([1, 2, np.inf, np.inf, np.inf]).median == np.inf


def test_interval_survives_pickling():
    interval = bl.Draws(np.arange(100)).interval(0.9)
    assert pickle.loads(pickle.dumps(interval)).low_error == interval.low_error > 0


@pytest.mark.parametrize(("k", "good"), [(0.2, True), (1.0, False)])
def test_pareto_k_recovers_a_known_tail(k, good):
    health = weight_health(np.log(stats.genpareto(k).ppf((np.arange(10_000) + 0.5) / 10_000)))
    assert health.pareto_k == pytest.approx(k, abs=0.05) and health.good == good


@pytest.mark.parametrize("size", [7, 49, 4000, 10_000])
def test_what_holds_in_every_draw_has_a_probability_of_exactly_one(size):
    draws = bl.Draws(np.arange(1.0, size + 1))
    assert (draws.prob_above(0), draws.prob_between(0, size), draws.prob_above(size)) == (1, 1, 0)
