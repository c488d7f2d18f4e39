"""Every public name explains itself in NumPy's style, and its examples run."""

import doctest
import inspect
import re

import numpy as np
import pandas as pd
import pytest
from numpydoc.docscrape import NumpyDocString
from scipy import stats

import engine as bl

PUBLIC = {name: getattr(bl, name) for name in bl.__all__ if name != "__version__"}
each_name = pytest.mark.parametrize("name", PUBLIC, ids=lambda name: f"{PUBLIC[name].__module__.split('.')[-2]}-{name}")


def listed(doc, *sections):
    return {part.strip("* \\") for section in sections for entry in doc[section] for part in entry.name.split(",")}


@each_name
def test_docstring_has_parameters_result_and_example(name):
    thing = PUBLIC[name]
    doc = NumpyDocString(inspect.cleandoc(thing.__doc__ or ""))
    assert doc["Summary"] and any(">>>" in line for line in doc["Examples"])
    if inspect.isfunction(thing):
        assert listed(doc, "Parameters") == set(inspect.signature(thing).parameters)
        assert doc["Returns"] or doc["Yields"]
    elif doc["Parameters"]:
        assert listed(doc, "Parameters") >= {p for p in inspect.signature(thing).parameters if not p.startswith("_")}
    else:  # a result, which callers don't construct, or an error
        assert doc["Attributes"] or issubclass(thing, Exception)


@each_name
def test_a_method_names_its_source(name):
    if re.search(r"\.(dirichlet|lifetimes|parametric|bootprior|studies)\.", PUBLIC[name].__module__):
        assert NumpyDocString(inspect.cleandoc(PUBLIC[name].__doc__))["References"]


@each_name
def test_public_members_are_explained(name):
    members = inspect.getmembers(PUBLIC[name]) if inspect.isclass(PUBLIC[name]) else []
    own = {key: member for key, member in members if inspect.isfunction(member) and "engine" in member.__module__}
    assert [key for key in own if not key.startswith("_") and not inspect.getdoc(getattr(PUBLIC[name], key))] == []


@each_name
def test_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"bl": bl, "np": np, "pd": pd, "stats": stats}
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for examples in doctest.DocTestFinder().find(PUBLIC[name], name, globs=names):
        runner.run(examples)
    assert runner.tries and not runner.failures
