"""What each built-in step says, and its right answer, against the numbers that its page shows.

A check gives the right answer, and the truth of each phrase. Every figure in a step's words must be in some phrase.
"""

import re

import numpy as np
import pytest

import engine as bl
from driver import Driver
from engine.dirichlet import SingleDraws
from ui.analyses.lessons.curriculum import LESSONS
from ui.analyses.lessons.following import steps_of

STEPS = {step.id: step.scene for name, lesson in LESSONS.items() for step in steps_of(name, lesson)}
EFRON, RUBIN, HJORT = (f"{name}'s bootstrap" for name in ("Efron", "Rubin", "Hjort"))
BAYES, DELTA, GAP = "Exact Bayes", "Delta method", "6-MP − placebo"


class Shown:
    """A step after its prediction."""

    def __init__(self, page, id):
        scene, self.page = STEPS[id], page
        page.app.session_state["visitor"].page = None
        page.go(scene.page, lesson=id, v=2)
        assert not (page.record.answer or page.record.rows or page.record.values or page.record.views)
        assert scene.question.ask in page.text and scene.question.explanation not in page.text
        (page.app.radio if scene.question.choices else page.app.number_input)[0].set_value(scene.question.answer)
        page.click("Show the result")
        while any(button.key == "stop study" for button in page.app.button):
            page.run()
        assert page.problems() == [] and "not valid" not in page.text and page.app.session_state["visitor"].link == {}
        assert "Right" in page.text and scene.question.explanation in page.text
        assert "Go ahead" not in [button.label for button in page.app.button]
        self.record, self.text = page.record, page.text
        self.limits = {label: np.array(ends) for label, ends in page.intervals.items()}
        self.centre = {label: row.draws.median for label, row in page.record.rows.items()}
        self.values = {label: value for label, (_, value) in page.record.values.items()}
        self.set = {id: value for id, (_, value) in page.record.shown.items()}
        self.data = scene.data and scene.data.table().frame

    def width(self, label):
        return np.ptp(self.limits[label])

    @property
    def answer_width(self):
        return self.values["The answer's upper limit"] - self.values["The answer's lower limit"]

    def holds(self, label, value):
        return self.limits[label][0] < value < self.limits[label][1]

    def result(self, has):
        return next(found for found in self.record.results.values() if hasattr(found, has))

    def single_draws(self):
        """Efron's, Rubin's and Hjort's."""
        return [found for found in self.record.results.values() if isinstance(found, SingleDraws)]

    def disagreement(self):
        """In standard errors."""
        five = np.array(list(self.limits.values()))
        return np.ptp(five, axis=0).max() / self.record.rows[DELTA].draws.sd


def resamples(s, _):
    efron = s.single_draws()[0]
    assert s.set["a"] == 0 and s.set["view"] == "watch" and efron.values.std() > 1
    return "Varied, but between 1 and 10", {
        "1, 2, 3, 4 and 10, whose mean is 4": s.data.x.tolist() == [1, 2, 3, 4, 10] and s.data.x.mean() == 4,
        "picks five numbers": (efron.weights.sum(axis=1) == 5).all(),
        "some come twice and some not at all": {0, 2} <= set(efron.weights[0]),
        "“Draw 1,000 more”: the means pile up around 4": abs(np.median(efron.values[:1001]) - 4) < 0.3,
        "never leave 1 to 10": efron.values.min() >= 1 and efron.values.max() <= 10,
    }


def weights(s, _):
    efron, rubin, hjort = s.single_draws()
    in_steps = np.allclose(efron.values * 5, np.round(efron.values * 5))
    return in_steps and np.abs(rubin.values - 4.1).min() < 0.05 and "Only Rubin's", {
        "whole-number weight": (efron.weights % 1 == 0).all(),
        "the same total of 5": np.allclose(rubin.weights.sum(axis=1), 5),
        "a mean of 4.1": True,
        f"divided by 5, so it moves in steps of 0.2: this draw gives {efron.values[0]:.2f}": s.set["draw"] == 1,
        f"above zero, and this draw gives {rubin.values[0]:.2f}": rubin.weights.min() > 0,
        "Hjort's bootstrap works like Efron's": (hjort.weights % 1 == 0).all() and not any(map(len, hjort.new_points)),
    }


def interval(s, _):
    low, high = s.limits[EFRON]
    return round(high, 1), {
        "10,000 resamples of 1, 2, 3, 4 and 10": s.set["draws"] == 10_000 and s.data.x.tolist() == [1, 2, 3, 4, 10],
        "middle 95%": s.set["level"] == 0.95 and s.set["efron"] == "equal_tailed" and s.set["a"] == 0,
        f"starts at {low:.1f}": True,
        f"{low:.1f} to {high:.1f}, reaches further above the mean of 4": high - 4 > 4 - low,
        "repeat the 10 have large means": high > (2 * 10 + 3 * 4) / 5,  # so the limit needs the 10 more than twice
        "is much wider": s.answer_width > 2 * s.width(EFRON),
    }


def few(s, _):
    right = all((s.limits[one] > s.limits[DELTA]).all() for one in (EFRON, RUBIN, HJORT))
    return right and "The bootstraps will lie right of the delta method", {
        "15 waiting times, with a long tail to the right": len(s.data) == 15 and s.data.x.skew() > 1,
        "With 15 skewed": True,
        "is the widest": s.answer_width > max(map(s.width, s.limits)),
        "95% interval for the mean, with no prior": s.set["level"] == 0.95 and s.set["a"] == 0,
        "symmetric about the mean": np.isclose(s.limits[DELTA].mean(), s.data.x.mean()),
    }


def many(s, step):
    before = step("2.1").disagreement()
    return s.disagreement() < before / 5 and "Much closer", {
        "1,000 observations": len(s.data) == 1000,
        f"With 15, the five statisticians' limits differed by up to {before:.1f} standard errors": True,
        f"about {s.disagreement():.1f} standard errors": True,
    }


def growth(s, _):
    found = s.result("gaps")
    fixed, root, linear = found.gaps.values()
    return "Yes, if a stays fixed", {
        "true mean is 10": "True value" in s.record.charts[0].to_json() and "mean 10," in s.text,
        "guesses 14, and counts like a = 5": (s.set["f0mean"], s.set["a"]) == (14, 5),
        f"from {found.sizes[0]:g} to {found.sizes[-1]:g}": True,
        "from over 2 standard errors to about a half": fixed[0] > 2 and round(fixed[-1], 1) == 0.5,
        "√n the gap doesn't close": root[-1] >= root[0],
        "as n it passes 15": linear[-1] > 15,
    }


def halfway(s, _):
    mean = s.data.x.mean()
    return round(s.centre[BAYES], 1), {
        f"ten observations have a mean of {mean:.2f}, and the true mean is 10": len(s.data) == 10,
        "guesses 14, and we trust it as much as ten": (s.set["f0mean"], s.set["a"]) == (14, 10),
        f"halfway between {mean:.2f} and 14": all(abs(s.centre[m] - (mean + 14) / 2) < 0.05 for m in (BAYES, HJORT)),
        "miss the truth": not (s.holds(BAYES, 10) or s.holds(HJORT, 10)),
        "no prior, and catch it": all(s.holds(one, 10) for one in (RUBIN, EFRON, DELTA)),
    }


def share(s, step):
    a, n = s.set["a"], len(s.data)
    return round(100 * a / (a + n), 1), {
        "guesses 14 and is still worth a = 10": (s.set["f0mean"], a) == (14, 10),
        "carried 50%": "carries 50%" in step("3.1").text,
        f"there are {n}": True,
        f"here {a:g} / {a + n:g}": "carries 5%" in s.text,
        "within 0.2 of the true mean, 10": abs(s.centre[BAYES] - 10) < 0.2 and s.holds(BAYES, 10),
    }


def conflict(s, _):
    return s.values["p-value of the check for conflict"] < 0.001 and "Fewer than one in a thousand", {
        "samples of 30": len(s.data) == 30,
        "mean of 14 and an sd of 2": (s.set["f0mean"], s.set["f0sd"]) == (14, 2),
        "far to the left of the guess": s.data.x.max() < 14,
        "the data can warn us": s.result("flagged").flagged,
    }


def coverage(s, _):
    caught, too_low = map(int, re.search(r"Exact Bayes (\d+) ±\d+ (\d+)", s.text).groups())
    plain = re.search(r"The answer (\d+) ±", s.text)[1]
    return caught, {
        "100 times, each with 20": "In 100 samples of 20" in s.text,
        "worth ten observations, and its guess is two standard": (s.set["a"], s.set["shift"]) == (10, 2),
        "100 Bayesian 90%": s.set["level"] == 0.9,
        f"only {caught} times, and every miss is too high": too_low == 0,
        f"catches it {plain} times. A 90%": True,
    }


def censoring(s, _):
    drug = s.data[s.data.treatment == "6-MP"]
    curve = s.page.traces("curves")["6-MP"]
    drops = curve["x"][1:][np.diff(curve["y"]) < 0]
    return set(drops) == set(drug.weeks[drug.relapse == 1]) and "It stays level", {
        "21 patients with leukemia took the drug 6-MP, and 21": (len(drug), len(s.data)) == (21, 42),
        "(relapse = 0)": s.set["eventis"] == 1 and s.set["k"] == 0,
        "6-MP curve ends at 35 weeks": curve["x"][np.isfinite(curve["y"])].max() == drug.weeks.max() == 35,
        f"At {s.set['t']:g} weeks, 6-MP is ahead by {100 * s.values['The answer']:.0f} percentage": True,
    }


def takeover(s, _):
    tenth = s.data.groupby("treatment").weeks.apply(lambda weeks: weeks.nlargest(10).min())
    assert f"at time {tenth['6-MP']} in “6-MP” and at time {tenth['placebo']} in “placebo”" in s.text
    return tenth.idxmin().capitalize(), {
        "c(t) = 10 patients at risk, at every time": (s.set["c"], s.set["k"]) == ("constant", 10),
        "starts with 21": set(s.data.treatment.value_counts()) == {21},
        f"after week {tenth['placebo']} for them, and only after week {tenth['6-MP']} for 6-MP": True,
    }


def heavy_prior(s, step):
    plain = 100 * step("4.1").values["The answer"]
    return round(100 * s.values["The answer"], 1), {
        f"6-MP was ahead of the placebo by {plain:.0f} percentage points at {s.set['t']:g} weeks": True,
        f"counts like {s.set['k']:g} patients": s.set["c"] == "constant",
        "will 6-MP be": True,
        "pulled onto the one guess": all(abs(s.centre[g] - np.exp(-0.05 * 11)) < 0.03 for g in ("6-MP", "placebo")),
        "interval includes 0": s.holds(GAP, 0),
    }


def jeffreys(s, _):
    near = np.abs(s.limits["Bayes"] - s.limits["BCa"]).max()
    return near < s.width("Bayes") / 20 and "They will nearly coincide", {
        f"{len(s.data)} students have a correlation of {s.data.mechanics.corr(s.data.vectors):.2f}": True,
        "10,000 new classes": s.set["draws"] == 10_000 and s.set["prior"] == "jeffreys",
        f"agree to about {near:.2f}": True,
        "a little left of the raw": all((s.limits[one] < s.limits["Raw bootstrap"]).all() for one in ("Bayes", "BCa")),
    }


def sceptic(s, step):
    before = step("5.1")
    moved = {label for label, ends in s.limits.items() if (ends != before.limits[label]).any()}
    return moved == {"Bayes", "Exact posterior"} and "Only the Bayesian ones", {
        "same 10,000 replications": s.set["draws"] == before.set["draws"] == 10_000,
        "expects a correlation near 0": s.set["prior_a"] == s.set["prior_b"] > 1,
        f"pulled down to {s.centre['Bayes']:.2f}": s.centre["Bayes"] < before.centre["Bayes"],
    }


def eigenratio(s, _):
    raw, bca, bayes = (s.limits[one] for one in ("Raw bootstrap", "BCa", "Bayes"))
    estimate = s.record.rows["Raw bootstrap"].draws.estimate
    return (bca < bayes - 0.01).all() and "To the left of Bayes's", {
        f"estimate, {estimate:.2f}, tends to come out too high": s.centre["Raw bootstrap"] > estimate,
        "five parameters": s.result("dimension").dimension == 5 and s.set["prior"] == "jeffreys",
        "moves left, to {:.2f} to {:.2f}".format(*bca): (bca < raw).all(),
        "on the raw bootstrap, at {:.2f} to {:.2f}".format(*bayes): np.abs(bayes - raw).max() < 0.005,
    }


def right_model(s, _):
    return abs(s.width("Posterior") / s.width("Flat-prior posterior") - 1) < 0.1 and "About the same", {
        f"{len(s.data)} times. We bootstrap {s.set['m']} of": True,
        "sd of 79, which is the data's own": s.set["sd"] == round(s.data.speed.std()) == 79,
        "all 100": True,
        "over 90% of their probability": s.values["L1 distance from the flat-prior posterior"] / 2 < 0.1,
    }


def wrong_model(s, _):
    ratio = s.width("Posterior") / s.width("Flat-prior posterior")
    return ratio > 1 and "The one with the bootstrap prior", {
        f"sd is {s.data.speed.std():.0f}, but now the model wrongly assumes {s.set['sd']:g}": True,
        f"{s.set['m']} of the {len(s.data)}": True,
        "all 100": True,
        "sd of 40, and is too narrow": s.width("Flat-prior posterior") < np.ptp(bl.estimate(s.data.speed).interval),
        "over 1.5 times as wide": ratio > 1.5,
    }


def check(s, _):
    p = s.values["p-value of the likelihood check"]
    distance = s.page.traces(s.record.charts[-1].name)["Your data"]["y"]
    return p < 0.05 and (np.diff(distance) > 0).all() and "Grow well beyond that of a right model", {
        f"sd of {s.set['sd']:g}": True,
        f"where a right model would keep it (p = {p:g})": "looks wrong" in s.text,
    }


CHECKS = (
    *(resamples, weights, interval, few, many, growth, halfway, share, conflict, coverage),
    *(censoring, takeover, heavy_prior, jeffreys, sceptic, eigenratio, right_model, wrong_model, check),
)


@pytest.fixture(scope="module")
def step():
    page = Driver("lessons")
    page.goes_ahead = False
    return lambda id: Shown(page, id)


@pytest.mark.slow
@pytest.mark.parametrize(("id", "claims"), list(zip(STEPS, CHECKS, strict=True)))
def test_a_step_says_what_its_page_shows(step, id, claims):
    scene, (answer, phrases) = STEPS[id], claims(step(id), step)
    assert scene.question.answer == answer
    words = " ".join((scene.text, scene.question.ask, scene.question.explanation))
    assert [phrase for phrase, holds in phrases.items() if not (holds and phrase in words)] == []
    for phrase in phrases:
        words = words.replace(phrase, "")
    assert not re.search(r"\d|[Ss]croll|Go ahead", words)
