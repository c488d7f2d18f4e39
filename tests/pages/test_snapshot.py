"""A snapshot, packed and restored in a new session, shows the same numbers."""

import json
from dataclasses import replace

import pytest
from cohort import cohort

import engine as bl
from driver import Driver
from engine.data import pack, to_manifest
from ui.exports.report import report
from ui.runtime import links, settings, sitemap, snapshot, visit

TRIAL = "arm;dose;gain\n" + "\n".join(f"{1 + i % 2};{i};{(i * 37 % 23) / 2:.1f}".replace(".", ",") for i in range(24))


def saved_by(page, **options):
    with visit.recording(page.record):
        return bl.open_analysis(pack(snapshot.take(**options)))


@pytest.fixture
def reopen(monkeypatch):
    def in_new_session(saved):
        waiting, read = [], links.read
        monkeypatch.setattr(links, "read", lambda: (read(), waiting and snapshot.restore(waiting.pop())))
        page = Driver("lessons")
        waiting.append(saved)
        return page.go(saved.page)

    return in_new_session


def numbers(page):
    return page.record.answer, page.intervals, page.record.settings


@pytest.mark.slow
def test_own_data_and_settings_come_back_on_every_visited_page(reopen):
    page = Driver("two_samples", v=2, draws=500).upload(TRIAL).set("x", "gain").set("seed", 7).set("level", 0.8)
    before = numbers(page.go("bayesian_bootstrap").set("draws", 200).set("f0by", "Say where 90% lies").set("f0lo", 2.5))
    saved = saved_by(page)
    assert saved.table["gain"].tolist()[:2] == [0, 7] and saved.page == "bayesian_bootstrap"
    assert saved.settings.items() >= {"x": "gain", "seed": 7, "f0lo": 2.5, "stat": "mean", "draws": 200}.items()
    assert saved.pages["two_samples"]["draws"] == 500
    again = reopen(saved)
    assert numbers(again) == before
    assert numbers(again.go("two_samples")) == numbers(page.go("two_samples"))


def test_a_model_that_stayed_from_an_example_comes_back_with_its_options(reopen):
    page = Driver("counts", v=2, model="gamma", draws=200).upload(TRIAL.replace(";0,0", ";0,2").replace("dose", "id"))
    before = numbers(page.set("covariates", ["arm"]).set("categorical", ["arm"]).set("ref1", "2"))
    assert "gamma regression" in before[0] and "arm: 1 vs 2" in before[0]
    assert numbers(reopen(saved_by(page))) == before


@pytest.mark.slow
def test_entry_strata_and_competing_events_come_back(reopen):
    rows = cohort()[["entry", "t", "c", "x", "b", "s"]].rename(columns={"entry": "enrolled", "c": "status"})
    page = Driver("cox", v=2, draws=200, methods="[]").upload(rows.to_csv(index=False)).set("entry", "enrolled")
    model = numbers(page.set("eventis", ["2 (22 rows)"]).set("strata", ["s"]).set("interactions", ["x × b"]))
    risks = numbers(page.go("survival").set("competing", ["0", "1"]).set("origin", 3.0))
    again = reopen(saved_by(page))
    assert numbers(again) == risks and numbers(again.go("cox")) == model and "Stratified by s" in again.text


@pytest.mark.slow
@pytest.mark.parametrize("id", [id for id in sitemap.PAGES if id not in ("coverage", "published")])
def test_every_page_comes_back_as_it_was(reopen, id):
    page = Driver(id, v=2, draws=200, seed=3)
    again = reopen(saved_by(page))
    assert numbers(again) == numbers(page) and again.record.link == page.record.link
    assert "not valid" not in again.text


@pytest.mark.slow
@pytest.mark.parametrize("link", [{}, {"origin": "moments"}, {"origin": "own", "data": "sim_normal", "n": 12}])
def test_carried_prior_comes_back(reopen, link):
    page = Driver("prior_choice", v=2, draws=200, **link).click("Use this prior on the other pages")
    page.go("bayesian_bootstrap").set("draws", 200)
    again = reopen(saved_by(page))
    assert numbers(again) == numbers(page) and again.record.shown["f0by"][1] == "carried"


@pytest.mark.slow
def test_a_second_file_and_the_prior_learnt_from_it_come_back(reopen):
    page = Driver("prior_choice", v=2, data="five", origin="earlier", draws=200)
    page.app.file_uploader(key="earlier_file").set_value(("old.csv", TRIAL.encode(), "text/csv"))
    page.run().set("old_column", "gain").click("Use this prior on the other pages").go("five").set("draws", 200)
    again = reopen(saved_by(page))
    assert numbers(again) == numbers(page) and "old.csv" in again.record.settings["Prior guess F0"]
    assert numbers(again.go("prior_choice")) == numbers(page.go("prior_choice"))


def test_title_and_notes_head_the_report_as_text():
    record = Driver("bayesian_bootstrap", v=2, draws=200).record
    record.visitor.title, record.visitor.notes = "A <b>trial", "x < y"
    assert all(words in report(record) for words in (b">A &lt;b&gt;trial</h1>", b">x &lt; y</p>"))


def with_settings(saved, *, chosen, **values):
    scene = saved.scenes[0]
    shown = tuple(replace(one, value=values.get(one.id, one.value)) for one in scene.pages[saved.page])
    picked = tuple(one for one in shown if one.id in values) if chosen else scene.chosen
    return replace(saved, scenes=(replace(scene, pages={saved.page: shown}, chosen=picked),))


def test_a_default_that_was_written_out_overrules_todays(reopen):
    saved = saved_by(Driver("bayesian_bootstrap", v=2, draws=200))
    assert "level" not in {one.id for one in saved.scenes[0].chosen}
    again = reopen(with_settings(saved, chosen=False, level=0.5))
    assert {row.level for row in again.record.rows.values()} == {0.5}


def test_a_page_never_visited_gets_the_defaults_of_the_saved_version(reopen, monkeypatch):
    saved, scale = saved_by(Driver("lessons")), settings.scale
    earlier = {"level": {1: 0.5, 2: 0.8, 3: 0.9}, "draws": {2: 200}}
    monkeypatch.setattr(settings, "scale", lambda id, *a, **k: scale(id, *a, **k, until=earlier.get(id, {})))
    monkeypatch.setattr(links, "VERSION", "4")
    assert {row.level for row in reopen(saved).go("bayesian_bootstrap").record.rows.values()} == {0.8}


@pytest.mark.parametrize("wrong", ["many", [1, [2]], {"a": 1}])
def test_settings_of_the_wrong_type_give_way_to_defaults_with_a_notice(reopen, wrong):
    saved = saved_by(Driver("lessons").go("bayesian_bootstrap", v=2, draws=200, f0by="range"))
    again = reopen(with_settings(saved, chosen=True, **dict.fromkeys(saved.settings, wrong)))
    assert "The saved value is not valid for “Seed”" in again.text and again.intervals


def test_data_that_are_not_on_show_stay_out_of_a_save():
    page = Driver("bayesian_bootstrap", v=2, draws=200).upload(TRIAL, "secret.csv").set("x", "gain")
    page.set("data", "rivers")
    manifest, files = to_manifest(saved_by(page))
    assert not files and "gain" not in manifest and "secret" not in manifest
    assert json.loads(to_manifest(saved_by(page, everything=True))[0])["sources"][-1]["name"] == "secret.csv"


def test_a_study_design_and_the_pairing_come_back(reopen):
    rows = "".join(f"{i % 12},{i % 12 // 2},{'ab'[i // 12]},{i * 37 % 23}\n" for i in range(24))
    page = Driver("two_samples", v=2, draws=200).upload("who,clinic,visit,gain\n" + rows)
    page.set("x", "gain").set("paired", True).set("subject", "who").set("cluster", "clinic")
    assert "Paired by subject. With clusters by" in page.record.answer
    assert numbers(reopen(saved_by(page))) == numbers(page)
