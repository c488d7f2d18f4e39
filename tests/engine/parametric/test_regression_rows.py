"""Gamma regression, interactions, residuals and Rubin's bootstrap of rows. Figures from R's glm and sandwich."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import engine as bl

# McCullagh and Nelder's clotting times, as in R's help for glm.
CLOTTING = {"u": np.log([5, 10, 15, 20, 30, 40, 60, 80, 100]), "y": [118, 58, 42, 35, 27, 25, 21, 19, 18]}
MODELS = {
    "clotting": lambda: bl.GammaRegression(CLOTTING, response="y", covariates=["u"]),
    "teeth": lambda: bl.GammaRegression(
        bl.load_example("teeth"),
        response="length",
        covariates=["dose", "supplement"],
        interactions=[("dose", "supplement")],
    ),
    "discoveries": lambda: bl.PoissonRegression(
        bl.load_example("discoveries"), count="discoveries", covariates=["year"]
    ),
    "menarche": lambda: bl.LogisticRegression(
        bl.load_example("menarche"), successes="reached", trials="girls", covariates=["age"]
    ),
    "rossi": lambda: bl.LogisticRegression(
        bl.load_example("rossi"), successes="arrest", covariates=["age", "fin"], interactions=[("age", "fin")]
    ),
}
# The last coefficient, its standard error, that by sandwich() and by HC2; and the first row's Pearson residual,
# deviance residual and leverage.
R = {
    "clotting": (
        0.0153431149,
        0.000414959643,
        0.000286420348,
        0.000577054849,
        -0.0395497256,
        -0.0400834891,
        0.89785225,
    ),
    "teeth": (0.0222474424, 0.00648541393, 0.00647426060, 0.00667281874, -0.5966341998, -0.7890212116, 0.05923458),
    "discoveries": (-0.00536022355, 0.00198170147, 0.00223497586, 0.00226625016, 0.50338216, 0.48420118, 0.04472337),
    "menarche": (1.63196835, 0.0589531746, 0.0533627678, 0.0555832665, -0.8752999623, -1.2372311962, 0.04171400),
    "rossi": (-0.0866358799, 0.0502207661, 0.0540392015, 0.0545119774, 1.62247352624, 1.60617507597, 0.006338049),
}


def kinds(result):
    return [note.kind for note in result.notes]


def covers(draws, truth):
    low, high = draws.interval()
    return low < truth < high


@pytest.mark.parametrize("name", MODELS)
def test_fit_and_residuals_against_r(name):
    model, (estimate, error, _, _, pearson, deviance, leverage) = MODELS[name](), R[name]
    quantity = model.quantity(("coefficient", model.names[-1]))
    assert model.values(quantity, model.fit)[0] == pytest.approx(estimate, rel=1e-6)
    assert np.linalg.norm(model.gradient(quantity)) == pytest.approx(error, rel=1e-6)
    scale = np.sqrt(getattr(model, "shape", 1))  # R leaves the dispersion out of its residuals
    first = model.residuals(rng=1).iloc[0]
    assert [first.pearson / scale, first.deviance / scale, first.leverage] == pytest.approx(
        [pearson, deviance, leverage], rel=1e-6
    )


def test_gamma_dispersion_and_deviance_against_r():
    model = MODELS["clotting"]()
    assert (1 / model.shape, model.deviance / model.shape) == pytest.approx((0.00244603624, 0.01672971518), rel=1e-6)
    assert "small_sample" in kinds(model) and "small_sample" not in kinds(MODELS["teeth"]())


@pytest.mark.parametrize("proposal", ["plain", "widened"])
def test_gamma_posterior_of_a_groups_mean_is_inverse_gamma(proposal):
    y = np.random.default_rng(0).gamma(2, np.repeat([5, 40], 20))
    model = bl.GammaRegression({"y": y, "g": np.repeat(["a", "b"], 20)}, response="y", covariates=["g"], shape=2)
    result = bl.reweight(model, ("fitted", {"g": "b"}), proposal=proposal, draws=20_000, rng=1)
    shares = [0.05, 0.5, 0.95]
    for draws, law in (
        (result.bayes, stats.invgamma(40, scale=2 * y[20:].sum())),
        (result.bootstrap, stats.gamma(40, scale=y[20:].mean() / 40)),
    ):
        assert np.all(np.abs(draws.quantile(shares) - law.ppf(shares)) < 4 * draws.quantile_error(shares))
    assert result.acceleration == pytest.approx(1 / (3 * np.sqrt(40)), rel=0.01)
    assert result.predictive("mean").mean == pytest.approx(y.mean() * 40 / 39, rel=0.01)


def test_gamma_refusals_and_a_wrong_shape():
    with pytest.raises(bl.InputError, match="holds 0, which is not above 0"):
        bl.GammaRegression({"y": [1.0, 0.0, 2.0]}, response="y")
    with pytest.raises(bl.InputError, match="scatter can't be estimated"):
        bl.GammaRegression({"y": [2.0, 2.0, 2.0]}, response="y")
    y = {"y": np.random.default_rng(0).gamma(3, 1e-9, 200)}
    found = [kinds(bl.GammaRegression(y, response="y", shape=shape)) for shape in (0.5, 3, 12)]
    assert found == [["underdispersion"], [], ["overdispersion"]]


@pytest.mark.parametrize("name", ["teeth", "discoveries", "menarche", "rossi"])
def test_rubins_spread_is_the_sandwich(name):
    """They agree to first order, so 4% is allowed beside the Monte Carlo error."""
    model, sandwich = MODELS[name](), R[name][2]
    draws = bl.bootstrap_rows(model, draws=4000, rng=1).coefficients[model.names[-1]]
    assert abs(draws.sd - sandwich * np.sqrt(model.n / (model.n + 1))) < 0.04 * sandwich + 3 * draws.sd_error


def test_widening_is_hc2_and_for_a_mean_students_t():
    rows = bl.bootstrap_rows(MODELS["discoveries"](), draws=10, rng=1)
    ratio = R["discoveries"][3] / R["discoveries"][2] * np.sqrt(101 / 100)
    assert ratio < rows.widening() < ratio * stats.t.ppf(0.975, 40) / 1.96
    rows = bl.bootstrap_rows(bl.PoissonRegression({"y": [0, 0, 1, 2, 2, 3, 5, 14, 22, 41]}, count="y"), rng=1)
    assert rows.widening() == pytest.approx(np.sqrt(11 / 9) * stats.t.ppf(0.975, 9) / stats.norm.ppf(0.975))
    assert rows.of("ratio").interval() == pytest.approx((3.4, 18.1), rel=0.04)  # Rubin's bootstrap of the mean
    assert kinds(rows.of()) == ["small_sample"] and kinds(rows.widened()) == []


@pytest.mark.slow
def test_rubin_covers_under_overdispersion_where_the_model_does_not():
    rng, found = np.random.default_rng(0), []
    for _ in range(200):
        x = rng.normal(size=50)
        y = rng.poisson(np.exp(1.5 + 0.5 * x) * rng.gamma(2, 0.5, 50))
        model = bl.PoissonRegression({"x": x, "y": y}, count="y", covariates=["x"])
        rows = bl.bootstrap_rows(model, draws=400, rng=rng)
        own = abs(rows.of().estimate - 0.5) < 1.96 * np.linalg.norm(model.gradient(model.quantity(None)))
        found.append([own, covers(rows.widened(), 0.5), model.overdispersed, "lack_of_fit" in kinds(model)])
    own, widened, flagged, false_alarms = np.mean(found, axis=0)
    assert own < 0.75 and abs(widened - 0.95) < 3 * np.sqrt(0.95 * 0.05 / 200)
    assert flagged > 0.95 and false_alarms < 0.05


def pupils():
    rng = np.random.default_rng(0)
    school = np.repeat(np.arange(40), rng.integers(4, 16, 40))
    x, arm = rng.normal(size=school.size), school % 2
    y = rng.poisson(np.exp(0.5 + 0.3 * x + 0.4 * arm) * rng.gamma(4, 0.25, 40)[school])
    return pd.DataFrame({"school": school, "x": x, "arm": arm, "y": y})


def test_clusters_against_r():
    """vcovCL's HC0, and CR2 with its degrees of freedom from the full hat matrix."""
    data, arm = pupils(), ("coefficient", "arm")
    model = bl.PoissonRegression(data, count="y", covariates=["x", "arm"])
    rows = bl.bootstrap_rows(model, cluster=data["school"].sample(frac=1, random_state=0), draws=4000, rng=1)
    plain = 0.1705640586 * np.sqrt(40 / 41)
    assert abs(rows.of(arm).sd - plain) < 0.04 * plain + 3 * rows.of(arm).sd_error
    assert rows.widening(arm) == pytest.approx(0.176375252 / plain * stats.t.ppf(0.975, 32.9775) / 1.959964, rel=1e-5)
    assert kinds(rows) == []


def test_few_or_faulty_clusters_are_named():
    data = pupils()
    model = bl.PoissonRegression(data, count="y", covariates=["arm"])
    assert kinds(bl.bootstrap_rows(model, cluster=data["school"] % 6, draws=20)) == ["few_clusters"]
    faulty = {"too few": data["arm"], "empty in 3": data["school"][3:], "has 2 ids": [1, 2], "column itself": "school"}
    for message, cluster in faulty.items():
        with pytest.raises(bl.InputError, match=message):
            bl.bootstrap_rows(model, cluster=cluster, draws=20)


@pytest.mark.parametrize("name", ["discoveries", "clotting"])
def test_the_band_is_the_widened_interval_at_each_place(name):
    rows = bl.bootstrap_rows(MODELS[name](), draws=2000, rng=1)
    (covariate,), band = rows.model.design.covariates, rows.band()
    at = {covariate: rows.model.design.frame[covariate].max()}
    assert (band.low[-1], band.high[-1]) == pytest.approx(tuple(rows.widened(("fitted", at)).interval()), rel=1e-3)


def test_few_rows_warn_and_many_do_not():
    assert kinds(bl.bootstrap_rows(MODELS["rossi"](), draws=50, rng=1).of()) == []
    data = {"y": [3, 9, 1, 14, 6, 2, 30, 8], "g": list("aaaaaaab")}
    rows = bl.bootstrap_rows(bl.PoissonRegression(data, count="y", covariates=["g"]), draws=200, rng=1)
    assert kinds(rows.of()) == ["small_sample"] and rows.widening() > 3  # group b's one row shows no spread


def test_equal_rows_share_their_weights_correctly():
    model = bl.LogisticRegression({"y": [1] * 12 + [0] * 28}, successes="y")
    draws, shares = bl.bootstrap_rows(model, rng=1).of("fitted"), [0.025, 0.5, 0.975]
    assert np.all(np.abs(draws.quantile(shares) - stats.beta(12, 28).ppf(shares)) < 4 * draws.quantile_error(shares))


@pytest.mark.parametrize(
    ("data", "trials", "message"),
    [
        ({"x": [1, 2, 3, 4], "y": [0, 0, 1, 1]}, None, "no finite fit"),
        ({"x": [0, 1], "y": [3, 7], "n": [9, 9]}, "n", "exactly"),
    ],
)
def test_rubin_is_refused_where_weights_cannot_move_the_fit(data, trials, message):
    with pytest.raises(bl.InputError, match=message):
        bl.bootstrap_rows(bl.LogisticRegression(data, successes="y", trials=trials, covariates=["x"]))


def test_quantile_residuals_are_standard_normal_under_each_model():
    rng = np.random.default_rng(0)
    x = rng.random(3000)
    frame = {
        "x": x,
        "b": rng.binomial(1, 1 / (1 + np.exp(1 - 2 * x))),
        "p": rng.poisson(np.exp(x - 1)),
        "g": rng.gamma(2, 1 / (1 + x)),
    }
    for model in (
        bl.LogisticRegression(frame, successes="b", covariates=["x"]),
        bl.PoissonRegression(frame, count="p", covariates=["x"]),
        bl.GammaRegression(frame, response="g", covariates=["x"]),
    ):
        table = model.residuals(rng=1)
        assert stats.kstest(table["quantile"], "norm").pvalue > 0.001
        assert np.corrcoef(table["quantile"], table["pearson"])[0, 1] > 0.6


def test_a_missed_interaction_is_named_and_adding_it_mends_the_fit():
    rng = np.random.default_rng(0)
    x, g = rng.normal(size=400), rng.choice(["a", "b"], 400)
    frame = {"x": x, "g": g, "y": rng.poisson(np.exp(1 + 0.4 * x * np.where(g == "a", 1, -1)))}
    model = bl.PoissonRegression(frame, count="y", covariates=["x", "g"])
    assert model.missed_interaction == ("x", "g") and "lack_of_fit" in kinds(model)
    model = bl.PoissonRegression(frame, count="y", covariates=["x", "g"], interactions=[model.missed_interaction])
    assert model.notes == () and model.missed_interaction is None
    curve = bl.reweight(model, draws=100, rng=1).curve("x", at={"g": "b"})
    alone = bl.PoissonRegression(pd.DataFrame(frame)[g == "b"], count="y", covariates=["x"])
    intercept, slope = alone.parameters(alone.fit)["coefficients"][0]
    assert curve.estimate == pytest.approx(np.exp(intercept + slope * np.array(curve.x)))


def test_any_value_can_be_the_success():
    frame = {"grade": ["low"] * 5 + ["mid"] * 3 + ["high"] * 2 + [None]}

    def model(success):
        return bl.LogisticRegression(frame, successes="grade", success=success)

    assert [model(value).fitted[0] for value in ("low", "high", ["mid", "high"])] == pytest.approx([0.5, 0.2, 0.5])
    assert model("mid").n == 10 and kinds(model("mid")) == ["success_coding", "rows_left_out"]
    assert bl.LogisticRegression({"y": [0, 1, 1, 1]}, successes="y", success=0).fitted[0] == pytest.approx(0.25)
    for success, message in ((None, "Say with success="), ("top", "There is no .top."), ([], "There is no value")):
        with pytest.raises(bl.InputError, match=message):
            model(success)
    assert "success_spelling" in kinds(bl.LogisticRegression({"y": ["yes", "Yes", "no"]}, successes="y", success="yes"))
