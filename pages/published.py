"""The published results of the five papers, recomputed."""

import pandas as pd
import streamlit as st

from engine.studies import SECTIONS, tally
from ui.analyses.published import views
from ui.runtime import settings
from ui.runtime.jobs import run_all
from ui.runtime.recipe import bl
from ui.shared import answer
from ui.shared.precision import choose_seed

PAPERS = {
    "hjort": "Hjort (1991)",
    "delicado": "Delicado (1994)",
    "kim-lee": "Kim and Lee (2003)",
    "efron-2011": "Efron (2011)",
    "efron-2012": "Efron (2012)",
    "all": "All five papers",
}
FIRST = {"kim-lee": "kim-lee-table-2"}  # its Table 1 is a long simulation

with st.sidebar:
    paper = settings.choice("paper", "Paper", PAPERS, "efron-2012", style="radio")
    names = list(SECTIONS)
    if paper != "all":
        titles = {name: section.title for name, section in SECTIONS.items() if name.startswith(paper)}
        chosen = settings.choice(
            "result", "Result", titles | {"all": "All"}, FIRST.get(paper), style="radio", basis=paper
        )
        names = list(titles) if chosen == "all" else [chosen]
    about = "2,000 samples a cell in place of 500. It takes a few minutes."
    full = "kim-lee-table-1" in names and settings.switch("full", "Cox study at the paper's size", help=about)
    seed = choose_seed()

recipes = {
    name: bl.reproduce(name, **({"full": full} if name == "kim-lee-table-1" else {}), rng=seed) for name in names
}
found = pd.concat(run_all(list(recipes.values())), ignore_index=True)

agreeing, *others = tally(found)
answer.in_words(agreeing, how=" ".join(others), notes=views.failures(found))
views.gaps(found).show()
answer.methods(views.methods(names, seed))
for name, recipe in recipes.items():
    views.show_section(name, recipe, found[found["section"] == name])
