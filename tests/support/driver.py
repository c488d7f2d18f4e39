"""A page run without a browser, and driven by its settings' ids."""

import base64
import html
import json
import re
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from ui.runtime import link_names, sitemap
from ui.runtime.folds import Fold

ROOT = Path(__file__).parents[2]
_WIDGETS = ("select_slider", "slider", "number_input", "selectbox", "radio", "multiselect", "toggle", "button_group")


def _new_app():
    app = AppTest.from_file(str(ROOT / "ui" / "shell.py"), default_timeout=120)
    app._bidi_component_manager = BidiComponentManager()  # or each would search all installed packages for components
    return app


@cache
def _pages():
    """The test client knows the pages only after a run."""
    return _new_app().run()._registered_pages


class Driver:
    """Opens a page as a link with these settings would. Every run is checked for an uncaught exception."""

    goes_ahead = True
    unfolds = True  # so that every control can be set

    def __init__(self, page="five", **link):
        self.app = _new_app()
        self.app._registered_pages = _pages()
        self.go(page, **link)

    def go(self, page, **link):
        self.app.switch_page(sitemap.script(page))
        self.app.query_params = {id: str(value) for id, value in link.items()}
        return self.run()

    def run(self):
        with mock.patch.object(Fold, "is_open", True) if self.unfolds else nullcontext():
            self.app.run()
        assert not self.app.exception, [(error.value, error.stack_trace) for error in self.app.exception]
        written = self.record.link if self.record else {}
        assert all(map(link_names.is_known, written)), f"ui/runtime/link_names.py lacks one of {list(written)}."
        # On a slow machine any job may count as heavy, and no test should depend on that.
        if self.goes_ahead and any(button.label == "Go ahead" for button in self.app.button):
            self.click("Go ahead")
        return self

    def upload(self, content, name="data.csv"):
        raw = content.encode() if isinstance(content, str) else content
        self.app.file_uploader(key="upload").set_value((name, raw, "application/octet-stream"))
        return self.run()

    def widgets(self, id):
        found = (widget for kind in _WIDGETS for widget in self.app.get(kind))
        return [widget for widget in found if (widget.key or "").rpartition("-")[0] == id]

    def set(self, id, value):
        """For a choice, `value` is the option as the page words it. A slider with a box is set through the box."""
        widget = self.widgets(id)[-1]
        if id == "data" or widget.type not in ("selectbox", "radio", "multiselect", "button_group"):
            widget.set_value(value)
        else:
            words = [getattr(option, "content", option) for option in widget.options]
            widget.set_value([*map(words.index, value)] if widget.type == "multiselect" else words.index(value))
        return self.run()

    def click(self, label):
        next(button for button in self.app.button if button.label == label).click()
        return self.run()

    def view(self, id, setting="view"):
        """Open a tab."""
        self.app.session_state["visitor"].link[setting] = id
        return self.run()

    def open_tab(self, title):
        return self.view(next(id for id, words in self.record.views.items() if words == title))

    @property
    def payload(self):
        return sum(len(chart.to_json()) for chart in self.record.charts)

    @property
    def markdown(self):
        """Everything on the page that Streamlit reads as Markdown."""
        kinds = (*_WIDGETS, "button", "expander", "tab")
        labels = [getattr(element, "label", "") for kind in kinds for element in self.app.get(kind)]
        labels += [getattr(element.proto, "help", "") for kind in _WIDGETS for element in self.app.get(kind)]
        options = [o for kind in ("radio", "button_group") for element in self.app.get(kind) for o in element.options]
        return labels + [getattr(o, "content", o) for o in options] + [element.value for element in self.app.markdown]

    @property
    def record(self):
        """The record of the last run: rows, values, charts, link and so on."""
        return self.app.session_state["visitor"].last

    @property
    def intervals(self):
        return {label: tuple(row.interval) for label, row in self.record.rows.items()}

    @property
    def text(self):
        return plain(" ".join(element.proto.body for element in self.app.get("html")))

    def problems(self, where="main"):
        bodies = [element.proto.body for element in getattr(self.app, where).get("html")]
        return [plain(body) for body in bodies if 'class="bl-problem"' in body]

    def traces(self, chart):
        """The chart's traces as the browser gets them, by name, with x and y as arrays."""
        spec = next(shown.to_json() for shown in self.record.charts if shown.name == chart)
        traces = json.loads(spec)["data"]
        return {html.unescape(t["name"]): t | {axis: _array(t[axis]) for axis in "xy"} for t in traces}


def plain(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", re.sub("(?s)<style>.*?</style>", "", markup))).split())


def _array(packed):
    if isinstance(packed, dict):
        return np.frombuffer(base64.b64decode(packed["bdata"]), packed["dtype"])
    return np.array(packed, dtype=float)
