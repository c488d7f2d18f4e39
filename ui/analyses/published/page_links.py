"""For each published number, the page and settings that show it."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from ui.runtime import markup, sitemap

Target = tuple[str, dict[str, Any]]

_FIVE_NUMBERS = {"data": "five", "a": 3, "f0by": "set", "f0mean": 5, "f0sd": 2}


def _hjort_posterior(view: str) -> Target:
    ends = {"from": 3.5, "to": 1000} if view == "probability" else {}
    return "five", _FIVE_NUMBERS | {"stat": view} | ends


def _hjort_hazards(view: str) -> Target:
    shown = {"scheme": view, "scale": "hazard", "t": 6} if view else {"c": "dirichlet", "k": 3}
    return "survival", {"data": "leukemia"} | shown


def _cox_study(view: str) -> Target:
    baseline, n = view.split()
    return "coverage", {"study": "cox", "baseline": baseline, "n": n, "repeats": 500}


def _leukemia(view: str) -> Target:
    return "cox", {"data": "leukemia", "level": 0.9} | ({"k": view} if view else {})


def _delicado_study(view: str) -> Target:
    part, n, *tab = view.split()
    figure = {"view": tab[0], "pick": "random" if part == "normal" else "quantile"} if tab else {}
    return "coverage", {"study": "delicado", "part": part, "n": n, "repeats": 200} | figure


def _variance_components(view: str) -> Target:
    return "mcmc", {"input": "estimates"} | ({} if view == "effect" else {"view": view or "total"})


_TARGETS: dict[str, Callable[[str], Target]] = {
    "hjort-posterior": _hjort_posterior,
    "hjort-choosing-a": lambda view: ("prior_choice", {"seed": 1}),
    "hjort-hazards": _hjort_hazards,
    "hjort-sticks": lambda view: ("bayesian_bootstrap", {"data": "rivers", "construction": "sticks"}),
    "kim-lee-table-1": _cox_study,
    "kim-lee-table-2": _leukemia,
    "efron-2011-table-1": _variance_components,
    "efron-2011-table-2": _variance_components,
    "efron-2011-figures": _variance_components,
    "efron-2012-correlation": lambda view: ("reweighting", {"data": "students"}),
    "efron-2012-eigenratio": lambda view: (
        "reweighting",
        {"data": "students", "model": "multivariate", "quantity": "eigenratio"},
    ),
    "efron-2012-fdr": lambda view: ("counts", {"data": "prostate", "degree": view or 4}),
    "efron-2012-table-2": lambda view: ("counts", {"data": "prostate", "view": "choice"}),
    "delicado-table-1": _delicado_study,
    "delicado-figures": _delicado_study,
}


def target(section: str, view: str) -> Target:
    return _TARGETS[section](view)


def link_for(section: str, view: str) -> markup.Markup:
    """It opens in a new tab: a plain link in this one would start a new session, and lose the visitor's data.

    It has no `v`, so it gets the first release's defaults, which later ones can't move off the papers' settings.
    """
    page, values = target(section, view)
    address = f"./{'' if page == sitemap.HOME else page}?{urlencode(values)}"
    return markup.Markup(f'<a href="{markup.escape(address)}" target="_blank">{sitemap.PAGES[page].title}</a>')
