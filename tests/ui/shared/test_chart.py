from hypothesis import given
from hypothesis import strategies as st

from ui.shared.charts.chart import shortened


def test_shortened_labels_keep_the_part_that_differs():
    stem = "Treatment given at the second visit: "
    names = [f"{stem}{arm} · {method}" for arm in ("placebo", "aspirin") for method in ("Exact Bayes", "Delta method")]
    short = shortened(names, 34)
    assert all(len(label) <= 40 for label in short)
    assert all(
        arm in label and method in label
        for label, arm, method in zip(short, ["placebo"] * 2 + ["aspirin"] * 2, ["Exact", "Delta"] * 2, strict=True)
    )


@given(
    st.lists(st.lists(st.sampled_from(["a", "b", "x" * 20, "y z"]), min_size=1, max_size=8).map("".join), unique=True)
)
def test_shortened_labels_stay_distinct(names):
    assert len(set(shortened(names, 34))) == len(names)
