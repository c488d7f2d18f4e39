import math
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from engine import InputError
from ui.runtime.store import Maker, activities, database, expiry, sweep
from ui.runtime.store.activities import Entry

TEACHER = Maker("the teacher's secret")


@pytest.fixture
def id(store_folder):
    return activities.create({"question": "How tall?"}, TEACHER)


def test_a_student_counts_once_and_can_change_the_answer(id):
    for student, answer in (("ann", 1), ("bob", 2), ("ann", 3)):
        activities.hand_in(id, student, answer, round=1)
    assert activities.read(id)[1] == [Entry(1, 3), Entry(2, 2)]
    assert [activities.read_own(id, student)[1] for student in ("bob", "cy")] == [Entry(2, 2), None]


def test_sixty_answers_at_once_all_arrive(id):
    together = Barrier(60)

    def send(seat):
        together.wait()
        activities.hand_in(id, f"seat {seat}", seat, round=1)

    with ThreadPoolExecutor(60) as pool:
        list(pool.map(send, range(60)))
    numbers, answers = zip(*activities.read(id)[1], strict=True)
    assert numbers == tuple(range(1, 61)) and sorted(answers) == list(range(60))


@pytest.mark.parametrize(
    ("act", "more"),
    [
        (activities.set_state, ["revealed"]),
        (activities.set_state, ["closed"]),
        (activities.remove_entry, [1]),
        (activities.reset, []),
        (activities.take_over, [Maker("the lectern")]),
        (activities.delete, []),
    ],
)
def test_only_the_teacher_is_in_charge(id, act, more):
    activities.hand_in(id, "ann", 1, round=1)
    before, another = activities.read(id), activities.create({}, TEACHER)
    for key in (Maker("ann").key(id), TEACHER.key(another), id, ""):
        with pytest.raises(InputError, match="Only the teacher"):
            act(id, key, *more)
    assert activities.read(id) == before
    act(id, TEACHER.key(id), *more)
    assert len(activities.made_by(TEACHER)) == 1 or activities.read(id) != before


def test_no_answer_is_taken_once_closed_revealed_or_reset(id):
    key, seed = TEACHER.key(id), activities.read(id)[0].seed
    activities.hand_in(id, "ann", 1, round=1)
    for state in ("closed", "revealed"):
        activities.set_state(id, key, state)
        with pytest.raises(InputError, match="closed"):
            activities.hand_in(id, "ann", 2, round=1)
    with pytest.raises(InputError, match="has seen the result"):
        activities.set_state(id, key, "open")
    activities.reset(id, key)
    with pytest.raises(InputError, match="started again"):
        activities.hand_in(id, "ann", 2, round=1)
    activity, entries = activities.read(id)
    assert (activity.state, activity.round, entries) == ("open", 2, []) and activity.seed != seed


def test_a_removed_entry_does_not_pass_its_number_on(id):
    activities.hand_in(id, "ann", 1, round=1)
    activities.remove_entry(id, TEACHER.key(id), 1)
    activities.hand_in(id, "bob", 2, round=1)
    activities.remove_entry(id, TEACHER.key(id), 1)
    assert activities.read(id)[1] == [Entry(2, 2)]


def test_limits(id, monkeypatch):
    monkeypatch.setattr(activities, "MOST_ENTRIES", 1)
    activities.hand_in(id, "ann", 1, round=1)
    for student, answer, words in (("bob", 2, "full"), ("ann", "x" * 200, "too long"), ("ann", math.inf, "finite")):
        with pytest.raises(InputError, match=words):
            activities.hand_in(id, student, answer, round=1)
    activities.hand_in(id, "ann", 4, round=1)
    with pytest.raises(InputError, match="too long"):
        activities.create({"question": "x" * 16_000}, TEACHER)
    for _ in range(19):
        activities.create({}, TEACHER)
    with pytest.raises(InputError, match="already has 20 activities"):
        activities.create({}, TEACHER)


def test_an_expired_activity_leaves_with_its_entries(id, monkeypatch):
    activities.hand_in(id, "ann", 123456789, round=1)
    assert b"123456789" in database.path().read_bytes()
    later = expiry.now() + 30 * expiry.DAY
    monkeypatch.setattr(expiry, "now", lambda: later)
    with pytest.raises(InputError, match="has expired"):
        activities.hand_in(id, "bob", 1, round=1)
    sweep()
    assert not any(words in database.path().read_bytes() for words in (b"123456789", b"How tall"))
