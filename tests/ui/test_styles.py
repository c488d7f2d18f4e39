import re

import pytest

from ui.frame import _styles


@pytest.mark.parametrize("projector", [False, True])
def test_no_rule_on_every_page_makes_a_charts_redraw_restyle_the_whole_app(projector):
    anchors = set(re.findall(r"((?:> )?[^\s,{}()]+):has\(", _styles(projector)))
    assert ".st-key-top" in anchors
    assert not anchors & {"html", "body", "div", ".stApp", '[data-testid="stApp"]', '[data-testid="stMain"]'}
