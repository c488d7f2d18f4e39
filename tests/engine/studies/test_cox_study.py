"""The Cox coverage study: its samples against their law, and its coverage against Kim and Lee's Table 1."""

import numpy as np
import pytest
from lifelines import KaplanMeierFitter

import engine as bl


@pytest.mark.parametrize(("baseline", "at_04"), [("continuous", np.exp(-0.4)), ("discrete", 2 / 3)])
def test_samples_follow_the_proportional_hazards_model(baseline, at_04):
    frame = bl.CoxStudy(baseline, n=40_000, beta=0.7).sample(np.random.default_rng(1))
    for z, group in frame.groupby("z"):
        found = KaplanMeierFitter().fit(group["time"], group["event"]).predict(0.4)
        assert found == pytest.approx(at_04 ** np.exp(0.7 * z), abs=0.015)  # four standard errors


@pytest.mark.slow
def test_only_the_binomial_form_keeps_its_coverage_under_heavy_ties():
    table = bl.run_study(bl.CoxStudy("discrete", n=200), repeats=250, rng=1).table.set_index("method")
    # As published, but for the Poisson form, whose figure comes from an independent simulation.
    for method, share in {"binomial": 0.9485, "poisson": 0.231, "breslow": 0.245, "efron": 0.8535}.items():
        error = np.sqrt(share * (1 - share) * (1 / 250 + 1 / 1000))
        assert table.at[method, "coverage"] == pytest.approx(share, abs=3.5 * error)


def test_without_ties_breslow_and_efron_coincide():
    records = bl.run_study(bl.CoxStudy("continuous", n=50), repeats=5, rng=1).records
    assert records[:, 2] == pytest.approx(records[:, 3])


@pytest.mark.slow
def test_improper_and_unfittable_samples_are_counted():
    result = bl.run_study(bl.CoxStudy("continuous", n=8, beta=-1.5), repeats=120, rng=1)
    table = result.table.set_index("method")
    assert table.at["binomial", "improper"] > table.at["poisson", "improper"] > 0 == table.at["breslow", "improper"]
    assert ((result.records[:, 0, 2] == 1) & np.isfinite(result.records[:, 0, 0])).any()  # mended by the remedy
    assert table.at["breslow", "intervals"] < 120
    assert "gave no interval" in result.notes[0] and "α = 1" in result.notes[1]


def test_rounding_makes_ties_and_keeps_the_model():
    study = bl.CoxStudy("continuous", n=40_000, beta=0, covariate="lognormal", rounding=0.5)
    frame = study.sample(np.random.default_rng(1))
    assert (frame["time"] % 0.5 == 0).all() and frame["z"].mean() == pytest.approx(0, abs=0.02)
    assert KaplanMeierFitter().fit(frame["time"], frame["event"]).predict(1) == pytest.approx(np.exp(-1), abs=0.012)
