"""Every name that a link may hold.

A page asks only for the settings whose controls are on show, so it takes a list to tell the others from misspellings.
"""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from engine.dirichlet import FAMILIES

_OF_THE_FRAME = "data steps v kept lesson join open share withdraw key"
_SETTINGS = """
    a a_by above across against along at average band_from band_range band_to bands baseline below beta
    betamean betasd bins by c categorical category cluster coding coef coefficient columns construction
    contrasts correction count covariates csteps curves decay degree df0 draw draws earlier effect efron event
    eventcolumnok eventis eventok exposure family first from full group guess guessmedian guessshape hi
    horizon input interactions k kind law layout level lo m mean measure measure_from measure_to method
    methods model n nil_from nil_to noise normal nu0 of old old_column origin p paired paper part paths pick
    pop power predict predicted prior prior_a prior_b prior_df prior_mean prior_rate prior_scale prior_sd
    prior_shape profiles projector proposal quantity rate reference repeats residual response result sample
    sampled_within sampling_weights scale scheme schemes sd second seed shape shift side sigma sigma0 size
    stat study subject success summary t threshold time to together training trials trim until up variance
    view weights width with x y z
    alpha causeshare competing competingok entry entryok idok incidence person strata stratum teststrata
"""
_OF_GUESS = ("", "by", "lo", "hi", "rho", "shares", "meanx", "meany", "sdx", "sdy")
_PARAMETERS = [name for family in FAMILIES.values() for name in family.parameters]
_OF_PRIOR = ("a", *(f"f0{name}" for name in (*_OF_GUESS, *_PARAMETERS)))
_WHOSE_PRIOR = ("", "2", "d")  # the only or first sample's, the second's, the differences'

NAMES = {*_OF_THE_FRAME.split(), *_SETTINGS.split(), *(name + whose for name in _OF_PRIOR for whose in _WHOSE_PRIOR)}
_BY_COLUMN = re.compile(r"(at|bmean|bsd|ref)\d+")
_ADDED_BY_OTHERS = re.compile(r"utm_\w+|\w*clid|mc_[ce]id")  # mail programs and social sites


def is_known(name: str) -> bool:
    return name in NAMES or bool(_BY_COLUMN.fullmatch(name) or _ADDED_BY_OTHERS.fullmatch(name))


def likely_meant(name: str, on_page: Iterable[str]) -> str | None:
    name = name.lower().removeprefix("amp;")  # as in a link that was copied from a page's source
    return next(
        iter(get_close_matches(name, ["data", *on_page], 1, 0.7) or get_close_matches(name, NAMES, 1, 0.8)), None
    )
