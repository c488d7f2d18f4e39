import re
from pathlib import Path

import pytest

import engine

ROOT = Path(__file__).parents[1]
DOCS = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXTS = {doc.name: doc.read_text(encoding="utf-8") for doc in DOCS}


@pytest.mark.parametrize("name", [name for name, text in TEXTS.items() if "```python" in text])
def test_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in re.findall(r"(?ms)^```python\n(.*?)^```", TEXTS[name]):
        exec(compile(block, name, "exec"), names)
    assert names["bl"].__version__ == engine.__version__


@pytest.mark.parametrize("doc", DOCS, ids=lambda doc: doc.name)
def test_links_lead_somewhere(doc):
    targets = re.findall(r"\]\(([\w./-]+\.(?:md|png))", TEXTS[doc.name])
    assert [target for target in targets if not (doc.parent / target).exists()] == []
