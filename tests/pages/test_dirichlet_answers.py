"""The first answer on the pages with a Dirichlet prior: which prior it starts on, what leads, and what warns."""

import numpy as np
import pandas as pd
import pytest

import engine as bl
from driver import Driver, plain
from engine.data import POPULATIONS
from ui.runtime.source import PUBLIC
from ui.shared.example_priors import PRIORS

RNG = np.random.default_rng(3)
FRAME = pd.DataFrame(RNG.normal([70, 170], 8, (24, 2)).round(1), columns=["weight", "height"]).assign(
    arm=list("ab") * 12
)
CSV = FRAME.to_csv(index=False)
pytestmark = pytest.mark.slow

SAMPLING = {"draws": 500, "rng": 1}


def opened(page="five", **link):
    return Driver(page, v=2, draws=500, **link)


def kinds(page):
    return [note.kind for note in page.record.warnings]


def answer(page):
    return tuple(page.record.values[f"The answer's {end} limit"][1] for end in ("lower", "upper"))


@pytest.mark.parametrize("name", ["five", "bayesian_bootstrap", "prior_choice"])
def test_own_data_start_with_no_prior_whatever_it_was_on_the_example(name):
    page = opened(name, data="rivers", a=50)
    assert "posterior median" in page.record.answer
    page.upload(CSV)
    assert answer(page) == bl.estimate(FRAME["weight"], **SAMPLING).interval
    assert page.widgets("a")[-1].value == 0 and "Raising a pulls" in page.text and kinds(page) == []
    assert "No prior was used" in page.record.methods[0]

    assert kinds(page.set("a", 5.0)) == ["fitted_prior"] and "posterior median" in page.record.answer
    assert answer(page.click("Use no prior")) == bl.estimate(FRAME["weight"], **SAMPLING).interval


def test_two_groups_start_with_no_prior_and_either_prior_makes_the_posterior_lead():
    page = opened("two_samples", a=20, a2=20).upload(CSV)
    b, a = (FRAME["weight"][FRAME["arm"] == arm] for arm in "ba")
    assert answer(page) == bl.estimate_effect(b, a, **SAMPLING).interval and kinds(page) == []
    assert page.traces("estimation")["The answer: interval"]["y"][[0, 2]] == pytest.approx(answer(page))
    assert "fitted_prior" in kinds(page.set("a2", 3.0)) and "posterior median" in page.record.answer
    assert kinds(page.click("Use no prior")) == []


@pytest.mark.parametrize(
    ("statistic", "way", "box"),
    [
        ("Mean", "Say where 90% lies", "f0hi"),
        ("Mean", "Set its parameters", "f0sd"),
        ("Correlation", "Set its parameters", "f0sdx"),
    ],
)
def test_values_filled_in_from_the_data_warn_until_they_are_changed(statistic, way, box):
    page = opened().upload(CSV).set("stat", statistic).set("a", 5.0).set("f0by", way)
    assert kinds(page) == ["fitted_prior"]
    assert kinds(page.set(box, page.widgets(box)[0].value + 3)) == []
    assert "still those that were filled in" in page.text


def test_a_fit_by_moments_warns_and_one_click_mends_it():
    page = opened("prior_choice", data="five", origin="moments")
    assert "fitted_prior" in kinds(page)
    assert page.click("Use no prior").problems() == [] and "The answer" in page.record.values


@pytest.mark.parametrize(("data", "subject"), [key for key in PRIORS if key[1] not in ("difference", "ratio")])
def test_each_examples_guess_suits_its_data(data, subject):
    example, simulated = PRIORS[data, subject], data.startswith("sim_")
    table = bl.simulate(data.removeprefix("sim_"), 30, rng=1) if simulated else bl.load_example(data)
    if isinstance(subject, tuple) or not example.family:
        assert set(np.atleast_1d(subject)) <= set(table.frame.columns)
        return
    prior = bl.DirichletPrior(example.a, bl.guess_between(example.family, *example.ranges[0]))
    assert {note.kind for note in bl.one_sample(table[subject], prior=prior, draws=50).notes} <= {"small_sample"}


def test_every_example_and_population_has_a_prior_for_its_first_column():
    offered = {(id, source.roles["value"]) for id, source in PUBLIC.items() if "value" in source.roles}
    assert len(offered) > len(POPULATIONS) and offered <= PRIORS.keys()


@pytest.mark.parametrize(
    ("name", "link", "subject"),
    [
        ("five", {"data": "rivers"}, "miles"),
        ("five", {"data": "sim_coin"}, "x"),
        ("five", {"data": "students", "stat": "correlation"}, ("mechanics", "vectors")),
        ("two_samples", {"data": "teeth"}, "length"),
        ("two_samples", {"data": "cities"}, "difference"),
        ("two_samples", {"data": "cities", "effect": "ratio"}, "ratio"),
    ],
)
def test_an_example_opens_on_its_prior_with_the_reason(name, link, subject):
    page = opened(name, **link)
    assert PRIORS[link["data"], subject].reason in page.text and "posterior median" in page.record.answer
    assert kinds(page) == [] and page.intervals["Exact Bayes"] != page.intervals["Rubin's bootstrap"]


def test_the_home_page_draws_the_data_and_the_guess_and_a_column_without_a_prior_starts_at_zero():
    assert {"Data, n = 141", "Shape of F0"} <= opened().traces("prior").keys()
    page = opened(data="discoveries", x="year")
    assert list(page.traces("prior")) == ["Data, n = 100"] and "The answer: interval" in page.traces("distributions")


def test_an_old_link_keeps_its_fitted_prior_when_it_is_rewritten():
    old = Driver(data="cars", f0by="range", draws=500)
    assert "fitted_prior" in kinds(old)
    again = Driver(**old.record.link)
    assert again.intervals == old.intervals and kinds(again) == kinds(old)


@pytest.mark.parametrize("name", ["five", "bayesian_bootstrap", "two_samples", "regression"])
def test_a_one_sided_limit(name):
    page = opened(name, side="upper")
    for then in (lambda: page.upload(CSV), lambda: None):
        assert "95% upper limit" in plain(page.record.answer) and page.problems() == []
        assert next(iter(page.intervals.values()))[0] == -np.inf and "not reached" not in page.text
        then()


def test_the_studentized_interval_is_offered():
    expected = bl.one_sample(bl.load_example("rivers")["miles"], method="efron", **SAMPLING).interval(
        0.95, "studentized"
    )
    assert opened(efron="studentized").intervals["Efron's, Studentized"] == expected
    assert opened("bayesian_bootstrap", data="rivers", view="bca").intervals["Studentized"] == expected
    assert "Studentized" in opened("two_samples", efron="studentized").intervals


def test_fifty_zeros_lead_with_wilsons_interval():
    assert answer(opened().upload("cured\n" + "0\n" * 50)) == pytest.approx((0, 0.071), abs=0.001)


def test_a_ratio_with_no_upper_limit():
    rows = "".join(f"{int(i % 10 == 0)},{int(i == 3)}\n" for i in range(50))
    page = opened("two_samples", effect="ratio").upload("new,old\n" + rows).set("layout", "Two columns")
    assert page.intervals["Efron's bootstrap"][1] == np.inf and "unbounded" in page.text and page.problems() == []


def test_censored_times_and_pairs_are_noticed():
    times = FRAME.rename(columns={"weight": "days", "arm": "status"}).to_csv(index=False)
    assert "censored_times" in kinds(opened().upload(times))
    twice = FRAME[["weight"]].assign(later=FRAME["weight"] + RNG.normal(1, 1, 24).round(1))
    page = opened("two_samples").upload(twice.to_csv(index=False))
    assert kinds(page) == ["looks_paired"] and kinds(page.click("Treat as paired")) == []


@pytest.mark.parametrize("name", ["reweighting", "bootstrap_prior", "mcmc"])
def test_a_parametric_model_has_the_same_doubts_about_a_column(name):
    def found(frame):
        page = Driver(name, v=2, input="data").upload(frame.to_csv(index=False))
        return {"censored_times", "dependent_rows"} & set(kinds(page))

    assert found(FRAME.rename(columns={"weight": "days", "arm": "status"})) == {"censored_times"}
    assert found(pd.DataFrame({"level": (70 + 8 * np.sin(np.arange(40) / 3)).round(1)})) == {"dependent_rows"}
    assert found(FRAME) == set()


@pytest.mark.parametrize(("model", "size"), [("Poisson counts", "exposure"), ("Binomial (yes or no)", "trials")])
def test_counts_are_doubted_for_the_order_of_their_rates_alone(model, size):
    def found(counts, sizes):
        frame = pd.DataFrame({"cases": counts, size: sizes})
        page = Driver("reweighting", v=2).upload(frame.to_csv(index=False)).set("model", model)
        assert f"columns: cases, {size}" in page.text
        return "dependent_rows" in kinds(page)

    rng, wave = np.random.default_rng(1), np.sin(np.arange(60) / 4)
    assert found(rng.binomial(200, 0.2 + 0.1 * wave), 200 + np.arange(60) % 3)
    sizes = (400 + 300 * wave).astype(int)
    assert not found(rng.binomial(sizes, 0.2), sizes)


def test_regression_leads_with_the_robust_interval_until_the_coefficients_have_a_prior():
    page = opened("regression", a=50, prior="nig").upload(CSV)
    slope = bl.regression(FRAME, "weight", ["height"], method="robust").coefficients["height"]
    assert page.intervals["Robust t"] == pytest.approx(slope.interval()) and page.widgets("a")[-1].value == 0
    assert "Change in weight per unit of height" in page.record.answer and "robust" in page.record.answer
    assert kinds(page.set("prior", "Normal / inverse gamma")) == ["fitted_prior"]
    assert "Exact Bayes" in page.record.answer and kinds(page.click("Use the vague prior")) == []
    bent = FRAME.assign(weight=(FRAME["height"] - 170) ** 2 + FRAME["weight"])
    assert "lack_of_fit" in kinds(page.upload(bent.to_csv(index=False)))
